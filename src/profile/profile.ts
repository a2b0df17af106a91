import { z } from 'zod';
import { isFigure } from '../common/units.js';
import { STATISTICS } from '../stats/statistic.js';
import { checkedSchema } from './check.js';
import { locationSchema } from './location.js';

const count = z.int().nonnegative();
const figure = z.number().refine(isFigure, 'is too large or too small to have been measured');
export const size = figure.nonnegative();
const figures = z.partialRecord(z.enum(STATISTICS), figure);

export const histogramSchema = z
  .array(z.tuple([size, z.int().positive()]))
  .refine((buckets) => buckets.every(([ns], at) => ns >= (buckets[at - 1]?.[0] ?? 0)), 'is out of order');

export const commitId = z.string().regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/, 'is not the id of a commit');

const PROBE_KINDS = [
  'probe',
  'begin',
  'end',
  'transaction-scope',
  'scope',
  'data',
  'suspend',
  'resume',
  'pause',
  'unpause',
] as const;

const probe = locationSchema.extend({ name: z.string(), kind: z.enum(PROBE_KINDS) });

/** The figures of one series in one run. */
const reading = z.object({
  /** The number of passes that completed, including the warm-up. */
  count,
  /** The number of passes that the figures are computed from. */
  measured: count,
  values: figures,
  /** The mean of a narrow band around each percentile. Comparisons use these means, which vary less than percentiles. */
  bands: figures.optional(),
  /** The `bands`, but with the warm-up left in. Only profiles of Tailgate 1.1 have it, which always left a warm-up out. */
  withDropped: figures.optional(),
  /** The mean of a segment's time or of a counter, over the transactions at or above each tail percentile. */
  shares: figures.optional(),
  /** The standard error of a harness's figure and its degrees of freedom, from the harness's repeats or stated error. */
  error: z.object({ size, freedom: figure.min(1) }).optional(),
  /** The figure of each of a harness's repeats, if there are several and few enough to draw. */
  repeats: z.array(figure).optional(),
  /** The standard errors of a harness's other statistics. */
  errors: figures.optional(),
  /** The number of requests or operations behind a harness's percentiles, if it says. */
  samples: count.optional(),
  /** The rounding error of figures that a harness printed with few digits: half a unit of the last digit. */
  rounding: figures.optional(),
  /** The typical duration in the last quarter of the run, divided by that in the first quarter. */
  drift: size.optional(),
  /** The share of transactions that began with no pause after the one before, in a program that mostly pauses. */
  rushed: size.optional(),
});

/** One sampled transaction, with its probe hits. */
export const sampleSchema = z.object({
  run: count,
  /** The transaction's position among those of the same name in its run. */
  index: count,
  thread: count,
  startNs: z.number(),
  durationNs: size,
  /** The first part of `durationNs`, from when the transaction was due until it began, if it says so. */
  waitNs: size.optional(),
  warmUp: z.boolean(),
  /** A random number. The uniform sample keeps the transactions with the lowest draws, across any number of runs. */
  draw: size,
  hits: z.array(
    z.object({
      probe: z.string(),
      atNs: size,
      scope: z.enum(['enter', 'leave']).optional(),
      /** A data probe's values, with commas between them. */
      data: z.string().optional(),
      /** The count of each event since the transaction began. It is present only in a run that reads counters. */
      counts: z.record(z.string(), z.number()).optional(),
    }),
  ),
  /** Whether some hits were left out because there were too many. */
  cut: z.boolean(),
  /** The branches of a transaction that fanned out. `hits` then has the hits on the way to the branch that ended last. */
  branches: z
    .array(z.object({ probe: z.string(), depth: count.max(1e6), atNs: size, durationNs: size }))
    .optional(),
});

export const categorySchema = z.object({ name: z.string(), description: z.string(), priority: z.number() });

/** One thing that is measured, over all the runs. */
const series = z.object({
  kind: z.enum(['transaction', 'scope', 'segment', 'route', 'process', 'benchmark']),
  name: z.string(),
  /** The probe that opens a segment. */
  segment: z.string().nullable(),
  /** The probe that closes a segment; null for the transaction's end. */
  until: z.string().nullable(),
  /** The probes between a route's two ends; null for all the routes that there was no room for. */
  route: z.array(z.string()).nullable().optional(),
  /** `time`, `busy`, `throughput`, `peak-memory`, or a counter's name. */
  metric: z.string(),
  /** The metric's unit. It is not needed for `time`, `busy`, `throughput` and `peak-memory`. */
  unit: z.string().optional(),
  better: z.enum(['lower', 'higher']).optional(),
  /** The event that a counter counts, if the counter is a single event. */
  event: z.string().optional(),
  /** Whether this is a benchmark's main figure, which is treated as its p50. The benchmark's other metrics are means. */
  main: z.boolean().optional(),
  /** Whether the main figure is a mean, because the harness gives no median. */
  isMean: z.boolean().optional(),
  /**
   * Where the series comes from. `name` is its name in the harness or program, `group` is its package, test case or
   * type, and `ending` is how a command ended if it did not succeed.
   */
  origin: z.object({ name: z.string(), group: z.string(), ending: z.string().optional() }).optional(),
  category: categorySchema.optional(),
  /** The number of passes in each batch of a micro-benchmark. Each figure is a batch's figure divided by this number. */
  batch: z.int().positive().optional(),
  /** The name of the transaction that this series is a branch of, if it is a branch. */
  branchOf: z.string().optional(),
  /** Whether this is a scope that mostly ran inside a transaction or another scope. */
  nested: z.boolean().optional(),
  location: locationSchema.optional(),
  /** One reading for each run. It is null if the series did not occur in that run. */
  readings: z.array(reading.nullable()),
  /** The histogram of all runs together, in nanoseconds. */
  histogram: histogramSchema.optional(),
  samples: z.object({ uniform: z.array(sampleSchema), slowest: z.array(sampleSchema) }).optional(),
});

