// Converts a harness's rows to the profile of one run.
import { median, sampleStandardDeviation } from 'simple-statistics';
import { groupBy, listWords, unique } from '../common/lists.js';
import { isFigure } from '../common/units.js';
import type { Incident, Reading, Series, TargetProfile } from '../profile/profile.js';
import type { Figures } from '../stats/statistic.js';
import type { Figure, Printed, Row } from './row.js';
import { unitOf } from './units.js';

/** The degrees of freedom assumed for an error that a harness reports, which usually rests on many samples. */
const STATED_FREEDOM = 30;
/** The ratio of a median's standard error to a mean's. */
const MEDIAN_ERROR = 1.253;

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
        const hasFailed = repeats.some(({ outcome }) => outcome === 'failed') || figures.some(isBroken);
        if (hasFailed || figures.length === 0)
          incidents.push({ kind: hasFailed ? 'failed' : 'skipped', name: own, count: 1 });
        if (hasFailed) continue;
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
 * Returns whether a figure shows that its benchmark failed. A negative time would otherwise pass as an improvement, and
 * so would the latency of a load test in which every request failed.
 */
function isBroken({ metric, unit, values }: Figure): boolean {
  if (metric === 'failed-requests' && values.every((share) => share >= 1)) return true;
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
  const error =
    values.length > 1
      ? {
          size: (MEDIAN_ERROR * sampleStandardDeviation(values)) / Math.sqrt(values.length),
          freedom: values.length - 1,
        }
      : stated >= 0 && isFigure(stated)
        ? { size: stated, freedom: first.freedom ?? STATED_FREEDOM }
        : undefined;
  const unit = isAsWritten ? first.unit : known.name;
  const reading: Reading = {
    count: values.length,
    measured: values.length,
    values: isMain ? { p50: value } : { mean: value },
    error,
  };
  if (isMain) {
    const rounding = repeats.reduce(
      (most, figure) => Math.max(most, (figure.rounding ?? 0) * factorOf(figure)),
      0,
    );
    if (rounding > 0 && isFigure(rounding)) reading.rounding = { p50: rounding };
    for (const [statistic, figure] of Object.entries(first.distribution ?? {}))
      addPrinted(reading, statistic as keyof Figures, figure, factorOf(first));
  }
  return {
    kind: 'benchmark',
    name,
    segment: null,
    until: null,
    main: isMain || undefined,
    unit,
    // A distribution always holds latencies, even if it names no unit.
    metric: first.metric ?? (unit === 'ns' || first.distribution ? 'time' : unit),
    better: first.better ?? known.better ?? 'lower',
    origin,
    readings: [reading],
  };
}

function addPrinted(
  reading: Reading,
  statistic: keyof Figures,
  { value, rounding = 0 }: Printed,
  factor: number,
): void {
  if (!isFigure(value * factor) || value < 0) return;
  reading.values[statistic] = tidy(value * factor);
  if (rounding > 0 && isFigure(rounding * factor)) (reading.rounding ??= {})[statistic] = rounding * factor;
}

/** Rounds away the floating-point error of a unit conversion, which would make 1.02 µs differ from 1020 ns. */
function tidy(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(14));
}
