// Converts a harness's rows to the profile of one run.
import { median, sampleStandardDeviation } from 'simple-statistics';
import { groupBy, listWords, unique } from '../common/lists.js';
import { isFigure } from '../common/units.js';
import type { Incident, Reading, Series, TargetProfile } from '../profile/profile.js';
import { STATED_FREEDOM } from '../stats/estimate.js';
import { STATISTICS, hasEnoughFor } from '../stats/statistic.js';
import type { Figure, Row } from './row.js';
import { directionOf, unitOf } from './units.js';

/** The ratio of a median's standard error to a mean's. */
const MEDIAN_ERROR = 1.253;
const MOST_REPEATS = 100;

export function targetOf(name: string, format: string, rows: Row[], notes: string[] = []): TargetProfile {
  const series: Series[] = [];
  const incidents: Incident[] = [];
  const ambiguous: string[] = [];
  for (const [plainName, namesakes] of groupBy(rows, (row) => row.name)) {
    const groups = splitBy(namesakes, ({ group }) => group ?? '');
    for (const inGroup of groups) {
      const group = inGroup[0]?.group ?? '';
      const grouped = groups.length > 1 && group ? `${plainName} (${group})` : plainName;
      for (const [at, repeats] of benchmarksIn(inGroup).entries()) {
        const own = at === 0 ? grouped : `${grouped} #${at + 1}`;
        if (at === 1) ambiguous.push(grouped);
        const figures =
          repeats.length === 1 ? (repeats[0]?.figures ?? []) : repeats.flatMap((row) => row.figures ?? []);
        const incident = incidentOf(repeats, figures);
        if (incident) {
          incidents.push({ ...incident, name: own, count: 1 });
          continue;
        }
        const origin = { name: plainName, group, ending: repeats.find(({ ending }) => ending)?.ending };
        for (const same of splitBy(figures, ({ metric, unit }) => `${metric ?? ''}\n${unitOf(unit).name}`)) {
          const made = seriesOf(own, same, origin);
          if (made) series.push(made);
        }
      }
    }
  }
  const all = [...notes, ...(ambiguous.length > 0 ? [namesakesNote(unique(ambiguous))] : [])];
  return {
    ...{
      name,
      format,
      run: '',
      build: null,
      runs: 1,
      clock: 'ordered',
      clockStepNs: 0,
      bare: true,
      probes: [],
    },
    series,
    incidents,
    notes: all.length > 0 ? all : undefined,
  };
}

/** Returns the items in groups. Most lists here have one item, and need no map. */
function splitBy<T>(items: T[], keyOf: (item: T) => string): T[][] {
  return items.length === 1 ? [items] : [...groupBy(items, keyOf).values()];
}

function namesakesNote(names: string[]): string {
  return (
    `Several results are named ${listWords(names)}, and nothing says that they are repeats. So they are compared one by one, ` +
    'in their order, with #2 and so on after the name. Give each a name of its own.'
  );
}

/** Splits rows of one name and group into benchmarks, each with its repeats. */
function benchmarksIn(rows: Row[]): Row[][] {
  if (rows.length === 1) return [rows];
  const benchmarks: Row[][] = [];
  const byRepeats = new Map<string | undefined, Row[]>();
  let last: Row[] | undefined;
  for (const row of rows) {
    const hasMain = row.figures?.some(({ metric }) => metric === undefined);
    const known = hasMain ? byRepeats.get(row.repeats) : last;
    last = known ?? [];
    if (!known) benchmarks.push(last);
    if (row.repeats !== undefined) byRepeats.set(row.repeats, last);
    last.push(row);
  }
  return benchmarks;
}

/**
 * Returns why a benchmark has no figures, or undefined if it has some. A negative time would otherwise pass as an
 * improvement, and so would the latency of a load test in which every request failed, or that made none.
 */
function incidentOf(rows: Row[], figures: Figure[]): Pick<Incident, 'kind' | 'cause'> | undefined {
  const failed = rows.find(({ outcome }) => outcome === 'failed');
  if (failed) return { kind: 'failed', cause: failed.cause };
  if (
    figures.some(({ metric, values }) => metric === 'failed-requests' && values.every((share) => share >= 1))
  )
    return { kind: 'failed', cause: 'every request failed' };
  if (figures.some(isEmpty)) return { kind: 'skipped', cause: 'it had no samples' };
  if (figures.some(isBroken)) return { kind: 'failed' };
  return figures.length === 0 ? { kind: 'skipped' } : undefined;
}

/** Tools write zeros for the statistics of no samples. */
function isEmpty({ distribution, samples }: Figure): boolean {
  if (!distribution || samples !== undefined) return samples === 0;
  const all = Object.values(distribution);
  return all.length > 0 && all.every(({ value }) => value === 0);
}