function hasNoNegativeTime({ metric, unit = 'ns', readings }: Series): boolean {
  const all = readings.flatMap((run) =>
    [run?.values, run?.bands].flatMap((each) => Object.values(each ?? {})),
  );
  return metric !== 'time' || unit !== 'ns' || all.every((ns) => ns >= 0);
}

/** Returns whether a series has what weighting its samples needs: a uniform sample, and a count of measured passes. */
function canWeighSamples({
  samples: { uniform, slowest } = { uniform: [], slowest: [] },
  readings,
}: Series): boolean {
  const isMeasured = readings.some((run) => run?.measured);
  return [...uniform, ...slowest].every(({ warmUp }) => uniform.length > 0 && (warmUp || isMeasured));
}

const seriesList = z.array(
  series
    .refine(hasNoNegativeTime, 'has a time below zero')
    .refine(canWeighSamples, 'has samples that its runs lack'),
);

/** A count of passes that gave no complete transaction, or a benchmark that failed or was skipped. */
const incident = z.object({
  kind: z.enum([
    'unfinished',
    'unmatched',
    'truncated',
    'cancelled',
    'lost-branch',
    'dropped',
    'failed',
    'skipped',
  ]),
  /** The name of the transaction or benchmark, or an empty string if it is not known. */
  name: z.string(),
  count,
  /** The most `unfinished` transactions in any one run. Other kinds of incident do not have it. */
  most: count.optional(),
  /** Why a benchmark failed or was skipped, as a clause. */
  cause: z.string().optional(),
});

function hasEveryRun(runs: { runs: number; series: Series[] }): boolean {
  return runs.series.every(({ readings }) => readings.length === runs.runs);
}

const unavailable = z.object({ name: z.string(), reason: z.string() });

const targetProfile = z
  .object({
    name: z.string(),
    run: z.string(),
    build: z.string().nullable(),
    runs: count,
    clock: z.enum(['ordered', 'fast']),
    clockStepNs: size,
    /** The format of the target's harness, if it has one. */
    format: z.string().optional(),
    /** Whether the figures come from somewhere other than probes, such as a harness. */
    bare: z.boolean().optional(),
    probes: z.array(probe),
    series: seriesList,
    incidents: z.array(incident),
    /** Warnings about the output of the target's harness. */
    notes: z.array(z.string()).optional(),
    /** The counters, which are measured in separate runs. Each of these `runs` is one process for each group of events. */
    counters: z
      .object({ runs: count, series: seriesList, unavailable: z.array(unavailable) })
      .refine(hasEveryRun, 'a run is missing')
      .optional(),
    /**
     * The archive beside a baseline that holds the target's artifacts, and how (`recipe`) and where (`root`) they were
     * built.
     */
    artifacts: z
      .object({
        file: z.string().regex(/^[\w.-]+$/),
        sha256: z.string().regex(/^[0-9a-f]{64}$/),
        recipe: z.string(),
        root: z.string(),
      })
      .optional(),
  })
  .refine(hasEveryRun, 'a run is missing');

export const machineSchema = z.object({
  cpu: z.string(),
  /** The vendor's model numbers. A virtual machine may give several CPU generations the same `cpu` name. */
  model: z.string().optional(),
  cpus: count,
  architecture: z.string(),
  kernel: z.string(),
});

export function isSameCpu(a: Machine, b: Machine): boolean {
  return (
    a.cpu === b.cpu && a.architecture === b.architecture && (a.model ?? b.model) === (b.model ?? a.model)
  );
}

export const profileSchema = z
  .object({
    recordedAt: z.string(),
    commit: commitId.nullable(),
    dirty: z.boolean(),
    machine: machineSchema,
    toolchain: z.string().nullable(),
    /** Why the recording ended early, if it did. */
    failure: z.string().optional(),
    targets: z.array(targetProfile),
    /** The results of the config's `checks`, such as tests and linters. Only a baseline stores them. */
    checks: z.array(checkedSchema).optional(),
  })
  .refine(({ targets, checks = [] }) => targets.length + checks.length > 0, {
    path: ['targets'],
    error: 'is empty',
  });

export type Location = z.infer<typeof locationSchema>;
export type Probe = z.infer<typeof probe>;
export type Reading = z.infer<typeof reading>;
export type Sample = z.infer<typeof sampleSchema>;
export type Series = z.infer<typeof series>;
export type UnavailableCounter = z.infer<typeof unavailable>;
export type Incident = z.infer<typeof incident>;
export type TargetProfile = z.infer<typeof targetProfile>;
export type Machine = z.infer<typeof machineSchema>;
export type Profile = z.infer<typeof profileSchema>;
export type Category = z.infer<typeof categorySchema>;

/** Wraps imported figures in a profile whose commit and machine are unknown. */
export function foreignProfile(target: TargetProfile): Profile {
  const machine = { cpu: 'unknown CPU', cpus: 0, architecture: '', kernel: '' };
  return { recordedAt: '', commit: null, dirty: false, toolchain: null, machine, targets: [target] };
}
