// The schema of an entry under `checks`.
import { z } from 'zod';
import { CHECK_FORMATS, GATED_FIGURES, SEVERITY_OF, TEST_FORMATS } from '../common/checks.js';
import { surroundings } from './target.js';
import {
  isMap,
  keys,
  listOf,
  percentOrOff,
  positiveDurationNs,
  text,
  wholeNumber,
  writtenAs,
} from './values.js';

/** The key under which a check's threshold or floor is stored when it names no figure. */
export const ANY_FIGURE = '*';

const byFigure = writtenAs(
  z.preprocess(
    (value) => (isMap(value) ? value : { [ANY_FIGURE]: value }),
    z.record(z.string(), percentOrOff),
  ),
  (map) => ({ anyOf: [map, map.additionalProperties] }),
);

export const check = keys({
  run: text.optional().describe('The shell command to run. It is optional only for the format `size`.'),
  format: z.enum(CHECK_FORMATS).describe("The format of the command's output."),
  output: listOf(text)
    .default([])
    .describe("The files or globs to read results from. By default, the command's output is read."),
  ...surroundings,
  timeout: positiveDurationNs.prefault('1h').describe('The longest that the command may take.'),
  repeat: wholeNumber(1, 1000)
    .default(1)
    .describe('How many times to run the tests, to tell flaky tests from broken ones.'),
  level: z
    .enum(Object.keys(SEVERITY_OF))
    .transform((word) => SEVERITY_OF[word])
    .optional()
    .describe(
      'The lowest severity that fails the check. By default `warning` for `sarif` and `cargo`, and otherwise any.',
    ),
  allow: listOf(text)
    .default([])
    .describe('Findings to allow, by text in their message, rule, file or reproducer. `*` matches any text.'),
  threshold: byFigure
    .default({})
    .describe(
      'How much worse a figure may get: one percentage, or a map by figure. By default, `0%` for coverage and kill rate, and `5%` for bytes.',
    ),
  floor: byFigure
    .default({})
    .describe('The lowest coverage or kill rate that passes, whatever the base has.'),
}).superRefine(({ run, format, output, repeat, threshold, floor }, context) => {
  const refuse = (message: string, ...path: string[]): void =>
    context.addIssue({ code: 'custom', path, message });
  if (run === undefined && format !== 'size') refuse('is required', 'run');
  if (output.length === 0 && format === 'size')
    refuse('is required, and names the files whose size is measured', 'output');
  if (repeat > 1 && !TEST_FORMATS.includes(format))
    refuse(`applies only to the formats ${TEST_FORMATS.join(' and ')}`, 'repeat');
  for (const [key, limits] of Object.entries({ threshold, floor })) {
    const known = (key === 'floor' && format === 'size' ? undefined : GATED_FIGURES[format]) ?? [];
    for (const name of Object.keys(limits))
      if (known.length === 0) refuse(`does not apply to ${format}`, key);
      else if (name !== ANY_FIGURE && !known.includes(name))
        refuse(`is not a figure. Use ${known.join(' or ')}`, key, name);
  }
});

/** The settings that decide whether a check's findings and figures pass. */
export type CheckRules = Pick<
  z.output<typeof check>,
  'format' | 'repeat' | 'level' | 'allow' | 'threshold' | 'floor'
>;
