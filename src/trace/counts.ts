// Turns what a run has counted into figures.
import { sum } from '../common/lists.js';
import type { Reading } from '../profile/profile.js';
import { RANKS, tailsFor, type Figures, type Percentile } from '../stats/statistic.js';
import type { CountTally } from './decoded.js';
import { summarise } from './tally.js';

/** For each tail percentile, the weight of each duration bucket in a mean over the transactions at or above it. */
type Tails = [Percentile, Map<number, number>][];

/** Returns the bucket weights for each tail percentile, from the counts of a whole transaction. */
export function tailsOf({ buckets }: CountTally): Tails {
  const total = sum(buckets.map(({ passes }) => passes));
  return tailsFor(total).map((name) => {
    const size = (1 - RANKS[name].rank + RANKS[name].band) * total;
    let left = size;
    const weights = buckets.toReversed().map(({ index, passes }): [number, number] => {
      const taken = Math.min(left, passes);
      left -= taken;
      return [index, taken / passes / size];
    });
    return [name, new Map(weights)];
  });
}

/**
 * Returns a reading for each event. The cost of reading the counters has been subtracted, which can leave a sum
 * slightly negative, so means are clamped at 0.
 */
export function summariseCounts({ buckets, events }: CountTally, tails: Tails): Omit<Reading, 'count'>[] {
  const measured = sum(buckets.map(({ passes }) => passes));
  return events.map((tally, event) => {
    const weighed = (weightOf: (bucket: number) => number): number =>
      Math.max(0, sum(buckets.map(({ index, sums }) => weightOf(index) * (sums[event] ?? 0))));
    const { values, bands = {} } = summarise(tally, { nsPerTick: 1, stepTicks: 0 }).reading;
    return {
      measured,
      bands: rounded(bands),
      values: { ...rounded(values), mean: weighed(() => 1) / measured },
      shares: Object.fromEntries(
        tails.map(([name, weights]) => [name, weighed((bucket) => weights.get(bucket) ?? 0)]),
      ),
    };
  });
}

/** Rounds figures to two decimals. Percentiles are interpolated, which leaves a count of 0 slightly off 0. */
function rounded(figures: Figures): Figures {
  return Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, Number(value.toFixed(2))]));
}
