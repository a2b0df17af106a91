import { sum } from '../common/lists.js';
import { EDGE_LABEL, NO_LABEL } from '../decoder/shared.js';
import { totalIncidents, uniqueProbes } from '../profile/merge.js';
import type { Incident, Probe, Reading, Series } from '../profile/profile.js';
import { WAITING, placeKeyOf } from '../profile/series.js';
import { RANKS, tailsFor, type Figures } from '../stats/statistic.js';
import type { Catalogue, Subject } from './catalogue.js';
import { summariseCounts, tailsOf } from './counts.js';
import type { DecodedPlace, DecodedRun, DecodedSegment, DecodedSubject, PassLog, Tally } from './decoded.js';
import type { SiteEntry } from './journal.js';
import { pathOf } from './namesakes.js';
import { Kind, PROBE_KIND_OF } from './protocol.js';
import { driftOf, rushedShareOf, summarise } from './tally.js';
import { summariseWindows, type Timeline } from './timeline.js';

type PlacedSeries = Omit<Series, 'metric' | 'readings'>;
type Placed<T> = T & { place: PlacedSeries };

/** What the catalogue knows of a subject, together with what the decoder found. */
type Found = Placed<Subject & Omit<DecodedSubject, 'segments'>> & { segments: Placed<DecodedSegment>[] };

/** Everything that a finished run showed. */
export interface Results extends Omit<DecodedRun, 'subjects'> {
  catalogue: Catalogue;
  subjects: Found[];
}

/** Returns the decoder's results, with their names and locations. Call it once every process has been finished. */
export function resultsOf(catalogue: Catalogue): Results {
  const run = catalogue.decoder.results();
  const subjects = run.subjects.map((decoded, index): Found => {
    const subject = { ...catalogue.subjectAt(index), ...decoded };
    const segments = decoded.segments.map((segment) => ({
      ...segment,
      place: placeOfSegment(subject.naming.shown, segment, catalogue),
    }));
    return { ...subject, segments, place: placeOf(subject, catalogue) };
  });
  return { ...run, catalogue, subjects };
}

export function probesOf(entries: Pick<SiteEntry, 'name' | 'kind' | 'file' | 'line'>[]): Probe[] {
  return uniqueProbes(
    entries.flatMap(({ name, kind, file, line }) => {
      const probeKind = PROBE_KIND_OF[kind];
      return probeKind ? [{ name, kind: probeKind, file, line }] : [];
    }),
  );
}

export function incidentsOf({ catalogue, subjects, counts }: Results, dropped: number): Incident[] {
  const kinds = ['unfinished', 'unmatched', 'truncated', 'cancelled', 'lost-branch'] as const;
  // An end probe with no name stays on when its transaction's begin is switched off, so unmatched ends are expected.
  const isBeginOff = catalogue.entries.some(
    ({ kind, on }) => !on && (kind === Kind.begin || kind === Kind.txnEnter),
  );
  return totalIncidents([
    ...subjects.flatMap(({ place: { name }, incidents }) =>
      kinds.map((kind) => ({ kind, name, count: incidents[kind] })),
    ),
    { kind: 'unmatched', name: '', count: isBeginOff ? 0 : counts.unmatched },
    { kind: 'dropped', name: '', count: dropped },
  ]);
}

/**
 * Returns one run's results as the series of a profile. A counting run gives only counts, because reading the counters
 * distorts the times.
 */
export function seriesOf({ catalogue, subjects, gaps }: Results): Series[] {
  const [commonest] = subjects
    .filter(({ nested, tally }) => nested < tally.count / 2)
    .sort((a, b) => b.tally.count - a.tally.count);
  const rushedIn = (subject: Found): number | undefined =>
    subject === commonest && !catalogue.settings.hasLoad
      ? rushedShareOf(gaps, subject.tally, catalogue)
      : undefined;
  return subjects
    .filter(({ tally }) => tally.count > 0)
    .sort((a, b) => a.firstEnd - b.firstEnd)
    .flatMap((subject) =>
      (catalogue.settings.counting
        ? countsOfSubject(subject, catalogue)
        : seriesOfSubject(subject, catalogue, rushedIn(subject))
      ).map((series) => catalogue.notes.apply(series, (subject.branch?.parent ?? subject).naming)),
    );
}

/** Returns the timelines of a soak whose processes were alive for `spanNs`. */
export function timelinesOf({ catalogue, subjects }: Results, spanNs: number): Timeline[] {
  if (!catalogue.settings.soak) return [];
  const { lastsNs, windowNs } = catalogue.settings.soak;
  // The last window may be cut short, so it is left out.
  const count = Math.floor(Math.min(lastsNs, spanNs) / windowNs) - 1;
  return subjects
    .filter(({ place }) => !place.nested)
    .flatMap(withSegments)
    .flatMap(({ place: { name, segment, location }, windows }) =>
      windows
        ? [{ name, segment, location, windowNs, windows: summariseWindows(windows, count, catalogue) }]
        : [],
    );
}

/** Returns the pass log of each place in `Settings.logged`, keyed by the place. */
export function passLogsOf({ catalogue, subjects }: Results): Map<string, PassLog> {
  const wanted = new Set(catalogue.settings.logged?.map(placeKeyOf));
  return new Map(
    subjects
      .flatMap(withSegments)
      .flatMap(({ place, log }) => (log && wanted.has(placeKeyOf(place)) ? [[placeKeyOf(place), log]] : [])),
  );
}

