import { sum } from '../common/lists.js';
import { totalIncidents, uniqueProbes } from '../profile/merge.js';
import type { Incident, Probe, Reading, Series } from '../profile/profile.js';
import { placeKeyOf } from '../profile/series.js';
import { RANKS, TAILS, type Figures } from '../stats/statistic.js';
import type { Catalogue } from './catalogue.js';
import type { SiteEntry } from './journal.js';
import { pathOf } from './namesakes.js';
import type { PassLog } from './pass-log.js';
import { Kind, PROBE_KIND_OF } from './protocol.js';
import { EDGE_LABEL } from './site.js';
import type { Segment, Subject } from './subject.js';
import type { Tally } from './tally.js';
import type { Timeline } from './timeline.js';

export function probesOf(entries: Pick<SiteEntry, 'name' | 'kind' | 'file' | 'line'>[]): Probe[] {
  return uniqueProbes(
    entries.flatMap(({ name, kind, file, line }) => {
      const probeKind = PROBE_KIND_OF[kind];
      return probeKind ? [{ name, kind: probeKind, file, line }] : [];
    }),
  );
}

export function incidentsOf(catalogue: Catalogue, dropped: number): Incident[] {
  const kinds = ['unfinished', 'unmatched', 'truncated', 'cancelled', 'lost-branch'] as const;
  // An end with no name stays on when the begin of its transaction is switched off.
  const isBeginOff = catalogue.entries.some(
    ({ kind, on }) => !on && (kind === Kind.begin || kind === Kind.txnEnter),
  );
  return totalIncidents([
    ...catalogue.subjects.flatMap(({ name, incidents }) =>
      kinds.map((kind) => ({ kind, name, count: incidents[kind] })),
    ),
    { kind: 'unmatched', name: '', count: isBeginOff ? 0 : catalogue.counts.unmatched },
    { kind: 'dropped', name: '', count: dropped },
  ]);
}

/** What one run showed, as the series of a profile. A run that counts gives only counts, since reading them takes time. */
export function seriesOf(catalogue: Catalogue): Series[] {
  return catalogue.subjects
    .filter(({ tally }) => tally.count > 0)
    .sort((a, b) => a.firstEnd - b.firstEnd || 0)
    .flatMap((subject) =>
      (catalogue.width > 0 ? countsOfSubject : seriesOfSubject)(subject, catalogue).map((series) =>
        catalogue.notes.apply(series, (subject.parent ?? subject).naming),
      ),
    );
}

/** Of a soak whose processes were alive for `spanNs`. */
export function timelinesOf(catalogue: Catalogue, spanNs: number): Timeline[] {
  if (!catalogue.settings.soak) return [];
  const { lastsNs, windowNs } = catalogue.settings.soak;
  // The last window may be cut short.
  const count = Math.floor(Math.min(lastsNs, spanNs) / windowNs) - 1;
  const timelineAt = (
    { name, segment, location }: PlacedSeries,
    { windows }: Subject | Segment,
  ): Timeline[] =>
    windows ? [{ name, segment, location, windowNs, windows: windows.summarise(count, catalogue) }] : [];
  return catalogue.subjects
    .filter((subject) => !placeOf(subject).nested)
    .flatMap((subject) => [
      ...timelineAt(placeOf(subject), subject),
      ...subject.segments.flatMap((segment) =>
        timelineAt(placeOfSegment(subject, segment, catalogue), segment),
      ),
    ]);
}

/** Returns the logs of the places that were asked for, by their keys. */
export function passLogsOf(catalogue: Catalogue): Map<string, PassLog> {
  const wanted = new Set(catalogue.settings.logged?.map(placeKeyOf));
  const logAt = (place: PlacedSeries, { log }: Subject | Segment): [string, PassLog][] =>
    log && wanted.has(placeKeyOf(place)) ? [[placeKeyOf(place), log]] : [];
  return new Map(
    catalogue.subjects.flatMap((subject) => [
      ...logAt(placeOf(subject), subject),
      ...subject.segments.flatMap((segment) => logAt(placeOfSegment(subject, segment, catalogue), segment)),
    ]),
  );
}

