// Helpers for the formats that give a distribution of latencies, such as those of load generators.
import { mean, sampleStandardDeviation } from 'simple-statistics';
import { RANKS, isPercentile, type Percentile, type Statistic } from '../stats/statistic.js';
import type { Input } from './input.js';
import type { Figure, Printed } from './row.js';

export type Distribution = NonNullable<Figure['distribution']>;

/** A harness's own timings get a tail only if there are enough of them for a p99. */
const FEWEST_FOR_TAIL = 100;

const WORDS: [RegExp, Statistic][] = [
  [/^(med|median)$/, 'p50'],
  [/^(avg|average|mean)$/, 'mean'],
  [/^(min|minimum|fastest)$/, 'min'],
  [/^(max|maximum|slowest)$/, 'max'],
];
/** Matches the words that tools put around a statistic's name, as in "99% Line" or "p99_latency". */
const FILLER = /aggregate report|response time|latency|percentile|\b(?:line|pct|time|lat)\b/g;

/** Returns the statistic for a percentage such as 99.900, if Tailgate has one. */
export function percentileAt(percent: number): Statistic | undefined {
  const name = (percent === 0 ? 'min' : percent === 100 ? 'max' : `p${percent}`) as Statistic;
  return name === 'min' || name === 'max' || isPercentile(name) ? name : undefined;
}

/** Returns the statistic that a key or a column's title names, such as `p(99)`, `99th`, `p999` or `Median Response Time`. */
export function statisticNamed(title: string): Statistic | undefined {
  const word = title.slice(0, 100).toLowerCase().replace(/[_-]/g, ' ').replace(FILLER, '').trim();
  const [, percent] = /^(?:p ?\(?(?=\d)|(?=[\d., ]+(?:%|th)))([\d.,]+)/.exec(word) ?? [];
  if (percent === undefined) return WORDS.find(([pattern]) => pattern.test(word))?.[1];
  if (!/^p? ?\(?[\d.,]+ ?(?:%|th|\))?$/.test(word)) return undefined;
  return percentileAt(Number(percent.replace(/^99(?=99?$)/, '99.').replace(',', '.')));
}

/** Returns the statistics among a tool's named numbers. Where two name one statistic, the first counts. */
export function distributionOf(named: [string, unknown][], rounding?: number): Distribution {
  const distribution: Distribution = {};
  for (const [title, value] of named) {
    const statistic = statisticNamed(title);
    if (statistic && (typeof value === 'number' || value === null))
      distribution[statistic] ??= { value: value ?? NaN, rounding };
  }
  return distribution;
}

/** Returns the statistics of raw samples, each with its standard error. `rounding` is that of one sample. */
export function summarise(samples: number[], rounding?: number): Distribution {
  const sorted = Float64Array.from(samples).sort();
  const { length } = sorted;
  if (length === 0) return {};
  const at = (position: number): number =>
    sorted[Math.min(length, Math.max(1, Math.ceil(position - 1e-9))) - 1] ?? NaN;
  const distribution: Distribution = {
    min: { value: at(1), rounding },
    max: { value: at(length), rounding },
    mean: {
      value: mean(samples),
      error: length > 1 ? sampleStandardDeviation(samples) / Math.sqrt(length) : undefined,
    },
  };
  for (const [name, { rank }] of Object.entries(RANKS)) {
    // The number of samples below a true percentile is binomial, so its deviation gives the percentile's own.
    const spread = Math.sqrt(length * rank * (1 - rank));
    const error = length > 1 ? (at(rank * length + spread) - at(rank * length - spread)) / 2 : undefined;
    distribution[name as Percentile] = { value: at(rank * length), rounding, error };
  }
  return distribution;
}

/** Returns what a figure needs to have a tail, if a harness has kept enough timings of single calls. */
export function tailOf(timings: number[]): Pick<Figure, 'distribution' | 'samples'> {
  if (timings.length < FEWEST_FOR_TAIL || !timings.every(Number.isFinite)) return {};
  return { distribution: summarise(timings), samples: timings.length };
}

/** Returns a latency as a main figure. The mean is used if there is no median. */
export function latencyOf(distribution: Distribution, unit: string, samples?: number): Figure {
  const { value = NaN, rounding, error }: Partial<Printed> = distribution.p50 ?? distribution.mean ?? {};
  return {
    unit,
    values: [value],
    rounding,
    error,
    distribution,
    samples,
    isMean: !distribution.p50,
    better: 'lower',
  };
}

export function throughputOf(perSecond: number): Figure {
  return { metric: 'throughput', unit: 'req/s', values: [perSecond] };
}

export function failuresOf(share: number, metric = 'failed-requests'): Figure {
  return { metric, unit: 'share', values: [share], better: 'lower' };
}

/** Warns if the output has no p99 for the default threshold to gate. `advice` says how to make the tool print it. */
export function noteMissingTail(input: Input, { p50, p99 }: Distribution, advice: string): void {
  if (p99) return;
  const median = p50 ? '' : ', and its mean stands in for p50';
  input.notes.add(`The output of ${input.format} has no p99, so that is not gated${median}. ${advice}`);
}
