import { sum } from '../common/lists.js';
import type { Category, Reading, Sample, Series, TargetProfile } from './profile.js';

export interface Traits {
  unit: string;
  better: 'lower' | 'higher';
}

const BUILT_IN = new Map<string, Traits>([
  ['time', { unit: 'ns', better: 'lower' }],
  ['busy', { unit: 'ns', better: 'lower' }],
  ['throughput', { unit: '/s', better: 'higher' }],
  ['peak-memory', { unit: 'bytes', better: 'lower' }],
]);

/** This stands between a transaction's name and that of its branch. */
export const BRANCH_MARK = ' > ';

/** These metrics say what share of a load's requests, or of its checks, failed. */
export const FAILURE_METRICS = ['failed-requests', 'failed-checks'];

export function traitsOf({ kind, metric, unit = 'count', better = 'lower' }: Series): Traits {
  return (kind === 'benchmark' ? undefined : BUILT_IN.get(metric)) ?? { unit, better };
}

export function clockStepOf({ batch = 1 }: Series, { clockStepNs }: TargetProfile): number {
  return clockStepNs / batch;
}

/** Whether a series depends on how fast the CPU is. */
export function isTimed(series: Series): boolean {
  return (
    ['ns', '/s'].includes(traitsOf(series).unit) || /cycles|^(ipc|cpi)$/.test(series.event ?? series.metric)
  );
}

export function isCounter({ metric }: { metric: string }): boolean {
  return !BUILT_IN.has(metric);
}

/** A transaction, segment, scope or benchmark, whatever is measured of it. */
export type Place = Pick<Series, 'kind' | 'name' | 'segment' | 'until'>;

/** Equal for every metric of one place, in a series or a result. */
export function placeKeyOf({ kind, name, segment, until }: Place): string {
  return JSON.stringify([kind, name, segment, until]);
}

/** A target's counters, as a profile like any other. */
export function countedRuns(profile: TargetProfile): TargetProfile | undefined {
  return profile.counters && { ...profile, runs: profile.counters.runs, series: profile.counters.series };
}

/** Equal for two series that may be compared. A segment's key has both its ends. */
export function keyOf({ kind, name, segment, until, route, metric }: Series): string {
  // A harness's file may have 100,000 of these, and a key that needs no new string is far quicker to look up.
  if (kind === 'benchmark' && metric === 'time' && !name.startsWith('[')) return name;
  return JSON.stringify([kind, name, segment, until, route, metric]);
}

export function byKey(profile: TargetProfile | undefined): Map<string, Series> {
  const keyed = new Map<string, Series>();
  for (const series of profile?.series ?? []) keyed.set(keyOf(series), series);
  return keyed;
}

/** The time of a whole transaction or scope, or a benchmark's main figure. Of a series or of a result. */
export function isWhole({
  kind,
  metric,
  main,
  statistic,
}: Pick<Series, 'kind' | 'metric' | 'main'> & { statistic?: string }): boolean {
  if (kind === 'benchmark') return main ?? statistic === 'p50';
  return metric === 'time' && (kind === 'transaction' || kind === 'scope');
}

export function readingsOf(series: Series | undefined): Reading[] {
  return series?.readings.filter((reading) => reading !== null) ?? [];
}

export function countOf(series: Series | undefined): number {
  return sum(readingsOf(series).map(({ count }) => count));
}

export function hasTransactions(profile: TargetProfile): boolean {
  return profile.series.some(
    (series) => isWhole(series) && readingsOf(series).some(({ measured }) => measured > 0),
  );
}

/** Transactions a second, of the commonest name, in the first run. At least 1. */
export function rateOf({ series }: TargetProfile): number {
  const rates = series.filter(({ metric }) => metric === 'throughput');
  return Math.max(1, ...rates.map(({ readings }) => readings[0]?.values.mean ?? 0));
}

/** `Order`, or `Order/Match`. */
export function labelOf({ name, segment }: { name: string; segment: string | null }): string {
  return segment === null ? name : `${name}/${segment}`;
}

export function renamer(renamed: Record<string, string>): (name: string) => string {
  const to = (name: string): string | undefined => (Object.hasOwn(renamed, name) ? renamed[name] : undefined);
  return (name) =>
    to(name) ??
    (name.includes(BRANCH_MARK)
      ? name
          .split(BRANCH_MARK)
          .map((part) => to(part) ?? part)
          .join(BRANCH_MARK)
      : name);
}

/** Returns a place of head's under the names that it had before. */
export function beforeRenames({ kind, name, segment, until }: Place, renamed: Record<string, string>): Place {
  const old = renamer(Object.fromEntries(Object.entries(renamed).map(([from, to]) => [to, from])));
  return { kind, name: old(name), segment: segment && old(segment), until: until && old(until) };
}

/** The renames that the base has yet to undergo. One that stays in the config after its merge must do nothing. */
export function pendingRenames(base: TargetProfile, renamed: Record<string, string>): Record<string, string> {
  if (Object.keys(renamed).length === 0) return renamed;
  const names = new Set([...base.probes, ...base.series.filter(isWhole)].map(({ name }) => name));
  return Object.fromEntries(
    Object.entries(renamed).filter(([, name]) => !names.has(name) || Object.hasOwn(renamed, name)),
  );
}

/** The base's profile under head's names. */
export function rename(profile: TargetProfile, renamed: Record<string, string>): TargetProfile {
  if (Object.keys(renamed).length === 0) return profile;
  const to = renamer(renamed);
  const renameSample = (old: Sample): Sample => ({
    ...old,
    hits: old.hits.map((hit) => ({ ...hit, probe: to(hit.probe) })),
  });
  const renameSeries = (old: Series): Series =>
    old.kind === 'benchmark'
      ? { ...old, name: to(old.name) }
      : {
          ...old,
          name: old.kind === 'process' ? old.name : to(old.name),
          segment: old.segment && to(old.segment),
          until: old.until && to(old.until),
          route: old.route && old.route.map(to),
          samples: old.samples && {
            uniform: old.samples.uniform.map(renameSample),
            slowest: old.samples.slowest.map(renameSample),
          },
        };
  return {
    ...profile,
    series: profile.series.map(renameSeries),
    counters: profile.counters && { ...profile.counters, series: profile.counters.series.map(renameSeries) },
    probes: profile.probes.map((probe) => ({ ...probe, name: to(probe.name) })),
  };
}

/** Each once, the lowest priority first. */
export function inOrder(categories: Category[]): Category[] {
  const distinct = new Map(categories.map((category) => [category.name, category]));
  return [...distinct.values()].sort((a, b) => a.priority - b.priority || (a.name < b.name ? -1 : 1));
}
