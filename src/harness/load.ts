// Helpers that the formats of load generators share, such as k6, wrk and vegeta.
import { isPercentile, type Statistic } from '../stats/statistic.js';
import type { Input } from './input.js';
import type { Figure, Printed } from './row.js';

export type Distribution = NonNullable<Figure['distribution']>;

/** Returns the statistic for a percentage such as 99.900, if Tailgate has one. */
export function percentileAt(percent: number): Statistic | undefined {
  const name = `p${percent}` as Statistic;
  return isPercentile(name) ? name : undefined;
}

/** Returns a load test's latency as a main figure. The mean is used if there is no median. */
export function latencyOf({ p50, ...distribution }: Distribution, unit: string): Figure {
  const { value = NaN, rounding }: Partial<Printed> = p50 ?? distribution.mean ?? {};
  return { unit, values: [value], rounding, distribution, better: 'lower' };
}

export function throughputOf(perSecond: number): Figure {
  return { metric: 'throughput', unit: 'req/s', values: [perSecond] };
}

export function failuresOf(share: number, metric = 'failed-requests'): Figure {
  return { metric, unit: 'share', values: [share], better: 'lower' };
}

/** Warns if the output has no p99 for the default threshold to gate. `advice` says how to make the tool print it. */
export function noteMissingTail(input: Input, { p50, p99 }: Distribution, advice: string): void {
  if (p99) return;
  const median = p50 ? '' : ', and its mean stands in for p50';
  input.notes.add(`The output of ${input.format} has no p99, so that is not gated${median}. ${advice}`);
}
