// Turns a line of records into a trend for each result.
import { z } from 'zod';
import { groupBy } from '../common/lists.js';
import { resultSchema } from '../analysis/result.js';
import { USUAL_THRESHOLDS, gateKeyOf, gatesOf, withThresholds } from '../config/gates.js';
import { isStatistic } from '../config/limits.js';
import { configFor, type Config } from '../config/schema.js';
import { commitId, isSameCpu, type Machine } from '../profile/profile.js';
import { TREND_REACH, chain, driftsOf, reachOfMood, spreadOf, stepsOf, type Link } from '../stats/trend.js';
import { lineOf } from './history.js';
import { entryKeyOf, stemKeys, type CommitRecord, type Entry, type RecordSubject } from './record.js';

const move = z.object({ change: z.number(), interval: z.tuple([z.number(), z.number()]) });
const index = z.int().nonnegative();

const trend = resultSchema
  .pick({
    target: true,
    name: true,
    segment: true,
    until: true,
    metric: true,
    statistic: true,
    unit: true,
    better: true,
  })
  .extend({
    /** The last figure that was measured. Unlike the changes, it depends on how fast the machine was at the time. */
    latest: z.number().nullable(),
    /** One tuple for each commit: the change since the first commit, and the two ends of its interval. */
    levels: z.array(z.tuple([z.number(), z.number(), z.number()])),
    steps: z.array(move.extend({ at: index })),
    drifts: z.array(move.extend({ from: index, to: index })),
  });

export const trendsSchema = z.object({
  branch: z.string(),
  /** The commits, oldest first. `gap` says that the change just before a commit was not measured. */
  commits: z.array(
    z.object({
      commit: commitId,
      recordedAt: z.string(),
      gap: z.boolean(),
      alarm: z.enum(['regression', 'drift']).nullable(),
    }),
  ),
  trends: z.array(trend),
});

export type Trend = z.infer<typeof trend>;
export type Trends = z.infer<typeof trendsSchema>;

/**
 * Returns each target's latest results, each with its matching entry in every list. An entry is undefined where a list
 * lacks the result, as when a commit skipped the target.
 */
export function tracksOf(lists: Entry[][]): { latest: Entry; entries: (Entry | undefined)[] }[] {
  const byTarget = new Map(lists.flatMap((list) => [...groupBy(list, ({ target }) => target)]));
  const tracks = [...byTarget.values()]
    .flat()
    .map((latest) => ({ latest, entries: new Array<Entry | undefined>(lists.length).fill(undefined) }));
  const byKey = new Map(tracks.map((track) => [entryKeyOf(track.latest), track]));
  const stemKeyOf = stemKeys(tracks.map(({ latest }) => latest));
  const byStem = new Map(tracks.map((track) => [stemKeyOf(track.latest), track]));
  lists.forEach((list, position) => {
    const ownKeyOf = stemKeys(list);
    for (const entry of list) {
      const track = byKey.get(entryKeyOf(entry)) ?? byStem.get(ownKeyOf(entry));
      if (track) track.entries[position] = entry;
    }
  });
  return tracks;
}

/** The cap on an interval's extent, as a log ratio. Anything beyond a thousandfold is equally uninformative. */
const FURTHEST_REACH = Math.log(1000);

/**
 * Converts one result's entries to the links of a trend. A change between stored figures has no standard error of its
 * own, so it gets the spread of all such changes.
 */
export function linksOf(entries: (Entry | undefined)[]): Link[] {
  // A trend follows the usual run, also where the gate found some runs to be slow.
  const changes = entries.map((entry) => {
    const change = entry?.slowRuns?.typicalChange ?? entry?.change ?? -1;
    return change > -1 ? Math.log1p(change) : undefined;
  });
  const unpaired = changes.filter(
    (change, at): change is number => change !== undefined && entries[at]?.standardError === undefined,
  );
  const spread = unpaired.length > 0 ? spreadOf(unpaired) : 0;
  return changes.map((change, at) =>
    change === undefined
      ? { change: 0, error: 0 }
      : { change, error: entries[at]?.standardError ?? spread, reach: reachOf(entries[at], change) },
  );
}

/** Returns how far the gate's interval extended from a change. For an inconclusive result it extends at least to zero. */
function reachOf(
  { interval, verdict, gated, standardError, slowRuns }: Partial<Entry> = {},
  change: number,
): number {
  const ends = interval && !slowRuns ? interval.filter((end) => end > -1).map(Math.log1p) : [];
  // An imported record was never judged, so its verdict says nothing.
  const isUndecided = verdict === 'inconclusive' && (gated === true || standardError !== undefined);
  const possible = isUndecided ? [0, ...ends] : ends;
  return Math.min(FURTHEST_REACH, Math.max(0, ...possible.map((end) => Math.abs(end - change))));
}

