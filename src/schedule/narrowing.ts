// Runs only some of a harness's benchmarks.
import { attemptRun } from '../collect/run.js';
import { TailgateError } from '../common/errors.js';
import { listWords, unique } from '../common/lists.js';
import { filterCommand } from '../harness/filters.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { renamer } from '../profile/series.js';
import type { Placement, Runner } from '../runner/runner.js';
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
export function withBenchmarkFilter(
  side: Runnable,
  names: string[],
  iterations?: number,
): Runnable | undefined {
  const { variant, profile } = side;
  const own = unique(ownNames(side, names).map(({ name, origin }) => origin?.name ?? name));
  const filtered = own.length > 0 && filterCommand(profile.format, variant.target.run, own, iterations);
  if (!filtered) return undefined;
  const [target, env] = [
    { ...variant.target, run: filtered.run },
    { ...variant.env, ...filtered.env },
  ];
  return { ...side, variant: { ...variant, target, env } };
}

export function hasAll(side: Runnable, profile: TargetProfile, names: string[]): boolean {
  const found = new Set(profile.series.map(({ name }) => name));
  return ownNames(side, names).every(({ name }) => found.has(name));
}

/**
 * Returns a function that narrows a pair to the named benchmarks. The command is the user's, and may not take the
 * filter as expected. So each filter is first tried on each side, and none is used again once a benchmark gets lost.
 */
export function narrowing(
  runner: Runner,
  placement: Placement,
): (pair: Runnable[], names?: string[]) => Promise<Runnable[]> {
  const tried = new Set<string>();
  let works = true;
  const tryOut = async (side: Runnable, names: string[]): Promise<boolean> => {
    try {
      const { failure, profile } = await attemptRun(runner, side.variant, placement, side.options);
      return !failure && hasAll(side, profile, names);
    } catch (error) {
      if (error instanceof TailgateError) return false;
      throw error;
    }
  };
  return async (pair, names) => {
    if (!names || pair.every((side) => ownNames(side, names).length === benchmarksOf(side).size)) return pair;
    const sides = pair.flatMap((side) => withBenchmarkFilter(side, names) ?? []);
    if (sides.length < pair.length) return pair;
    if (!tried.has(names.join('\n'))) {
      tried.add(names.join('\n'));
      for (const side of sides) works &&= await tryOut(side, names);
      if (works) runner.log.step(`Going on with only ${listWords(names)}`);
    }
    return works ? sides : pair;
  };
}
