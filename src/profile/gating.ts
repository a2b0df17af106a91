// Says which statistics a series has, and which gate applies to each. `decide` asks here, and so need not know what kind
// of target a series comes from.
import type { GateSubject } from '../config/gates.js';
import {
  FAILURE_METRICS,
  FAILURE_THRESHOLD,
  OPEN,
  isStatistic,
  type BudgetSet,
  type Threshold,
  type ThresholdSet,
} from '../config/limits.js';
import { STATISTICS, percentileIn, statisticsIn, type Statistic } from '../stats/statistic.js';
import type { Series } from './profile.js';
import { isCounter, readingsOf } from './series.js';

export function subjectOf({
  name,
  segment,
  nested,
  metric,
  category,
  branchOf,
}: Series): GateSubject & { metric: string } {
  return {
    name,
    segment,
    metric,
    category: category?.name,
    branchOf,
    gatedByDefault: segment === null && !nested,
  };
}

/**
 * Returns the name of a result's metric. For a counter's percentile it includes the
 * percentile, as in `page-faults.p99`.
 */
export function metricOf(series: Series, statistic: Statistic): string {
  const isPercentile =
    series.kind !== 'benchmark' && statistic !== 'mean' && isCounter(series) && series.metric !== OPEN;
  return isPercentile ? `${series.metric}.${statistic}` : series.metric;
}

/** Returns the threshold for one of a series' keys, or undefined if it is not gated. */
export function thresholdOf(series: Series, key: string, thresholds: ThresholdSet): Threshold | undefined {
  const { kind, name, metric, main, better } = series;
  // A key may name a load test's own latency, as in `pay_latency: 5%`. It then gates the median and the tail.
  const isNamed = main && (key === 'p50' || key === 'p99') && !isStatistic(name);
  const own = isNamed && Object.hasOwn(thresholds, name) ? name : key;
  if (Object.hasOwn(thresholds, own)) return thresholds[own] ?? undefined;
  if (kind !== 'benchmark' || main) return undefined;
  if (FAILURE_METRICS.includes(metric)) return FAILURE_THRESHOLD;
  // A metric such as `p99-ns` takes its percentile's threshold. A floor is a time, and the metric's unit is free text.
  const percentile = better === 'higher' ? undefined : percentileIn(metric);
  const ofPercentile = percentile && thresholds[percentile];
  return ofPercentile ? { ...ofPercentile, floor: undefined } : undefined;
}

/** Returns the statistics to judge of a series, given its runs on each side. */
export function statisticsOf(
  { series, base, head }: { series: Series; base?: Series; head?: Series },
  thresholds: ThresholdSet,
  budgets: BudgetSet,
): readonly Statistic[] {
  const { kind, metric, main } = series;
  if (kind !== 'benchmark') {
    const isGated = (key: string): boolean => Boolean(thresholds[key]) || budgets[key] !== undefined;
    if (metric === 'time')
      return isGated('p99.99')
        ? STATISTICS
        : statisticsIn(readingsOf(head ?? base).map(({ values }) => values));
    if (metric === 'peak-memory') return ['max'];
    return ['mean', ...STATISTICS.filter((statistic) => isGated(`${metric}.${statistic}`))];
  }
  if (!main) return ['mean'];
  const given = [base, head].flatMap((side) => Object.keys(side?.readings.find(Boolean)?.values ?? {}));
  if (given.every((statistic) => statistic === 'p50')) return ['p50'];
  return STATISTICS.filter((statistic) => given.includes(statistic));
}
