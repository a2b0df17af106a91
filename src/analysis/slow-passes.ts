// Chooses the passes whose samples stand for a statistic: the slow ones for a tail, and the others for a median.
import { median, quantile } from 'simple-statistics';
import type { SampledRun } from '../profile/stacks.js';
import { RANKS, isPercentile, type Statistic } from '../stats/statistic.js';

/** Says whether a pass is selected, given the index of its run and its index within that run. */
export type Selection = (run: number, pass: number) => boolean;

/** A median is explained without the passes above this rank. */
const BODY_RANK = 0.9;
/** A tail is explained without this share of the passes above its rank. They do not move it, and are often noise. */
const OUTLIER_SHARE = 0.2;
const FEWEST_PASSES = 20;
const FEWEST_RUNS_TO_REPEAT = 4;

interface Durations {
  /** The duration of each timed transaction, scope or segment, less the cost of the samples taken during it. */
  each: Float32Array;
  atRank: (rank: number) => number;
  /**
   * The possible error in the duration of a sampled pass. Few sampling interrupts take over twice
   * as long as the quick ones.
   */
  doubtNs: number;
}

function rankerOf(values: Float32Array): Durations['atRank'] {
  const sorted = values.toSorted();
  return (rank) => sorted[Math.min(sorted.length - 1, Math.floor(rank * sorted.length))] ?? 0;
}

const known = new WeakMap<SampledRun, Durations>();

/**
 * Returns the durations of a run's passes, corrected for sampling. A sample is an interrupt, which can take far longer
 * than the pass that it falls into. Its cost is estimated from the quicker passes that have one sample.
 */
function durationsOf(run: SampledRun): Durations {
  const cached = known.get(run);
  if (cached) return cached;
  const { runningNs, blockedNs, suspendedNs } = run.passes;
  const counts = new Float32Array(runningNs.length);
  for (const { pass } of run.samples) counts[pass] = (counts[pass] ?? 0) + 1;
  const having = (count: number): Float32Array => runningNs.filter((_ns, pass) => counts[pass] === count);
  const [none, one] = [having(0), having(1)];
  const extraNs = none.length > 0 && one.length > 0 ? quantile([...one], 0.1) - rankerOf(none)(0.1) : 0;
  const costNs = Math.min(Math.max(extraNs, 0), run.periodNs / 2);
  const each = runningNs.map(
    (ns, pass) => ns - costNs * (counts[pass] ?? 0) + (blockedNs[pass] ?? 0) + (suspendedNs[pass] ?? 0),
  );
  const durations = { each, atRank: rankerOf(each), doubtNs: costNs };
  known.set(run, durations);
  return durations;
}

function between(runs: SampledRun[], limitsOf: (durations: Durations) => [number, number]): Selection {
  const all = runs.map(durationsOf);
  const limits = all.map(limitsOf);
  return (run, pass) => {
    const [ns = 0, [least, most] = [0, 0]] = [all[run]?.each[pass], limits[run]];
    return ns >= least && ns <= most;
  };
}

/**
 * Selects the passes that explain a statistic. Returns undefined for a tail whose passes
 * cannot be told from the others.
 */
export function selectPasses(runs: SampledRun[], statistic: Statistic): Selection | undefined {
  if (statistic === 'mean' || runs.every(({ passes }) => passes.runningNs.length < FEWEST_PASSES))
    return () => true;
  if (statistic === 'p50' || statistic === 'min')
    return between(runs, ({ atRank, doubtNs }) => [-Infinity, atRank(BODY_RANK) + doubtNs]);

  const { rank, band } = isPercentile(statistic) ? RANKS[statistic] : { rank: 1, band: 0.001 };
  const [from, to] = [rank - band, 1 - OUTLIER_SHARE * (1 - rank)];
  const standsOut = ({ atRank, doubtNs }: Durations): number => atRank(rank) - atRank(0.5) - doubtNs;
  // Where the tail is no longer than a sample's interrupt, a sampled pass would count as slow for that alone.
  if (median(runs.map((run) => standsOut(durationsOf(run)))) <= 0) return slowInEveryRun(runs, from, to);
  return between(runs, (own) => [
    Math.max(own.atRank(from), own.atRank(0.5) + own.doubtNs),
    own.atRank(to) + own.doubtNs,
  ]);
}

/**
 * Selects the passes that are slow in every run, or returns undefined if the runs differ too much. Many programs do the
 * same work in every run, so the other runs show how long a pass takes when no sample falls into it.
 */
function slowInEveryRun(runs: SampledRun[], from: number, to: number): Selection | undefined {
  const count = runs[0]?.passes.runningNs.length ?? 0;
  if (runs.length < FEWEST_RUNS_TO_REPEAT || runs.some(({ passes }) => passes.runningNs.length !== count))
    return undefined;
  const shortestOf = (some: SampledRun[]): Float32Array => {
    const shortest = new Float32Array(count).fill(Infinity);
    for (const { passes } of some)
      for (let pass = 0; pass < count; pass++) {
        const ns =
          (passes.runningNs[pass] ?? 0) + (passes.blockedNs[pass] ?? 0) + (passes.suspendedNs[pass] ?? 0);
        if (ns < (shortest[pass] ?? 0)) shortest[pass] = ns;
      }
    return shortest;
  };
  const [even, odd] = [
    shortestOf(runs.filter((_run, at) => at % 2 === 0)),
    shortestOf(runs.filter((_run, at) => at % 2 === 1)),
  ];
  const [slowInEven, slowInOdd] = [rankerOf(even)(from), rankerOf(odd)(1 - 2 * (1 - from))];
  const again = even.filter((ns, pass) => ns >= slowInEven && (odd[pass] ?? 0) >= slowInOdd).length;
  if (again < ((1 - from) * count) / 2) return undefined;

  const shortest = even.map((ns, pass) => Math.min(ns, odd[pass] ?? ns));
  const atRank = rankerOf(shortest);
  const [least, most] = [atRank(from), atRank(to)];
  return (_run, pass) => (shortest[pass] ?? 0) >= least && (shortest[pass] ?? 0) <= most;
}
