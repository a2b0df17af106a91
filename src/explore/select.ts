// Computes the figures of the transactions that pass a filter.
import { groupBy, sum } from '../common/lists.js';
import { curveOf, quantile, type Histogram } from '../stats/histogram.js';
import { eachPercentile, statisticsIn, type Figures, type Statistic } from '../stats/statistic.js';
import { calibrated, type Passes } from './calibrate.js';
import type { SubjectDetail, Summary, Transaction } from './detail.js';
import type { Filter } from './filter.js';
import { routeOf, spansOf } from './spans.js';

/** Figures that may be estimates. `margins` then has each percentile's 95% interval, as far as the sample shows it. */
export type Estimated<T> = T & { margins?: Partial<Record<Statistic, [low: number, high: number]>> };

/** The standard errors in half of a 95% interval. */
const REACH = 1.96;

/** A transaction or scope, with its figures computed from only the passes that a filter selects. */
export interface Selection extends Estimated<Omit<SubjectDetail, 'segments' | 'routes'>> {
  segments: Estimated<SubjectDetail['segments'][number]>[];
  routes: Estimated<SubjectDetail['routes'][number]>[];
  /** Whether the figures are estimates, because only a sample of the transactions was kept. */
  sampled: boolean;
}

export function summaryOf(count: number, figures: Figures): Summary {
  const entries = statisticsIn([figures]).map((statistic) => [statistic, figures[statistic] ?? null]);
  return { count: Math.round(count), ...Object.fromEntries(entries) } as Summary;
}

type Weighed = Pick<Transaction, 'durationNs' | 'weight' | 'warmUp'>;

function histogramOf(items: Weighed[]): Histogram {
  return items
    .flatMap(({ durationNs, weight, warmUp }): Histogram => (warmUp ? [] : [[durationNs, weight]]))
    .sort((a, b) => a[0] - b[0]);
}

function summarise(
  items: Weighed[],
  { clockStepNs, sampled }: Pick<Selection, 'clockStepNs' | 'sampled'>,
  histogram = histogramOf(items),
): Estimated<Summary> {
  const count = sum(items.map(({ weight }) => weight));
  const [min, max] = [histogram[0]?.[0], histogram.at(-1)?.[0]];
  if (min === undefined || max === undefined) return summaryOf(count, {});
  const total = sum(histogram.map(([, weight]) => weight));
  const mean = sum(histogram.map(([ns, weight]) => ns * weight)) / total;
  const squares = sum(histogram.map(([ns, weight]) => (ns - mean) ** 2 * weight));
  // The weights are scaled to whole thousandths, so that the curve's sums have no rounding error.
  const curve = curveOf(
    histogram.map(([ns, weight]) => [ns, Math.ceil(weight * 1000)]),
    clockStepNs,
  );
  const at = (rank: number): number =>
    Math.min(Math.max(quantile(curve, Math.min(Math.max(rank, 0), 1)), min), max);
  const summary = summaryOf(count, {
    min,
    mean,
    stddev: Math.sqrt(squares / Math.max(1, total - 1)),
    ...eachPercentile(items.length, at),
    max,
  });
  if (!sampled) return summary;
  const sample = histogramOf(items);
  const margins = Object.entries(eachPercentile(items.length, (rank) => rank)).map(([key, rank]) => {
    // A transaction that stands only for itself was sure to be kept, and adds no error.
    const limit = at(rank);
    const terms = sample.map(
      ([ns, weight]) => weight * Math.max(0, weight - 1) * (Number(ns <= limit) - rank) ** 2,
    );
    const reach = (REACH * Math.sqrt(sum(terms))) / total;
    return [key, [at(rank - reach), at(rank + reach)]];
  });
  return { ...summary, margins: Object.fromEntries(margins) as Estimated<Summary>['margins'] };
}

/**
 * Returns the kept transactions that counted all of `events`, with their weights scaled up to stand for all that
 * counted.
 */
function countedWith({ counted }: SubjectDetail, events: string[] = []): Transaction[] {
  const weightOf = (all: Transaction[]): number => sum(all.map(({ weight }) => weight));
  const having = counted.filter(({ hits }) =>
    events.every((event) => hits[0]?.counts?.[event] !== undefined),
  );
  const factor = weightOf(counted) / weightOf(having);
  return having.map((each) => ({ ...each, weight: each.weight * factor }));
}

