import { median } from 'simple-statistics';
import type { Evidence } from './evidence.js';
import type { Reading, Series } from '../profile/profile.js';
import { clockStepOf, readingsOf, traitsOf } from '../profile/series.js';
import {
  FEWEST_RUNS,
  asChange,
  estimateLevel,
  estimateStatedRatio,
  estimateTypical,
  estimateUnpairedDifference,
  estimateUnpairedRatio,
  fromLogs,
  type Estimate,
} from '../stats/estimate.js';
import { estimateOverLayouts } from '../stats/layouts.js';
import type { Statistic } from '../stats/statistic.js';
import { negate } from '../stats/verdict.js';
import type { Question } from './questions.js';

export interface Change extends Estimate {
  /** The base is zero, so this is a difference in the result's unit, and not a fraction. */
  fromZero?: boolean;
  isBare?: boolean;
  pairs?: Pairs;
}

/** The pairs of runs behind a change. Stored runs of head are given partners only to be searched for slow ones. */
interface Pairs {
  /** Each pair's change, on the scale on which noise is symmetric: that of logarithms, unless a figure is zero. */
  changes: number[];
  hasRatio: boolean;
  /** Head's own figure in each pair. */
  ofHead: number[];
  /** The layout of each pair, if they had any. */
  layouts?: number[];
  /** How many were made, with those in which a side had no figure. */
  made: number;
  onScale: (change: number) => number;
  /** Estimates the change from only the pairs at these positions. */
  estimate: (positions: number[], risk: number) => Change;
}

/** Returns a change or a figure as one in which more is worse. */
export function worsening(estimate: Estimate, series: Series): Estimate {
  return traitsOf(series).better === 'higher' ? negate(estimate) : estimate;
}

/** Below this much of a clock step, the clock cannot tell two times apart. */
function smallest(series: Series, { allProbes }: Evidence): number {
  return series.metric === 'time' && series.kind !== 'benchmark'
    ? Math.max(clockStepOf(series, allProbes.head) / 2, 0.01)
    : -Infinity;
}

export function valuesOf(series: Series | undefined, statistic: Statistic): number[] {
  return readingsOf(series).flatMap(({ values }) => values[statistic] ?? []);
}

/** The figure of a typical run. */
export function typical(series: Series | undefined, statistic: Statistic): number | null {
  const values = valuesOf(series, statistic);
  return values.length > 0 ? median(values) : null;
}

/** With no spread to go by, the threshold alone decides. The result is given no interval. */
function exactly(value: number): Change {
  return { value, interval: [value, value], isBare: true };
}

/** From the error that each side came with. Where only one has any, the other is taken to be as noisy. */
function estimateFromFiles(
  compared: Question['compared'],
  [from, to]: [number, number],
  risk: number,
): Change {
  if (from === 0) return { ...exactly(to), fromZero: true };
  const [before, after] = [compared.base, compared.head].map((side) => readingsOf(side)[0]?.error);
  const ofBase = before ?? (after && { ...after, size: (after.size * from) / to });
  const ofHead = after ?? (before && { ...before, size: (before.size * to) / from });
  const change = Number(((to - from) / Math.abs(from)).toPrecision(12));
  if (!ofBase || !ofHead || from < 0 || to <= 0) return exactly(change);
  return {
    ...asChange(estimateStatedRatio({ value: from, error: ofBase }, { value: to, error: ofHead }, risk)),
    value: change,
  };
}

function isPositive(value: number): boolean {
  return value > 0;
}

/** Head's own figure, for a budget. */
export function estimateHead(
  { head, series, statistic }: Question,
  evidence: Evidence,
  risk: number,
): Change | undefined {
  const values = valuesOf(head, statistic).map((value) => Math.max(value, smallest(series, evidence)));
  if (values.length === 0) return undefined;
  if (evidence.schedule === 'stored' && evidence.allProbes.head.bare && values.length < FEWEST_RUNS)
    return exactly(median(values));
  return (values.every(isPositive) ? estimateTypical : estimateLevel)(values, risk);
}

/** Head over base, less one. Undefined where no pair of runs has the figure on both sides. */
export function estimateChange(
  { compared, series, statistic }: Pick<Question, 'compared' | 'series' | 'statistic'>,
  evidence: Evidence,
  risk: number,
  source?: 'withDropped',
): Change | undefined {
  const least = smallest(series, evidence);
  const figure = (reading: Reading | null): number | undefined => {
    const value = source
      ? reading?.[source]?.[statistic]
      : (reading?.bands?.[statistic] ?? reading?.values[statistic]);
    return value === undefined ? undefined : Math.max(value, least);
  };
  const [before = [], after = []] = [
    compared.base?.readings.map(figure),
    compared.head?.readings.map(figure),
  ];
  const isPaired = evidence.schedule !== 'stored';
  const usable = (own: typeof before, other: typeof before): number[] =>
    own.flatMap((value, run) =>
      value !== undefined && (!isPaired || other[run] !== undefined) ? [value] : [],
    );
  const [base, head] = [usable(before, after), usable(after, before)];
  if (base.length === 0 || head.length === 0) return undefined;
  const isBare = evidence.allProbes.head.bare ?? evidence.allProbes.base?.bare;
  if (!isPaired && isBare && Math.min(base.length, head.length) < FEWEST_RUNS)
    return estimateFromFiles(compared, [median(base), median(head)], risk);

  // A count may be zero, which has no ratio.
  const hasRatio = base.every(isPositive) && head.every(isPositive);
  const scale = hasRatio ? 1 : Math.abs(median(base));
  const scaled = ({ value, interval }: Estimate): Change =>
    scale === 0
      ? { value, interval, fromZero: true }
      : { value: value / scale, interval: interval && [interval[0] / scale, interval[1] / scale] };
  const changes = head.map((to, run) => {
    const from = base[run] ?? median(base);
    return hasRatio ? Math.log(to / from) : to - from;
  });
  const layouts = compared.head?.layouts?.filter(
    (_layout, run) => before[run] !== undefined && after[run] !== undefined,
  );
  const estimate = (positions: number[], at: number): Change => {
    const some = (all: number[]): number[] => positions.map((position) => all[position] ?? NaN);
    const level = layouts
      ? estimateOverLayouts(some(changes), { each: some(layouts), planned: evidence.layouts ?? 0 }, at)
      : estimateLevel(some(changes), at);
    return hasRatio ? asChange(fromLogs(level)) : scaled(level);
  };
  const pairs: Pairs = {
    changes,
    hasRatio,
    ofHead: head,
    layouts,
    made: after.length,
    onScale: (change) => (hasRatio ? Math.log1p(Math.max(change, -1)) : change * (scale || 1)),
    estimate,
  };
  if (isPaired) return { ...estimate([...changes.keys()], risk), pairs };
  const mood = evidence.moodOf?.(series, statistic);
  const unpaired = hasRatio
    ? asChange(estimateUnpairedRatio(base, head, risk, mood))
    : scaled(estimateUnpairedDifference(base, head, risk));
  return { ...unpaired, pairs };
}
