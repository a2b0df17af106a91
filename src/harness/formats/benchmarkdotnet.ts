// The JSON of BenchmarkDotNet's exporters.
import { z } from 'zod';
import { jsonNumber as number } from '../input.js';
import type { HarnessFormat } from '../row.js';

const schema = z.object({
  Benchmarks: z.array(
    z.object({
      /** It has the parameters. */
      FullName: z.string(),
      DisplayInfo: z.string().default(''),
      /** Null for a benchmark that threw. */
      Statistics: z.object({ Mean: number, StandardError: number.optional() }).nullish(),
      Memory: z.object({ BytesAllocatedPerOperation: number.optional() }).nullish(),
    }),
  ),
});

export const benchmarkDotNet: HarnessFormat = {
  detect: (input) => input.hasKeys('HostEnvironmentInfo') || input.hasKeys('Benchmarks', 'FullName'),
  read: (input) =>
    input
      .json(schema)
      .Benchmarks.map(({ FullName: name, DisplayInfo: display, Statistics: statistics, Memory: memory }) => {
        // The job, such as a runtime. Its generated id differs from run to run.
        const group = /: (.*?)(?: \[.*)?$/s.exec(display)?.[1]?.replace(/^Job-[A-Z]{6}/, '');
        const time = { unit: 'ns', values: [statistics?.Mean ?? NaN], error: statistics?.StandardError };
        return {
          name,
          group,
          figures: [
            time,
            { metric: 'allocated', unit: 'B/op', values: [memory?.BytesAllocatedPerOperation ?? NaN] },
          ],
        };
      }),
};
