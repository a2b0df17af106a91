// Turns the buckets that the decoder has filled into figures.
import { sum } from '../common/lists.js';
import { BUCKETS_PER_OCTAVE, EXACT_TICKS } from '../decoder/shared.js';
import type { Reading } from '../profile/profile.js';
import { bandsOf, curveOf, quantile, type Histogram } from '../stats/histogram.js';
import { eachPercentile } from '../stats/statistic.js';
import type { Tally } from './decoded.js';

export interface Clock {
  nsPerTick: number;
  stepTicks: number;
}

export function summarise(
  tally: Tally,
  { nsPerTick, stepTicks }: Clock,
): { reading: Reading; histogram: Histogram } {
  const { count, buckets, long } = tally;
  const histogram: Histogram = buckets.map((bucket) => [bucket.mean * nsPerTick, bucket.count]);
  const measured = sum(buckets.map((bucket) => bucket.count));
  const [first, last] = [buckets[0], buckets.at(-1)];
  if (!first || !last) return { reading: { count, measured, values: {} }, histogram };

  const min = Math.min(first.mean, long?.min ?? Infinity) * nsPerTick;
  const max = (long?.max ?? last.mean) * nsPerTick;
  const mean = sum(buckets.map((bucket) => bucket.mean * bucket.count)) / measured;
  const variance = squaresAbout(mean, tally) / Math.max(1, measured - 1);
  const curve = curveOf(histogram, stepTicks * nsPerTick);
  const within = (ns: number): number => Math.min(Math.max(ns, min), max);
  const values = {
    min,
    mean: mean * nsPerTick,
    stddev: Math.sqrt(variance) * nsPerTick,
    ...eachPercentile(measured, (rank) => within(quantile(curve, rank))),
    max,
  };
  const bands = bandsOf(histogram, stepTicks * nsPerTick);
  return { reading: { count, measured, values, bands }, histogram };
}

/** A program pauses if its longer gaps between transactions last this long, and this share of a typical transaction. */
const [SHORTEST_PAUSE_NS, LEAST_PAUSE_SHARE] = [1000, 1 / 10];
/** A transaction is rushed if the gap before it is under this share of those gaps. */
const RUSHED_SHARE = 1 / 8;
const FEWEST_GAPS = 100;

/** Returns the share of transactions that began with no pause, or undefined unless the program mostly pauses. */
export function rushedShareOf(gaps: Tally, transactions: Tally, clock: Clock): number | undefined {
  const { reading, histogram } = summarise(gaps, clock);
  const [pauseNs = 0, typicalNs = 0] = [
    reading.values.p90,
    summarise(transactions, clock).reading.values.p50,
  ];
  if (reading.measured < FEWEST_GAPS || pauseNs < Math.max(SHORTEST_PAUSE_NS, LEAST_PAUSE_SHARE * typicalNs))
    return undefined;
  return sum(histogram.map(([ns, count]) => (ns < RUSHED_SHARE * pauseNs ? count : 0))) / reading.measured;
}

/** Returns the sum of the squared distances from `mean`. */
function squaresAbout(mean: number, { buckets, long }: Tally): number {
  const { origin = 0, squares = 0 } = long ?? {};
  const shift = mean - origin;
  const parts = buckets.map((bucket) =>
    bucket.index < EXACT_TICKS
      ? bucket.count * (bucket.mean - mean) ** 2
      : bucket.count * shift * (shift - 2 * (bucket.mean - origin)),
  );
  return Math.max(0, sum(parts) + squares);
}

/**
 * Returns the typical duration in a run's last quarter divided by that in its first. `blocks` has the mean bucket index
 * of each consecutive block of passes.
 */
export function driftOf(blocks: number[]): number | undefined {
  if (blocks.length === 0) return undefined;
  const quarter = Math.floor(blocks.length / 4);
  const level = (some: number[]): number => {
    const bucket = sum(some) / quarter;
    return bucket < EXACT_TICKS ? Math.max(bucket, 1) : 2 ** (bucket / BUCKETS_PER_OCTAVE + 6);
  };
  return level(blocks.slice(-quarter)) / level(blocks.slice(0, quarter));
}
