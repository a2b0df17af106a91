// Collects each run's figure of the results that have no transactions to show, such as a harness's benchmarks.
import { valuesOf } from '../analysis/figures.js';
import type { Result } from '../analysis/result.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import type { Detail } from './detail.js';

export function hasOnlyRuns({ kind }: Result): boolean {
  return kind === 'benchmark' || kind === 'process';
}

export function runsOf(
  sides: { base?: TargetProfile; head?: TargetProfile },
  results: Result[],
): Detail['runs'] {
  const own = results.filter(
    (result) =>
      hasOnlyRuns(result) &&
      result.budget === undefined &&
      (result.gated || ['p50', 'p99', 'mean'].includes(result.statistic)),
  );
  const keyOf = ({ name, metric }: Series | Result): string => `${name}\0${metric}`;
  const [before, after] = [sides.base, sides.head].map(
    (side) => new Map(side?.series.filter(hasSeveral).map((series) => [keyOf(series), series])),
  );
  const all = own.flatMap((result) => {
    const { name, metric, statistic } = result;
    const [base = [], head = []] = [before, after].map((side) => figuresOf(side?.get(keyOf(result)), result));
    return base.length + head.length > 0 ? { name, metric, statistic, base, head } : [];
  });
  return all.length > 0 ? all : undefined;
}

/** A single figure is in its result already, and a large suite has no memory to spare for a copy. */
function hasSeveral({ readings }: Series): boolean {
  return readings.length > 1 || readings[0]?.repeats !== undefined;
}

/** A saved file is one run, so its repeats are given instead. They are those of its main statistic. */
function figuresOf(series: Series | undefined, { statistic }: Result): number[] {
  const [only, second] = series?.readings ?? [];
  const isMain = statistic === (series?.main ? 'p50' : 'mean');
  return (!second && isMain ? only?.repeats : undefined) ?? valuesOf(series, statistic);
}