/** Returns the links, negated if higher is better, so that a rise is always for the worse. */
export function worsening(links: Link[], { better }: Entry): Link[] {
  return better === 'lower' ? links : links.map((link) => ({ ...link, change: -link.change }));
}

/** Returns the config as it applies to a comparison with an anchor. */
export function driftConfig(config: Config): Config {
  const { thresholds } = config.drift;
  if (!thresholds) return config;
  const listsNone = !Object.entries(thresholds.all).some(([key, value]) => isStatistic(key) && value);
  const all = { ...(listsNone && USUAL_THRESHOLDS), ...thresholds.all };
  return withThresholds(config, { ...thresholds, all });
}

/** Returns how far a result may drift, as a log ratio. */
export function driftLimitOf(config: Config, entry: Entry): number {
  const subject = { ...entry, gatedByDefault: entry.segment === null };
  const threshold = gatesOf(driftConfig(configFor(config, entry.target)), entry.target).thresholdsOf(subject)[
    gateKeyOf(entry)
  ];
  if (!threshold) return Infinity;
  return Math.log1p(Math.max(threshold.change, (threshold.floor ?? 0) / Math.abs(entry.head ?? 1) || 0));
}

function fraction(logarithm: number): number {
  return Math.round(Math.expm1(logarithm) * 1e5) / 1e5;
}

function moveOf({ change, error, reach: least = 0 }: Link): z.infer<typeof move> {
  const reach = Math.max(TREND_REACH * error, least);
  return { change: fraction(change), interval: [fraction(change - reach), fraction(change + reach)] };
}

/** Returns the trend of each result over a line of records, relative to the line's first commit. */
export function trendsOf(branch: string, line: CommitRecord[], config: Config): Trends {
  const trends = tracksOf(line.map(({ results }) => results)).map(({ latest, entries }): Trend => {
    const { target, name, segment, until, metric, statistic, unit, better } = latest;
    const links = linksOf([undefined, ...entries.slice(1)]);
    const sure = new Set(stepsOf(links));
    const steps = entries.flatMap((entry, position) =>
      sure.has(position) || (position > 0 && entry?.gated && entry.verdict === 'regressed') ? [position] : [],
    );
    const drifts = driftsOf(
      worsening(links, latest),
      steps,
      config.drift.window,
      driftLimitOf(config, latest),
    );
    return {
      ...{ target, name, segment, until, metric, statistic, unit, better },
      latest: latest.head,
      levels: chain(links)
        .map(moveOf)
        .map(({ change, interval }) => [change, ...interval]),
      steps: steps.map((at) => {
        const { change = null, interval } = entries[at] ?? {};
        return {
          at,
          ...(change !== null && interval
            ? { change, interval }
            : moveOf(links[at] ?? { change: 0, error: 0 })),
        };
      }),
      drifts: drifts.map(({ first, last, change, ...spread }) => ({
        from: first,
        to: last,
        ...moveOf({ change: better === 'lower' ? change : -change, ...spread }),
      })),
    };
  });
  const commits = line.map(({ commit, parent, recordedAt, alarm }, position) => ({
    commit,
    recordedAt,
    gap: position > 0 && parent !== line[position - 1]?.commit,
    alarm,
  }));
  return { branch, commits, trends };
}

const MOOD_RECORDS = 100;

/**
 * Returns a function that says how far a figure has moved on this kind of CPU with no change of code, as a
 * log ratio. Each commit is measured twice, as head and then as the next commit's base, and only the
 * machine differs between those.
 */
export function machineNoiseOf(
  records: CommitRecord[],
  machine: Machine,
): (subject: RecordSubject) => number | undefined {
  const line = lineOf(records).slice(-MOOD_RECORDS);
  const isRepeat = line.map((record, position) => {
    const before = line[position - 1];
    return (
      before?.commit === record.parent && [before, record].every((each) => isSameCpu(each.machine, machine))
    );
  });
  const reaches = tracksOf(line.map(({ results }) => results)).map(({ latest, entries }) => {
    const repeats = entries.map((entry, position) =>
      isRepeat[position] && !entries[position - 1]?.slowRuns
        ? Math.log((entry?.base ?? NaN) / (entries[position - 1]?.head ?? NaN))
        : NaN,
    );
    return [entryKeyOf(latest), reachOfMood(repeats.filter(Number.isFinite))] as const;
  });
  const byKey = new Map(reaches);
  return (subject) => byKey.get(entryKeyOf(subject));
}
