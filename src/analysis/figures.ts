import { median } from 'simple-statistics';
import type { Evidence } from './evidence.js';
import type { Reading, Series } from '../profile/profile.js';
import { clockStepOf, isInEveryRun, isOfPasses, traitsOf } from '../profile/series.js';
import {
  FEWEST_RUNS,
  STATED_FREEDOM,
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
  /** The base is zero, so the change is a difference in the result's unit, and not a fraction. */
  fromZero?: boolean;
  isBare?: boolean;
  pairs?: Pairs;
}

/** The pairs of runs behind a change. Stored runs are not really paired, and are matched up only to look for slow runs. */
interface Pairs {
  /**
   * Each pair's change as a log ratio, in which noise is symmetric. If any figure is not
   * positive, these are differences.
   */
  changes: number[];
  hasRatio: boolean;
  /** The layout of each pair, if layouts were used. */
  layouts?: number[];
  /** The number of pairs that were run, including those in which a side had no figure by chance. */
  made: number;
  onScale: (change: number) => number;
  /** Estimates the change from only the pairs at these positions. */
  estimate: (positions: number[], risk: number) => Change;
  /** Estimates the change from as few as two pairs, whatever their layouts. That is too rough to fail a gate on. */
  estimateRoughly: (risk: number) => Change;
}

/** Returns the estimate, negated if higher is better, so that a larger value is always worse. */
export function worsening(estimate: Estimate, series: Series): Estimate {
  return traitsOf(series).better === 'higher' ? negate(estimate) : estimate;
}

/** Returns the floor for a series' figures. The clock cannot tell apart times below half of its step. */
function floorOf(series: Series, { allProbes }: Evidence): number {
  return series.metric === 'time' && isOfPasses(series)
    ? Math.max(clockStepOf(series, allProbes.head) / 2, 0.01)
    : -Infinity;
}

export function valuesOf(series: Series | undefined, statistic: Statistic): number[] {
  return (series?.readings ?? [])
    .map((reading) => reading?.values[statistic])
    .filter((value) => value !== undefined);
}

/** Returns the median of a statistic over the runs, or null if no run has it. */
export function typical(series: Series | undefined, statistic: Statistic): number | null {
  const values = valuesOf(series, statistic);
  return values.length > 0 ? middleOf(values) : null;
}

/** Returns the median. A single value has a fast path, because a harness's file has one run and up to 100,000 results. */
function middleOf(values: number[]): number {
  return values.length === 1 ? (values[0] ?? NaN) : median(values);
}

/** Returns a change with no uncertainty. Its result shows no interval, and the threshold alone decides. */
function exactly(value: number): Change {
  return { value, interval: [value, value], isBare: true };
}

/** Returns the standard error that a harness's file gives a statistic. `error` is that of the reading's first figure. */
export function errorOf(reading: Reading | null | undefined, statistic: Statistic): Reading['error'] {
  if (statistic === 'p50' || reading?.values.p50 === undefined) return reading?.error;
  const size = reading.errors?.[statistic];
  return size === undefined ? undefined : { size, freedom: STATED_FREEDOM };
}

/**
 * Estimates a change from the standard error that each side's file states. If only one side states an error, the other
 * is assumed to be equally noisy.
 */
function estimateFromFiles(
  { compared, statistic }: Pick<Question, 'compared' | 'statistic'>,
  [from, to]: [number, number],
  risk: number,
): Change {
  if (from === 0) return { ...exactly(to), fromZero: true };
  const [before, after] = [compared.base?.readings.find(Boolean), compared.head?.readings.find(Boolean)];
  const [statedBefore, statedAfter] = [errorOf(before, statistic), errorOf(after, statistic)];
  const ofBase = statedBefore ?? (statedAfter && { ...statedAfter, size: (statedAfter.size * from) / to });
  const ofHead = statedAfter ?? (statedBefore && { ...statedBefore, size: (statedBefore.size * to) / from });
  const change = Number(((to - from) / Math.abs(from)).toPrecision(12));
  if (from < 0 || to <= 0) return exactly(change);
  const roundings = [
    (before?.rounding?.[statistic] ?? 0) / from,
    (after?.rounding?.[statistic] ?? 0) / to,
  ] as const;
  if (!ofBase || !ofHead) {
    // A change that rounding alone could explain keeps its interval, so that it cannot count as a regression.
    const rounded = allowingForRounding({ value: change, interval: [change, change] }, ...roundings);
    const [low = change, high = change] = rounded.interval ?? [];
    return change !== 0 && low <= 0 && high >= 0 ? rounded : exactly(change);
  }
  const stated = estimateStatedRatio({ value: from, error: ofBase }, { value: to, error: ofHead }, risk);
  return allowingForRounding({ ...asChange(stated), value: change }, ...roundings);
}

