// Statistical tests that count runs. Unlike an interval from a few runs, they are valid for noise of any shape.
import binomialCdf from '@stdlib/stats-base-dists-binomial-cdf';
import { mean, median, medianAbsoluteDeviation, min } from 'simple-statistics';
import { MAD_TO_DEVIATION } from './estimate.js';
import { levelsOf } from './layouts.js';

/** Returns the chance of at least `count` successes in `trials`. */
function chanceOfAtLeast(count: number, trials: number, chance: number): number {
  return binomialCdf(trials - count, trials, 1 - chance);
}

/**
 * Returns the chance that noise alone makes at least `agreeing` of the pairs show a slowdown. The worst noise is
 * bimodal: if runs are fast or slow at random, head is slow and the base fast in up to a quarter of the pairs.
 */
export function chanceOfAgreement(agreeing: number, pairs: number): number {
  return chanceOfAtLeast(agreeing, pairs, 1 / 4);
}

/** Returns the chance that all `met` runs which have a series belong to the base by luck. This is Fisher's exact test. */
export function chanceOfAbsence(met: number, baseRuns: number, headRuns: number): number {
  let chance = 1;
  for (let run = 0; run < met; run++) chance *= (baseRuns - run) / (baseRuns + headRuns - run);
  return chance;
}

/** A gate must notice a slowdown that is in this share of head's runs. */
const NOTICED_SHARE = 0.2;
/** The slow runs' share must be this many standard errors below `NOTICED_SHARE`. With no noise, that takes 20 runs. */
const RULED_OUT_AT = 2.2;

/** Says whether one run in five could be slow. The `fast` runs show how many of the `slow` ones are noise. */
export function mayOftenBeSlow(slow: number, fast: number, runs: number): boolean {
  const variance = (NOTICED_SHARE * (1 - NOTICED_SHARE) + (2 * fast) / runs) / runs;
  return slow > fast && NOTICED_SHARE - (slow - fast) / runs < RULED_OUT_AT * Math.sqrt(variance);
}

/**
 * Slightly slow pairs are suspect only if they outnumber the fast ones by this many, since
 * noise often makes one or two.
 */
const FEWEST_A_LITTLE_SLOW = 3;

/** A pair is beyond the noise when it is this many times as far above the centre as any pair is below it. */
const BEYOND_FASTEST = 1.5;

export interface SlowPairs {
  /** The positions of the slow pairs. */
  positions: number[];
  /** Noise cannot explain the slow pairs. */
  isSure: boolean;
  /** The mean of all the pairs, including the slow ones, is past the limit. */
  movesMean: boolean;
}

/**
 * Looks for a slowdown in only some of head's runs, among the pairs that a trimmed mean leaves out. Noise makes either
 * side slow equally often, so a sign test compares the pairs far above the centre with those as far below it. `changes`
 * holds each pair's change, and `highest` is the top of their interval. A `large` change is suspect even in one pair,
 * whatever the limit. Returns undefined if such a slowdown is ruled out.
 */
export function findSlowPairs(
  changes: number[],
  { limit, large, highest }: { limit: number; large: number; highest: number },
  risks: { sure: number; suspect: number },
  layouts?: number[],
): SlowPairs | undefined {
  // Unchanged code is centred on zero. A centre that chance put lower would make more pairs slow than fast.
  const centre = Math.min(Math.max(0, median(changes)), highest);
  const least = Math.max(limit, 2 * MAD_TO_DEVIATION * medianAbsoluteDeviation(changes));
  const movesMean = limit > 0 && mean(changes) > limit;
  const far = Math.max(least, Math.min(limit / NOTICED_SHARE, large));
  const beyondNoise = Math.max(far, BEYOND_FASTEST * (centre - min(changes)));
  // Far pairs are counted by themselves too, so that small outliers on both sides cannot mask large ones in head.
  const distances = [least, far, beyondNoise];
  const [found] = distances
    .flatMap((distance) => {
      const from = Math.max(centre, 0) + distance;
      const signs = changes.map((change) => (change > from ? 1 : change < 2 * centre - from ? -1 : 0));
      const positions = signs.flatMap((sign, position) => (sign > 0 ? [position] : []));
      const [slow, fast] = countSigns(signs);
      if (slow <= fast) return [];
      const [slowVotes, fastVotes] = countSigns(layouts ? votesOf(signs, changes, layouts, distance) : signs);
      const chance = distances.length * chanceOfAtLeast(slowVotes, slowVotes + fastVotes, 1 / 2);
      const isEnough = distance >= far || slow - fast >= FEWEST_A_LITTLE_SLOW;
      const isSuspect =
        movesMean || chance <= risks.suspect || (isEnough && mayOftenBeSlow(slow, fast, changes.length));
      return isSuspect ? [{ positions, chance }] : [];
    })
    .sort((a, b) => a.chance - b.chance);
  return found && { positions: found.positions, isSure: found.chance <= risks.sure, movesMean };
}

function countSigns(signs: number[]): [positive: number, negative: number] {
  return [signs.filter((sign) => sign > 0).length, signs.filter((sign) => sign < 0).length];
}

/**
 * Returns the votes for the sign test. A slow layout makes all its pairs slow, so they share one vote. A pair that is
 * far from its layout's typical change gets a vote of its own.
 */
function votesOf(signs: number[], changes: number[], layouts: number[], distance: number): number[] {
  const levels = levelsOf(changes, layouts);
  const votes = new Map<string, number>();
  signs.forEach((sign, position) => {
    const layout = layouts[position] ?? 0;
    const isApart = Math.abs((changes[position] ?? 0) - (levels.get(layout) ?? 0)) > distance;
    const voter = isApart ? `pair ${position}` : `layout ${layout}`;
    votes.set(voter, (votes.get(voter) ?? 0) + sign);
  });
  return [...votes.values()];
}