type PlacedSeries = Omit<Series, 'metric' | 'readings'>;

function placeOf({ kind, name, naming, parent, location, nested, tally }: Subject): PlacedSeries {
  return {
    kind,
    name,
    segment: null,
    until: null,
    location,
    origin: naming.owner ? { name: naming.given, group: pathOf(naming.owner) } : undefined,
    branchOf: parent?.name,
    nested: kind === 'scope' ? nested > tally.count / 2 : undefined,
  };
}

function placeOfSegment(
  { name }: Subject,
  { from, to, location }: Segment,
  { labels }: Catalogue,
): PlacedSeries {
  return {
    kind: 'segment',
    name,
    segment: from === EDGE_LABEL ? name : (labels[from]?.shown ?? ''),
    until: to === EDGE_LABEL ? null : (labels[to]?.shown ?? ''),
    location,
  };
}

function countsOfSubject(subject: Subject, catalogue: Catalogue): Series[] {
  if (!subject.counts) return [];
  const tails = subject.counts.tails();
  const seriesAt = (place: PlacedSeries, { tally, counts }: Subject | Segment): Series[] =>
    catalogue.events.flatMap((metric, index) =>
      counts
        ? [{ ...place, metric, readings: [{ count: tally.count, ...counts.summarise(index + 1, tails) }] }]
        : [],
    );
  // The samples have every event of the run, so one series holds them for all.
  const whole = seriesAt(placeOf(subject), subject).map((series, index) =>
    index === 0 ? { ...series, samples: subject.sampler?.samples() } : series,
  );
  return [
    ...whole,
    ...subject.segments.flatMap((segment) => seriesAt(placeOfSegment(subject, segment, catalogue), segment)),
  ];
}

function seriesOfSubject(subject: Subject, catalogue: Catalogue): Series[] {
  const { nested, ...place } = placeOf(subject);
  const whole = { ...place, metric: 'time' };
  const measure = (tally: Tally, extra: Partial<Reading> = {}): Pick<Series, 'readings' | 'histogram'> => {
    const { reading, histogram } = tally.summarise(catalogue);
    return {
      readings: [{ ...reading, ...extra }],
      histogram: catalogue.settings.detail ? histogram : undefined,
    };
  };
  const nameOf = (label: number): string => catalogue.labels[label]?.shown ?? '';
  const sharesOf = sharer(subject.tally, catalogue.nsPerTick);

  const series: Series[] = [
    {
      ...whole,
      nested,
      ...measure(subject.tally, { drift: subject.drift.ratio() }),
      samples: subject.sampler?.samples(),
    },
  ];
  for (const segment of subject.segments) {
    series.push({
      ...placeOfSegment(subject, segment, catalogue),
      metric: 'time',
      ...measure(segment.tally, { shares: sharesOf(segment) }),
    });
  }
  for (const { labels, tally } of [...subject.routes.values(), subject.otherRoutes]) {
    if (tally.count === 0) continue;
    series.push({ ...whole, kind: 'route', route: labels && labels.map(nameOf), ...measure(tally) });
  }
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
 * Percentiles of segments do not add up to the transaction's. What does add up is the time that the
 * slow transactions spend in each segment: all those at or above a percentile, so that none can leave
 * by getting slower. The slowest tenth of them is scaled down to the rest, since interrupts decide it.
 */
function sharer(whole: Tally, nsPerTick: number): (segment: Segment) => Figures {
  let total = 0;
  const buckets = whole.buckets().map(({ index, count, mean }) => {
    total += count;
    return { bucket: index, before: total - count, count, mean };
  });
  const tails = TAILS.map((name) => {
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
  return ({ shares }) =>
    Object.fromEntries(
      tails.map(({ name, weights }) => [
        name,
        sum(weights.map(({ bucket, weight }) => (shares[bucket] ?? 0) * weight)),
      ]),
    );
}
