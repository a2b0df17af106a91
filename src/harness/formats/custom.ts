// Reads the custom JSON format of github-action-benchmark.
import { z } from 'zod';
import { NUMBER, Z_95, numberOf } from '../numbers.js';
import type { Better, Figure, HarnessFormat } from '../row.js';

export const customEntry = z.object({
  name: z.string(),
  unit: z.string(),
  value: z.union([z.number(), z.string().transform((text) => numberOf(text)), z.null().transform(() => NaN)]),
  range: z.union([z.string(), z.number()]).nullish(),
});

export function figureOfEntry(
  { unit, value, range }: z.infer<typeof customEntry>,
  better: Better | undefined,
): Figure {
  const [, size, percent] =
    new RegExp(String.raw`(${NUMBER})\s*(%?)`).exec(String(range ?? '').replace('+/-', '')) ?? [];
  return {
    unit,
    values: [value],
    error: (Math.abs(numberOf(size)) * (percent ? value / 100 : 1)) / Z_95,
    better,
  };
}

/** Returns the custom format. If `better` is not given, each unit must say whether lower or higher is better. */
export function custom(better?: Better): HarnessFormat {
  return {
    detect: (input) => !better && input.hasKeys('name') && (input.hasKeys('unit') || input.hasKeys('value')),
    read: (input) =>
      input
        .json(z.array(customEntry))
        .map((entry) => ({ name: entry.name, figures: [figureOfEntry(entry, better)] })),
  };
}
