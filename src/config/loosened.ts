import { groupBy, listWords, unique } from '../common/lists.js';
import { formatDuration, formatPercent, formatValue } from '../common/units.js';
import { namesIn } from '../counters/formula.js';
import { removedTargets } from './base-rules.js';
import { gatedCounters, gatesOf, isCeiling, type GateSubject } from './gates.js';
import { FAILURE_METRICS, isStatistic, withDefaultsFor, type Threshold } from './limits.js';
import { configOfMember, maxTimeOf, totalTimeOf, type Config } from './schema.js';

/**
 * Returns a clause for each setting that is looser in head's config than in the base's.
 * `isNarrowed` says that only some targets and checks were selected.
 */
export function loosenedSettings(base: Config, head: Config, isNarrowed = false): string[] {
  const ofMembers = Object.keys(head.members).flatMap((home) =>
    loosenedKeys(configOfMember(base, home), configOfMember(head, home)),
  );
  return unique([
    ...removedTargets(base, head).map((name) => clause(`it removes the target ${name}`)),
    ...loosenedKeys(base, head),
    ...changedChecks(base, head, isNarrowed).map(clause),
    ...ofMembers,
  ]);
}

/** Describes each change to a check's command or rules, or to a soak, because any such change may hide a finding. */
function changedChecks(base: Config, head: Config, isNarrowed: boolean): string[] {
  const differs = (a: unknown, b: unknown): boolean => JSON.stringify(a) !== JSON.stringify(b);
  const checks = Object.entries(base.checks).flatMap(([name, before]) => {
    const after = Object.hasOwn(head.checks, name) ? head.checks[name] : undefined;
    if (!after) return isNarrowed ? [] : [`it removes the check ${name}`];
    const keys = [
      ...(['run', 'output', 'cwd', 'env'] as const).filter((key) =>
        differs(before.command[key], after.command[key]),
      ),
      ...(['format', 'level', 'allow', 'threshold', 'floor', 'repeat'] as const).filter((key) =>
        differs(before[key], after[key]),
      ),
    ];
    return keys.length > 0
      ? [
          `it changes ${listWords(
            keys.map((key) => `"${key}"`),
            10,
          )} of the check ${name}`,
        ]
      : [];
  });
  const soaks = Object.entries(head.targets).flatMap(([name, { soak }]) => {
    const before = Object.hasOwn(base.targets, name) ? base.targets[name]?.soak : undefined;
    return before && differs(before, soak) ? [`it ${soak ? 'changes' : 'removes'} the soak of ${name}`] : [];
  });
  return [...checks, ...soaks];
}

function loosenedKeys(base: Config, head: Config): string[] {
  const defined = Object.keys(base.transactions).filter(
    (name) => JSON.stringify(base.transactions[name]) !== JSON.stringify(head.transactions[name]),
  );
  const [before, after] = [base.measure, head.measure];
  return [
    ...defined.map(
      (name) =>
        `it ${Object.hasOwn(head.transactions, name) ? 'changes' : 'removes'} the transaction ${name}`,
    ),
    ...gatedCounters(base)
      .filter((name) => meaningOf(base, name) !== meaningOf(head, name))
      .map((name) => `it changes what the counter ${name} is`),
    before.inconclusive === 'fail' &&
      after.inconclusive !== 'fail' &&
      'an inconclusive result no longer fails',
    before.missing === 'fail' && after.missing !== 'fail' && 'a missing transaction no longer fails',
    after.time < before.time &&
      `measure.time falls from ${formatDuration(before.time)} to ${formatDuration(after.time)}`,
    after.time >= before.time &&
      maxTimeOf(after) < maxTimeOf(before) &&
      `a likely slowdown is measured for at most ${formatDuration(maxTimeOf(after))}, which is less than before`,
    after.time >= before.time &&
      totalTimeOf(head) < totalTimeOf(base) &&
      `measure.total falls to ${formatDuration(totalTimeOf(head))}`,
    (after['warm-up'] ?? 0) > (before['warm-up'] ?? 0) &&
      `it leaves out a warm-up of ${formatPercent(after['warm-up'] ?? 0)}`,
    after.cpus?.join() !== before.cpus?.join() && 'it changes which CPUs are measured',
    head.baselines.gate !== base.baselines.gate && 'it changes which baseline is the gate',
    head.baselines.store !== base.baselines.store && 'it changes where baselines come from',
    head.probes.length > 0 && head.probes.join() !== base.probes.join() && 'it changes which probes are on',
  ]
    .filter((change) => change !== false)
    .map(clause);
}

