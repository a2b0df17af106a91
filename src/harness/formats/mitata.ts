// Reads the JSON of mitata's `run({ format: 'json' })`. Times are in nanoseconds.
import { z } from 'zod';
import { jsonNumber as number } from '../input.js';
import type { HarnessFormat, Row } from '../row.js';

const run = z.object({
  name: z.string(),
  error: z.unknown().optional(),
  stats: z.object({ avg: number, heap: z.object({ avg: number }).optional() }).optional(),
});
const schema = z.object({ benchmarks: z.array(z.object({ runs: z.array(run) })) });

export const mitata: HarnessFormat = {
  givesMeans: true,
  detect: (input) => input.hasKeys('benchmarks', 'runs', 'alias', 'layout'),
  read: (input) =>
    input
      .json(schema)
      .benchmarks.flatMap(({ runs }) => runs)
      .map(({ name, error, stats }): Row => {
        if (error !== undefined || !stats) return { name, outcome: 'failed' };
        // The percentiles are left out, because they are of batches for any call under 65 µs.
        const heap = stats.heap ? [{ metric: 'heap', unit: 'B/op', values: [stats.heap.avg] }] : [];
        return { name, figures: [{ unit: 'ns', values: [stats.avg] }, ...heap] };
      }),
};