function isBroken({ metric, unit, values }: Figure): boolean {
  const { name, factor } = unitOf(unit);
  const isSound = (value: number): boolean => isFigure(value * factor) && (value >= 0 || name !== 'ns');
  return metric === undefined && (values.length === 0 || !values.every(isSound));
}

function seriesOf(name: string, repeats: Figure[], origin: Series['origin']): Series | undefined {
  const [first] = repeats;
  if (!first) return undefined;
  const isMain = first.metric === undefined;
  const known = unitOf(first.unit);
  // A metric that is named for its unit, as Go's MB/s is, keeps that unit.
  const isAsWritten = first.metric === first.unit && known.name !== 'ns' && known.name !== 'bytes';
  const factorOf = ({ unit }: Figure): number => (isAsWritten ? 1 : unitOf(unit).factor);
  const values: number[] = [];
  for (const figure of repeats)
    for (const value of figure.values)
      if (isFigure(value * factorOf(figure))) values.push(value * factorOf(figure));
  if (values.length === 0) return undefined;

  const value = tidy(values.length === 1 ? (values[0] ?? 0) : median(values));
  const stated = (first.error ?? NaN) * factorOf(first);
  // With many timings, their ranks give the median's error. Their deviation would mostly reflect the tail.
  const ranked = repeats.length > 1 ? NaN : (first.distribution?.p50?.error ?? NaN) * factorOf(first);
  const error =
    values.length > 1
      ? { size: isFigure(ranked) ? ranked : errorOfMedian(values), freedom: values.length - 1 }
      : stated >= 0 && isFigure(stated)
        ? { size: stated, freedom: first.freedom ?? STATED_FREEDOM }
        : undefined;
  const unit = isAsWritten ? first.unit : known.name;
  const reading: Reading = {
    count: values.length,
    measured: values.length,
    values: isMain ? (first.isTail ? {} : { p50: value }) : { mean: value },
    error,
  };
  if (values.length > 1 && values.length <= MOST_REPEATS) reading.repeats = values.map(tidy);
  if (isMain) {
    const rounding = repeats.reduce(
      (most, figure) => Math.max(most, (figure.rounding ?? 0) * factorOf(figure)),
      0,
    );
    if (rounding > 0 && isFigure(rounding)) reading.rounding = { p50: rounding };
    if (first.distribution) addDistribution(reading, repeats, factorOf);
  }
  return {
    kind: 'benchmark',
    name,
    segment: null,
    until: null,
    main: isMain || undefined,
    isMean: (isMain && first.isMean) || undefined,
    unit,
    // A distribution always holds latencies, even if it names no unit.
    metric: first.metric ?? (unit === 'ns' || first.distribution ? 'time' : unit),
    better:
      first.better ?? (unit === 'ns' ? undefined : directionOf(first.metric)) ?? known.better ?? 'lower',
    origin,
    readings: [reading],
  };
}

/** Adds the main figure's other statistics. Each is the median of its repeats. */
function addDistribution(reading: Reading, repeats: Figure[], factorOf: (figure: Figure) => number): void {
  const counts = repeats.flatMap(({ samples }) =>
    samples !== undefined && Number.isSafeInteger(samples) && samples > 0 ? samples : [],
  );
  if (counts.length > 0) reading.samples = Math.round(median(counts));
  for (const statistic of STATISTICS.filter((each) => hasEnoughFor(each, reading.samples ?? Infinity))) {
    const given = repeats.flatMap((figure) => {
      const { value = NaN, rounding = 0, error = NaN } = figure.distribution?.[statistic] ?? {};
      const factor = factorOf(figure);
      return isFigure(value * factor) && value >= 0
        ? { value: value * factor, rounding: rounding * factor, error: error * factor }
        : [];
    });
    const [first] = given;
    if (!first || statistic === 'p50') continue;
    const values = given.map(({ value }) => value);
    reading.values[statistic] = tidy(median(values));
    const error = values.length > 1 ? errorOfMedian(values) : first.error;
    if (error >= 0 && isFigure(error)) (reading.errors ??= {})[statistic] = error;
    if (first.rounding > 0 && isFigure(first.rounding)) (reading.rounding ??= {})[statistic] = first.rounding;
  }
}

function errorOfMedian(values: number[]): number {
  return (MEDIAN_ERROR * sampleStandardDeviation(values)) / Math.sqrt(values.length);
}

/** Rounds away the floating-point error of a unit conversion, which would make 1.02 µs differ from 1020 ns. */
function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(14));
}
