// Holds a pull request to the rules of its base, so that it cannot pass by loosening its own gate.
import { isDeepStrictEqual } from 'node:util';
import { listWords, unique } from '../common/lists.js';
import {
  configFor,
  configOfMember,
  defaultTotalTime,
  maxTimeOf,
  runnableTargets,
  type Config,
  type TargetConfig,
} from './schema.js';

/**
 * Returns the base's name for each of head's targets that the base has. A target that only head has is taken for a
 * renamed one if it has the same command, or if it and one of the base's are all that is left.
 */
export function namesInBase(base: Config, head: Config): Map<string, string> {
  const [before, after] = [new Map(runnableTargets(base)), new Map(runnableTargets(head))];
  const names = new Map<string, string>();
  const match = (fits: (old: [string, TargetConfig], now: [string, TargetConfig]) => boolean): void => {
    for (const now of after) {
      const [oldName] = [...before].find((old) => fits(old, now)) ?? [];
      if (oldName === undefined) continue;
      names.set(now[0], oldName);
      before.delete(oldName);
      after.delete(now[0]);
    }
  };
  match(([oldName], [name]) => oldName === name);
  match(([, old], [, now]) => old.run === now.run && old.build === now.build && old.home === now.home);
  match(() => before.size === 1 && after.size === 1);
  return names;
}

/** Returns the base's targets that head no longer has under any name. */
export function removedTargets(base: Config, head: Config): string[] {
  const kept = new Set(namesInBase(base, head).values());
  return runnableTargets(base).flatMap(([name]) => (kept.has(name) ? [] : name));
}

/** Returns a clause for each way in which the config gives the two sides of a target different work. */
export function differentWork(name: string, base: TargetConfig, head: TargetConfig): string[] {
  const variables = unique([base, head].flatMap(({ env }) => Object.keys(env))).filter(
    (key) => base.env[key] !== head.env[key],
  );
  const keys = [
    ...(['cwd', 'setup'] as const).filter((key) => base[key] !== head[key]),
    ...(base.service?.start === head.service?.start ? [] : ['service.start']),
    ...variables.map((key) => `env.${key}`),
  ];
  const clauses = [];
  if (base.run !== head.run)
    clauses.push(
      `the run commands of ${name} differ, so the sides may not do the same work: the base has "${base.run}", head "${head.run}"`,
    );
  if (keys.length > 0)
    clauses.push(
      `head changes ${listWords(keys.map((key) => `"${key}"`))} of ${name}, so the sides may have done different work`,
    );
  return clauses;
}

type Member = Config['members'][string];

/** Returns the settings of a config or a member, each as the stricter side has it. */
function stricter<T extends Member>(base: Member, head: T): T {
  const [before, after] = [base.measure, head.measure];
  const isShorter = maxTimeOf(after) < maxTimeOf(before);
  const totalOf = ({ total, time }: Member['measure']): number => total ?? defaultTotalTime(time);
  const measure: Member['measure'] = {
    ...after,
    time: Math.max(before.time, after.time),
    total: totalOf(after) < totalOf(before) ? before.total : after.total,
    'max-time': isShorter ? before['max-time'] : after['max-time'],
    'warm-up': (after['warm-up'] ?? 0) > (before['warm-up'] ?? 0) ? before['warm-up'] : after['warm-up'],
    cpus: before.cpus,
    inconclusive: before.inconclusive === 'fail' ? 'fail' : after.inconclusive,
    missing: before.missing === 'fail' ? 'fail' : after.missing,
  };
  const isNew = ({ name }: { name: string }): boolean => !base.counters.some((old) => old.name === name);
  return {
    ...head,
    measure,
    // An empty list switches every probe on. Otherwise head may only switch more on.
    probes:
      base.probes.length > 0 && head.probes.length > 0
        ? unique([...base.probes, ...head.probes.filter((each) => !each.startsWith('!'))])
        : [],
    transactions: { ...head.transactions, ...base.transactions },
    counters: [...base.counters, ...head.counters.filter(isNew)],
  };
}

/**
 * Returns head's config, with the base's rules wherever those are stricter. Checks and soaks keep the base's rules
 * whole. `isNarrowed` says that only some targets and checks were selected.
 */
export function heldToBase(base: Config, head: Config, isNarrowed: boolean): Config {
  const oldNames = namesInBase(base, head);
  const targets = Object.entries(head.targets).map(([name, target]): [string, TargetConfig] => {
    const oldName = oldNames.get(name);
    return [
      name,
      { ...target, soak: (oldName === undefined ? undefined : base.builds[oldName]?.soak) ?? target.soak },
    ];
  });
  const checks = { ...(isNarrowed ? {} : base.checks), ...head.checks };
  for (const [name, old] of Object.entries(base.checks))
    if (checks[name]?.format === old.format) checks[name] = { ...old, command: checks[name].command };
  const members = Object.entries(head.members).map(([home, member]): [string, Member] => [
    home,
    stricter(configOfMember(base, home), member),
  ]);
  const heldTo = [...oldNames].map(
    ([name, oldName]) => [name, { name: oldName, config: configFor(base, oldName) }] as const,
  );
  return {
    ...stricter(base, head),
    targets: Object.fromEntries(targets),
    checks,
    members: Object.fromEntries(members),
    heldTo: new Map(heldTo),
  };
}

/** Returns an error for each change that the base's rules cannot undo, because it has already chosen the base. */
export function unheldChanges(base: Config, head: Config): string[] {
  return (['gate', 'store'] as const)
    .filter((key) => !isDeepStrictEqual(base.baselines[key], head.baselines[key]))
    .map((key) => `Head changes "baselines.${key}", so it was not compared as the base's rules ask.`);
}
