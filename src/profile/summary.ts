import { median } from 'simple-statistics';
import { sum } from '../common/lists.js';
import { curveOf, quantile } from '../stats/histogram.js';
import { STATISTICS, eachPercentile, type Figures } from '../stats/statistic.js';
import type { Series } from './profile.js';
import { readingsOf } from './series.js';

/** Returns the median run's figure for each statistic that the series has. */
export function typicalFigures(series: Series): Figures {
  const figures = STATISTICS.flatMap((statistic) => {
    const all = readingsOf(series).flatMap(({ values }) => values[statistic] ?? []);
    return all.length > 0 ? [[statistic, median(all)] as const] : [];
  });
  return Object.fromEntries(figures);
}

/** Returns the figures of a series of times over all its runs together. They are empty if every pass was warm-up. */
export function pooledFigures(series: Series, clockStepNs: number): Figures {
  // A harness gives figures rather than single times, so the median across runs is used.
  if (series.kind === 'benchmark') return series.main ? typicalFigures(series) : {};
  const runs = readingsOf(series)
    .filter(({ measured }) => measured > 0)
    .map(({ measured, values: { min = 0, mean = 0, stddev = 0, max = 0 } }) => ({
      measured,
      min,
      mean,
      stddev,
      max,
    }));
  if (runs.length === 0) return {};
  const total = sum(runs.map(({ measured }) => measured));
  const mean = sum(runs.map((run) => run.mean * run.measured)) / total;
  const squares = sum(
    runs.map((run) => (run.measured - 1) * run.stddev ** 2 + run.measured * (run.mean - mean) ** 2),
  );
  const min = runs.reduce((least, run) => Math.min(least, run.min), Infinity);
  const max = runs.reduce((most, run) => Math.max(most, run.max), 0);
  const curve = curveOf(series.histogram ?? [], clockStepNs);
  return {
    min,
    mean,
    stddev: Math.sqrt(squares / Math.max(1, total - 1)),
    ...(curve.length > 0 &&
      eachPercentile(total, (rank) => Math.min(Math.max(quantile(curve, rank), min), max))),
    max,
  };
}
