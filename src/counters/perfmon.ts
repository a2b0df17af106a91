// Reads event tables in the JSON format of Intel's perfmon, which Linux uses for other vendors too.
import { z } from 'zod';
import { TailgateError } from '../common/errors.js';
import { readText } from '../common/files.js';
import { conform } from '../common/json.js';
import { parseJson } from '../common/sealed.js';
import { Type, Unavailable, type Encoding } from './encoding.js';
import type { NamedEvent } from './generic.js';
import { perfmonFiles, readMetrics, type PerfmonMetric } from './perfmon-metrics.js';
import { identityOf, type TableIdentity } from './table-fit.js';

/** A numeric field of an event. In a list such as `0xB7, 0xBB` the first is enough: the kernel picks a free register. */
const number = z
  .union([z.string(), z.number()])
  .transform((written) => String(written).split(',')[0]?.trim() || '0')
  .pipe(z.string().regex(/^(0x[\da-f]{1,16}|\d{1,19})$/i, 'is not a number'))
  .transform(BigInt)
  .default(0n);

const entry = z.object({
  EventName: z.string().optional(),
  BriefDescription: z.string().default(''),
  /** Names the PMU of an event that is not the core's. */
  Unit: z.string().optional(),
  Counter: z.unknown().optional(),
  EventCode: number,
  UMask: number,
  UMaskExt: number,
  EdgeDetect: number,
  AnyThread: number,
  Invert: number,
  CounterMask: number,
  Equal: number,
  MSRValue: number,
});

/** The general-purpose codes by which Linux knows these events. Intel's tables give their fixed-counter codes instead. */
const FIXED: Record<string, bigint> = {
  'INST_RETIRED.ANY': 0xc0n,
  'CPU_CLK_UNHALTED.THREAD': 0x3cn,
  'CPU_CLK_UNHALTED.CORE': 0x3cn,
  'CPU_CLK_UNHALTED.THREAD_ANY': 0x20003cn,
};

export interface EventTable extends TableIdentity {
  /** The table's events. `pmu` is set if the table covers several kinds of core, as Linux's tables do. */
  events: (NamedEvent & { code: bigint; pmu: string | undefined })[];
  /** The metrics from the same CPU's metrics file. The list is empty if that file was not found. */
  metrics: PerfmonMetric[];
}

/** Reads an event table and its metrics. `named` is the path of the table, or of Intel's metrics file for it. */
export function readPerfmon(named: string): EventTable {
  const { events: file, metrics } = perfmonFiles(named);
  const refuse = (reason: string): TailgateError =>
    new TailgateError(
      `${file} is not a perfmon event table: ${reason}. Name a file such as skylakex_core.json.`,
    );
  const json = parseJson(readText(file), refuse);
  const parsed = conform(
    z.array(entry),
    z.object({ Events: z.unknown() }).safeParse(json).data?.Events ?? json,
  );
  if ('issue' in parsed) {
    const { path, message } = parsed.issue;
    throw refuse(
      path.length > 1
        ? `"${String(path[1])}" of event ${Number(path[0]) + 1} ${message}`
        : 'it has no "Events"',
    );
  }
  const events = parsed.data.flatMap((each) =>
    each.EventName && (each.Unit?.startsWith('cpu') ?? true)
      ? [
          {
            name: each.EventName,
            description: each.BriefDescription,
            encoding: encode(each),
            code: each.EventCode,
            pmu: each.Unit === 'cpu' ? undefined : each.Unit,
          },
        ]
      : [],
  );
  if (events.length === 0) throw refuse('it has no event of a core');
  const info = z.object({ Header: z.object({ Info: z.string() }) }).safeParse(json).data?.Header.Info ?? '';
  const isIntel = parsed.data.some(({ Counter }) => Counter !== undefined);
  const names = events.flatMap(({ name, pmu }) => (pmu ? [] : name));
  return { events, metrics: metrics ? readMetrics(metrics) : [], ...identityOf(file, info, isIntel, names) };
}

function encode(event: z.infer<typeof entry>): Encoding {
  const config =
    (event.EventCode & 0xffn) |
    (event.UMask << 8n) |
    (event.EdgeDetect << 18n) |
    (event.AnyThread << 21n) |
    (event.Invert << 23n) |
    (event.CounterMask << 24n) |
    ((event.EventCode >> 8n) << 32n) |
    (event.Equal << 36n) |
    (event.UMaskExt << 40n);
  return {
    type: Type.raw,
    config: FIXED[event.EventName?.toUpperCase() ?? ''] ?? config,
    config1: event.MSRValue,
  };
}

/** The event fields that Intel's formulas can set after a colon, each with its lowest bit and its width. */
const MODIFIERS: Record<string, [shift: bigint, bits: bigint]> = {
  u: [8n, 8n],
  e: [18n, 1n],
  i: [23n, 1n],
  c: [24n, 8n],
  eq: [36n, 1n],
};

/** Applies a modifier such as `c1`, `u0xfc` or `ocr_msr_val=0x10`. */
export function modified(encoding: Encoding, modifier: string): Encoding {
  if (/^(sup|user)$/i.test(modifier))
    return { ...encoding, within: /^sup$/i.test(modifier) ? 'kernel' : 'user' };
  const [, key = '', value] =
    /^(eq|[ceiu]|ocr_msr_val=)(0x[\da-f]{1,16}|\d{1,19})$/.exec(modifier.toLowerCase()) ?? [];
  if (!value) throw new Unavailable(`its modifier ":${modifier}" cannot be counted.`);
  const [shift, bits] = MODIFIERS[key] ?? [];
  if (shift === undefined || bits === undefined) return { ...encoding, config1: BigInt(value) };
  const mask = ((1n << bits) - 1n) << shift;
  return { ...encoding, config: (encoding.config & ~mask) | ((BigInt(value) << shift) & mask) };
}
