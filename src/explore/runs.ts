// Collects each run's figure of the results that have no transactions to show, such as a harness's benchmarks.
import { valuesOf } from '../analysis/figures.js';
import type { Result } from '../analysis/result.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import type { Detail } from './detail.js';

export function runsOf(
  sides: { base?: TargetProfile; head?: TargetProfile },
  results: Result[],
): Detail['runs'] {
  const own = results.filter(
    ({ kind, budget, statistic, gated }) =>
      (kind === 'benchmark' || kind === 'process') &&
      budget === undefined &&
      (gated || statistic === 'p50' || statistic === 'p99' || statistic === 'mean'),
  );
  if (own.length === 0) return undefined;
  const keyOf = ({ name, metric }: Series | Result): string => `${name}\0${metric}`;
  const [before, after] = [sides.base, sides.head].map(
    (side) => new Map(side?.series.map((series) => [keyOf(series), series])),
  );
  return own.map((result) => {
    const { name, metric, statistic } = result;
    const [base = [], head = []] = [before, after].map((side) => figuresOf(side?.get(keyOf(result)), result));
    return { name, metric, statistic, base, head };
  });
}

/** A saved file is one run, so its repeats are given instead. They are those of its main statistic. */
function figuresOf(series: Series | undefined, { statistic }: Result): number[] {
  const [only, second] = series?.readings ?? [];
  const isMain = statistic === (series?.main ? 'p50' : 'mean');
  return (!second && isMain ? only?.repeats : undefined) ?? valuesOf(series, statistic);
}
