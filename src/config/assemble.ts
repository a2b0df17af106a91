// Merges the layers of a config and validates the result, collecting every mistake.
import path from 'node:path';
import { z } from 'zod';
import { isInside } from '../common/files.js';
import { check as checkSchema, type CheckRules } from './check.js';
import { namesHarness, unknownGateKeys } from './gate-keys.js';
import { merged, placeIn, type Layer } from './layers.js';
import { variantsOf } from './matrix.js';
import { fullName, inBuildOrder, needFinder } from './needs.js';
import { checked, problemAt, type Problem } from './problems.js';
import { INHERITED_KEYS, settingsSchema, type Config, type TargetConfig } from './schema.js';
import { target as targetSchema } from './target.js';
import { section, type Path } from './values.js';

/** The layers of the root config or of one workspace member. `home` is the member's folder, and is empty for the root. */
export interface Part {
  home: string;
  layers: Layer[];
}

export interface Bounds {
  /** The top folder of the repository. */
  root: string;
  /** The folder of the root config. */
  folder: string;
  needsTargets: boolean;
}

interface Entry {
  name: string;
  target: TargetConfig;
  /** Records a problem with one of this entry's keys. */
  refuse: (key: string, message: string) => void;
}

interface CheckEntry extends Entry {
  rules: CheckRules;
}

const MOST_TARGETS = 10_000;
const named = section(z.record(z.string(), z.unknown()));

/** Returns the validated config, or undefined if it has mistakes. Each is added to `mistakes` with its file and line. */
export function assemble(parts: Part[], bounds: Bounds, mistakes: string[]): Config | undefined {
  const written = parts.map(({ layers }) => merged(layers));
  const hasHarness = !bounds.needsTargets || written.some(namesHarness);
  const [entries, broken] = [[] as Entry[], [] as Entry[]];
  const checks: (CheckEntry | undefined)[] = [];
  const read = parts.map(({ home, layers }, index) => {
    const { targets, checks: ownChecks, ...rest } = written[index] ?? {};
    const problems = unknownGateKeys({ ...rest, targets }, hasHarness);
    const settings = checked(settingsSchema, rest, [], problems);
    for (const [name, keys] of Object.entries(checked(named, targets, ['targets'], problems) ?? {})) {
      if (entries.length > MOST_TARGETS) break;
      const [own, isWhole] = entriesOf(home, name, keys, problems);
      (isWhole ? entries : broken).push(...own);
    }
    for (const [name, keys] of Object.entries(checked(named, ownChecks, ['checks'], problems) ?? {}))
      checks.push(checkEntryOf(home, name, keys, problems));
    return { home, layers, settings, problems };
  });
  const [top] = read;
  if (entries.length > MOST_TARGETS)
    top?.problems.push(problemAt(['targets'], `makes more than ${MOST_TARGETS} targets`));
  if (bounds.needsTargets && entries.length + broken.length + checks.length === 0)
    top?.problems.push(problemAt(['targets'], 'is required'));
  const sound = checks.filter((entry) => entry !== undefined);
  for (const entry of [...entries, ...sound]) keepInside(entry, bounds);
  const builds = link(entries, broken, checks);

  const found = read.flatMap(({ layers, problems }) =>
    problems.map(({ at, message }) => `${placeIn(layers, at)}: ${message}`),
  );
  for (const mistake of found) mistakes.push(mistake);
  if (found.length > 0 || !top?.settings) return undefined;
  const members = read
    .slice(1)
    .map(({ home, settings }) => [
      home,
      Object.fromEntries(INHERITED_KEYS.map((key) => [key, settings?.[key]])),
    ]);
  return {
    ...top.settings,
    targets: Object.fromEntries(builds.filter(([, { run }]) => run !== '')),
    builds: Object.fromEntries(builds),
    checks: Object.fromEntries(sound.map(({ name, rules, target }) => [name, { ...rules, command: target }])),
    members: Object.fromEntries(members) as Config['members'],
  };
}