/** Applies a filter to a subject. If it drops nothing, the figures are exact, and cover every transaction. */
export function select(subject: SubjectDetail, filter: Filter | undefined): Selection {
  if (!filter) return { ...subject, sampled: false };
  const population = filter.isCounted ? countedWith(subject, filter.events) : subject.transactions;
  const passes: Passes = (each, durationNs = each.durationNs) =>
    filter.test({ ...each, durationNs }, subject);
  const passing = population.filter((each) => passes(each));
  const [any] = passing.length === population.length && !filter.isCounted ? passing : [];
  // The fastest and the slowest of all may not have been kept.
  if (any && [subject.min, subject.max].every((ns) => passes(any, ns ?? undefined)))
    return select(subject, undefined);
  const sampled =
    Math.round(sum(population.map(({ weight }) => weight))) !== population.length ||
    (!filter.isCounted && population.length < subject.count);
  const { transactions, histogram } =
    sampled && !filter.isCounted && subject.histogram.length > 0
      ? calibrated(population, passes, subject.histogram)
      : { transactions: passing, histogram: histogramOf(passing) };
  const basis = { clockStepNs: subject.clockStepNs, sampled };
  const spans = groupBy(
    transactions.flatMap((transaction) =>
      spansOf(transaction, subject)
        .filter(({ kind }) => kind === 'segment')
        .map((span) => ({ ...span, weight: transaction.weight, warmUp: transaction.warmUp })),
    ),
    ({ name, until }) => JSON.stringify([name, until]),
  );
  const routes = groupBy(subject.kind === 'scope' ? [] : transactions, (each) =>
    JSON.stringify(each.cut ? null : routeOf(each)),
  );
  // The counters' figures come from other runs, to which the filter cannot be applied. A sample has no p99.99.
  const uncounted = {
    counters: undefined,
    counterFigures: undefined,
    stalledNs: undefined,
    'p99.99': undefined,
  };
  return {
    ...subject,
    ...uncounted,
    busy: undefined,
    ...summarise(transactions, basis, histogram),
    sampled,
    transactions,
    histogram: histogram.map(([ns, weight]) => [ns, Math.ceil(weight * 1000)]),
    segments: subject.segments.flatMap((segment) => {
      const own = spans.get(JSON.stringify([segment.segment, segment.until]));
      return own ? [{ ...segment, ...uncounted, ...summarise(own, basis) }] : [];
    }),
    routes: [...routes]
      .map(([key, own]) => ({ route: JSON.parse(key) as string[] | null, ...summarise(own, basis) }))
      .sort((a, b) => b.count - a.count),
  };
}

/** Returns a filter that passes only the transactions that pass both `filter` and `test`. */
export function narrowed(filter: Filter | undefined, test: Filter['test']): Filter {
  return {
    ...filter,
    isCounted: filter?.isCounted ?? false,
    test: (...item) => test(...item) && (filter?.test(...item) ?? true),
  };
}

/** Returns the share of the transactions in each of `count` bins, which are equally wide on a logarithmic scale. */
export function binsOf(
  { histogram, clockStepNs }: SubjectDetail,
  lowNs: number,
  highNs: number,
  count: number,
): number[] {
  const curve = curveOf(histogram, clockStepNs);
  const rankAt = (ns: number): number => {
    const piece = curve.findLast(({ from }) => from <= ns);
    if (!piece) return 0;
    return (
      piece.fromRank +
      (piece.toRank - piece.fromRank) * Math.min(1, (ns - piece.from) / (piece.to - piece.from))
    );
  };
  const edges = Array.from({ length: count + 1 }, (_edge, index) =>
    rankAt(lowNs * (highNs / lowNs) ** (index / count)),
  );
  return edges.slice(1).map((rank, index) => rank - (edges[index] ?? 0));
}

/**
 * Returns the range of a histogram, from the fastest time to at most twice the p99. With a wider range, a few outliers
 * would squeeze the rest into one bin.
 */
export function rangeOf(subjects: SubjectDetail[]): [lowNs: number, highNs: number] | undefined {
  const measured = subjects.filter(({ min }) => min !== null);
  if (measured.length === 0) return undefined;
  const low = Math.max(
    0.1,
    0.95 * Math.min(...measured.map(({ min, clockStepNs }) => (min ?? 0) - clockStepNs / 2)),
  );
  const high = Math.max(
    ...measured.map(({ p99, max, clockStepNs }) => Math.min(2 * (p99 ?? 0), max ?? 0) + clockStepNs / 2),
  );
  return [low, Math.max(1.05 * high, 1.2 * low)];
}
