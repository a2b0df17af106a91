// Reads the JSON that pytest writes with `--benchmark-json`.
import { z } from 'zod';
import { jsonNumber as number } from '../input.js';
import { tailOf } from '../load.js';
import type { HarnessFormat } from '../row.js';

const schema = z.object({
  benchmarks: z.array(
    z.object({
      name: z.string(),
      /** The test's name, including its file and its parameters. */
      fullname: z.string().optional(),
      stats: z.object({
        median: number.optional(),
        mean: number,
        stddev: number.default(NaN),
        rounds: z.number().default(1),
        /** The number of calls in a round, and the mean time of a call in each round. */
        iterations: z.number().optional(),
        data: z.custom<number[]>(Array.isArray).default([]),
      }),
    }),
  ),
});

export const pytestBenchmark: HarnessFormat = {
  detect: (input) => input.hasKeys('benchmarks', 'stats', 'mean') || input.hasKeys('machine_info'),
  read: (input) =>
    input
      .json(schema)
      .benchmarks.map(
        ({ name, fullname = name, stats: { mean, median = mean, stddev, rounds, iterations, data } }) => ({
          name: fullname,
          figures: [
            {
              unit: 's',
              values: [median],
              error: rounds > 1 ? stddev / Math.sqrt(rounds) : undefined,
              ...tailOf(iterations === 1 ? data : []),
            },
            { metric: 'ops/s', unit: 'ops/s', values: [1 / mean] },
          ],
        }),
      ),
};
