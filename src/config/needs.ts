// Resolves the names of targets, and orders targets so that each is built after those that it needs.
import path from 'node:path';
import { TailgateError } from '../common/errors.js';
import { groupBy, listWords, unique } from '../common/lists.js';
import { matches } from '../common/pattern.js';
import { suggest } from '../common/suggest.js';
import type { Config, TargetConfig } from './schema.js';

type Named = [name: string, target: Pick<TargetConfig, 'home' | 'family'>];

/** Returns a target's full name, which for a workspace member's target starts with the member's folder. */
export function fullName(home: string, name: string): string {
  return home === '' ? name : `${home}/${name}`;
}

/** Returns the names that refer to a target: with and without its matrix suffix, and its member's folder. */
function namesOf([name, { home, family }]: Named): string[] {
  return unique([name, family].flatMap((each) => [each, each.slice(fullName(home, '').length)]));
}

/**
 * Returns a function that resolves a `needs` item to targets. It looks in the same config first, then by full name,
 * then in every member.
 */
export function needFinder(all: Named[]): (need: string, home: string) => string[] | { problem: string } {
  const byName = groupBy(
    all.flatMap((named) => namesOf(named).map((known) => ({ known, named }))),
    ({ known }) => known,
  );
  return (need, home) => {
    const found = (byName.get(need) ?? []).map(({ named }) => named);
    const [fitting = []] = [
      found.filter(([, target]) => target.home === home),
      found.filter(([name, { family }]) => name === need || family === need),
      found,
    ].filter((some) => some.length > 0);
    const families = unique(fitting.map(([, { family }]) => family));
    if (families.length === 1) return fitting.map(([name]) => name);
    if (families.length > 1)
      return { problem: `names "${need}", which could be ${listWords(families)}. Give its full name` };
    return { problem: `names "${need}", which is no target.${suggest(need, [...byName.keys()])}` };
  };
}

/** Returns the names and all that they need, each after its own needs. `onCycle` gets the names that form a cycle. */
export function inBuildOrder(
  names: string[],
  needsOf: (name: string) => string[],
  onCycle: (cycle: string[]) => void = () => undefined,
): string[] {
  const [ordered, chain] = [new Set<string>(), new Set<string>()];
  // The search uses its own stack, because a long chain of needs would overflow the call stack.
  const stack = names.toReversed().map((name) => ({ name, isLeaving: false }));
  for (let step = stack.pop(); step; step = stack.pop()) {
    const { name, isLeaving } = step;
    if (isLeaving) {
      chain.delete(name);
      ordered.add(name);
    } else if (chain.has(name)) {
      onCycle([...[...chain].slice([...chain].indexOf(name)), name]);
    } else if (!ordered.has(name)) {
      chain.add(name);
      stack.push(
        { name, isLeaving: true },
        ...needsOf(name)
          .map((need) => ({ name: need, isLeaving: false }))
          .reverse(),
      );
    }
  }
  return [...ordered];
}

/** Returns every target that must be built to satisfy `needs`, in build order. */
export function neededBy({ builds }: Config, { needs }: { needs: string[] }): [string, TargetConfig][] {
  return inBuildOrder(needs, (name) => builds[name]?.needs ?? []).flatMap((name) =>
    builds[name] ? [[name, builds[name]]] : [],
  );
}

/** Returns the targets that match any pattern, by name or by member folder. Throws if a pattern matches no target. */
export function pick({ targets }: Config, patterns: string[]): Config['targets'] {
  const all = Object.entries(targets);
  const fits = (pattern: string, named: Named): boolean =>
    namesOf(named).some((name) => matches(pattern, name)) ||
    named[1].home === path.join(pattern, '.').replace(/\/$/, '');
  for (const pattern of patterns.filter((each) => !all.some((named) => fits(each, named)))) {
    const hint =
      suggest(pattern, all.flatMap(namesOf)) || ` There are ${listWords(Object.keys(targets), 10)}.`;
    throw new TailgateError(`No target fits "${pattern}".${hint}`);
  }
  return Object.fromEntries(all.filter((named) => patterns.some((pattern) => fits(pattern, named))));
}
