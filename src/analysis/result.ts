import { z } from 'zod';
import { locationSchema } from '../profile/location.js';
import { STATISTICS } from '../stats/statistic.js';

const figure = z.number().nullable();
const interval = z.tuple([z.number(), z.number()]).nullable();

const moved = z.object({
  metric: z.string(),
  unit: z.string(),
  base: z.number(),
  head: z.number(),
  change: figure,
});

const namedFrame = z.object({
  name: z.string(),
  file: z.string().nullable(),
  line: z.int().positive().nullable(),
  /** The function belongs to the system or to a language's standard library. */
  platform: z.boolean().optional(),
});

/** A function's own time on each side, in ns. */
const gain = namedFrame.omit({ platform: true }).extend({
  base: z.number(),
  head: z.number(),
  /** The function appears in no sample of the base. */
  new: z.boolean().optional(),
  /** A caller that appears in no sample of the base, and through which most of the gain came. */
  newCaller: z.string().optional(),
});

/** A call stack, innermost call first, and how often one run made its call. `name` is that of a system call. */
const caller = z.object({
  name: z.string().optional(),
  count: z.int().positive(),
  frames: z.array(namedFrame),
});

/** One row of a report. docs/reports.md describes its main fields. */
export const resultSchema = z.object({
  target: z.string(),
  name: z.string(),
  segment: z.string().nullable(),
  metric: z.string(),
  statistic: z.enum(STATISTICS),
  unit: z.string(),
  better: z.enum(['lower', 'higher']),
  base: figure,
  head: figure,
  change: figure,
  interval,
  verdict: z.enum(['regressed', 'improved', 'unchanged', 'inconclusive', 'new', 'missing', 'over-budget']),
  gated: z.boolean(),

  kind: z.enum(['transaction', 'scope', 'segment', 'process', 'benchmark']),
  until: z.string().nullable(),
  location: locationSchema.nullable(),
  category: z.string().optional(),
  /** The number of passes in each batch of a micro-benchmark. Its percentiles describe whole batches. */
  batch: z.int().positive().optional(),
  /** A benchmark's main figure is its mean here, and not its median. The `p50` threshold gates it all the same. */
  isMean: z.boolean().optional(),
  /** The standard error of log(head / base). It is present only if the runs were paired. */
  standardError: z.number().nonnegative().optional(),
  /** The threshold as a fraction of the base, with any floor applied. */
  threshold: z.number().optional(),
  /** The warning level, present if the change is surely a slowdown and is past that level but has not regressed. */
  warned: z.number().optional(),
  /** The kind of pair that decided the result. It is absent if the sides were not run together. */
  decidedBy: z.enum(['interleaved', 'plain']).optional(),
  /** Why the plain pairs decided, although the schedule interleaves. It is a clause that follows "because". */
  plainReason: z.string().optional(),
  /** Most of the transactions that make a tail slower come early in the run. */
  isEarly: z.boolean().optional(),
  /** The smaller change that the interleaved pairs showed, present if the plain pairs found a regression. */
  diluted: z.number().optional(),
  /**
   * The slow runs, if only some of head's runs are slow. `change` then describes them, and
   * `typicalChange` the usual run.
   */
  slowRuns: z.object({ count: z.int().positive(), share: z.number(), typicalChange: z.number() }).optional(),
  /** How far layout alone was seen to move the result either way, as a fraction. Only reports of Tailgate 1.1 have it. */
  layoutEffect: z.number().optional(),
  /** Why the interval does not settle the result, and the change that may be hidden, which is null if nothing bounds it. */
  doubt: z.object({ sentence: z.string(), change: figure.optional() }).optional(),
  /** A segment's share, from 0 to 1, in the change of its whole transaction at this statistic. */
  share: z.number().optional(),
  /** The part of the transaction's figure that is spent in this segment, where its own figures would not add up to that. */
  part: z.object({ base: z.number(), head: z.number() }).optional(),
  /** The limit, if this row checks a budget. */
  budget: z.number().optional(),
  /** The confidence interval of `head`, for rows with no `change`: a budget's row, or one whose base is zero. */
  headInterval: interval.optional(),
  /** The counters that changed along with a regressed time, among all transactions or among the slow ones. */
  cause: z
    .object({ among: z.enum(['all', 'slow']), sentence: z.string().nullable(), counters: z.array(moved) })
    .optional(),
  /** The topdown nodes that took a regressed result's added time, from the top level down. */
  topdown: z.array(moved).optional(),
  /** The functions that gained more than the noise in a regressed time, largest gain first. */
  functions: z.array(gain).optional(),
  /** The call stacks that allocated in one run, innermost call first. They are given for an allocation count that fails. */
  allocators: z.array(caller).optional(),
  /** The same for a count of system calls that fails. */
  syscalls: z.array(caller).optional(),
});

export type Result = z.infer<typeof resultSchema>;
export type Verdict = Result['verdict'];
export type Gain = z.infer<typeof gain>;
export type NamedFrame = z.infer<typeof namedFrame>;
export type Moved = z.infer<typeof moved>;

export function fails({ gated, verdict }: Result, inconclusive: 'pass' | 'fail'): boolean {
  if (verdict === 'inconclusive') return gated && inconclusive === 'fail';
  return gated && (verdict === 'regressed' || verdict === 'missing' || verdict === 'over-budget');
}

/** Says whether a result is the p50 or p99 of a transaction's time or of a benchmark. Those matter even when ungated. */
export function isHeadline({ kind, metric, statistic }: Result): boolean {
  if (kind === 'benchmark') return statistic === 'p50' || statistic === 'p99';
  return kind === 'transaction' && metric === 'time' && (statistic === 'p50' || statistic === 'p99');
}

/** Says whether a result's interval is too wide to be worth showing: it spans both no change and a hundredfold one. */
export function saysNothing({ interval }: Result): boolean {
  return interval !== null && interval[0] <= 0 && interval[1] > 100;
}

/** Returns the change, negated if higher is better, so that positive means worse. A missing change gives 0. */
export function worseBy({ change, better }: Pick<Result, 'change' | 'better'>): number {
  return (change ?? 0) * (better === 'higher' ? -1 : 1);
}
