// Reads the statistics of tinybench, which vitest runs. Times are in milliseconds.
import { z } from 'zod';
import { jsonNumber as number } from '../input.js';
import { distributionOf, latencyOf } from '../load.js';
import type { Figure, HarnessFormat, Row } from '../row.js';

/** The coarsest step of a usual clock, which is that of Windows. Apple's is 42 ns. */
const COARSEST_STEP_MS = 100e-6;
/** Timings that differ by less than this lie on one step, and differ only by rounding. */
const JITTER_MS = 2e-6;

/**
 * Returns the largest step that the clock may have. tinybench times each call by itself, so each percentile lies on a
 * step, and no step is larger than the gap between two of them.
 */
function clockStepOf(statistics: Record<string, unknown>): number {
  const timings = Object.entries(statistics)
    .flatMap(([key, value]) => (/^(min|median|p\d+)$/.test(key) && typeof value === 'number' ? value : []))
    .sort((a, b) => a - b);
  const gaps = timings.map((timing, at) => timing - (timings[at - 1] ?? 0));
  return Math.min(COARSEST_STEP_MS, ...gaps.filter((gap) => gap > JITTER_MS));
}

export function tinybenchFigure(
  statistics: Record<string, unknown> & { mean: number; sem?: number },
  samples: number | undefined,
): Figure {
  const { mean, sem } = statistics;
  const distribution = {
    ...distributionOf(Object.entries(statistics), clockStepOf(statistics) / 2),
    mean: { value: mean, error: sem },
  };
  return { ...latencyOf(distribution, 'ms', samples), error: sem };
}

const latency = z.looseObject({
  mean: number.default(NaN),
  sem: number.optional(),
  samplesCount: z.number().optional(),
});
const tasks = z.array(
  z.object({
    name: z.string(),
    result: z.object({ error: z.unknown().optional(), latency: latency.optional() }),
  }),
);

/** Reads a list of tasks, each with its name and its result, as the adapter hands them over. */
export const tinybench: HarnessFormat = {
  detect: (input) => input.hasKeys('name', 'result', 'latency', 'rme'),
  read: (input) =>
    input.json(tasks).map(({ name, result: { error, latency } }): Row => {
      if (error !== undefined || !latency) return { name, outcome: 'failed' };
      const rate = { metric: 'ops/s', unit: 'ops/ms', values: [1 / latency.mean] };
      return { name, figures: [tinybenchFigure(latency, latency.samplesCount), rate] };
    }),
};
