// Reads the JSON of `vitest bench --outputJson`. Times are in milliseconds.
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
        // `fullName` has the file's path relative to the project, whereas `filepath` differs between base and head.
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
