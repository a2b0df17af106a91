// Lists everything that can be named under `counters` on this machine.
import { unique } from '../common/lists.js';
import { counterOf, eventsOf } from './counter.js';
import { Unavailable, type Encoding } from './encoding.js';
import { GENERIC_EVENTS } from './generic.js';
import { METRICS } from './metrics.js';
import { encodeEvent, type Sources } from './names.js';
import { eventsFromPerf } from './perf.js';
import { Topdown, type TopdownNode } from './topdown.js';
import { reasonFor, type EventTester } from './tester.js';

export interface Listed {
  name: string;
  /** Where the name comes from. */
  kind: 'generic' | 'metric' | 'topdown' | 'sysfs' | 'perfmon' | 'perf';
  description: string;
  /** The parent of a topdown node. */
  parent?: string;
  /** The event's encoding, with its configs in hex. It is present only if it is known without asking perf. */
  encoding?: Record<'config' | 'config1', string> & { type: number };
  available: boolean;
  reason: string | null;
}

type Entry = Omit<Listed, 'available' | 'reason'>;

/** Returns the counters whose name, kind or description has every one of the words, and whether each is available. */
export async function listCounters(words: string[], sources: Sources, trial: EventTester): Promise<Listed[]> {
  const fits = ({ name, kind, description }: Entry): boolean =>
    words.every((word) => `${name} ${kind} ${description}`.toLowerCase().includes(word.toLowerCase()));
  const topdown = new Topdown(sources);
  const entries = (await entriesOf(sources, topdown)).filter(fits);
  // Asking perf about each of its events would take minutes, so they are taken to be available if `cycles` is.
  const needs = await Promise.all(
    entries.map(({ name, kind }) =>
      orReason(() => (kind === 'perf' ? ['cycles'] : eventsOf(counterOf({ name }, [], topdown)))),
    ),
  );
  const reasons = await reasonsOf(
    unique(needs.filter((each) => typeof each !== 'string').flat()),
    sources,
    trial,
  );
  return entries.map((entry, index) => {
    const events = needs[index] ?? [];
    const reason =
      typeof events === 'string' ? events : events.map((event) => reasons.get(event)).find(Boolean);
    return { ...entry, available: reason === undefined, reason: reason ?? null };
  });
}

async function entriesOf({ pmus, core, table }: Sources, topdown: Topdown): Promise<Entry[]> {
  const named = (kind: Entry['kind'], events = GENERIC_EVENTS): Entry[] =>
    events.map(({ name, description, encoding: { type, config, config1 = 0n } }) => {
      const encoding = { type, config: `0x${config.toString(16)}`, config1: `0x${config1.toString(16)}` };
      return { name, kind, description, encoding };
    });
  const inTable = new Set(table?.events.map(({ name }) => name.toLowerCase()));
  return [
    ...named('generic'),
    ...Object.entries(METRICS).map(([name, { description, formula }]): Entry => ({
      name,
      kind: 'metric',
      description: `${description}: ${formula}`,
    })),
    ...inTreeOrder(topdown).map(({ name, description, parent }): Entry => ({
      name,
      kind: 'topdown',
      description,
      parent,
    })),
    ...pmus
      .filter((pmu) => !pmu.isUncore && (!pmu.isCore || pmu === core))
      .flatMap((pmu) =>
        [...pmu.events].map(([name, terms]): Entry => ({
          name: `${pmu.name}/${name}/`,
          kind: 'sysfs',
          description: terms,
        })),
      ),
    ...named('perfmon', table?.events ?? []),
    ...(core ? await eventsFromPerf() : [])
      .filter(({ name }) => !inTable.has(name.toLowerCase()))
      .map((event): Entry => ({ ...event, kind: 'perf' })),
  ];
}

/** Returns the nodes with each after its parent. */
function inTreeOrder(topdown: Topdown, parent?: string): TopdownNode[] {
  const children = topdown.nodes.filter((node) => node.parent === parent && topdown.find(node.name) === node);
  return children.flatMap((node) => [node, ...inTreeOrder(topdown, node.name)]);
}

async function reasonsOf(
  events: string[],
  sources: Sources,
  trial: EventTester,
): Promise<Map<string, string>> {
  const reasons = new Map<string, string>();
  const encoded: [string, Encoding][] = [];
  for (const event of events) {
    const encoding = await orReason(() => encodeEvent(event, sources));
    if (typeof encoding === 'string') reasons.set(event, encoding);
    else encoded.push([event, encoding]);
  }
  const errors = await trial(encoded.map(([, encoding]) => [encoding]));
  encoded.forEach(([event, encoding], index) => {
    if (errors[index]) reasons.set(event, reasonFor(errors[index], encoding, sources));
  });
  return reasons;
}

async function orReason<T>(work: () => T | Promise<T>): Promise<T | string> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Unavailable) return error.message;
    throw error;
  }
}
