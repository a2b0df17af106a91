// Reads k6's summary, as `--summary-export` writes it or as `handleSummary` receives it. Times are in milliseconds.
import { z } from 'zod';
import {
  failuresOf,
  latencyOf,
  noteMissingTail,
  percentileAt,
  throughputOf,
  type Distribution,
} from '../load.js';
import type { Figure, HarnessFormat, Row } from '../row.js';

const entries = z.record(z.string(), z.unknown());
/** A metric has `values` and `contains` only in handleSummary's data. The export puts the values directly in the metric. */
const metric = z.looseObject({ contains: z.string().optional(), values: entries.optional() });
const schema = z.object({ metrics: z.record(z.string(), metric) });

type Values = Partial<Record<string, number>>;

const REQUESTS = /^(http_req|grpc_req)_duration\b|^ws_(connecting|ping)\b/;
/** Matches metrics that time part of a request or include a script's sleeps. They are shown, but not gated by default. */
const DETAILS = /^(http_req_|iteration_duration|group_duration|ws_session_duration)/;
const NAMED = { med: 'p50', avg: 'mean', min: 'min', max: 'max' } as const;

export const k6: HarnessFormat = {
  detect: (input) =>
    input.hasKeys('metrics') &&
    ['root_group', 'iteration_duration', 'http_req_duration'].some((key) => input.hasKeys(key)),
  read(input) {
    const metrics = Object.entries(input.json(schema).metrics)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, each]) => {
        const numbers = Object.entries(each.values ?? each).filter(
          ([, value]) => typeof value === 'number' || value === null,
        );
        const values: Values = Object.fromEntries(numbers.map(([key, value]) => [key, Number(value ?? NaN)]));
        return {
          name,
          values,
          isTime: each.contains === 'time' || REQUESTS.test(name) || DETAILS.test(name),
        };
      });
    const valuesOf = (wanted: string): Values => metrics.find(({ name }) => name === wanted)?.values ?? {};
    const trends = metrics.filter(({ values }) =>
      Object.keys(values).some((key) => /^(med|avg|p\()/.test(key)),
    );
    const own = trends.filter(({ name, isTime }) => REQUESTS.test(name) || (isTime && !DETAILS.test(name)));
    const gated = own.length > 0 ? own : trends.filter(({ name }) => name === 'iteration_duration');

    const rows = gated.map(({ name, values }): Row => {
      // A script that throws before its first request leaves durations of zero, and exits with 0.
      if (/_req_duration$/.test(name) && (values.max ?? values.avg) === 0) return { name, outcome: 'failed' };
      noteMissingTail(
        input,
        distributionOf(values),
        "Give k6 the flag --summary-trend-stats 'avg,med,p(95),p(99),max'.",
      );
      return { name, figures: [latencyOf(distributionOf(values), 'ms')] };
    });
    const others = trends
      .filter((trend) => !gated.includes(trend))
      .map(({ name, values, isTime }): Figure => ({
        metric: name,
        unit: isTime ? 'ms' : '',
        values: [values.med ?? values.avg ?? NaN],
      }));
    // A k6 rate metric is the fraction of its samples that were true, which k6 calls passes.
    const shareOf = (name: string): number => valuesOf(name).rate ?? valuesOf(name).value ?? NaN;
    const rate = ['http_reqs', 'grpc_reqs', 'iterations']
      .map((name) => valuesOf(name).rate)
      .find((each) => each !== undefined);
    const checks = valuesOf('checks');
    const whole = [
      throughputOf(rate ?? NaN),
      failuresOf(shareOf('http_req_failed')),
      failuresOf((checks.fails ?? NaN) / ((checks.fails ?? 0) + (checks.passes ?? 0)), 'failed-checks'),
    ];
    // Figures for the whole test, such as throughput, are attached to the row of request durations.
    const first = rows.find(({ name }) => /_req_duration$/.test(name)) ?? rows[0];
    if (first)
      first.figures = [
        ...(first.figures ?? []),
        ...whole.filter(({ values }) => !values.some(Number.isNaN)),
        ...others,
      ];
    return rows;
  },
};

function distributionOf(values: Values): Distribution {
  const distribution: Distribution = {};
  for (const [key, value = NaN] of Object.entries(values)) {
    const statistic = Object.hasOwn(NAMED, key)
      ? NAMED[key as keyof typeof NAMED]
      : percentileAt(Number(/^p\((.+)\)$/.exec(key)?.[1]));
    if (statistic) distribution[statistic] = { value };
  }
  return distribution;
}
