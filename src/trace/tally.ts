import { sum } from '../common/lists.js';
import type { Reading } from '../profile/profile.js';
import { bandsOf, curveOf, quantile, type Histogram } from '../stats/histogram.js';
import { eachPercentile, type Figures } from '../stats/statistic.js';

export interface Clock {
  nsPerTick: number;
  stepTicks: number;
}

interface Bucket {
  index: number;
  count: number;
  mean: number;
}

export const BUCKETS_PER_OCTAVE = 128;
export const EXACT_TICKS = 256;

/** Exact below 256 ticks, and within 0.8% above. */
export function bucketOf(ticks: number): number {
  if (ticks < EXACT_TICKS) return ticks | 0;
  if (ticks >= 2 ** 31) return bucketOf(ticks / 2 ** 20) + 20 * BUCKETS_PER_OCTAVE;
  const shift = 24 - Math.clz32(ticks);
  return (shift << 7) + (ticks >> shift);
}

/** A copy with room for `index`. */
export function grown(array: Float64Array, index: number): Float64Array {
  const larger = new Float64Array(2 * Math.ceil(index / 2) + 512);
  larger.set(array);
  return larger;
}

/** The durations of one series in one run. Adding one allocates nothing. */
export class Tally {
  /** All that completed, including those that were not measured. */
  count = 0;
  /** A count for each duration that has a bucket to itself. Nothing else need be kept of those. */
  private readonly short = new Float64Array(EXACT_TICKS);
  /** For the longer ones, a count and a sum for each bucket. */
  private cells: Float64Array = new Float64Array(0);
  private min = Infinity;
  private max = -Infinity;
  /** Squares are taken about the first value, which keeps them small enough to subtract. */
  private origin = 0.5;
  private squares = 0.5;
  private dropped: Tally | undefined;

  /** Takes a duration that is left out of the figures, so that a slowdown in such transactions can still be seen. */
  drop(ticks: number): void {
    (this.dropped ??= new Tally()).add(ticks);
  }

  add(ticks: number): void {
    if (ticks < EXACT_TICKS) this.short[ticks | 0]!++;
    else this.addLong(ticks);
  }

  /** Returns a rough duration, raised to the shortest so far if it is below that. */
  atLeastShortest(ticks: number): number {
    const short = this.short.findIndex((count) => count > 0);
    const shortest = short >= 0 ? short : this.min;
    return shortest === Infinity ? ticks : Math.max(ticks, shortest);
  }

  /**
   * Adds the time from the event `from` words after each start to that `to` words after it. With `shares`, each time is
   * also added there, at its own one of `buckets`. One loop does both, so that the processor can overlap them.
   */
  addSpans(
    words: Int32Array,
    starts: Int32Array,
    count: number,
    from: number,
    to: number,
    shares?: Float64Array,
    buckets = starts,
  ): void {
    const { short } = this;
    for (let i = 0; i < count; i++) {
      const start = starts[i]!;
      const ticks = (words[(start + to) | 0]! - words[(start + from) | 0]!) | 0;
      if (shares !== undefined) shares[buckets[i]!]! += ticks;
      if (ticks < EXACT_TICKS) short[ticks]!++;
      else this.addLong(ticks);
    }
  }

  private addLong(ticks: number): void {
    const at = 2 * bucketOf(ticks);
    if (at >= this.cells.length) {
      if (this.cells.length === 0) [this.origin, this.squares] = [ticks, 0];
      this.cells = grown(this.cells, at);
    }
    const { cells } = this;
    cells[at]!++;
    cells[at + 1]! += ticks;
    if (ticks < this.min) this.min = ticks;
    if (ticks > this.max) this.max = ticks;
    this.squares += (ticks - this.origin) * (ticks - this.origin);
  }

  /** The buckets in use, in rising order. */
  buckets(): Bucket[] {
    const buckets: Bucket[] = [];
    this.short.forEach((count, index) => count > 0 && buckets.push({ index, count, mean: index }));
    for (let index = EXACT_TICKS; 2 * index < this.cells.length; index++) {
      const count = this.cells[2 * index]!;
      if (count > 0) buckets.push({ index, count, mean: this.cells[2 * index + 1]! / count });
    }
    return buckets;
  }

  /** The sum of the squared distances from `mean`. */
  private squaresAbout(mean: number, buckets: Bucket[]): number {
    const shift = mean - this.origin;
    const parts = buckets.map((bucket) =>
      bucket.index < EXACT_TICKS
        ? bucket.count * (bucket.mean - mean) ** 2
        : bucket.count * shift * (shift - 2 * (bucket.mean - this.origin)),
    );
    return Math.max(0, sum(parts) + (this.cells.length > 0 ? this.squares : 0));
  }

  summarise({ nsPerTick, stepTicks }: Clock): { reading: Reading; histogram: Histogram } {
    const buckets = this.buckets();
    const histogram: Histogram = buckets.map(({ mean, count }) => [mean * nsPerTick, count]);
    const measured = sum(buckets.map(({ count }) => count));
    if (measured === 0) return { reading: { count: this.count, measured, values: {} }, histogram };

    const min = Math.min(buckets[0]!.mean, this.min) * nsPerTick;
    const max = Math.max(buckets.at(-1)!.mean, this.max) * nsPerTick;
    const mean = sum(buckets.map((bucket) => bucket.mean * bucket.count)) / measured;
    const variance = this.squaresAbout(mean, buckets) / Math.max(1, measured - 1);
    const curve = curveOf(histogram, stepTicks * nsPerTick);
    const within = (ns: number): number => Math.min(Math.max(ns, min), max);
    const values = {
      min,
      mean: mean * nsPerTick,
      stddev: Math.sqrt(variance) * nsPerTick,
      ...eachPercentile((rank) => within(quantile(curve, rank))),
      max,
    };
    const bands = bandsOf(histogram, stepTicks * nsPerTick);
    const withDropped =
      this.dropped && figuresOf([...buckets, ...this.dropped.buckets()], { nsPerTick, stepTicks });
    return { reading: { count: this.count, measured, values, bands, withDropped }, histogram };
  }
}

/** Returns the figures that a comparison uses, as nearly as buckets give them. */
function figuresOf(buckets: Bucket[], { nsPerTick, stepTicks }: Clock): Figures {
  const histogram: Histogram = buckets
    .sort((a, b) => a.mean - b.mean)
    .map(({ mean, count }) => [mean * nsPerTick, count]);
  const total = sum(buckets.map(({ count }) => count));
  const mean = sum(histogram.map(([ns, count]) => ns * count)) / total;
  const stddev = Math.sqrt(sum(histogram.map(([ns, count]) => count * (ns - mean) ** 2)) / total);
  return { mean, stddev, ...bandsOf(histogram, stepTicks * nsPerTick), max: histogram.at(-1)?.[0] };
}
