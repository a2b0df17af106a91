// Reads the JSON of nanobench's `templates::json()`.
import { z } from 'zod';
import { jsonNumber as number } from '../input.js';
import type { HarnessFormat } from '../row.js';

const schema = z.object({
  results: z.array(
    z.looseObject({
      title: z.string().default(''),
      name: z.string(),
      batch: z.number().positive().default(1),
      complexityN: z.number().default(-1),
      epochs: z.number().default(1),
      'median(elapsed)': number,
      'medianAbsolutePercentError(elapsed)': number.default(NaN),
    }),
  ),
});
const COUNTERS = {
  instructions: 'instructions',
  cpucycles: 'cycles',
  branchinstructions: 'branches',
  branchmisses: 'branch-misses',
};
/**
 * The factor that converts a median absolute deviation, divided by √n, to the median's standard error. It assumes
 * normally distributed noise.
 */
const DEVIATION_TO_ERROR = 1.858;

export const nanobench: HarnessFormat = {
  detect: (input) => input.hasKeys('median(elapsed)'),
  read: (input) =>
    input.json(schema).results.map((result) => {
      const { name, title, batch, complexityN, epochs } = result;
      // The JSON has figures for a whole batch. They are divided by the batch size to match nanobench's own table.
      const seconds = result['median(elapsed)'] / batch;
      const error =
        (seconds * result['medianAbsolutePercentError(elapsed)'] * DEVIATION_TO_ERROR) / Math.sqrt(epochs);
      // nanobench writes 0 for a hardware counter that it cannot read.
      const counters = Object.entries(COUNTERS).map(([key, metric]) => ({
        metric,
        unit: '',
        values: [Number(result[`median(${key})`]) / batch || NaN],
      }));
      return {
        name: complexityN > 0 ? `${name}/${complexityN}` : name,
        group: title,
        figures: [
          { unit: 's', values: [seconds], ...(epochs >= 2 && { error, freedom: epochs - 1 }) },
          ...counters,
        ],
      };
    }),
};
