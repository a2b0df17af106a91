// Checks a schedule on each target: its runs must give about the figures that runs alone give.
import { median } from 'simple-statistics';
import { run } from '../collect/run.js';
import { formatValue } from '../common/units.js';
import type { Side } from '../experiment/trial.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { byKey, isWhole, keyOf, rename, traitsOf } from '../profile/series.js';
import type { Placement, Runner } from '../runner/runner.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import type { Statistic } from '../stats/statistic.js';
import type { Runnable } from './pairing.js';
import { Unsound, type PairRunner } from './schedule.js';

/**
 * A scheduled median may be this many times as slow as the median alone. Other statistics have no such limit, because
 * sharing the CPU caches lengthens a run's tail most.
 */
const MOST_SLOWER = 1.5;
/** If one side is this many times as fast as it is alone, and the other is not, one of its waits went uncounted. */
const MOST_FASTER = 1.2;
/** A run alone may be noisy, so a disagreement is believed only if this many more runs confirm it. */
const CONFIRMATIONS = 4;

/** Each side's runs, under head's names. */
export type RunsBySide = Record<Side, Record<'scheduled' | 'alone', TargetProfile[]>>;

/**
 * Wraps `runPair` so that its first few pairs are compared with runs alone, and it throws `Unsound` if they disagree.
 * `how` names the schedule in that message.
 */
export function checkedAgainstAlone(
  runner: Runner,
  placement: Placement,
  how: string,
  runPair: PairRunner,
): PairRunner {
  const runs: RunsBySide = { base: { scheduled: [], alone: [] }, head: { scheduled: [], alone: [] } };
  const add = ({ side, renamed }: Runnable, kind: 'scheduled' | 'alone', profile?: TargetProfile): void => {
    if (profile) runs[side][kind].push(rename(profile, renamed));
  };
  let pairs = 0;
  return async (pair, only) => {
    const result = await runPair(pair, only);
    if (++pairs <= FEWEST_RUNS) pair.forEach((side, seat) => add(side, 'scheduled', result.profiles[seat]));
    if (pairs !== FEWEST_RUNS) return result;
    for (const side of pair) add(side, 'alone', side.profile);
    for (let found; (found = disagreement(runs, how));) {
      if (runs.head.alone.length > CONFIRMATIONS) throw new Unsound(found);
      for (const side of pair)
        add(
          side,
          'alone',
          (await run(runner, side.variant, placement, { ...side.options, detail: false })).profile,
        );
    }
    return result;
  };
}

function isMainTime(series: Series): boolean {
  const isMain = series.kind === 'benchmark' ? series.main : isWhole(series) && series.metric === 'time';
  return isMain === true && ['ns', '/s'].includes(traitsOf(series).unit);
}

/** Describes a figure that, in every scheduled run of one side, is far from every run of it alone. */
export function disagreement(runs: RunsBySide, how: string): string | undefined {
  const indexes = new Map<TargetProfile, Map<string, Series>>();
  const valuesOf = (profiles: TargetProfile[], series: Series, statistic: Statistic): number[] =>
    profiles.flatMap((profile) => {
      const index = indexes.get(profile) ?? byKey(profile);
      indexes.set(profile, index);
      return index.get(keyOf(series))?.readings[0]?.values[statistic] ?? [];
    });

  for (const series of runs.head.alone[0]?.series.filter(isMainTime) ?? []) {
    const { unit, better } = traitsOf(series);
    for (const statistic of ['p50', 'mean', 'p99'] as const) {
      const sides = (['base', 'head'] as const).map((side) => {
        const [scheduled, alone] = [
          valuesOf(runs[side].scheduled, series, statistic),
          valuesOf(runs[side].alone, series, statistic),
        ];
        const ratios = scheduled.flatMap((value) =>
          alone.map((other) => (better === 'higher' ? other / value : value / other)),
        );
        return { name: side === 'base' ? 'the base' : 'head', scheduled, alone, ratios };
      });
      if (sides.some(({ scheduled, alone }) => scheduled.length < FEWEST_RUNS || alone.length === 0))
        continue;
      const highest = Math.max(...sides.map(({ ratios }) => median(ratios)));
      const odd = sides.find(
        ({ ratios }) =>
          (statistic === 'p50' && Math.min(...ratios) > MOST_SLOWER) ||
          Math.max(...ratios) < Math.min(1, highest) / MOST_FASTER,
      );
      if (odd)
        return `${odd.name}'s ${series.name} reads ${formatValue(median(odd.scheduled), unit)} at ${statistic} ${how}, but ${formatValue(median(odd.alone), unit)} alone`;
    }
  }
  return undefined;
}
