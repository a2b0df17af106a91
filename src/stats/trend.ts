// A trend is a chain of links, each the paired change of one commit. Pairing cancels changes in the machine's speed, but
// the links' errors add up.
import { median } from 'simple-statistics';
import { MAD_TO_DEVIATION } from './estimate.js';

/** One commit's change as log(head / base), with its standard error. */
export interface Link {
  change: number;
  error: number;
  /** How far the gate's interval extended from the change. Any trend that includes this link has at least that margin. */
  reach?: number;
}

/** The links from `first` to `last`, both included, taken together. */
export interface Stretch extends Link {
  first: number;
  last: number;
}

/**
 * A step and a drift must exceed these numbers of standard errors. They are high because a history has thousands of
 * links and far more stretches, and none may pass by chance.
 */
const [SURE_STEP, SURE_DRIFT] = [5, 4.5];
/** A rise of this many standard errors is worth a direct measurement, which then decides. */
const SUSPECT_DRIFT = 2.5;
/** The smallest change that counts as a step. Layout alone often changes a program's time by this much. */
const LEAST_STEP = 0.01;
/** The half-width of a trend's 95% confidence interval, in standard errors. */
export const TREND_REACH = 1.96;

/** Returns the cumulative change after each link. */
export function chain(links: readonly Link[]): Link[] {
  let [change, variance, reach] = [0, 0, 0];
  return links.map((link) => {
    change += link.change;
    variance += link.error ** 2;
    reach = Math.max(reach, link.reach ?? 0);
    return { change, error: Math.sqrt(variance), reach };
  });
}

/** Raises each link's error to at least the median error, since an error from a few runs is sometimes far too small. */
function withUsualError(links: readonly Link[]): Link[] {
  const errors = links.map(({ error }) => error).filter((error) => error > 0);
  const usual = errors.length > 0 ? median(errors) : 0;
  return links.map((link) => ({ ...link, error: Math.max(link.error, usual) }));
}

/** Returns the indexes of the links that are steps: single changes too large to be noise. */
export function stepsOf(links: readonly Link[]): number[] {
  return withUsualError(links).flatMap(({ change, error, reach = 0 }, index) =>
    Math.abs(change) > Math.max(LEAST_STEP, SURE_STEP * error, reach) ? [index] : [],
  );
}

function zScore({ change, error }: Link): number {
  return change / Math.max(error, 1e-9);
}

/** Returns the stretch with the highest z-score among those that end at `last` and rise past `limit`. */
function surestRise(
  links: readonly Link[],
  last: number,
  window: number,
  limit: number,
): Stretch | undefined {
  let [change, variance, reach] = [0, 0, 0];
  let best: Stretch | undefined;
  for (let first = last; first >= 0 && last - first < window; first--) {
    change += links[first]?.change ?? 0;
    variance += (links[first]?.error ?? 0) ** 2;
    reach = Math.max(reach, links[first]?.reach ?? 0);
    if (change <= limit) continue;
    const stretch = { first, last, change, error: Math.sqrt(variance), reach };
    if (!best || zScore(stretch) > zScore(best)) best = stretch;
  }
  return best;
}

/** Says whether the latest links may have added up to more than `limit`. */
export function mayHaveDrifted(links: readonly Link[], limit: number): boolean {
  const rise = surestRise(links, links.length - 1, links.length, limit);
  return rise !== undefined && zScore(rise) > SUSPECT_DRIFT;
}

/** Returns the non-overlapping stretches of at most `window` links that surely rise past `limit`, not counting steps. */
export function driftsOf(links: readonly Link[], steps: number[], window: number, limit: number): Stretch[] {
  const isStep = new Set(steps);
  const rest = withUsualError(links).map((link, index) =>
    isStep.has(index) ? { change: 0, error: 0 } : link,
  );
  const rises = rest
    .flatMap((_link, last) => surestRise(rest, last, window, limit) ?? [])
    .filter((rise) => zScore(rise) > SURE_DRIFT && rise.change > (rise.reach ?? 0))
    .sort((a, b) => zScore(b) - zScore(a));
  const drifts: Stretch[] = [];
  for (const rise of rises)
    if (drifts.every(({ first, last }) => rise.last < first || rise.first > last)) drifts.push(rise);
  return drifts.sort((a, b) => a.first - b.first);
}

/** Estimates the standard deviation of changes that are mostly noise around zero. A few real changes do not affect it. */
export function spreadOf(changes: readonly number[]): number {
  return MAD_TO_DEVIATION * median(changes.map(Math.abs));
}

/** The fewest repeated measurements from which their spread can be estimated. */
const FEWEST_REPEATS = 5;

/**
 * Returns how far a figure can move with no change of code, given the log ratios of one program's
 * figures on two occasions.
 */
export function reachOfMood(repeats: readonly number[]): number | undefined {
  if (repeats.length < FEWEST_REPEATS) return undefined;
  const sizes = repeats.map(Math.abs);
  // This noise is not normal, so the worst value that was seen counts if it exceeds three standard deviations.
  return Math.max(3 * spreadOf(repeats), ...sizes);
}
