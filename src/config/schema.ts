// The one schema of the config. It validates, gives the types, and makes the JSON Schema and the reference.
import { z } from 'zod';
import { PAIRED_SCHEDULES } from '../common/schedules.js';
import { check, type CheckRules } from './check.js';
import { counters } from './counters.js';
import { baselines, drift, history } from './keeping.js';
import { budgets, thresholds } from './limits.js';
import { target, type WrittenTarget } from './target.js';
import {
  cpuList,
  durationNs,
  keys,
  listOf,
  positiveDurationNs,
  section,
  text,
  wholeNumber,
  writtenAs,
} from './values.js';

/** These reach the runtime as lines of a file. */
const probeName = text.refine((name) => !/\p{Cc}/u.test(name), 'must be one line');

const [DEFAULT_TIME, DEFAULT_EXPLAIN] = ['30s', '3s'];
/** With no `measure.max-time`, an extension ends at this multiple of the time that had been spent. */
export const OVERTIME_FACTOR = 4;

export const measure = keys({
  time: writtenAs(positiveDurationNs.optional(), (form) => ({ ...form, default: DEFAULT_TIME })).describe(
    'The time spent running a target, but at least 4 pairs of runs are made, and a few more to confirm a failure. Measuring stops once every gate is decided.',
  ),
  'max-time': positiveDurationNs
    .optional()
    .describe(
      'How long measuring may go on in all, when `time` has run out on a likely slowdown. Where `time` is set, the default is `time`. Otherwise it is 4 times what has been spent.',
    ),
  explain: writtenAs(durationNs.prefault(DEFAULT_EXPLAIN), (form) => ({
    ...form,
    default: DEFAULT_EXPLAIN,
  })).describe(
    'The most time spent on finding the functions behind a failure, but at least one pair of runs is made. `0s` switches that off.',
  ),
  schedule: z
    .enum(['auto', ...PAIRED_SCHEDULES])
    .default('auto')
    .describe('How base and head share the machine.'),
  clock: z
    .enum(['ordered', 'fast'])
    .optional()
    .describe(
      '`fast` costs half as much, but may charge a cache miss to the next segment. It is the default only for a live process.',
    ),
  cpus: cpuList.optional().describe('The CPUs for targets, such as `3` or `[2, 4-6]`. By default, all.'),
  layouts: z
    .union([z.literal('auto'), wholeNumber(1)], { error: 'must be "auto", or a whole number from 1' })
    .default('auto')
    .describe(
      'In how many layouts each side is linked. `1` measures exactly what was built. `auto` links as many as the time of a link allows.',
    ),
  align: z.boolean().default(true).describe('Whether the flags align functions.'),
  inconclusive: z
    .enum(['pass', 'fail'])
    .default('pass')
    .describe('What a gated result that could not be decided does.'),
  missing: z
    .enum(['fail', 'warn'])
    .default('fail')
    .describe('What a gated transaction that head no longer has does.'),
})
  .refine(({ time = 0, 'max-time': most = Infinity }) => most >= time, {
    path: ['max-time'],
    error: 'is less than "measure.time". Raise it, or leave it out',
  })
  // A time that the user has set is a limit, so only the default one is extended unasked.
  .transform(({ time, 'max-time': most, ...rest }) => ({
    ...rest,
    time: time ?? Math.min(durationNs.parse(DEFAULT_TIME), most ?? Infinity),
    'max-time': most ?? time,
  }));

const transaction = keys({
  from: probeName.describe('The probe that begins it.'),
  to: probeName.describe('The probe that ends it, on the same thread.'),
});

/** What a member inherits, and may override. */
const inherited = {
  thresholds: section(thresholds).describe(
    'How much worse a statistic may get. By default `p50: 3%` and `p99: 10%`.',
  ),
  budgets: section(budgets).describe('Absolute limits on head, by name and statistic.'),
  measure: section(measure),
  renamed: section(z.record(z.string(), text)).describe(
    "From the base's name of a transaction, scope or probe to head's.",
  ),
  probes: listOf(probeName).default([]).describe('Patterns of the probes that are on. `!` switches off.'),
  transactions: section(z.record(probeName, transaction)).describe('Transactions made of any two probes.'),
  counters: counters.prefault([]).describe('Events, metrics and `topdown` to count.'),
};

/** What holds for the whole run. */
const shared = {
  workspaces: listOf(text)
    .default([])
    .describe('Globs of the folders whose configs are members of this one.'),
  jobs: wholeNumber(1).default(1).describe('How many builds may run side by side.'),
  perfmon: text
    .optional()
    .describe(
      "A JSON table of a CPU's events. Intel's metrics file beside it gives all six levels of topdown.",
    ),
  baselines: section(baselines),
  history: section(history),
  drift,
};

/** These are read a file or an entry at a time. */
const apart = {
  extends: listOf(text).optional().describe('Files whose keys this one starts from.'),
  targets: z.record(z.string(), target).nullish().describe('The programs to build and measure.'),
  checks: z
    .record(z.string(), check)
    .nullish()
    .describe("Tests, linters and other tools, whose results are compared with the base's too."),
  environments: z
    .record(z.string(), z.unknown())
    .nullish()
    .describe('Named overrides of any key. `ci` and `local` are detected.'),
};

export const fileSchema = keys({ ...apart, ...inherited, ...shared });
export const settingsSchema = keys({ ...inherited, ...shared }, Object.keys(apart));

export const INHERITED_KEYS = Object.keys(inherited) as (keyof typeof inherited)[];
export const ROOT_ONLY_PATHS = [
  ...Object.keys(shared).map((key) => [key]),
  ...['cpus', 'align', 'inconclusive'].map((key) => ['measure', key]),
];

/** Durations are in ns, and percentages are fractions. */
type Settings = z.output<typeof settingsSchema>;

export interface TargetConfig extends Omit<WrittenTarget, 'matrix' | 'run'> {
  /** Empty for a step, which is only built. */
  run: string;
  /** The folder of its config, from the root config's. Its paths are relative to that. */
  home: string;
  /** The name of its matrix, or else its own. */
  family: string;
}

export interface CheckConfig extends CheckRules {
  /** It is run as a target is. */
  command: TargetConfig;
}

export interface Config extends Settings {
  /** Those to measure, each after any that it needs. */
  targets: Record<string, TargetConfig>;
  /** Every target and step, picked or not. Their `needs` are keys of this. */
  builds: Record<string, TargetConfig>;
  checks: Record<string, CheckConfig>;
  /** By home. */
  members: Record<string, Pick<Settings, (typeof INHERITED_KEYS)[number]>>;
}

/** The config as it applies to one target, which may be a member's. */
export function configFor(config: Config, targetName: string): Config {
  const home = Object.hasOwn(config.builds, targetName) ? config.builds[targetName]?.home : undefined;
  return home && Object.hasOwn(config.members, home)
    ? { ...config, ...config.members[home], members: {} }
    : config;
}

/** Returns how many targets the config has, with those that were not picked. */
export function runnableCount({ builds }: Config): number {
  return Object.values(builds).filter(({ run }) => run).length;
}
