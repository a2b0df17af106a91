// A trend is a chain of paired changes, one for each commit. No link holds the machine's mood, but their errors add up.
import { median } from 'simple-statistics';

/** The logarithm of head over base, and its standard error. */
export interface Link {
  change: number;
  error: number;
  /** How far the gate's own interval reached from the change. No trend that includes this link claims to be surer. */
  reach?: number;
}

/** The links from `first` to `last`, both included, taken together. */
export interface Stretch extends Link {
  first: number;
  last: number;
}

/** In standard errors. A history has thousands of links and far more stretches, and chance must explain none. */
const [SURE_STEP, SURE_DRIFT] = [5, 4.5];
/** Enough to be worth a measurement, which then decides. */
const SUSPECT_DRIFT = 2.5;
/** Layout alone often moves a program by up to this. */
const LEAST_STEP = 0.01;
/** In standard errors, the reach of a trend's 95% interval. */
export const TREND_REACH = 1.96;

/** The level after each link, against the level before the first. */
export function chain(links: readonly Link[]): Link[] {
  let [change, variance, reach] = [0, 0, 0];
  return links.map((link) => {
    change += link.change;
    variance += link.error ** 2;
    reach = Math.max(reach, link.reach ?? 0);
    return { change, error: Math.sqrt(variance), reach };
  });
}

/** An error from a few runs is sometimes far too small, so none is believed that is below the usual. */
function withUsualError(links: readonly Link[]): Link[] {
  const errors = links.map(({ error }) => error).filter((error) => error > 0);
  const usual = errors.length > 0 ? median(errors) : 0;
  return links.map((link) => ({ ...link, error: Math.max(link.error, usual) }));
}

/** The links that are change points. */
export function stepsOf(links: readonly Link[]): number[] {
  return withUsualError(links).flatMap(({ change, error, reach = 0 }, index) =>
    Math.abs(change) > Math.max(LEAST_STEP, SURE_STEP * error, reach) ? [index] : [],
  );
}

function sureness({ change, error }: Link): number {
  return change / Math.max(error, 1e-9);
}

/** Of the stretches that end at `last` and rise past `limit`, the surest. */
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
    if (!best || sureness(stretch) > sureness(best)) best = stretch;
  }
  return best;
}

/** Whether the latest links may have added up to more than `limit`. */
export function mayHaveDrifted(links: readonly Link[], limit: number): boolean {
  const rise = surestRise(links, links.length - 1, links.length, limit);
  return rise !== undefined && sureness(rise) > SUSPECT_DRIFT;
}

/** The stretches of at most `window` links that surely rise past `limit` with no help from a step. None overlap. */
export function driftsOf(links: readonly Link[], steps: number[], window: number, limit: number): Stretch[] {
  const isStep = new Set(steps);
  const rest = withUsualError(links).map((link, index) =>
    isStep.has(index) ? { change: 0, error: 0 } : link,
  );
  const rises = rest
    .flatMap((_link, last) => surestRise(rest, last, window, limit) ?? [])
    .filter((rise) => sureness(rise) > SURE_DRIFT && rise.change > (rise.reach ?? 0))
    .sort((a, b) => sureness(b) - sureness(a));
  const drifts: Stretch[] = [];
  for (const rise of rises)
    if (drifts.every(({ first, last }) => rise.last < first || rise.first > last)) drifts.push(rise);
  return drifts.sort((a, b) => a.first - b.first);
}

/** The standard deviation of changes that are mostly noise round zero, unmoved by the few that are not. */
export function spreadOf(changes: readonly number[]): number {
  return 1.4826 * median(changes.map(Math.abs));
}

/** With fewer, a spread would be a guess. */
const FEWEST_REPEATS = 5;

/** How far a figure can move with no change of code, from the log ratios of one program's figures on two occasions. */
export function reachOfMood(repeats: readonly number[]): number | undefined {
  if (repeats.length < FEWEST_REPEATS) return undefined;
  const sizes = repeats.map(Math.abs);
  // Three standard deviations of normal noise, or the worst that was seen, since this noise is not normal.
  return Math.max(3 * spreadOf(repeats), ...sizes);
}
