import { gateKeyOf, type Gates, type Subject } from '../config/gates.js';
import type { Threshold } from '../config/limits.js';
import type { Side } from '../experiment/trial.js';
import type { Evidence, PooledSeries, Sides } from './evidence.js';
import type { Series } from '../profile/profile.js';
import { byKey } from '../profile/series.js';
import { STATISTICS, type Statistic } from '../stats/statistic.js';

/** One series, wherever the evidence has it. */
export interface MatchedSeries {
  /** Head's if it has one. */
  series: Series;
  compared: { base?: Series; head?: PooledSeries };
  /** The runs with every probe on. The first of each side is its survey. */
  allProbes: { base?: Series; head?: Series };
  secondOpinion: { base?: Series; head?: PooledSeries };
  layoutCheck: { base?: Series; head?: Series };
  /** The runs to take each side's absolute figures from. */
  base?: Series;
  head?: Series;
  /** Head's figures come from runs with every probe on. */
  needsEveryProbe: boolean;
}

/** One statistic of one series, to be judged. */
export interface Question extends MatchedSeries {
  statistic: Statistic;
  /** Absent if it is not gated. */
  threshold?: Threshold;
  /** What counts as a change if it is not. */
  advisory: number;
  budget?: number;
}

export function subjectOf({ name, segment, nested, metric, category }: Series): Subject & { metric: string } {
  return { name, segment, metric, category: category?.name, gatedByDefault: segment === null && !nested };
}

export function matchSeries(evidence: Evidence): MatchedSeries[] {
  const { compared, secondOpinion, layoutCheck, absolute, allProbes } = evidence;
  const keyed = ({ base, head }: Sides) => ({ base: byKey(base), head: byKey(head) });
  const [paired, second, checked] = [keyed(compared), keyed(secondOpinion), keyed(layoutCheck)];
  const [alone, surveyed] = [keyed(absolute), keyed(allProbes)];
  // A side's figures come from the first of these that has the series.
  const sources = [alone, surveyed, paired];
  const keys = (['head', 'base'] as const).flatMap((side) =>
    sources.flatMap((each) => [...each[side].keys()]),
  );

  return [...new Set(keys)].flatMap((key) => {
    const find = (side: Side): Series | undefined =>
      sources.find((each) => each[side].has(key))?.[side].get(key);
    const [base, head] = [find('base'), find('head')];
    const series = head ?? base;
    if (!series || series.kind === 'route') return [];
    const pairIn = (runs: typeof paired) => ({ base: runs.base.get(key), head: runs.head.get(key) });
    // Until head has run with the shared probes, only a series that the base lacks is known to need the rest.
    const needsEveryProbe = absolute.head ? !alone.head.has(key) : !base;
    return [
      {
        series,
        compared: pairIn(paired),
        allProbes: pairIn(surveyed),
        secondOpinion: pairIn(second),
        layoutCheck: pairIn(checked),
        base,
        head,
        needsEveryProbe,
      },
    ];
  });
}

export function questionsOf(evidence: Evidence, gates: Gates): Question[] {
  return matchSeries(evidence).flatMap((matched) => {
    const { metric } = matched.series;
    const subject = subjectOf(matched.series);
    const [thresholds, budgets] = [gates.thresholdsOf(subject), gates.budgetsOf(subject)];
    const statistics: readonly Statistic[] =
      matched.series.kind === 'benchmark'
        ? [matched.series.main ? 'p50' : 'mean']
        : metric === 'time'
          ? STATISTICS
          : [metric === 'peak-memory' ? 'max' : 'mean'];
    return statistics.map((statistic) => {
      const key = gateKeyOf({ metric, statistic });
      const budget = matched.head && Object.hasOwn(budgets, key) ? budgets[key] : undefined;
      const threshold = (Object.hasOwn(thresholds, key) && thresholds[key]) || undefined;
      return {
        ...matched,
        statistic,
        threshold,
        advisory: threshold?.change ?? gates.advisoryThreshold(subject, key),
        budget,
      };
    });
  });
}
