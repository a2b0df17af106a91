// Slices: base and head alternate one benchmark at a time. It is for a harness whose clock cannot be corrected for stops.
import { attemptRun } from '../collect/run.js';
import { groupBy, sum } from '../common/lists.js';
import { totalIncidents } from '../profile/merge.js';
import type { TargetProfile } from '../profile/profile.js';
import { renamer } from '../profile/series.js';
import type { Placement, Runner } from '../runner/runner.js';
import { checkedAgainstAlone } from './agreement.js';
import { benchmarksOf, hasAll, narrowed } from './narrowing.js';
import type { Runnable } from './pairing.js';
import { Unsound, type PairRunner, type Schedule } from './schedule.js';

/** A first pair in slices may take twice as long as a pair of whole runs, and this much more. */
const SPARE_NS = 5e9;

export const slices: Schedule = {
  name: 'slices',
  filters: true,
  objection(pair) {
    if (pair.some(({ profile }) => profile.format !== 'go')) return { isFinal: true };
    if (pair.every((side) => narrowed(side, [...benchmarksOf(side).keys()]))) return undefined;
    return {
      reason: 'its command does not show the flag -bench, so no one benchmark can be chosen',
      isFinal: true,
    };
  },
  start: (runner, placement) =>
    checkedAgainstAlone(runner, placement, 'in a slice', start(runner, placement)),
};

function start(runner: Runner, placement: Placement): PairRunner {
  let hasWorked = false;
  return async (pair, only) => {
    const [first, second] = pair.map(benchmarksOf);
    const shared = [...(first?.keys() ?? [])].filter(
      (name) => second?.has(name) && (only?.includes(name) ?? true),
    );
    const deadlineMs =
      performance.now() + (2 * sum(pair.map(({ outcome }) => outcome.wallNs)) + SPARE_NS) / 1e6;
    const parts = pair.map((): TargetProfile[] => []);
    // Namesakes, and one benchmark on several numbers of CPUs, can only be run together.
    const stemOf = (name: string): string => (first?.get(name)?.origin?.name ?? name).replace(/-\d+$/, '');
    for (const names of groupBy(shared, stemOf).values()) {
      for (const [seat, side] of pair.entries())
        parts[seat]?.push(await runSlice(runner, placement, side, names, hasWorked));
      if (!hasWorked && performance.now() > deadlineMs)
        throw new Unsound('starting it once for each benchmark takes too long');
    }
    hasWorked = true;
    const profiles = pair.map(({ profile }, seat): TargetProfile => {
      const own = parts[seat] ?? [];
      const incidents = totalIncidents(own.flatMap((part) => part.incidents));
      return { ...profile, series: own.flatMap(({ series }) => series), incidents };
    });
    return { profiles, wasRepeated: false };
  };
}

async function runSlice(
  runner: Runner,
  placement: Placement,
  side: Runnable,
  names: string[],
  hasWorked: boolean,
): Promise<TargetProfile> {
  const { variant, options } = narrowed(side, names, true) ?? side;
  const { failure, profile } = await attemptRun(runner, variant, placement, options);
  if (failure && hasWorked) throw failure;
  if (failure ?? !hasAll(side, profile, names))
    throw new Unsound(`${names[0] ?? ''} gives no figure when it is run by itself`);
  return {
    ...profile,
    series: profile.series.filter(({ name }) => names.includes(renamer(side.renamed)(name))),
  };
}
