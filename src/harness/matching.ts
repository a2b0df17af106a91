// Matches benchmarks and typed transactions whose names differ between base and head although they are the same.
import { listWords } from '../common/lists.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { isWhole } from '../profile/series.js';

export interface Matching {
  /** Head's name for each name in the base that differs from it. */
  renamed: Record<string, string>;
  warnings: string[];
}

/** Matches the CPU count that Go appends to a name unless it is 1. A group, or a number such as #2, may follow it. */
const CPU_COUNT = /^(Benchmark\S*?)-(\d+)(?= |$)/;

/**
 * Returns a function that takes Go's number of CPUs off a name. It changes nothing unless the names of the file agree on that
 * number, and one of them shows that it is not a part of a sub-benchmark's own name, as in `depth-8`.
 */
export function withoutCpuCount(names: string[]): (name: string) => string {
  const ends = new Set<string>();
  let [count, isSure]: [string | undefined, boolean] = [undefined, false];
  for (const name of names) {
    const [, stem, own] = CPU_COUNT.exec(name) ?? [];
    if (stem === undefined || own !== (count ??= own)) return (each) => each;
    if (isSure) continue;
    // The suffix must be a CPU count if it follows a function's name, which has no dash, or a parameter such as size=5,
    // or if different sub-benchmarks share it.
    isSure =
      !stem.includes('/') ||
      /(\d|=[^/]*)$/.test(stem) ||
      ends.add(stem.slice(stem.lastIndexOf('/'))).size > 1;
  }
  return isSure
    ? (name) => (name.includes(' ') ? name.replace(CPU_COUNT, '$1') : name.slice(0, name.lastIndexOf('-')))
    : (name) => name;
}

/**
 * Matches the base's series to head's where their names differ. That happens because a name includes its group only if
 * another benchmark shares the name, and because Go appends the number of CPUs.
 */
export function matchNames(base: TargetProfile, head: TargetProfile): Matching {
  const [before = [], after = []] = [base, head].map(({ series }) =>
    series.filter((each) => each.main ?? (each.origin && isWhole(each))),
  );
  const isGo = head.format === 'go' || base.format === 'go';
  const nameOf = ({ name, origin }: Series): string => origin?.name ?? name;
  const withGroup = (name: string, { origin }: Series): string =>
    origin?.group ? `${origin.group}\n${name}` : name;
  // If no series has a group, matching exact names again would find nothing new.
  const hasGroups = [before, after].some((all) => all.some(({ origin }) => origin?.group));
  const keysOf = (all: Series[]): ((series: Series) => string)[] => {
    const exact = hasGroups ? [(series: Series) => withGroup(nameOf(series), series)] : [];
    if (!isGo) return exact;
    const stemOf = withoutCpuCount(all.map(nameOf));
    const loose = (series: Series): string => stemOf(nameOf(series));
    return hasGroups ? [...exact, (series) => withGroup(loose(series), series), loose] : [loose];
  };
  const [baseKeys, headKeys] = [keysOf(before), keysOf(after)];

  const [inBase, inHead] = [before, after].map((all) => new Set(all.map(({ name }) => name))) as [
    Set<string>,
    Set<string>,
  ];
  const renamed = Object.create(null) as Record<string, string>;
  const loosely: string[] = [];
  let [unmatchedBefore, unmatchedAfter] = [
    before.filter(({ name }) => !inHead.has(name)),
    after.filter(({ name }) => !inBase.has(name)),
  ];
  for (const [at, keyOf] of baseKeys.entries()) {
    const heads = byUniqueKey(unmatchedAfter, headKeys[at] ?? keyOf);
    const matched: Series[] = [];
    byUniqueKey(unmatchedBefore, keyOf).forEach((old, key) => {
      const now = heads.get(key);
      if (!old || !now) return;
      matched.push(old, now);
      renamed[old.name] = now.name;
      if (nameOf(old) !== nameOf(now)) loosely.push(`${old.name} with ${now.name}`);
    });
    if (at === baseKeys.length - 1) break;
    const done = new Set(matched);
    unmatchedBefore = unmatchedBefore.filter((series) => !done.has(series));
    unmatchedAfter = unmatchedAfter.filter((series) => !done.has(series));
  }
  return {
    renamed,
    warnings:
      loosely.length > 0
        ? [
            `The number of CPUs differs between the sides, which can change the figures. Matched: ${listWords(loosely)}.`,
          ]
        : [],
  };
}

/** Returns a map from key to series. A key that several series share maps to null. */
function byUniqueKey(all: Series[], keyOf: (series: Series) => string): Map<string, Series | null> {
  const keyed = new Map<string, Series | null>();
  for (const series of all) {
    const key = keyOf(series);
    keyed.set(key, keyed.has(key) ? null : series);
  }
  return keyed;
}