/** Returns a counter's definition as comparable text, including that of each counter which its formula uses. */
function meaningOf({ counters }: Pick<Config, 'counters'>, name: string, depth = 0): string {
  const { event, formula, better } = counters.find((counter) => counter.name === name) ?? {};
  const terms =
    formula && depth < 10 ? namesIn(formula).map((term) => meaningOf({ counters }, term, depth + 1)) : [];
  return JSON.stringify([event, formula, better, ...terms]);
}

/** A target, and the config that applies to it. */
interface Target {
  name: string;
  config: Config;
}

/** Returns a clause for each threshold or budget that head loosens, among the `subjects` that the base measured. */
export function loosenedGates(
  base: Target,
  { name, config: head }: Target,
  subjects: (GateSubject & { metric: string })[],
): string[] {
  const [before, after] = [gatesOf(base.config, base.name), gatesOf(head, name)];
  const changes = subjects.flatMap((subject) => {
    const newName = Object.hasOwn(head.renamed, subject.name) ? head.renamed[subject.name] : undefined;
    const now = { ...subject, name: newName ?? subject.name };
    const thresholds = after.thresholdsOf(now);
    const oldThresholds = withDefaultsFor(thresholds, before.thresholdsOf(subject));
    const [oldBudgets, budgets] = [before.budgetsOf(subject), after.budgetsOf(now)];
    // A counter has the same subjects as time does, so its keys are checked with those of time.
    const metricOf = (key: string): string =>
      ['throughput', 'peak-memory', ...FAILURE_METRICS].includes(key) ? key : 'time';
    const keysIn = (set: object): string[] =>
      Object.keys(set).filter((key) => metricOf(key) === subject.metric);
    const label = now.segment === null ? now.name : `${now.name}/${now.segment}`;
    return [
      ...keysIn(oldThresholds).map((key) => [
        `${key} threshold`,
        thresholdChange(key, oldThresholds[key], thresholds[key]),
      ]),
      ...keysIn(oldBudgets).map((key) => [`${key} budget`, budgetChange(key, oldBudgets[key], budgets[key])]),
    ].flatMap(([gate = '', change]) => (change ? [{ gate, change, label }] : []));
  });
  return [...groupBy(changes, ({ gate, change }) => `${gate}\n${change}`)].map(([key, group]) =>
    clause(`the ${key.replace('\n', () => ` of ${listWords(unique(group.map(({ label }) => label)))} `)}`),
  );
}

function figure(key: string, value: number): string {
  if (isStatistic(key) || key === 'busy') return formatValue(value, 'ns');
  return formatValue(value, key === 'peak-memory' ? 'bytes' : key === 'throughput' ? '/s' : 'count');
}

function thresholdChange(
  key: string,
  before?: Threshold | null,
  after?: Threshold | null,
): string | undefined {
  if (!before) return undefined;
  if (!after) return 'is removed';
  if (after.change <= before.change && (after.floor ?? 0) <= (before.floor ?? 0)) return undefined;
  const describe = ({ change, floor }: Threshold): string =>
    formatPercent(change) + (floor ? ` and ${figure(key, floor)}` : '');
  return `goes from ${describe(before)} to ${describe(after)}`;
}

function budgetChange(key: string, before?: number, after?: number): string | undefined {
  if (before === undefined) return undefined;
  if (after === undefined) return 'is removed';
  // Whether higher or lower is looser depends on the counter, so any change to a counter's budget is reported.
  const isLooser = isCeiling(key) ? after > before : key === 'throughput' ? after < before : after !== before;
  return isLooser ? `goes from ${figure(key, before)} to ${figure(key, after)}` : undefined;
}

function clause(change: string): string {
  return `head loosens the gate: ${change}`;
}
