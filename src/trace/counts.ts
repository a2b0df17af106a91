// What a run that counts adds to the analysis. Each hit has running totals: in column 0 of the reads
// that failed, and in the others of the events. native/src/counting.c writes the records.
import { sum } from '../common/lists.js';
import type { Reading } from '../profile/profile.js';
import { RANKS, TAILS, type Figures, type Percentile } from '../stats/statistic.js';
import type { Pass, Path } from './path.js';
import { Tally } from './tally.js';

/** The totals of one thread. */
export class Meter {
  private readonly totals: Float64Array;
  /** For the next hit: the ticks that the read took or -1, and then what each event counted. */
  private record: number[] = [];

  constructor(width: number) {
    this.totals = new Float64Array(width);
  }

  note(first: number, second: number): void {
    this.record.push(first, second);
  }

  /** Gives the path's next hit its totals, and returns the ticks that reading them took. */
  take(path: Path, paused: boolean): number {
    const { totals, record } = this;
    const isTrue = record.length >= totals.length && record[0]! >= 0;
    if (!isTrue && !paused) totals[0]!++;
    for (let column = 1; isTrue && !paused && column < totals.length; column++)
      totals[column]! += record[column]!;
    path.counts.set(totals, path.length * path.width);
    this.record = [];
    return isTrue ? record[0]! : 0;
  }
}

/** Whether every read of a completed pass was true. One that was not is left out, and is never taken for zero. */
export function isCounted(pass: Pass, path: Path): boolean {
  return path.width > 0 && !pass.truncated && path.between(pass.start, path.length - 1, 0) === 0;
}

/** Adds the totals of a piece that ran on any thread. Nothing is counted while a transaction waits. */
export function appendCounts(path: Path, other: Path, from: number, count: number): void {
  path.reserve(path.length + count);
  const { width } = path;
  const at = path.length * width;
  for (let index = 0; index < count * width; index++) {
    const column = index % width;
    const since = other.counts[from * width + index]! - other.counts[from * width + column]!;
    path.counts[at + index] = (at > 0 ? path.counts[at - width + column]! : 0) + since;
  }
}

/** For each tail percentile: how much each bucket of durations weighs in a mean over the transactions at or above it. */
type Tails = [Percentile, [bucket: number, weight: number][]][];

/** The counts of one transaction, scope or segment in one run. */
export class CountTally {
  /** By the bucket of the whole transaction's duration: the passes, and then each event's sum. */
  private readonly sums = new Map<number, Float64Array>();

  /** This has the distribution of each event, at its column. */
  private readonly tallies: Tally[];

  constructor(private readonly width: number) {
    this.tallies = Array.from({ length: width }, () => new Tally());
  }

  add(path: Path, from: number, to: number, bucket: number): void {
    let sums = this.sums.get(bucket);
    if (!sums) this.sums.set(bucket, (sums = new Float64Array(this.width)));
    sums[0]!++;
    for (let column = 1; column < this.width; column++) {
      const count = path.between(from, to, column);
      sums[column]! += count;
      this.tallies[column]!.add(Math.max(0, count));
    }
  }

  /** Of a whole transaction. */
  tails(): Tails {
    const slowestFirst = [...this.sums].sort(([a], [b]) => b - a);
    return TAILS.map((name) => {
      const size = (1 - RANKS[name].rank + RANKS[name].band) * this.total(0);
      let left = size;
      const weights = slowestFirst.map(([bucket, [passes = 0]]): [number, number] => {
        const taken = Math.min(left, passes);
        left -= taken;
        return [bucket, taken / passes / size];
      });
      return [name, weights.filter(([, weight]) => weight > 0)];
    });
  }

  /** What reading costs has been taken off, which can leave a little less than nothing. */
  summarise(column: number, tails: Tails): Omit<Reading, 'count'> {
    const shares = tails.map(([name, weights]): [string, number] => [
      name,
      Math.max(0, sum(weights.map(([bucket, weight]) => weight * (this.sums.get(bucket)?.[column] ?? 0)))),
    ]);
    const measured = this.total(0);
    const { values, bands = {} } = this.tallies[column]!.summarise({ nsPerTick: 1, stepTicks: 0 }).reading;
    return {
      measured,
      bands: rounded(bands),
      values: { ...rounded(values), mean: Math.max(0, this.total(column) / measured) },
      shares: Object.fromEntries(shares),
    };
  }

  private total(column: number): number {
    return sum([...this.sums.values()].map((sums) => sums[column]!));
  }
}

/** Percentiles are worked out on a continuous scale, which leaves a count of 0 a little above or below that. */
function rounded(figures: Figures): Figures {
  return Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(2))]));
}