function withSegments(subject: Found): Placed<DecodedPlace>[] {
  return [subject, ...subject.segments];
}

function placeOf(
  { kind, naming, branch, firstSite, nested, tally }: Subject & DecodedSubject,
  { siteAt }: Catalogue,
): PlacedSeries {
  return {
    kind,
    name: naming.shown,
    segment: null,
    until: null,
    location: branch?.location ?? (firstSite < 0 ? undefined : siteAt(firstSite).location),
    origin: naming.owner ? { name: naming.given, group: pathOf(naming.owner) } : undefined,
    branchOf: branch?.parent.naming.shown,
    nested: kind === 'scope' ? nested > tally.count / 2 : undefined,
  };
}

function placeOfSegment(
  name: string,
  { from, to, site }: DecodedSegment,
  { labels, siteAt }: Catalogue,
): PlacedSeries {
  return {
    kind: 'segment',
    name,
    segment: from === NO_LABEL ? WAITING : from === EDGE_LABEL ? name : (labels[from]?.shown ?? ''),
    until: from === NO_LABEL ? name : to === EDGE_LABEL ? null : (labels[to]?.shown ?? ''),
    location: siteAt(site).location,
  };
}

function countsOfSubject(subject: Found, catalogue: Catalogue): Series[] {
  if (!subject.counts) return [];
  const tails = tailsOf(subject.counts);
  const series = withSegments(subject).flatMap(({ place, tally, counts }) =>
    (counts ? summariseCounts(counts, tails) : []).map((reading, event): Series => ({
      ...place,
      metric: catalogue.events[event] ?? '',
      readings: [{ count: tally.count, ...reading }],
    })),
  );
  // Each sample has the counts of every event, so only the first series holds the samples.
  return series.map((each, index) =>
    index === 0 ? { ...each, samples: subject.sampler?.samples(catalogue) } : each,
  );
}

function seriesOfSubject(subject: Found, catalogue: Catalogue, rushed: number | undefined): Series[] {
  const { nested, ...place } = subject.place;
  const whole = { ...place, metric: 'time' };
  const measure = (tally: Tally, extra: Partial<Reading> = {}): Pick<Series, 'readings' | 'histogram'> => {
    const { reading, histogram } = summarise(tally, catalogue);
    return {
      readings: [{ ...reading, ...extra }],
      histogram: catalogue.settings.detail ? histogram : undefined,
    };
  };
  const nameOf = (label: number): string => catalogue.labels[label]?.shown ?? '';
  const sharesOf = tailSharesOf(subject.tally, catalogue.nsPerTick);

  const series: Series[] = [
    {
      ...whole,
      nested,
      ...measure(subject.tally, { drift: driftOf(subject.drift), rushed }),
      samples: subject.sampler?.samples(catalogue),
    },
  ];
  for (const segment of subject.segments)
    series.push({
      ...segment.place,
      metric: 'time',
      ...measure(segment.tally, { shares: sharesOf(segment) }),
    });
  for (const { labels, tally } of subject.routes)
    series.push({ ...whole, kind: 'route', route: labels?.map(nameOf) ?? null, ...measure(tally) });
  if (subject.busy)
    series.push({ ...whole, metric: 'busy', ...measure(subject.busy, { count: subject.tally.count }) });
  const seconds = ((subject.lastEnd - subject.firstEnd) * catalogue.nsPerTick) / 1e9;
  if (seconds > 0 && !nested) {
    const reading = {
      count: subject.tally.count,
      measured: subject.ended,
      values: { mean: (subject.ended - 1) / seconds },
    };
    series.push({ ...whole, metric: 'throughput', readings: [reading] });
  }
  return series;
}

/**
 * Returns a function that gives a segment's share of each tail percentile. Percentiles of segments do not add up to the
 * transaction's, but the time that slow transactions spend in each segment does. "Slow" means all at or above the
 * percentile, so that none can leave the set by getting slower. The slowest tenth of them is scaled down to the level
 * of the rest, because interrupts dominate it.
 */
function tailSharesOf(whole: Tally, nsPerTick: number): (segment: DecodedSegment) => Figures {
  let total = 0;
  const buckets = whole.buckets.map(({ index, count, mean }) => {
    total += count;
    return { bucket: index, before: total - count, count, mean };
  });
  const tails = tailsFor(total).map((name) => {
    const size = (1 - RANKS[name].rank + RANKS[name].band) * total;
    const cap = buckets.findLast(({ before }) => before < total - size / 10)?.mean ?? 0;
    const weights = buckets
      .filter(({ before, count }) => before + count > total - size)
      .map(({ bucket, before, count, mean }) => {
        const inside = Math.min(1, (before + count - (total - size)) / count);
        return { bucket, weight: (inside * (mean > cap ? cap / mean : 1) * nsPerTick) / size };
      });
    return { name, weights };
  });
  return ({ shares }) => {
    const ticksIn = new Map(shares.map(({ bucket, ticks }) => [bucket, ticks]));
    return Object.fromEntries(
      tails.map(({ name, weights }) => [
        name,
        sum(weights.map(({ bucket, weight }) => (ticksIn.get(bucket) ?? 0) * weight)),
      ]),
    );
  };
}
