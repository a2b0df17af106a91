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

/** What one run showed of one series. */
const reading = z.object({
  /** All that completed, warm-up included. */
  count,
  /** Those behind the figures. */
  measured: count,
  values: figures,
  /** For each percentile, the mean of a narrow band round it. Comparisons use these, which are steadier. */
  bands: figures.optional(),
  /** The figures that comparisons use, with the warm-up and the cold starts of turns left in. */
  withDropped: figures.optional(),
  /** Of a segment's time, or of a counter: its mean over the transactions at or above each tail percentile. */
  shares: figures.optional(),
  /** Of a harness's figure: its standard error, from the repeats or the error that the harness gave. */
  error: z.object({ size, freedom: figure.min(1) }).optional(),
  /** For a harness's figures that were printed with few digits: half a unit of the last. */
  rounding: figures.optional(),
  /** The last quarter of the run over the first. */
  drift: size.optional(),
});

/** One whole transaction. */
export const sampleSchema = z.object({
  run: count,
  /** Its place among the transactions of its name in that run. */
  index: count,
  thread: count,
  startNs: z.number(),
  durationNs: size,
  warmUp: z.boolean(),
  /** Random. The uniform sample is the transactions with the lowest draws, over however many runs. */
  draw: size,
  hits: z.array(
    z.object({
      probe: z.string(),
      atNs: size,
      scope: z.enum(['enter', 'leave']).optional(),
      /** A data probe's values, with commas between them. */
      data: z.string().optional(),
      /** In a run that counts: each event since the transaction began. */
      counts: z.record(z.string(), z.number()).optional(),
    }),
  ),
  /** Some hits are left out, because there were too many. */
  cut: z.boolean(),
  /** Where it fanned out, this has each branch. `hits` are then those on the way to the branch that ended last. */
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
  /** Of any metric but those four. */
  unit: z.string().optional(),
  better: z.enum(['lower', 'higher']).optional(),
  /** Of a counter that is one event: which. */
  event: z.string().optional(),
  /** Of a benchmark: this is its main figure, which is its p50. Its other metrics are means. */
  main: z.boolean().optional(),
  /** Its name as the harness or the program has it, its package, test case or type, and how a command ended if not with success. */
  origin: z.object({ name: z.string(), group: z.string(), ending: z.string().optional() }).optional(),
  category: categorySchema.optional(),
  /** Of a micro-benchmark: each figure is a batch's, divided by this many passes. */
  batch: z.int().positive().optional(),
  /** A branch has the name of the transaction that it is a part of. */
  branchOf: z.string().optional(),
  /** A scope that mostly ran inside a transaction or another scope. */
  nested: z.boolean().optional(),
  location: locationSchema.optional(),
  /** One for each run; null where the run did not meet it. */
  readings: z.array(reading.nullable()),
  /** Of all runs together, in ns. */
  histogram: histogramSchema.optional(),
  samples: z.object({ uniform: z.array(sampleSchema), slowest: z.array(sampleSchema) }).optional(),
});

function hasNoNegativeTime({ metric, unit = 'ns', readings }: Series): boolean {
  const all = readings.flatMap((run) =>
    [run?.values, run?.bands].flatMap((each) => Object.values(each ?? {})),
  );
  return metric !== 'time' || unit !== 'ns' || all.every((ns) => ns >= 0);
}

/** Kept transactions are weighed by the uniform sample and by how many were measured. */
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

/** Probe hits that made no whole transaction. */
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
  /** Empty where it is not known. */
  name: z.string(),
  count,
  /** Of the unfinished: the most in one run. */
  most: count.optional(),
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
    /** Its harness's. */
    format: z.string().optional(),
    /** Its figures are not from probes. */
    bare: z.boolean().optional(),
    probes: z.array(probe),
    series: seriesList,
    incidents: z.array(incident),
    /** Warnings about its harness's output. */
    notes: z.array(z.string()).optional(),
    /** From runs of their own. One of these is a run for each group of events. */
    counters: z
      .object({ runs: count, series: seriesList, unavailable: z.array(unavailable) })
      .refine(hasEveryRun, 'a run is missing')
      .optional(),
    /** In a baseline: the archive beside it that holds the target's artifacts, and how and where they were built. */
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
  /** The maker's numbers. A virtual machine may give several generations one name. */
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
    /** Only in a baseline. */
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

/** Of figures from elsewhere, of whose commit and machine nothing is known. */
export function foreignProfile(target: TargetProfile): Profile {
  const machine = { cpu: 'unknown CPU', cpus: 0, architecture: '', kernel: '' };
  return { recordedAt: '', commit: null, dirty: false, toolchain: null, machine, targets: [target] };
}
