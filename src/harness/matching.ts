// The name of a benchmark, or of a typed transaction, can differ between two runs although it is the same one.
import { listWords } from '../common/lists.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import { isWhole } from '../profile/series.js';

export interface Matching {
  /** From the base's names to head's. */
  renamed: Record<string, string>;
  warnings: string[];
}

/** Go ends a name with its number of CPUs, unless that is 1. A group or a number that tells namesakes apart may follow. */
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
    // A function's name has no dash, and nobody ends a parameter such as size=5 with a second number.
    isSure =
      !stem.includes('/') ||
      /(\d|=[^/]*)$/.test(stem) ||
      ends.add(stem.slice(stem.lastIndexOf('/'))).size > 1;
  }
  return isSure
    ? (name) => (name.includes(' ') ? name.replace(CPU_COUNT, '$1') : name.slice(0, name.lastIndexOf('-')))
    : (name) => name;
}

/** A name has its group only while a namesake is in the file, and Go adds the number of CPUs. */
export function matchNames(base: TargetProfile, head: TargetProfile): Matching {
  const [before = [], after = []] = [base, head].map(({ series }) =>
    series.filter((each) => each.main ?? (each.origin && isWhole(each))),
  );
  const isGo = head.format === 'go' || base.format === 'go';
  const nameOf = ({ name, origin }: Series): string => origin?.name ?? name;
  const withGroup = (name: string, { origin }: Series): string =>
    origin?.group ? `${origin.group}\n${name}` : name;
  // Where no name has a group, the exact names have been matched already.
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

/** Returns each series by its key. A key that several have gives null. */
function byUniqueKey(all: Series[], keyOf: (series: Series) => string): Map<string, Series | null> {
  const keyed = new Map<string, Series | null>();
  for (const series of all) {
    const key = keyOf(series);
    keyed.set(key, keyed.has(key) ? null : series);
  }
  return keyed;
}
