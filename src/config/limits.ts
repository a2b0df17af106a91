// The schemas of thresholds and budgets.
import { z } from 'zod';
import { STATISTICS } from '../stats/statistic.js';
import { amount, durationNs, isMap, keys, percent, positiveDurationNs, writtenAs } from './values.js';

/** The keys that can gate any target: the statistics of time, and three more metrics. Other keys name counters. */
export const GATE_KEYS: readonly string[] = [...STATISTICS, 'busy', 'throughput', 'peak-memory'];

/** The key of a budget on the transactions that began and never ended. */
export const OPEN = 'open';

export const DEFAULT_THRESHOLDS = { p50: '3%', p99: '10%' };

export interface Threshold {
  change: number;
  /** A change smaller than this amount, in the result's unit, passes whatever its percentage. */
  floor?: number;
  warn?: number;
  /** Whether `change` limits the ratio of the worse figure to the better, so a rate may halve where a time may double. */
  isRatio?: boolean;
}

/** The metrics that give the share of a load test's requests, or of its checks, that failed. */
export const FAILURE_METRICS = ['failed-requests', 'failed-checks'];

/**
 * The default threshold for the share of failures, which may grow by a tenth or by half a percentage point. That share
 * is gated by default because a server that fails answers fast.
 */
export const FAILURE_THRESHOLD: Threshold = { change: 0.1, floor: 0.005 };

/** Thresholds by statistic, metric or counter. A null value switches that gate off. */
export type ThresholdSet = Partial<Record<string, Threshold | null>>;
export type BudgetSet = Partial<Record<string, number>>;

export interface Thresholds {
  all: ThresholdSet;
  byName: [pattern: string, thresholds: ThresholdSet][];
}

export function isStatistic(key: string): boolean {
  return STATISTICS.some((statistic) => statistic === key);
}

const COUNTER_STATISTIC = /^(.+)\.(min|p50|p90|p95|p99|p99\.99?|max)$/;

/** Splits a key such as `page-faults.p99` into its counter and its statistic. Any other key has no statistic. */
export function splitCounterKey(key: string): { counter: string; statistic?: string } {
  const [, counter = key, statistic] = COUNTER_STATISTIC.exec(key) ?? [];
  return { counter, statistic };
}

function thresholdWith(floor: z.ZodType<number>): z.ZodType<Threshold | null> {
  return z.preprocess(
    (value) => (value === 'off' || value === false ? null : isMap(value) ? value : { change: value }),
    keys({ change: percent, floor: floor.optional(), warn: percent.optional() })
      .refine(
        ({ change, warn = 0 }) => warn <= change,
        'warns at a level above the one at which it fails. Lower "warn"',
      )
      .nullable(),
  );
}

/** Returns the schema of a map in which `schemaOf` picks the schema of each entry. The map is parsed into its entries. */
function mapBy<T>(schemaOf: (key: string, value: unknown) => z.ZodType<T>): z.ZodType<[string, T][]> {
  return z.record(z.string(), z.unknown()).transform((written, context) =>
    Object.entries(written).flatMap(([key, value]): [string, T][] => {
      const parsed = schemaOf(key, value).safeParse(value, { reportInput: true });
      parsed.error?.issues.forEach((issue) => context.addIssue({ ...issue, path: [key, ...issue.path] }));
      return parsed.success ? [[key, parsed.data]] : [];
    }),
  );
}

const [ofTime, ofOther] = [thresholdWith(durationNs), thresholdWith(amount)];
const thresholdOf = (key: string): z.ZodType<Threshold | null> => (isStatistic(key) ? ofTime : ofOther);
const thresholdSet = mapBy(thresholdOf).transform((entries): ThresholdSet => Object.fromEntries(entries));

/** Returns whether an entry under `thresholds` holds the thresholds of a name or pattern, rather than one threshold. */
export function isOfName(key: string, value: unknown): boolean {
  return isMap(value) && !('change' in value) && !GATE_KEYS.includes(key);
}

const anyThresholds = mapBy<Thresholds>((key, value) =>
  isOfName(key, value)
    ? thresholdSet.transform((set): Thresholds => ({ all: {}, byName: [[key, set]] }))
    : thresholdOf(key).transform((threshold) => ({ all: { [key]: threshold }, byName: [] })),
).transform((entries): Thresholds => ({
  all: Object.fromEntries(entries.flatMap(([, { all }]) => Object.entries(all))),
  byName: entries.flatMap(([, { byName }]) => byName),
}));

// The JSON Schema of a threshold, for editors. It is loose, because any key may be a name or a counter.
const THRESHOLD_FORM = {
  anyOf: [{ type: 'string', pattern: '%\\s*$|^off$' }, { const: false }, { type: 'object' }],
};
export const thresholds = writtenAs(anyThresholds, () => ({
  type: 'object',
  properties: Object.fromEntries(GATE_KEYS.map((key) => [key, THRESHOLD_FORM])),
  additionalProperties: THRESHOLD_FORM,
}));

export const budgets = z.record(
  z.string(),
  mapBy((key) => (isStatistic(key) ? positiveDurationNs : amount)).transform((entries): BudgetSet =>
    Object.fromEntries(entries),
  ),
);

/** The thresholds and budgets at one level of the config: its top level, or one target. */
export interface Level {
  thresholds: Thresholds;
  budgets: Record<string, BudgetSet>;
}

export interface GatedKey {
  key: string;
  path: string[];
  isOff: boolean;
}

/** Returns every statistic, metric and counter that a level's thresholds and budgets name. */
export function keysOf({ thresholds: { all, byName }, budgets }: Level): GatedKey[] {
  const within = (set: ThresholdSet | BudgetSet, ...path: string[]): GatedKey[] =>
    Object.entries(set).map(([key, value]) => ({ key, path: [...path, key], isOff: value === null }));
  return [
    ...within(all, 'thresholds'),
    ...byName.flatMap(([name, set]) => within(set, 'thresholds', name)),
    ...Object.entries(budgets).flatMap(([name, set]) => within(set, 'budgets', name)),
  ];
}

/** Returns the base's thresholds, with the default for each share of failures that only head has a setting for. */
export function withDefaultsFor(head: ThresholdSet, base: ThresholdSet): ThresholdSet {
  const named = FAILURE_METRICS.filter((key) => Object.hasOwn(head, key));
  return { ...Object.fromEntries(named.map((key) => [key, FAILURE_THRESHOLD])), ...base };
}
