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

/** The separator between a transaction's name and its branch's name. */
export const BRANCH_MARK = ' > ';

/** The name of the segment from when a transaction was due until it began. */
export const WAITING = 'waiting to start';

export function traitsOf({ kind, metric, unit = 'count', better = 'lower' }: Series): Traits {
  return (kind === 'benchmark' ? undefined : BUILT_IN.get(metric)) ?? { unit, better };
}

export function clockStepOf({ batch = 1 }: Series, { clockStepNs }: TargetProfile): number {
  return clockStepNs / batch;
}

/** Returns whether a series depends on how fast the CPU is. */
export function isTimed(series: Series): boolean {
  return (
    ['ns', '/s'].includes(traitsOf(series).unit) || /cycles|^(ipc|cpi)$/.test(series.event ?? series.metric)
  );
}

export function isCounter({ metric }: { metric: string }): boolean {
  return !BUILT_IN.has(metric);
}

/** Returns whether a series sums up single passes, each of which was timed by the probes' clock or else discarded. */
export function isOfPasses({ kind }: Series): boolean {
  return kind !== 'benchmark' && kind !== 'process';
}

/** Returns whether a run that lacks a series cannot have missed it by chance, as it can a rare transaction. */
export function isInEveryRun({ kind }: Series): boolean {
  return kind === 'benchmark';
}

/** Returns whether a transaction's figure is the sum of its segments' figures. That holds for time and single events. */
export function addsUp(series: Series): boolean {
  return isOfPasses(series) && series.kind !== 'scope' && (series.metric === 'time' || Boolean(series.event));
}

/** A transaction, segment, scope or benchmark, whatever is measured of it. */
export type Place = Pick<Series, 'kind' | 'name' | 'segment' | 'until'>;

/** Returns a key that is the same for every metric of one place, whether it is given a series or a result. */
export function placeKeyOf({ kind, name, segment, until }: Place): string {
  return JSON.stringify([kind, name, segment, until]);
}

/** Returns a profile whose runs and series are the target's counter runs, or undefined if it has no counters. */
export function countedRuns(profile: TargetProfile): TargetProfile | undefined {
  return profile.counters && { ...profile, runs: profile.counters.runs, series: profile.counters.series };
}

/** Returns a key that is equal for two series that can be compared. A segment's key includes both of its probes. */
export function keyOf({ kind, name, segment, until, route, metric }: Series): string {
  // A harness's file may have 100,000 benchmarks, and reusing the name is far faster than building a new string.
  if (kind === 'benchmark' && metric === 'time' && !name.startsWith('[')) return name;
  return JSON.stringify([kind, name, segment, until, route, metric]);
}

export function byKey(profile: TargetProfile | undefined): Map<string, Series> {
  const keyed = new Map<string, Series>();
  for (const series of profile?.series ?? []) keyed.set(keyOf(series), series);
  return keyed;
}

/** Returns whether a series or a result is the time of a whole transaction or scope, or a benchmark's main figure. */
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

/** Returns the transactions per second of the most frequent transaction in the first run, but at least 1. */
export function rateOf({ series }: TargetProfile): number {
  const rates = series.filter(({ metric }) => metric === 'throughput');
  return Math.max(1, ...rates.map(({ readings }) => readings[0]?.values.mean ?? 0));
}

/** Returns a label such as `Order` for a transaction, or `Order/Match` for a segment. */
export function labelOf({ name, segment }: { name: string; segment: string | null }): string {
  return segment === null ? name : `${name}/${segment}`;
}

/** Returns `label` with the probe that closes its segment, as in `Match → Rest`, or unchanged if it names no segment. */
export function withEnd(
  label: string,
  { segment, until }: { segment: string | null; until: string | null },
): string {
  return segment === null || segment === WAITING ? label : `${label} → ${until ?? 'end'}`;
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

/** Returns a place in head under the names that it had before the renames. */
export function beforeRenames({ kind, name, segment, until }: Place, renamed: Record<string, string>): Place {
  const old = renamer(Object.fromEntries(Object.entries(renamed).map(([from, to]) => [to, from])));
  return { kind, name: old(name), segment: segment && old(segment), until: until && old(until) };
}

/** Returns the renames that the base does not have yet. A rename left in the config after its merge must do nothing. */
export function pendingRenames(base: TargetProfile, renamed: Record<string, string>): Record<string, string> {
  if (Object.keys(renamed).length === 0) return renamed;
  const names = new Set([...base.probes, ...base.series.filter(isWhole)].map(({ name }) => name));
  return Object.fromEntries(
    Object.entries(renamed).filter(([, name]) => !names.has(name) || Object.hasOwn(renamed, name)),
  );
}

/** Returns the profile with the renames applied, which puts the base's profile under head's names. */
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

/** Returns the categories without duplicates, sorted by ascending `priority` and then by name. */
export function inOrder(categories: Category[]): Category[] {
  const distinct = new Map(categories.map((category) => [category.name, category]));
  return [...distinct.values()].sort((a, b) => a.priority - b.priority || (a.name < b.name ? -1 : 1));
}

/** Returns a profile that is compared on all its passes. Tailgate 1.1 left a warm-up out, and stored those figures apart. */
export function withWarmUp(profile: TargetProfile): TargetProfile {
  if (!profile.series.some(({ readings }) => readings.some((run) => run?.withDropped))) return profile;
  const whole = (run: Reading | null): Reading | null =>
    run && { ...run, bands: { ...run.bands, ...run.withDropped } };
  return {
    ...profile,
    series: profile.series.map((series) => ({ ...series, readings: series.readings.map(whole) })),
  };
}
