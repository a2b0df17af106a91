// The JSON of `vitest bench --outputJson`. Its times are in milliseconds.
import { z } from 'zod';
import { jsonNumber as number } from '../input.js';
import type { HarnessFormat, Row } from '../row.js';

const benchmark = z.object({
  name: z.string(),
  mean: number.default(NaN),
  median: number.optional(),
  hz: number.default(NaN),
  sem: number.optional(),
});
const schema = z.object({
  files: z.array(
    z.object({ groups: z.array(z.object({ fullName: z.string(), benchmarks: z.array(benchmark) })) }),
  ),
});

export const vitest: HarnessFormat = {
  detect: (input) => input.hasKeys('files', 'filepath', 'groups'),
  read: (input) =>
    input.json(schema).files.flatMap(({ groups }) =>
      groups.flatMap(({ fullName, benchmarks }) => {
        // The file is named from the top of the project here. Its `filepath` differs between the sides.
        const [file, ...suites] = fullName.split(' > ');
        return benchmarks.map(({ name, mean, median = mean, hz, sem }): Row => ({
          name: [...suites, name].join(' > '),
          group: file,
          figures: [
            { unit: 'ms', values: [median], error: sem },
            { metric: 'ops/s', unit: 'ops/s', values: [hz] },
          ],
        }));
      }),
    ),
};
