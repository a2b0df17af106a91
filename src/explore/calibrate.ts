// Makes the estimates from a sample agree with the exact histogram of all transactions. This is post-stratification: the
// sample says only which share of each range of durations a filter passes, and the histogram says how many are there.
import { sum } from '../common/lists.js';
import type { Histogram } from '../stats/histogram.js';
import type { Transaction } from './detail.js';

/** A range of durations holds at least this many kept transactions. */
const PER_STRATUM = 16;

export interface Calibrated {
  /** The transactions that pass, with their weights corrected. */
  transactions: Transaction[];
  /** Their durations after warm-up, and how many transactions have each. */
  histogram: Histogram;
}

/** Says whether a kept transaction passes the filter, or would if it had this duration. */
export type Passes = (transaction: Transaction, durationNs?: number) => boolean;

export function calibrated(kept: Transaction[], passes: Passes, exact: Histogram): Calibrated {
  const passing = new Set(kept.filter((each) => passes(each)));
  const measured = kept.filter(({ warmUp }) => !warmUp).sort((a, b) => a.durationNs - b.durationNs);
  const weightOf = (all: Transaction[]): number => sum(all.map(({ weight }) => weight));
  const massOf = (buckets: Histogram): number => sum(buckets.map(([, count]) => count));
  const scale = weightOf(measured) / massOf(exact);
  const weights = new Map<Transaction, number>();
  const histogram: Histogram = [];
  for (const { members, buckets } of strataOf(measured, exact)) {
    const own = members.filter((each) => passing.has(each));
    const [whole] = own.length === members.length ? own : [];
    // A range reaches a little past its kept transactions, and so could reach past the filter's own limit.
    const inside = whole ? buckets.filter(([ns]) => passes(whole, ns)) : [];
    const factor = (scale * massOf(inside.length > 0 ? inside : buckets)) / weightOf(members);
    for (const each of own) weights.set(each, each.weight * factor);
    if (inside.length > 0) for (const [ns, count] of inside) histogram.push([ns, scale * count]);
    else for (const each of own) histogram.push([each.durationNs, each.weight * factor]);
  }
  return {
    transactions: [...passing].map((each) => ({ ...each, weight: weights.get(each) ?? each.weight })),
    histogram: histogram.sort((a, b) => a[0] - b[0]),
  };
}

/** Cuts the sorted transactions and the histogram at the same durations. Every range has some of both. */
function strataOf(sorted: Transaction[], exact: Histogram): { members: Transaction[]; buckets: Histogram }[] {
  const strata = [];
  let [from, fromBucket, bucket] = [0, 0, 0];
  for (let at = PER_STRATUM; at < sorted.length; at++) {
    const [before = 0, after = 0] = [sorted[at - 1]?.durationNs, sorted[at]?.durationNs];
    while ((exact[bucket]?.[0] ?? Infinity) <= (before + after) / 2) bucket++;
    if (at - from < PER_STRATUM || before === after || bucket === fromBucket || bucket === exact.length)
      continue;
    strata.push({ members: sorted.slice(from, at), buckets: exact.slice(fromBucket, bucket) });
    [from, fromBucket] = [at, bucket];
  }
  return [...strata, { members: sorted.slice(from), buckets: exact.slice(fromBucket) }];
}
