// Cuts the load of a service short once it holds enough requests, so that more pairs fit in the time. The load gets
// SIGINT, on which most load generators print their results so far. See docs/services.md.
import { TailgateError } from '../common/errors.js';
import { gatesOf } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import { subjectOf } from '../profile/gating.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { isOfPasses, isWhole } from '../profile/series.js';
import { RANKS, STATISTICS, isPercentile } from '../stats/statistic.js';
import { CommandError } from '../system/process.js';
import type { Runnable } from './pairing.js';

/** The share of `measure.time` for which a short load lasts, unless it needs longer. */
const LOAD_SHARE = 1 / 200;
/** A load has enough requests once so many lie beyond its highest gated percentile, and it has the fewest in all. */
const [FEWEST_BEYOND, FEWEST_REQUESTS] = [15, 500];
/** A load is cut only if that saves this share of it. */
const LEAST_SAVED = 1 / 2;
/** A load that was too short to give its figures is made this many times as long. */
const GROWTH = 4;
/** These figures grow with the length of a run, so a target that gates one runs whole. */
const OF_WHOLE_RUNS = ['min', 'max', 'stddev', 'peak-memory'];

/** Returns how long a service's loads need to last, or undefined if they must or may as well run whole. */
export function shortLoadOf(pair: Runnable[], config: Config): number | undefined {
  const lengthNs = Math.max(LOAD_SHARE * config.measure.time, ...pair.map((side) => neededBy(side, config)));
  return isWorthCutting(pair, lengthNs) ? lengthNs : undefined;
}

/** Returns how long the slower of two services takes to get ready. */
export function startOf(pair: Runnable[]): number {
  return Math.max(...pair.map(({ served }) => served?.startNs ?? 0));
}

function isWorthCutting(pair: Runnable[], lengthNs: number): boolean {
  return pair.every(({ served }) => served && lengthNs < (1 - LEAST_SAVED) * served.loadNs);
}

function neededBy({ variant, served, profile, driver }: Runnable, config: Config): number {
  if (!served || !driver.mayShortenLoad) return Infinity;
  const gates = gatesOf(config, variant.subject);
  const needs = profile.series.map((series) => {
    const subject = subjectOf(series);
    const keys = Object.entries(gates.thresholdsOf(subject)).flatMap(([key, threshold]) =>
      threshold ? key : [],
    );
    if (Object.keys(gates.budgetsOf(subject)).length > 0 || keys.some((key) => OF_WHOLE_RUNS.includes(key)))
      return Infinity;
    if (keys.length === 0 || !(isWhole(series) || series.kind === 'segment')) return 0;
    const ranks = STATISTICS.filter(isPercentile).flatMap((key) =>
      keys.includes(key) ? RANKS[key].rank : [],
    );
    const wanted = Math.max(
      FEWEST_REQUESTS,
      ...ranks.map((rank) => (rank > RANKS['p99.9'].rank ? Infinity : FEWEST_BEYOND / (1 - rank))),
    );
    return timeFor(wanted, series, profile, served.loadNs);
  });
  return Math.max(0, ...needs);
}

/** Returns how long the first run's load took to make so many of a series' requests, with the time before its first. */
function timeFor(wanted: number, series: Series, { series: all }: TargetProfile, loadNs: number): number {
  const [reading] = series.readings;
  const perSecond = all.find(({ name, metric }) => name === series.name && metric === 'throughput')
    ?.readings[0]?.values.mean;
  const count = isOfPasses(series)
    ? (reading?.count ?? 0)
    : (reading?.samples ?? ((perSecond ?? 0) * loadNs) / 1e9);
  const busyNs =
    perSecond && series.kind !== 'segment' ? Math.min(loadNs, (1e9 * count) / perSecond) : loadNs;
  return count > wanted ? loadNs - busyNs + (busyNs * wanted) / count : Infinity;
}

/** Gives the pairs of one experiment their short loads, and lengthens those if they turn out too short. */
export class ShortLoads {
  constructor(private lengthNs: number | undefined) {}

  /** Runs a pair whose loads last for the usual length or `leastNs`, whichever is longer, times `factor`. */
  async run<T extends { profiles: TargetProfile[] }>(
    pair: Runnable[],
    { factor = 1, leastNs = 0 }: { factor?: number; leastNs?: number },
    run: (pair: Runnable[]) => Promise<T>,
  ): Promise<T> {
    while (this.lengthNs !== undefined && isWorthCutting(pair, Math.max(leastNs, this.lengthNs))) {
      const interruptNs = factor * Math.max(leastNs, this.lengthNs);
      const result = await run(
        pair.map((side) => ({ ...side, options: { ...side.options, interruptNs } })),
      ).catch((error: unknown) => {
        // A crash is the program's own fault, but a lack of figures may come from the interruption.
        if (!(error instanceof TailgateError) || error instanceof CommandError) throw error;
      });
      if (result && pair.every(({ profile }, seat) => hasAllOf(profile, result.profiles[seat])))
        return result;
      this.lengthNs *= GROWTH;
    }
    return run(pair);
  }
}

/** Says whether a short run has every common transaction or request that the first run had. */
function hasAllOf(whole: TargetProfile, short: TargetProfile | undefined): boolean {
  const names = new Set(short?.series.filter(isWhole).map(({ name }) => name));
  return whole.series.every(
    (series) =>
      !isWhole(series) ||
      names.has(series.name) ||
      (isOfPasses(series) && (series.readings[0]?.count ?? 0) < FEWEST_REQUESTS),
  );
}
