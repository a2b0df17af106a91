// Computes how long threads ran and how long they were blocked, from the kernel's records of context switches.
import { groupBy, lastAtOrBefore } from '../common/lists.js';
import type { Switch } from './records.js';

/** Gives the time spent in some state between two moments. */
export type TimeIn = (fromNs: number, toNs: number) => number;

/** Returns the integral over time of a step function. Each change gives the function's value from that moment on. */
function integral(changes: { ns: number; weight: number }[]): TimeIn {
  const times = changes.map(({ ns }) => ns);
  const totals: number[] = [];
  const totalAt = (at: number, ns: number): number => {
    const change = changes[at];
    return change ? (totals[at] ?? 0) + (ns - change.ns) * change.weight : 0;
  };
  times.forEach((ns, at) => totals.push(totalAt(at - 1, ns)));
  return (fromNs, toNs) =>
    totalAt(lastAtOrBefore(times, toNs), toNs) - totalAt(lastAtOrBefore(times, fromNs), fromNs);
}

/**
 * Returns the running time and the blocked time of a set of threads. Their running times add up, but they count as
 * blocked only while none of them runs or waits for a CPU.
 */
export function statesOf(switches: Switch[]): { running: TimeIn; blocked: TimeIn } {
  const states = new Map<number, Switch['state']>();
  const counts = { running: 0, ready: 0, blocked: 0, ended: 0 };
  const changes = switches.map(({ thread, ns, state }) => {
    const before = states.get(thread);
    if (before) counts[before]--;
    counts[state]++;
    states.set(thread, state);
    return {
      ns,
      running: counts.running,
      isBlocked: counts.blocked > 0 && counts.running + counts.ready === 0,
    };
  });
  return {
    running: integral(changes.map(({ ns, running }) => ({ ns, weight: running }))),
    blocked: integral(changes.map(({ ns, isBlocked }) => ({ ns, weight: Number(isBlocked) }))),
  };
}

export function statesByThread(switches: Switch[]): Map<number, ReturnType<typeof statesOf>> {
  const threads = groupBy(switches, ({ thread }) => thread);
  return new Map(Array.from(threads, ([thread, own]) => [thread, statesOf(own)]));
}
