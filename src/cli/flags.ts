// The flags that several commands share, and how their values are read.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { HARNESS_NAMES, harnessNamed } from '../common/harnesses.js';
import { parseDurationNs } from '../common/units.js';
import { FORMATS } from '../report/formats.js';

const LONGEST_DURATION_NS = 24 * 3600e9;

export function count(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number above zero.');
}

export function duration(text: string): number {
  const ns = parseDurationNs(text);
  if (ns && ns <= LONGEST_DURATION_NS) return ns;
  throw new InvalidArgumentError('Write it like 500ms, 10s or 2m, and at most 24h.');
}

const repeated = (value: string, before: string[] = []): string[] => [...before, value];

/** Adds the flags that every command which reads the config takes. */
export function configured(command: Command): Command {
  return command
    .option('--config <file>', 'the config (default: the nearest tailgate.yml)')
    .option('--env <name>', "one of the config's environments (default: ci or local)")
    .option('--set <key=value>', 'overrides a key of the config, such as measure.time=10s', repeated);
}

export const target = (): Option =>
  new Option(
    '--target <pattern>',
    'use only these targets, even if no change affects them; can be repeated',
  ).argParser(repeated);

export const format = (formats: readonly string[] = FORMATS): Option =>
  new Option(
    '--format <format>',
    "how to write the result (default: from --out's file extension, or terminal)",
  ).choices(formats);
export const out = (): Option => new Option('--out <file>', 'write the result to a file');

export const store = (): Option => new Option('--store <folder>', "overrides the config's baselines.store");
export const name = (): Option =>
  new Option('--name <name>', 'the "name" input of the GitHub Action step, if it has one');
export const branch = (): Option =>
  new Option(
    '--branch <branch>',
    'the branch whose history to use (default: the default branch, or with --save the current one)',
  );

export const inputFormat = (): Option =>
  new Option('--input-format <format>', "a harness's format (default: detected from the content)").argParser(
    (written) => {
      const known = harnessNamed(written);
      if (known) return known;
      throw new InvalidArgumentError(`Use one of ${HARNESS_NAMES.join(', ')}.`);
    },
  );

export const textOrJson = (): Option =>
  new Option('--format <format>', 'how to write the result')
    .choices(['terminal', 'json'])
    .default('terminal');

export function actionName(text: string): string {
  if (/^[\w.-]+\/[\w./-]+@[\w./-]+$/.test(text)) return text;
  throw new InvalidArgumentError('Write it like my-org/tailgate@v1.');
}
