// Resolves the name of an event to its encoding.
import { suggest } from '../common/suggest.js';
import type { Host } from '../system/kernel.js';
import { Type, Unavailable, type Encoding } from './encoding.js';
import { GENERIC_NAMES, genericEvent } from './generic.js';
import { encodingFromPerf, eventsFromPerf } from './perf.js';
import { modified, type EventTable } from './perfmon.js';
import { coreOf, encodeTerms, pmusOf, type Pmu } from './pmu.js';
import { misfitOf } from './table-fit.js';

/** The places in which the names of events are looked up. */
export interface Sources {
  host: Host;
  pmus: Pmu[];
  /** The PMU of the measured CPU, if it has one. */
  core: Pmu | undefined;
  table: EventTable | undefined;
  /** The reason why `table` does not fit this CPU, or undefined if it fits. */
  misfit: string | undefined;
}

const NO_PMU =
  'this machine has no hardware counters (PMU). Use a bare-metal runner, or switch on the virtual PMU of its hypervisor.';
export const RAW_EVENT = /^r(?:0x)?([\da-f]{1,16})$/i;
const LOAD_LATENCY = 0x1cdn;
/** Matches perf's modifiers that say where an event is counted: `u` for user space, and `k` for the kernel. */
const MODIFIER = /(?::|(?<=\/))(uk|ku|u|k)$/;

export function sourcesOf(host: Host, table?: EventTable): Sources {
  const pmus = pmusOf(host);
  const core = coreOf(pmus, host.cpu);
  return { host, pmus, core, table, misfit: table && misfitOf(table, host, core?.name) };
}

export function withoutModifier(text: string): string {
  return text.replace(MODIFIER, '');
}

/** Returns the encoding of an event's name. Throws Unavailable if this machine has no such event. */
export async function encodeEvent(text: string, sources: Sources): Promise<Encoding> {
  const modifier = MODIFIER.exec(text)?.[1];
  const encoding = forThisCore(await lookUp(withoutModifier(text), sources), sources);
  if (
    !modifier ||
    Array.of<number>(Type.rusage, Type.allocator, Type.tracer, Type.software).includes(encoding.type)
  )
    return encoding;
  return { ...encoding, within: modifier === 'u' ? 'user' : modifier === 'k' ? 'kernel' : 'both' };
}

async function lookUp(name: string, sources: Sources): Promise<Encoding> {
  const { pmus, core, table, misfit } = sources;
  const generic = genericEvent(name);
  if (generic) return generic.encoding;
  const raw = RAW_EVENT.exec(name)?.[1];
  if (raw) return { type: Type.raw, config: BigInt(`0x${raw}`) };

  const [, pmuName, terms = ''] = /^([\w.-]+)\/(.*)\/$/.exec(name) ?? [];
  if (pmuName)
    return fromSysfs(pmuName === 'cpu' ? core : pmus.find((pmu) => pmu.name === pmuName), terms, pmuName);
  const lower = name.toLowerCase();
  const [stem, ...modifiers] = lower.split(':');
  const listed = table?.events.find(
    (event) => event.name.toLowerCase() === stem && (event.pmu ?? core?.name) === core?.name,
  );
  if (listed && misfit) throw new Unavailable(misfit);
  // On Arm the event code is the whole config, whereas x86 splits the code around other fields.
  if (listed)
    return core?.name.startsWith('armv')
      ? { type: Type.raw, config: listed.code }
      : modifiers.reduce(modified, listed.encoding);
  const owner = [core, ...pmus].find((pmu) => pmu?.events.has(lower));
  if (owner) return fromSysfs(owner, lower, owner.name);
  return (
    (core && /^\w[\w.-]*$/.test(name) && (await encodingFromPerf(name, core.type))) || unknown(name, sources)
  );
}

function fromSysfs(pmu: Pmu | undefined, terms: string, name: string): Encoding {
  if (!pmu) throw new Unavailable(name === 'cpu' ? NO_PMU : `this machine has no PMU named ${name}.`);
  if (/^topdown-(retiring|bad-spec|[fb]e-bound|heavy-ops|br-mispredict|fetch-lat|mem-bound)$/.test(terms)) {
    throw new Unavailable(
      'it is read from a register of 8-bit fractions, which says nothing of a short stretch. Use "topdown".',
    );
  }
  // PMUs outside the core cannot separate user space from the kernel, and reject an event that asks them to.
  return { ...encodeTerms(pmu, terms), within: pmu.isCore ? 'user' : 'both' };
}

async function unknown(name: string, { pmus, core, table }: Sources): Promise<never> {
  const fromPerf = core ? await eventsFromPerf() : [];
  const makers = [...(table?.events ?? []), ...fromPerf].map((event) => event.name);
  const hint = suggest(name, [
    ...GENERIC_NAMES,
    ...pmus.flatMap(({ events }) => [...events.keys()]),
    ...makers,
  ]);
  if (hint || makers.length > 0)
    throw new Unavailable(`this CPU has no event of that name.${hint || ' `tailgate events` lists them.'}`);
  if (!core) throw new Unavailable(NO_PMU);
  throw new Unavailable(
    'the kernel does not know that name. Install a recent perf, or name an event table under "perfmon".',
  );
}

export function isOfCore({ type }: Encoding, core: Pmu | undefined): boolean {
  return type === Type.hardware || type === Type.cache || type === Type.raw || type === core?.type;
}

function forThisCore(encoding: Encoding, { pmus, core }: Sources): Encoding {
  if (!isOfCore(encoding, core)) return encoding;
  if (!core) throw new Unavailable(NO_PMU);
  if (core.format.has('ldlat') && (encoding.config & 0xffffn) === LOAD_LATENCY)
    throw new Unavailable(
      'it counts only while it is sampled, and would read zero. Use MEM_LOAD_RETIRED events.',
    );
  // On arm64, an event can be read from user space only if it sets the `rdpmc` term.
  const config1 =
    (encoding.config1 ?? 0n) | (core.format.has('rdpmc') ? (encodeTerms(core, 'rdpmc').config1 ?? 0n) : 0n);
  if (encoding.type !== Type.hardware && encoding.type !== Type.cache)
    return { ...encoding, type: core.type, config1 };
  // On a hybrid CPU, a generic event selects its PMU in the upper 32 bits of its config.
  const isHybrid = pmus.filter(({ isCore }) => isCore).length > 1;
  return { ...encoding, config: encoding.config | (isHybrid ? BigInt(core.type) << 32n : 0n), config1 };
}