/**
 * Returns an entry for each matrix variant of a target, and whether the target is valid. An invalid target still gets
 * an entry, so that the targets which need it are not reported too.
 */
function entriesOf(
  home: string,
  name: string,
  keys: unknown,
  problems: Problem[],
): [Entry[], isWhole: boolean] {
  const at: Path = ['targets', name];
  const family = fullName(home, name);
  const parsed = checked(targetSchema, keys ?? {}, at, problems);
  const entries = variantsOf(parsed ?? targetSchema.parse({}), at, problems).map(
    ([ending, variant, offered]): Entry => ({
      name: family + ending,
      target: {
        ...variant,
        run: variant.run ?? '',
        home,
        family,
        offered: offered && { ...offered, curve: family + offered.curve },
      },
      refuse: (key, message) => problems.push(problemAt([...at, key], message)),
    }),
  );
  return [entries, parsed !== undefined];
}

function checkEntryOf(
  home: string,
  name: string,
  keys: unknown,
  problems: Problem[],
): CheckEntry | undefined {
  const at: Path = ['checks', name];
  const parsed = checked(checkSchema, keys ?? {}, at, problems);
  if (!parsed) return undefined;
  const { format, repeat, level, allow, threshold, floor, run = '', ...command } = parsed;
  const family = fullName(home, name);
  return {
    name: family,
    rules: { format, repeat, level, allow, threshold, floor },
    target: { ...targetSchema.parse({}), ...command, run, home, family },
    refuse: (key, message) => problems.push(problemAt([...at, key], message)),
  };
}

/** Refuses paths outside the repository, because base and head would share the files there. */
function keepInside({ target, refuse }: Entry, { root, folder }: Bounds): void {
  for (const key of ['artifacts', 'output', 'cwd'] as const)
    for (const name of [target[key] ?? []].flat()) {
      const from = path.join(folder, target.home, key === 'cwd' ? '' : (target.cwd ?? ''));
      const places = [path.resolve(folder, target.home, name), path.resolve(from, name)];
      if (path.isAbsolute(name) || !places.some((place) => isInside(root, place)))
        refuse(
          key,
          `names ${name}, which is not inside the repository. Give a relative path that stays in it`,
        );
    }
}

/**
 * Resolves each `needs` item to full names, and returns the targets and build steps in build order. An invalid check is
 * undefined in `checks`.
 */
function link(entries: Entry[], broken: Entry[], checks: (Entry | undefined)[]): [string, TargetConfig][] {
  const byName = new Map<string, Entry>();
  const find = needFinder([...entries, ...broken].map(({ name, target }) => [name, target]));
  for (const entry of entries) {
    if (byName.has(entry.name))
      entry.refuse('run', `belongs to a second target named ${entry.name}. Rename one of them`);
    byName.set(entry.name, entry);
  }
  const users = [...entries, ...checks.filter((check) => check !== undefined)];
  for (const { target, refuse } of users) {
    target.needs = target.needs.flatMap((need) => {
      const found = find(need, target.home);
      if (Array.isArray(found)) return found;
      refuse('needs', found.problem);
      return [];
    });
  }
  const needed = new Set(users.flatMap(({ target }) => target.needs));
  const isAllRead = broken.length === 0 && !checks.includes(undefined);
  for (const { name, target, refuse } of entries)
    if (target.run === '' && !needed.has(name) && isAllRead) refuse('run', 'is required');

  const ordered = inBuildOrder(
    [...byName.keys()],
    (name) => byName.get(name)?.target.needs ?? [],
    (cycle) => byName.get(cycle[0] ?? '')?.refuse('needs', `makes a cycle: ${cycle.join(' → ')}`),
  );
  return ordered.flatMap((name) => byName.get(name) ?? []).map(({ name, target }) => [name, target]);
}
