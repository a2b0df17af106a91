// Matches the names that an adapter announces to those of a harness's results, which depend on its output's format.
import { groupBy } from '../common/lists.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import type { Heard } from './protocol.js';

/** The benchmarks that a survey found to be driven by an adapter. */
export interface Suite {
  /** The names of the results that each announced name stands for. It is empty for one that matches none. */
  results: Map<string, string[]>;
  announcements: number;
  benchmarks: number;
  /** The results that no adapter drives. */
  undriven: string[];
  hasOverlap: boolean;
  /** The adapter can sample a benchmark with its language's own profiler. */
  hasProfiler: boolean;
  /** The harness sets a benchmark up before its adapter can skip it, so a filter on its command saves time. */
  setsUpFirst: boolean;
}

/** Returns a name and each of its endings. One side may put a file, a module or a suite in front of the other's name. */
function endingsOf(name: string): string[] {
  return [
    name,
    ...Array.from(name.matchAll(/::| > /g), ({ index, 0: mark }) => name.slice(index + mark.length)),
  ];
}

export function suiteOf({ benchmarks, hasOverlap }: Heard, { series, format }: TargetProfile): Suite {
  const main = series.filter((each) => each.main);
  const announced = new Set(benchmarks.map(({ name }) => name));
  const byEnding = groupBy(
    [...announced].flatMap((name) => endingsOf(name).map((ending) => ({ ending, name }))),
    ({ ending }) => ending,
  );
  const announcedFor = ({ name, origin }: Series): string[] => {
    const own = origin?.name ?? name;
    // Go adds the number of CPUs.
    const forms = [...endingsOf(own), ...(format === 'go' ? [own.replace(/-\d+$/, '')] : [])];
    return [
      ...forms.filter((form) => announced.has(form)),
      ...(byEnding.get(own) ?? []).map((each) => each.name),
    ];
  };
  const results = new Map([...announced].map((name): [string, string[]] => [name, []]));
  const unmatched: string[] = [];
  for (const each of main) {
    const names = new Set(announcedFor(each));
    for (const name of names) results.get(name)?.push(each.name);
    if (names.size === 0) unmatched.push(each.name);
  }
  // A script may print its benchmarks under names of its own. They are then as many as the names that match nothing.
  const spare = [...results.values()].filter(({ length }) => length === 0).length;
  const undriven = unmatched.length > spare ? unmatched : [];
  const hasProfiler = benchmarks.some(({ stacks }) => stacks !== undefined);
  return {
    results,
    announcements: benchmarks.length,
    benchmarks: main.length,
    undriven,
    hasOverlap,
    hasProfiler,
    setsUpFirst: format === 'go' || format === 'pytest-benchmark',
  };
}

/** Returns a test of whether an announced benchmark is needed for these results. In doubt, every benchmark is. */
export function neededFor(
  { results, undriven, hasOverlap }: Suite,
  wanted: string[],
): (name: string) => boolean {
  const [known, names] = [new Set([...results.values(), undriven].flat()), new Set(wanted)];
  if (hasOverlap || !wanted.every((name) => known.has(name))) return () => true;
  return (name) => results.get(name)?.some((result) => names.has(result)) ?? true;
}
