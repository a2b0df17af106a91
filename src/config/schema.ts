// The schema of the config. It validates files, and is the source of the types, the JSON Schema and the reference page.
import { z } from 'zod';
import { PAIRED_SCHEDULES } from '../common/schedules.js';
import { check, type CheckRules } from './check.js';
import { counters } from './counters.js';
import { baselines, drift, history } from './storage.js';
import { budgets, thresholds } from './limits.js';
import type { Offered } from './matrix.js';
import { target, type WrittenTarget } from './target.js';
import {
  cpuList,
  durationNs,
  keys,
  listOf,
  percent,
  positiveDurationNs,
  section,
  text,
  wholeNumber,
  writtenAs,
} from './values.js';

/** A probe's name must be one line, because the runtime reads the names as lines of a file. */
const probeName = text.refine((name) => !/\p{Cc}/u.test(name), 'must be one line');

const [DEFAULT_TIME, DEFAULT_EXPLAIN] = ['30s', '3s'];
/** The default of `measure.max-time` is this multiple of the usual time, but at least `LEAST_MAX_TIME_NS`. */
const OVERTIME_FACTOR = 4;
const LEAST_MAX_TIME_NS = 60e9;
/** The default of `measure.total` is this multiple of the longest `measure.time`, but at least `LEAST_TOTAL_NS`. */
const [TOTAL_FACTOR, LEAST_TOTAL_NS] = [4, 120e9];

/** Returns the default of `measure.max-time`, for a target that is usually measured for `timeNs`. */
export function defaultMaxTime(timeNs: number): number {
  return Math.max(OVERTIME_FACTOR * timeNs, LEAST_MAX_TIME_NS);
}

export function defaultTotalTime(timeNs: number): number {
  return Math.max(TOTAL_FACTOR * timeNs, LEAST_TOTAL_NS);
}

export const measure = keys({
  time: writtenAs(positiveDurationNs.optional(), (form) => ({ ...form, default: DEFAULT_TIME })).describe(
    'How long to run each target. At least 4 pairs of runs are made, and a few more to confirm a failure. Measuring stops early once every gate is decided.',
  ),
  total: positiveDurationNs
    .optional()
    .describe(
      'The limit on the time of the whole gate, without builds, checks and overtime. The targets share it. By default it is 4 times `time` and at least `2m`, and gives way to the fewest runs that a verdict takes.',
    ),
  'max-time': positiveDurationNs
    .optional()
    .describe(
      'The limit on total measuring time, when `time` runs out on a likely slowdown. By default it is 4 times the time already spent, and at least a minute.',
    ),
  explain: writtenAs(durationNs.prefault(DEFAULT_EXPLAIN), (form) => ({
    ...form,
    default: DEFAULT_EXPLAIN,
  })).describe(
    'The time limit for finding the functions behind a failure. At least one pair of runs is made. `0s` switches the search off.',
  ),
  schedule: z
    .enum(['auto', ...PAIRED_SCHEDULES])
    .default('auto')
    .describe('How base and head share the machine.'),
  'warm-up': percent
    .refine((share) => share < 1, 'must be under 100%')
    .optional()
    .describe(
      "The share of each transaction's first passes that every figure leaves out, such as `10%`. By default times leave out none, and counters leave out 10%.",
    ),
  clock: z
    .enum(['ordered', 'fast'])
    .optional()
    .describe(
      'How probes read the clock. `fast` costs half as much, but may charge a cache miss to the next segment. The default is `ordered`, or `fast` for a live process.',
    ),
  cpus: cpuList
    .optional()
    .describe('The CPUs that targets run on, such as `3` or `[2, 4-6]`. By default, all.'),
  layouts: z
    .union([z.literal('auto'), wholeNumber(1)], { error: 'must be "auto", or a whole number from 1' })
    .default('auto')
    .describe(
      'How many memory layouts of its code and data each side is linked in. `1` measures exactly what was built. `auto` chooses by how long a link takes.',
    ),
  align: z
    .boolean()
    .default(true)
    .describe('Whether `TAILGATE_CFLAGS` and `TAILGATE_RUSTFLAGS` align functions.'),
  inconclusive: z
    .enum(['pass', 'fail'])
    .default('pass')
    .describe('What the gate does when a gated result is inconclusive.'),
  missing: z
    .enum(['fail', 'warn'])
    .default('fail')
    .describe('What the gate does when head no longer has a gated transaction.'),
})
  .refine(({ time = 0, 'max-time': most = Infinity }) => most >= time, {
    path: ['max-time'],
    error: 'is less than "measure.time". Raise it, or leave it out',
  })
  .transform(({ time, ...rest }) => ({
    ...rest,
    time: time ?? Math.min(durationNs.parse(DEFAULT_TIME), rest['max-time'] ?? Infinity),
  }));

const transaction = keys({
  from: probeName.describe('The probe that begins the transaction.'),
  to: probeName.describe('The probe that ends the transaction, on the same thread.'),
});

