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
  /** It belongs to the system or to a language's standard library. */
  platform: z.boolean().optional(),
});

/** A function's own time on each side, in ns. */
const gain = namedFrame.omit({ platform: true }).extend({
  base: z.number(),
  head: z.number(),
  /** No sample of the base was in it. */
  new: z.boolean().optional(),
  /** A function that no sample of the base was in, and through which most of the gain came. */
  newCaller: z.string().optional(),
});

/** One row of a report. docs/reports.md describes each field. */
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
  /** Of a micro-benchmark: its percentiles are of batches of this many passes. */
  batch: z.int().positive().optional(),
  /** A benchmark's main figure is its mean here, and not its median, because it continues an imported history of means. */
  isMean: z.boolean().optional(),
  /** Of the logarithm of head over base, where the runs were paired. */
  standardError: z.number().nonnegative().optional(),
  /** As a fraction of the base, with any floor applied. */
  threshold: z.number().optional(),
  /** The lower level that only warns, if the change is surely a slowdown and is past it. */
  warned: z.number().optional(),
  /** The lower change that lockstep showed, where `change` comes from runs alone instead. */
  diluted: z.number().optional(),
  /** Present where only some of head's runs are slow. `change` is then theirs, and `typicalChange` is the usual run's. */
  slowRuns: z.object({ count: z.int().positive(), share: z.number(), typicalChange: z.number() }).optional(),
  /** How far layout alone was seen to move it either way, as a fraction, where that is 1% or more. */
  layoutEffect: z.number().optional(),
  /** Why its interval does not settle it, and the change that this may hide: null for any. */
  doubt: z.object({ sentence: z.string(), change: figure.optional() }).optional(),
  /** Of a segment: its part in the change of the whole transaction at this statistic. */
  share: z.number().optional(),
  /** Of a budget's row. */
  budget: z.number().optional(),
  /** Where there is no `change`: in a budget's row, or from a base of zero. */
  headInterval: interval.optional(),
  /** Of a time that has regressed: the counters that moved with it, among all transactions or the slow ones. */
  cause: z
    .object({ among: z.enum(['all', 'slow']), sentence: z.string().nullable(), counters: z.array(moved) })
    .optional(),
  /** A time that has regressed has the nodes of topdown that took the added time here, from the top down. */
  topdown: z.array(moved).optional(),
  /** Of a time that has regressed: the functions that gained more than the noise, largest gain first. */
  functions: z.array(gain).optional(),
  /** Of a count of allocations that fails: the call stacks that allocated in one run, innermost call first. */
  allocators: z.array(z.object({ count: z.int().positive(), frames: z.array(namedFrame) })).optional(),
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

/** The median or the tail of a transaction's time, which matter whether they are gated or not. */
export function isHeadline({ kind, metric, statistic }: Result): boolean {
  if (kind === 'benchmark') return statistic === 'p50' || statistic === 'p99';
  return kind === 'transaction' && metric === 'time' && (statistic === 'p50' || statistic === 'p99');
}

/** Its interval has room for no change and for a hundredfold one, so its ends are not worth reading. */
export function saysNothing({ interval }: Result): boolean {
  return interval !== null && interval[0] <= 0 && interval[1] > 100;
}

/** Returns a change as one in which more is worse. Where there is none, it returns 0. */
export function worseBy({ change, better }: Pick<Result, 'change' | 'better'>): number {
  return (change ?? 0) * (better === 'higher' ? -1 : 1);
}
