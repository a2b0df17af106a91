// Handles a harness's statistics that prove less than they seem to: a median on a step of the clock, and a percentile of
// too few samples.
import { median } from 'simple-statistics';
import { formatCount, plural } from '../common/units.js';
import type { Reading, Series } from '../profile/profile.js';
import { isOfPasses, readingsOf } from '../profile/series.js';
import { STATED_FREEDOM } from '../stats/estimate.js';
import { FEWEST_FOR_P9999, RANKS, hasEnoughFor, isPercentile, type Statistic } from '../stats/statistic.js';
import { errorOf, typical } from './figures.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';

/**
 * Returns the question with each median replaced by its mean, if the medians cannot be compared. A mean of many samples
 * resolves what lies between the steps of a clock.
 */
export function byMeanIfCoarse(question: Question): Question {
  const { series, statistic, base, head } = question;
  if (statistic !== 'p50' || !series.main || !base || !head || (base.isMean && head.isMean)) return question;
  if (![base, head].every((side) => side.isMean ?? typical(side, 'mean') !== null)) return question;
  // If only one side has a median, the means are what both have.
  if (!base.isMean && !head.isMean && !isOnStep(question)) return question;
  const both = <T extends Question['compared']>(sides: T): T => ({
    ...sides,
    base: withMean(sides.base),
    head: withMean(sides.head),
  });
  return {
    ...both(question),
    series: { ...series, isMean: true },
    compared: both(question.compared),
    plain: both(question.plain),
    long: both(question.long),
    allProbes: both(question.allProbes),
  };
}

/** Says whether the medians are within one step of their clock, and that step is larger than the threshold. */
function isOnStep({ base, head, advisory }: Question): boolean {
  const stepOf = (of: Statistic): number =>
    2 * Math.max(...[base, head].map((side) => side?.readings.find(Boolean)?.rounding?.[of] ?? 0));
  const [step, from, to] = [stepOf('p50'), typical(base, 'p50'), typical(head, 'p50')];
  if (stepOf('mean') >= step || from === null || to === null) return false;
  return from === 0 || to === 0 || (step > advisory * from && Math.abs(to - from) <= step * 1.001);
}

/** Returns a series whose main figure is its mean. */
export function withMean<T extends Series | undefined>(series: T): T {
  if (series?.isMean) return series;
  const readings = series?.readings.map(
    (reading) =>
      reading && {
        ...reading,
        values: { ...reading.values, p50: reading.values.mean ?? reading.values.p50 },
        rounding: { ...reading.rounding, p50: reading.rounding?.mean },
        error: errorOf(reading, 'mean') ?? shareOfSlowest(reading),
      },
  );
  return series && { ...series, readings, isMean: true };
}

/** Returns what the slowest sample adds to the mean, as an error, so that one outlier does not decide a verdict. */
function shareOfSlowest({ values: { mean, max }, samples }: Reading): Reading['error'] {
  if (mean === undefined || max === undefined || !samples) return undefined;
  return { size: Math.max(0, max - mean) / samples, freedom: STATED_FREEDOM };
}

/** Returns a doubt if no sample of a side lies beyond a tail percentile, which is then only the slowest of a few. */
export function doubtOfFewSamples({
  statistic,
  base,
  head,
}: Pick<Question, 'statistic' | 'base' | 'head'>): Result['doubt'] {
  if (statistic === 'p50' || !isPercentile(statistic)) return undefined;
  const needed = Math.round(1 / (1 - RANKS[statistic].rank));
  const fewest = Math.min(samplesIn(base) ?? Infinity, samplesIn(head) ?? Infinity);
  if (fewest >= needed) return undefined;
  return {
    sentence: `it rests on ${plural(fewest, 'sample')}, and needs ${formatCount(needed)}`,
    change: null,
  };
}

/** Returns a doubt if no run of a side has enough passes for the statistic. */
export function doubtOfFewPasses({ statistic, base, head }: Question): Result['doubt'] {
  const isShort = (side: Series | undefined): boolean =>
    side !== undefined &&
    isOfPasses(side) &&
    !readingsOf(side).some(({ measured }) => hasEnoughFor(statistic, measured));
  if (statistic !== 'p99.99' || ![base, head].some(isShort)) return undefined;
  return { sentence: `it takes ${formatCount(FEWEST_FOR_P9999)} transactions in one run`, change: null };
}

/** Returns how many samples a harness's run typically had, if it says. */
export function samplesIn(series: Series | undefined): number | undefined {
  const counts = readingsOf(series).flatMap(({ samples }) => samples ?? []);
  return counts.length > 0 ? Math.floor(median(counts)) : undefined;
}
