// Estimates where CPU stalls cost the most time, to show what is worth optimising.
import { median } from 'simple-statistics';
import { z } from 'zod';
import { groupBy } from '../common/lists.js';
import { locationSchema } from './location.js';
import { type Series, type TargetProfile } from './profile.js';
import { countOf, isWhole, placeKeyOf, readingsOf } from './series.js';

export const headroomSchema = z.object({
  target: z.string(),
  name: z.string(),
  segment: z.string().nullable(),
  until: z.string().nullable(),
  location: locationSchema.nullable(),
  /** The mean time that a transaction spends here. */
  timeNs: z.number(),
  /** The part of `timeNs` in which the core did no useful work. */
  stalledNs: z.number(),
  /** The largest kind of stall. */
  mostly: z.string(),
});

export type Headroom = z.infer<typeof headroomSchema>;

/** Returns the median of the runs' means. */
export function meanOf(series: Series | undefined): number | undefined {
  const means = readingsOf(series).flatMap(({ values }) => values.mean ?? []);
  return means.length > 0 ? median(means) : undefined;
}

/** Returns the stalled time of each segment and scope, largest first. The list is empty unless stalls were counted. */
export function headroomOf(timed: TargetProfile, counted: Series[]): Headroom[] {
  if (counted.length === 0) return [];
  const counters = groupBy(counted, placeKeyOf);
  const times = timed.series.filter(({ metric }) => metric === 'time');
  const wholes = new Map(
    times.filter(isWhole).map((whole) => [`${whole.kind} ${whole.name}`, countOf(whole)]),
  );
  return times
    .filter(({ kind }) => kind === 'segment' || kind === 'scope')
    .flatMap((series) => {
      const { kind, name, segment, until, location = null } = series;
      const stalls = stallsOf(counters.get(placeKeyOf(series)) ?? []);
      const passes =
        countOf(series) / (wholes.get(`${kind === 'scope' ? kind : 'transaction'} ${name}`) ?? NaN);
      const timeNs = passes * (meanOf(series) ?? NaN);
      if (!stalls || Number.isNaN(timeNs)) return [];
      const stalledNs = timeNs * Math.min(Math.max(stalls.share, 0), 1);
      return [
        { target: timed.name, name, segment, until, location, timeNs, stalledNs, mostly: stalls.mostly },
      ];
    })
    .sort((a, b) => b.stalledNs - a.stalledNs);
}

function stallsOf(counters: Series[]): { share: number; mostly: string } | undefined {
  const figure = (name: string): number =>
    meanOf(counters.find(({ metric, event }) => (event ?? metric) === name)) ?? NaN;
  const known = (shares: [string, number][]): [string, number][] =>
    shares.filter(([, share]) => Number.isFinite(share));
  const nodes = known(
    ['frontend-bound', 'bad-speculation', 'backend-bound', 'smt-contention'].map((node) => [
      node,
      figure(node),
    ]),
  );
  const cycles = known(
    ['frontend', 'backend'].map((end) => [
      `${end}-bound`,
      figure(`stalled-cycles-${end}`) / figure('cycles'),
    ]),
  );
  const kinds = (nodes.length > 0 ? nodes : cycles).sort(([, a], [, b]) => b - a);
  const [largest] = kinds[0] ?? [];
  if (largest === undefined) return undefined;
  const mostly =
    largest === 'backend-bound' && figure('memory-bound') > figure(largest) / 2 ? 'memory-bound' : largest;
  return { share: kinds.reduce((total, [, share]) => total + share, 0), mostly };
}
