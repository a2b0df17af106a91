// Shares `measure.total` among a gate's targets. What one target does not use goes to those that are still to come.
import type { Survey } from '../collect/survey.js';
import { sum } from '../common/lists.js';
import { configFor, totalTimeOf, type Config } from '../config/schema.js';
import { isWhole } from '../profile/series.js';
import { FEWEST_RUNS } from '../stats/estimate.js';

/** What a target's first run shows that it will need. */
export interface Demand {
  /** The number of its transactions or benchmarks. */
  results: number;
  /** The time of the fewest runs that a verdict takes. */
  leastNs: number;
}

export function demandOf({ profile, wallNs }: Survey): Demand {
  const results = new Set(profile.series.filter(isWhole).map(({ name }) => name)).size;
  return { results: Math.max(1, results), leastNs: 2 * FEWEST_RUNS * wallNs };
}

export class TimeShare {
  private readonly totalNs: number;
  /** The targets that are still to be measured, with their demands where those are known. */
  private readonly waiting: Map<string, Demand | undefined>;
  spentNs = 0;

  constructor(
    private readonly config: Config,
    names: string[],
  ) {
    this.totalNs = totalTimeOf(config);
    this.waiting = new Map(names.map((name) => [name, undefined]));
  }

  /** The time that is left, or less if the waiting targets may not take that much. */
  get leftNs(): number {
    return Math.min(this.totalNs - this.spentNs, this.wantedNs);
  }

  /** Whether the waiting targets cannot all have their `measure.time`. */
  get isTight(): boolean {
    return this.waiting.size > 1 && this.wantedNs > this.totalNs - this.spentNs;
  }

  private get wantedNs(): number {
    return sum(
      Array.from(this.waiting, ([name, demand]) => Math.max(this.timeOf(name), demand?.leastNs ?? 0)),
    );
  }

  private timeOf(name: string): number {
    return configFor(this.config, name).measure.time;
  }

  expect(name: string, demand: Demand): void {
    this.waiting.set(name, demand);
  }

  finish(name: string): void {
    this.waiting.delete(name);
  }

  /** Says whether a limit that the user has set leaves no room for a verdict that takes `leastNs`. */
  lacksRoomFor(leastNs: number): boolean {
    return this.config.measure.total !== undefined && this.spentNs + leastNs >= this.totalNs;
  }

  /**
   * Returns the time for a target. Each waiting target gets its fewest runs, and the rest is divided by the number of
   * results that each has to decide. One that has not run yet counts as the average of the others.
   */
  shareOf(name: string): number {
    const known = [...this.waiting.values()].flatMap((demand) => demand ?? []);
    const meanOf = (key: keyof Demand): number => sum(known.map((demand) => demand[key])) / known.length;
    const demandFor = (each: string): Demand =>
      this.waiting.get(each) ?? { results: meanOf('results'), leastNs: meanOf('leastNs') };
    const open = new Set(this.waiting.keys());
    let leftNs = this.totalNs - this.spentNs;
    const shareFor = (each: string): number => {
      const demands = Array.from(open, demandFor);
      const spareNs = Math.max(0, leftNs - sum(demands.map(({ leastNs }) => leastNs)));
      const { leastNs, results } = demandFor(each);
      return leastNs + (spareNs * results) / sum(demands.map((demand) => demand.results));
    };
    // A share that is more than its target may take goes back to the others.
    for (;;) {
      const full = [...open].find((each) => shareFor(each) >= this.timeOf(each));
      if (full === undefined) return shareFor(name);
      if (full === name) return this.timeOf(name);
      leftNs -= Math.max(this.timeOf(full), demandFor(full).leastNs);
      open.delete(full);
    }
  }
}