/** The keys that a workspace member inherits from the root config, and may override. */
const inherited = {
  thresholds: section(thresholds).describe(
    'How much worse a statistic may get. By default `p50: 3%` and `p99: 10%`.',
  ),
  budgets: section(budgets).describe(
    "Absolute limits on head's figures, by transaction name and then by statistic.",
  ),
  measure: section(measure),
  renamed: section(z.record(z.string(), text)).describe(
    "Maps the base's name of a renamed transaction, scope or probe to its name in head.",
  ),
  probes: listOf(probeName)
    .default([])
    .describe('Patterns of the probes to switch on. A pattern that starts with `!` switches probes off.'),
  transactions: section(z.record(probeName, transaction)).describe(
    'Extra transactions, each defined by any two probes.',
  ),
  counters: counters.prefault([]).describe('The counters to measure: events, metrics or `topdown`.'),
};

/** The keys that apply to the whole run, which only the root config may set. */
const shared = {
  workspaces: listOf(text)
    .default([])
    .describe('Globs of the folders whose own configs join this one as members, as in a monorepo.'),
  jobs: wholeNumber(1).default(1).describe('How many builds may run in parallel.'),
  perfmon: text
    .optional()
    .describe(
      "The path of a JSON table of the CPU's events. With Intel's metrics file beside it, all six levels of topdown are available.",
    ),
  baselines: section(baselines),
  history: section(history),
  drift,
};

/** The keys that are read one file or one entry at a time, rather than through `settingsSchema`. */
const apart = {
  extends: listOf(text).optional().describe('Config files that this one inherits keys from.'),
  targets: z.record(z.string(), target).nullish().describe('The programs to build and measure.'),
  checks: z
    .record(z.string(), check)
    .nullish()
    .describe("Tests, linters and other tools to run. Their results are compared with the base's."),
  environments: z
    .record(z.string(), z.unknown())
    .nullish()
    .describe('Named sets of overrides for any key. `ci` and `local` are chosen automatically.'),
};

export const fileSchema = keys({ ...apart, ...inherited, ...shared });
export const settingsSchema = keys({ ...inherited, ...shared }, Object.keys(apart));

export const INHERITED_KEYS = Object.keys(inherited) as (keyof typeof inherited)[];
export const ROOT_ONLY_PATHS = [
  ...Object.keys(shared).map((key) => [key]),
  ...['cpus', 'align', 'inconclusive', 'total'].map((key) => ['measure', key]),
];

/** The parsed settings, in which durations are nanoseconds and percentages are fractions. */
type Settings = z.output<typeof settingsSchema>;

export interface TargetConfig extends Omit<WrittenTarget, 'matrix' | 'run'> {
  /** The command that runs the target. It is empty for a build step, which is built but never run. */
  run: string;
  /** The folder of the target's config, relative to the root config's folder. The target's paths are relative to it. */
  home: string;
  /** The target's full name without its matrix suffix, which all variants of a matrix share. */
  family: string;
  /** The rate that the target's matrix makes it offer. `curve` names the variants that differ only in that rate. */
  offered?: Offered;
}

export interface CheckConfig extends CheckRules {
  /** The check's command, in the form of a target so that it can be run like one. */
  command: TargetConfig;
}

export interface Config extends Settings {
  /** The targets to measure, each after any that it needs. */
  targets: Record<string, TargetConfig>;
  /** Every target and build step, whether selected or not. Each item of a `needs` list is a key of this map. */
  builds: Record<string, TargetConfig>;
  checks: Record<string, CheckConfig>;
  /** The base's name and config for each target whose thresholds and budgets must hold as well as these. */
  heldTo?: Map<string, { name: string; config: Config }>;
  /** The settings of each workspace member, by its folder. */
  members: Record<string, Pick<Settings, (typeof INHERITED_KEYS)[number]>>;
}

/** Returns the config as it applies to one target, with the settings of the member that the target belongs to. */
export function configFor(config: Config, targetName: string): Config {
  const home = Object.hasOwn(config.builds, targetName) ? config.builds[targetName]?.home : undefined;
  return home ? configOfMember(config, home) : config;
}

/** Returns the config as it applies to the member in the folder `home`, or unchanged if there is no such member. */
export function configOfMember(config: Config, home: string): Config {
  return Object.hasOwn(config.members, home) ? { ...config, ...config.members[home], members: {} } : config;
}

/** Returns how long a likely slowdown may be measured for. */
export function maxTimeOf({ time, 'max-time': most }: Config['measure']): number {
  return most ?? defaultMaxTime(time);
}

/** Returns the limit on the time of the whole gate. */
export function totalTimeOf({ measure, members }: Config): number {
  const times = [measure, ...Object.values(members).map((member) => member.measure)].map(({ time }) => time);
  return measure.total ?? defaultTotalTime(Math.max(...times));
}

/** Returns every target that has something to run, including those that were not selected. */
export function runnableTargets({ builds }: Config): [string, TargetConfig][] {
  return Object.entries(builds).filter(([, { run }]) => run !== '');
}