/** Widens the interval of a change by how far each side's figure may have been rounded, as a fraction of that figure. */
function allowingForRounding(change: Change, ofBase: number, ofHead: number): Change {
  if (!change.interval || ofBase + ofHead === 0) return change;
  const [low, high] = change.interval;
  const [least, most] = [(1 - ofHead) / (1 + ofBase), (1 + ofHead) / (1 - Math.min(ofBase, 0.99))];
  // Floating-point error is rounded off, so that the interval for 3 against 4 ends at exactly zero.
  const scaled = (end: number, factor: number): number => Number(((1 + end) * factor).toPrecision(12)) - 1;
  return { ...change, interval: [scaled(low, least), scaled(high, most)] };
}

/**
 * Returns the largest bias that rounding could give a side's figure, as a fraction. It is zero if the runs differ by
 * more than their last digit, because the rounding then averages out.
 */
function roundingOf(series: Series | undefined, statistic: Statistic, values: number[]): number {
  const rounding = series?.readings.find(Boolean)?.rounding?.[statistic] ?? 0;
  const [first = 0] = values;
  return rounding > 0 && values.every((value) => Math.abs(value - first) < 3 * rounding)
    ? rounding / first
    : 0;
}

function isPositive(value: number): boolean {
  return value > 0;
}

/** Estimates head's absolute figure, to be checked against a budget. */
export function estimateHead(
  { head, series, statistic }: Question,
  evidence: Evidence,
  risk: number,
): Change | undefined {
  const values = valuesOf(head, statistic).map((value) => Math.max(value, floorOf(series, evidence)));
  if (values.length === 0) return undefined;
  if (evidence.isImported && values.length < FEWEST_RUNS) return exactly(median(values));
  return (values.every(isPositive) ? estimateTypical : estimateLevel)(values, risk);
}

/** Estimates the change, head / base - 1. Returns undefined if no pair of runs has the figure on both sides. */
export function estimateChange(
  { compared, series, statistic }: Pick<Question, 'compared' | 'series' | 'statistic'>,
  evidence: Evidence,
  risk: number,
): Change | undefined {
  const least = floorOf(series, evidence);
  const figure = (reading: Reading | null): number | undefined => {
    const value = reading?.bands?.[statistic] ?? reading?.values[statistic];
    return value === undefined ? undefined : Math.max(value, least);
  };
  const [before = [], after = []] = [
    compared.base?.readings.map(figure),
    compared.head?.readings.map(figure),
  ];
  const isPaired = evidence.schedule !== 'stored';
  const usable = (own: typeof before, other: typeof before): number[] =>
    own.filter(
      (value, run): value is number => value !== undefined && (!isPaired || other[run] !== undefined),
    );
  const [base, head] = [usable(before, after), usable(after, before)];
  if (base.length === 0 || head.length === 0) return undefined;
  if (evidence.isImported && Math.min(base.length, head.length) < FEWEST_RUNS)
    return estimateFromFiles({ compared, statistic }, [middleOf(base), middleOf(head)], risk);

  // A count may be zero, which has no ratio.
  const hasRatio = base.every(isPositive) && head.every(isPositive);
  const scale = hasRatio ? 1 : Math.abs(median(base));
  const scaled = ({ value, interval }: Estimate): Change =>
    scale === 0
      ? { value, interval, fromZero: true }
      : { value: value / scale, interval: interval && [interval[0] / scale, interval[1] / scale] };
  const rounded = (change: Change): Change =>
    allowingForRounding(
      change,
      roundingOf(compared.base, statistic, base),
      roundingOf(compared.head, statistic, head),
    );
  const changes = head.map((to, run) => {
    const from = base[run] ?? median(base);
    return hasRatio ? Math.log(to / from) : to - from;
  });
  const layouts = compared.head?.layouts?.filter(
    (_layout, run) => before[run] !== undefined && after[run] !== undefined,
  );
  const fromScale = (level: Estimate): Change =>
    hasRatio ? rounded(asChange(fromLogs(level))) : scaled(level);
  const estimate = (positions: number[], at: number): Change => {
    const some = (all: number[]): number[] => positions.map((position) => all[position] ?? NaN);
    const level = layouts
      ? estimateOverLayouts(some(changes), { each: some(layouts), planned: evidence.layouts ?? 0 }, at)
      : estimateLevel(some(changes), at);
    return fromScale(level);
  };
  const pairs: Pairs = {
    changes,
    hasRatio,
    layouts,
    made: isInEveryRun(series) ? changes.length : after.length,
    onScale: (change) => (hasRatio ? Math.log1p(Math.max(change, -1)) : change * (scale || 1)),
    estimate,
    estimateRoughly: (at) => fromScale(estimateLevel(changes, at, 2)),
  };
  if (isPaired) return { ...estimate([...changes.keys()], risk), pairs };
  const machineNoise = evidence.machineNoiseOf?.(series, statistic);
  const unpaired = hasRatio
    ? rounded(asChange(estimateUnpairedRatio(base, head, risk, machineNoise)))
    : scaled(estimateUnpairedDifference(base, head, risk));
  return { ...unpaired, pairs };
}
