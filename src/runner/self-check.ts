// Checks this machine's counters by measuring, through the probes, a program whose counts are known.
import { sum } from '../common/lists.js';
import { NODES, TOPDOWN, isNode } from '../counters/metrics.js';
import type { Sources } from '../counters/names.js';
import { countingOf, planCounters } from '../counters/plan.js';
import type { EventTester } from '../counters/tester.js';
import { deriveCounters } from '../profile/derive.js';
import type { Series } from '../profile/profile.js';
import type { Settings } from '../trace/settings.js';

/** A machine on which native/self-check.c can be run. */
export interface CheckedMachine {
  sources: Sources;
  trial: EventTester;
  /** Runs the program once, counting a group of events. */
  count: (counting: NonNullable<Settings['counting']>) => Promise<Series[]>;
}

export interface CountCheck {
  what: string;
  status: 'right' | 'wrong' | 'not checked';
  detail: string;
}

/** The counts that the loops in native/self-check.c must give. `slack` allows for the code around a loop. */
const KNOWN = [
  { transaction: 'Short', counter: 'instructions', expected: 2000, slack: 20 },
  { transaction: 'Long', counter: 'instructions', expected: 1_000_000, slack: 20 },
  { transaction: 'Short', counter: 'branches', expected: 1000, slack: 10 },
  { transaction: 'Long', counter: 'branches', expected: 100_000, slack: 10 },
  { transaction: 'Pages', counter: 'page-faults', expected: 64, slack: 2 },
];
/** The relative error allowed in a count, because an interrupt can add a few events. */
const TOLERANCE = 0.005;
/** The error allowed in topdown's shares. Its formulas are approximate, and its events may come from several runs. */
const SHARE_TOLERANCE = 0.1;
/**
 * The lowest plausible `retiring` share. Each addition in the loop needs a cycle, and no core has more than 16 slots
 * per cycle.
 */
const LEAST_RETIRING = 0.05;

export async function checkCounts({ sources, trial, count }: CheckedMachine): Promise<CountCheck[]> {
  const names = [...new Set(KNOWN.map(({ counter }) => counter)), TOPDOWN];
  const plan = await planCounters(
    names.map((name) => ({ name })),
    sources,
    trial,
  );
  const runs: Series[][] = [];
  for (const group of plan.groups) runs.push(await count(countingOf(group)));
  const series = deriveCounters(runs, plan.counters);
  const meanOf = (transaction: string, counter: string): number | undefined =>
    series.find(({ name, segment, metric }) => name === transaction && segment === null && metric === counter)
      ?.readings[0]?.values.mean;

  const counts = KNOWN.map(({ transaction, counter, expected, slack }): CountCheck => {
    const [what, reason] = [`${expected} ${counter}`, plan.unavailable.get(counter)];
    if (reason) return { what, status: 'not checked', detail: reason };
    const mean = meanOf(transaction, counter);
    const isRight = mean !== undefined && Math.abs(mean - expected) <= slack + TOLERANCE * expected;
    return {
      what,
      status: isRight ? 'right' : 'wrong',
      detail: mean === undefined ? 'the counter could not be read' : `counted ${mean.toFixed(1)}`,
    };
  });
  const shares = plan.counters.flatMap(({ name }) =>
    isNode(name) && !NODES[name].parent ? [{ name, share: meanOf('Long', name) ?? NaN }] : [],
  );
  const [, reason] =
    [...plan.unavailable].find(([name]) => name === TOPDOWN || (isNode(name) && !NODES[name].parent)) ?? [];
  return [...counts, checkShares(shares, reason)];
}

function checkShares(shares: { name: string; share: number }[], unavailable: string | undefined): CountCheck {
  const what = "topdown's shares add up to 100%";
  if (unavailable) return { what, status: 'not checked', detail: unavailable };
  const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
  const total = sum(shares.map(({ share }) => share));
  const detail = `${shares.map(({ name, share }) => `${name} ${percent(share)}`).join(' + ')} = ${percent(total)}`;
  const retiring = shares.find(({ name }) => name === 'retiring');
  if (!retiring) return { what, status: 'not checked', detail: `this CPU has only some of them: ${detail}` };
  // On Intel one share is computed as the remainder, so the sum is always right and is not a sufficient check.
  const isRight =
    Math.abs(total - 1) <= SHARE_TOLERANCE &&
    retiring.share >= LEAST_RETIRING &&
    shares.every(({ share }) => share >= -SHARE_TOLERANCE);
  return { what, status: isRight ? 'right' : 'wrong', detail };
}
