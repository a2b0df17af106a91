// The JSON of nanobench's `templates::json()`.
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
/** For normal noise, this turns the median absolute deviation of one sample into the standard error of the median. */
const DEVIATION_TO_ERROR = 1.858;

export const nanobench: HarnessFormat = {
  detect: (input) => input.hasKeys('median(elapsed)'),
  read: (input) =>
    input.json(schema).results.map((result) => {
      const { name, title, batch, complexityN, epochs } = result;
      // Its figures are for a whole batch, and its own table shows them for one unit of that.
      const seconds = result['median(elapsed)'] / batch;
      const error =
        (seconds * result['medianAbsolutePercentError(elapsed)'] * DEVIATION_TO_ERROR) / Math.sqrt(epochs);
      // Where it cannot count, it writes 0.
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
