// Reads a JSON snapshot of the Rust crate's live percentiles as a profile of one run.
import { z } from 'zod';
import { TailgateError } from '../common/errors.js';
import { parseObject, requireVersion, validate } from '../common/sealed.js';
import { STATISTICS } from '../stats/statistic.js';
import {
  categorySchema,
  foreignProfile,
  histogramSchema,
  size,
  type Profile,
  type Series,
} from './profile.js';

const operation = z.object({
  name: z.string(),
  category: categorySchema.nullable(),
  count: z.int().positive(),
  figures: z.record(z.enum(STATISTICS).exclude(['p99.99']), size),
  histogram: histogramSchema,
});

export function isSnapshot(text: string): boolean {
  return /"format"\s*:\s*"tailgate-metrics"/.test(text);
}

export function parseSnapshot(text: string, label: string): Profile {
  const damaged = (reason: string): TailgateError =>
    new TailgateError(`${label} is damaged or is not a snapshot: ${reason}.`);
  const content = parseObject(text, damaged);
  requireVersion(content.version, 1, label, damaged);
  const operations = validate(
    z.array(operation).min(1, 'it has recorded nothing'),
    content.operations,
    damaged,
  );
  const series = operations.map(({ name, category, count, figures, histogram }): Series => ({
    ...{
      kind: 'transaction',
      name,
      segment: null,
      until: null,
      metric: 'time',
      category: category ?? undefined,
      histogram,
    },
    readings: [{ count, measured: count, values: figures }],
  }));
  const run = {
    name: 'metrics',
    run: '',
    build: null,
    runs: 1,
    clock: 'fast',
    clockStepNs: 0,
    bare: true,
  } as const;
  return foreignProfile({ ...run, probes: [], incidents: [], series });
}
