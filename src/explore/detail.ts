// The schema of what the explorer shows of a target: each side's figures, and the transactions that were kept.
import { z } from 'zod';
import { SCHEDULE_NAMES } from '../common/schedules.js';
import { locationSchema } from '../profile/location.js';
import { categorySchema, sampleSchema, size } from '../profile/profile.js';
import { STATISTICS } from '../stats/statistic.js';

const [count, figure] = [z.int().nonnegative(), z.number().nullable()];

const summary = z.object({
  /** The number of passes that completed, including warm-up. The other figures leave warm-up out. */
  count,
  ...{ min: figure, mean: figure, stddev: figure, p50: figure, p90: figure, p95: figure, p99: figure },
  ...{ 'p99.9': figure, 'p99.99': z.number().optional(), max: figure },
});

const place = summary.extend({
  location: locationSchema.nullable(),
  /** Each counter's mean, or null if the counter was unavailable. */
  counters: z.record(z.string(), figure).optional(),
  /** The statistics of each counter that is a single event, and not a formula. Each is the median over the runs. */
  counterFigures: z.record(z.string(), z.partialRecord(z.enum(STATISTICS), z.number())).optional(),
  /** The time that CPU stalls in this segment or scope add to a transaction. */
  stalledNs: z.number().optional(),
});

const transaction = sampleSchema.omit({ draw: true }).extend({
  id: count,
  /** The number of transactions that this kept one stands for. */
  weight: z.number().nonnegative(),
  /** Whether the transaction was kept for being one of the slowest, and not at random. */
  slowest: z.boolean(),
});

const subject = place.extend({
  name: z.string(),
  kind: z.enum(['transaction', 'scope']),
  runs: count,
  clockStepNs: z.number(),
  histogram: z.array(z.tuple([z.number(), z.number()])),
  segments: z.array(place.extend({ segment: z.string(), until: z.string().nullable() })),
  /** The figures of each route, which is a sequence of probes that transactions hit. The commonest comes first. */
  routes: z.array(summary.extend({ route: z.array(z.string()).nullable() })),
  ...{ unfinished: count, unmatched: count, truncated: count, cancelled: count.default(0) },
  category: categorySchema.optional(),
  batch: count.optional(),
  /** The unit of a benchmark whose main figure is not a time. */
  unit: z.string().optional(),
  /** The figures of a future's busy time, which leaves out the waits between its polls. */
  busy: summary.optional(),
  /** The unit of each counter, by the counter's name. */
  units: z.record(z.string(), z.string()),
  transactions: z.array(transaction),
  /** The transactions that were kept from the runs that read counters. */
  counted: z.array(transaction),
});

/** The call stacks behind one regressed result, outermost call first, each with its self time on both sides in ns. */
const flame = z.object({
  ...{
    name: z.string(),
    segment: z.string().nullable(),
    until: z.string().nullable(),
    statistic: z.string(),
  },
  stacks: z.array(z.object({ frames: z.array(z.string()).max(1000), base: size, head: size })),
});

/** One result's figure in each run of both sides, in the order of the runs. */
const runs = z.object({
  ...{ name: z.string(), metric: z.string(), statistic: z.enum(STATISTICS) },
  ...{ base: z.array(z.number()), head: z.array(z.number()) },
});

export const detailSchema = z.object({
  target: z.string(),
  /** The name of the reference that head was compared with, or null for the base. */
  reference: z.string().nullable(),
  schedule: z.enum(SCHEDULE_NAMES),
  base: z.array(subject),
  head: z.array(subject),
  flames: z.array(flame).optional(),
  runs: z.array(runs).optional(),
});

export type Summary = z.infer<typeof summary>;
export type Place = z.infer<typeof place>;
export type Transaction = z.infer<typeof transaction>;
export type SubjectDetail = z.infer<typeof subject>;
export type Flame = z.infer<typeof flame>;
export type Detail = z.infer<typeof detailSchema>;
