// Decides which of the requested counters can be counted on this machine, and which events share a run.
import { constants } from 'node:os';
import { unique } from '../common/lists.js';
import { counterOf, eventsOf, withNodes, type Counter, type CounterRequest } from './counter.js';
import { Unavailable, groupWord, type Encoding } from './encoding.js';
import { denominatorOf } from './formula.js';
import { genericEvent } from './generic.js';
import { METRICS } from './metrics.js';
import { encodeEvent, isOfCore, type Sources } from './names.js';
import { Topdown } from './topdown.js';
import { reasonFor, type EventTester } from './tester.js';

/** Events that are counted in one run. */
type Group = { event: string; encoding: Encoding }[];

export interface CounterPlan {
  counters: Counter[];
  groups: Group[];
  /** The reason why each unavailable counter cannot be counted, by the counter's name. */
  unavailable: Map<string, string>;
  sources: Sources;
}

/** Returns what a run needs in order to count a group. */
export function countingOf(group: Group): { word: string; events: string[] } {
  return { word: groupWord(group.map(({ encoding }) => encoding)), events: group.map(({ event }) => event) };
}

export async function planCounters(
  asked: CounterRequest[],
  sources: Sources,
  trial: EventTester,
  withChildren = true,
): Promise<CounterPlan> {
  const topdown = new Topdown(sources);
  const requests = withChildren ? withNodes(asked, topdown) : asked;
  const plan: CounterPlan = { counters: [], groups: [], unavailable: new Map(), sources };
  const tried = new Map<string, Promise<Encoding>>();
  const check = (event: string): Promise<Encoding> => {
    const encoding = tried.get(event) ?? checked(event, sources, trial);
    tried.set(event, encoding);
    return encoding;
  };

  for (const request of requests) {
    try {
      const counter = counterOf(request, requests, topdown);
      const group: Group = [];
      for (const event of eventsOf(counter))
        group.push({ event, encoding: await check(event).catch(naming(event, counter)) });
      plan.counters.push(counter);
      await place(group, denominatorOf(counter.formula), plan, trial);
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      plan.unavailable.set(request.name, error.message);
    }
  }
  plan.counters.push(...comingFree(plan, topdown));
  return plan;
}

async function checked(event: string, sources: Sources, trial: EventTester): Promise<Encoding> {
  const encoding = await encodeEvent(event, sources);
  const [errno = 0] = await trial([[encoding]]);
  if (errno !== 0) throw new Unavailable(reasonFor(errno, encoding, sources));
  if (!isOfCore(encoding, sources.core) || encoding.neverIdle) return encoding;
  // Most events can rightly stay at zero, so a PMU that counts nothing is detected with cycles, which cannot.
  const [ofCycles] = await trial([[await encodeEvent('cycles', sources)]]);
  if (ofCycles === constants.errno.ENODATA) throw new Unavailable(reasonFor(ofCycles, encoding, sources));
  return encoding;
}

/** Returns an error handler that adds the event's name to a reason about that event, unless the counter has that name. */
function naming(event: string, { name }: Counter): (error: unknown) => never {
  return (error) => {
    const isAboutEvent =
      error instanceof Unavailable && event !== name && /^(its?|this CPU)\b/.test(error.message);
    throw isAboutEvent ? new Unavailable(`for its event ${event}, ${error.message}`) : error;
  };
}

/**
 * Puts the events of one formula into groups, keeping them in one group if they fit. Otherwise every group also gets
 * the formula's denominator, so that no count is divided by a count from another run.
 */
async function place(
  events: Group,
  denominator: string | undefined,
  plan: CounterPlan,
  trial: EventTester,
): Promise<void> {
  const divisor = events.filter(({ event }) => event === denominator);
  const isPlaced = (together: Group): boolean =>
    plan.groups.some((group) => lacking(group, together).length === 0);
  const fresh = events.filter((each) => !isPlaced([each, ...divisor]));
  if (fresh.length === 0 || (await join([...lacking(divisor, fresh), ...divisor], plan, trial))) return;
  for (const each of lacking(divisor, fresh))
    if (!(await join([each, ...divisor], plan, trial)) && !isPlaced([each])) await join([each], plan, trial);
  if (!isPlaced(divisor)) await join(divisor, plan, trial);
}

/** Returns those of the events that a group does not have. */
function lacking(group: Group, events: Group): Group {
  return events.filter(({ event }) => !group.some((placed) => placed.event === event));
}

/** Adds events to the first group that can count them all, or to a new one. Returns false if they do not fit together. */
async function join(events: Group, { groups, sources }: CounterPlan, trial: EventTester): Promise<boolean> {
  // Reading any other PMU takes a system call, which would disturb what the core's events count.
  const familyOf = ({ encoding }: Group[number]): number =>
    isOfCore(encoding, sources.core) ? -1 : encoding.type;
  for (const group of [...groups, []]) {
    const added = lacking(group, events);
    const joined = [...group, ...added];
    if (unique(joined.map(familyOf)).length > 1) continue;
    if (joined.length > 1 && (await trial([joined.map(({ encoding }) => encoding)]))[0] !== 0) continue;
    if (group.length === 0) groups.push(added);
    else group.push(...added);
    return true;
  }
  return false;
}

/**
 * Returns the extra counters that cost nothing: generic events that a formula needed, and metrics whose events already
 * share a group.
 */
function comingFree({ counters, groups, unavailable }: CounterPlan, topdown: Topdown): Counter[] {
  const eventsIn = (group: Group): string[] => group.map(({ event }) => event);
  const events = unique(eventsIn(groups.flat()));
  const isShown = (name: string): boolean =>
    unavailable.has(name) || counters.some((counter) => counter.name === name || counter.formula === name);
  return [...events.filter(genericEvent), ...Object.keys(METRICS).filter((name) => name !== 'cpi')]
    .filter((name) => !isShown(name))
    .map((name) => counterOf({ name }, [], topdown))
    .filter((counter) =>
      groups.some((group) => eventsOf(counter).every((event) => eventsIn(group).includes(event))),
    );
}
