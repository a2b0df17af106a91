// Reads the JSON that JMH writes with `-rf json`.
import { z } from 'zod';
import { criticalValue } from '../../stats/estimate.js';
import { jsonNumber as number } from '../input.js';
import type { Figure, HarnessFormat } from '../row.js';

const metric = z.object({
  score: number,
  scoreError: number.optional(),
  scoreUnit: z.string(),
  rawData: z.array(z.array(z.unknown())).default([]),
});
const schema = z.array(
  z.object({
    benchmark: z.string(),
    mode: z.string().optional(),
    threads: z.number().optional(),
    params: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])).optional(),
    primaryMetric: metric,
    secondaryMetrics: z.record(z.string(), metric).default({}),
  }),
);
/** The probability in one tail of JMH's confidence interval. Its error is half of a 99.9% Student's t interval. */
const RISK = 0.0005;
const LARGE_FREEDOM = 10_000;

export function jmhName(benchmark: string, params: Record<string, unknown> = {}): string {
  return [
    benchmark,
    ...Object.entries(params)
      .map(([key, value]) => `${key}=${String(value)}`)
      .sort(),
  ].join(' ');
}

export function jmhGroup(mode = '', threads = 1): string {
  return threads > 1 ? `${mode}, ${threads} threads` : mode;
}

/** Returns a figure as a secondary metric. Lower is better for a profiler's rates, such as the allocation rate. */
export function jmhSecondary(label: string, figure: Figure): Figure {
  return {
    ...figure,
    metric: label.replace(/^·/, ''),
    better: figure.unit.startsWith('ops/') ? 'higher' : 'lower',
  };
}

/** Converts the error that JMH reports for a number of iterations to a standard error. */
export function jmhError(scoreError: number, iterations: number): Pick<Figure, 'error' | 'freedom'> {
  const freedom = iterations > 1 ? iterations - 1 : undefined;
  return { error: scoreError / criticalValue(RISK, freedom ?? LARGE_FREEDOM), freedom };
}

function figureOf({ score, scoreError = NaN, scoreUnit, rawData }: z.infer<typeof metric>): Figure {
  return { unit: scoreUnit, values: [score], ...jmhError(scoreError, rawData.flat().length) };
}

export const jmh: HarnessFormat = {
  detect: (input) => input.hasKeys('jmhVersion') || input.hasKeys('primaryMetric'),
  read: (input) =>
    input.json(schema).map(({ benchmark, mode, threads, params, primaryMetric, secondaryMetrics }) => ({
      name: jmhName(benchmark, params),
      group: jmhGroup(mode, threads),
      figures: [
        figureOf(primaryMetric),
        ...Object.entries(secondaryMetrics).map(([label, own]) => jmhSecondary(label, figureOf(own))),
      ],
    })),
};
