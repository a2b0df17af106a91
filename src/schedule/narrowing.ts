// Runs only some of a harness's benchmarks.
import { TailgateError } from '../common/errors.js';
import { listWords } from '../common/lists.js';
import type { Log } from '../common/log.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { renamer } from '../profile/series.js';
import type { Runnable } from './pairing.js';

/** Returns a side's benchmarks, by head's names for them. */
export function benchmarksOf({ profile, renamed }: Runnable): Map<string, Series> {
  const nameInHead = renamer(renamed);
  return new Map(
    profile.series.filter(({ main }) => main).map((series) => [nameInHead(series.name), series]),
  );
}

export function ownNames(side: Runnable, names: string[]): Series[] {
  const benchmarks = benchmarksOf(side);
  return names.flatMap((name) => benchmarks.get(name) ?? []);
}

/** Returns the side with a filter for the benchmarks that head calls `names`, or undefined if its harness has none. */
export function withBenchmarkFilter(side: Runnable, names: string[]): Runnable | undefined {
  const variant = side.driver.select?.(side.variant, ownNames(side, names));
  return variant && { ...side, variant };
}

export function hasAll(side: Runnable, profile: TargetProfile | undefined, names: string[]): boolean {
  const found = new Set(profile?.series.map(({ name }) => name));
  return ownNames(side, names).every(({ name }) => found.has(name));
}

/** Returns what a filter is tried under. An adapter skips any benchmark in the same way, so one trial does for all. */
function keyOf(pair: Runnable[], names: string[] = []): string {
  return pair.every(({ driver }) => driver.adapter) ? '' : names.join('\n');
}

/**
 * Narrows pairs to the named benchmarks. The command is the user's, and may not take a filter as expected. So each
 * filter's first pair is a trial of it, and no filter is used again once a run fails or a benchmark gets lost.
 */
export class Narrowing {
  private readonly tried = new Set<string>();
  private works = true;

  constructor(private readonly log: Log) {}

  private filtered(pair: Runnable[], names: string[] | undefined): Runnable[] | undefined {
    if (!this.works || !names) return undefined;
    if (pair.every((side) => ownNames(side, names).length === benchmarksOf(side).size)) return undefined;
    const sides = pair.flatMap((side) => withBenchmarkFilter(side, names) ?? []);
    return sides.length === pair.length ? sides : undefined;
  }

  isUntried(pair: Runnable[], names: string[] | undefined): boolean {
    return !this.tried.has(keyOf(pair, names)) && this.filtered(pair, names) !== undefined;
  }

  async run<T extends { profiles: TargetProfile[] }>(
    pair: Runnable[],
    names: string[] | undefined,
    run: (pair: Runnable[]) => Promise<T>,
  ): Promise<T> {
    const sides = this.filtered(pair, names);
    if (!sides || !names || this.tried.has(keyOf(pair, names))) return run(sides ?? pair);
    this.tried.add(keyOf(pair, names));
    const result = await run(sides).catch((error: unknown) => {
      if (!(error instanceof TailgateError)) throw error;
    });
    this.works = sides.every((side, seat) => hasAll(side, result?.profiles[seat], names));
    if (!result || !this.works) return run(pair);
    this.log.step(`Going on with only ${listWords(names)}`);
    return result;
  }
}
