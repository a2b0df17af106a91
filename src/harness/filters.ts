// Rewrites the user's command so that a harness runs only some of its benchmarks.
import type { Harness } from '../common/harnesses.js';
import { unique } from '../common/lists.js';
import { WORD, simpleCommandOf } from '../common/shell.js';
import type { Environment } from '../system/environment.js';
import { quote } from '../system/process.js';

export interface Filtered {
  run: string;
  env?: Environment;
}

/** Returns a command that runs the named benchmarks and possibly others, or undefined if no filter can be added. */
type Filter = (run: string, names: string[]) => Filtered | undefined;

const GO_FLAG = new RegExp(String.raw`(?<=\s)--?(test\.|)bench(?:=| +)${WORD}`, 'g');
const GOOGLE_FLAG = new RegExp(String.raw`(?<=\s)--benchmark_filter=${WORD}`, 'g');

const escaped = (name: string): string => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const anyOf = (names: string[]): string => `^(${names.map(escaped).join('|')})$`;

/** Go matches each slash-separated part of a name separately, and appends the number of CPUs to the last part. */
const go: Filter = (run, names) => {
  const patternOf = (name: string): string =>
    name
      .split('/')
      .map((part, at, all) => anyOf(at === all.length - 1 ? [part, part.replace(/-\d+$/, '')] : [part]))
      .join('/');
  const filtered = run.replace(
    GO_FLAG,
    (_flag, prefix: string) => `-${prefix}bench ${quote([names.map(patternOf).join('|')])}`,
  );
  return filtered === run ? undefined : { run: filtered };
};

const googleBenchmark: Filter = (run, names) => ({
  run: run.replace(GOOGLE_FLAG, () => `--benchmark_filter=${quote([anyOf(names)])}`),
  env: { BENCHMARK_FILTER: anyOf(names) },
});

/** Filters by function name only, because a test's parameters may contain words that -k would take for operators. */
const pytest: Filter = (run, names) => {
  const functions = new Set(names.map((name) => name.replace(/\[.*/s, '').split('::').at(-1)));
  return {
    run: `export PYTEST_ADDOPTS="$PYTEST_ADDOPTS "${quote([quote(['-k', [...functions].join(' or ')])])}\n${run}`,
  };
};

/** Appends arguments for the harness to a simple command. Cargo needs "--" before them. */
function withArguments(run: string, words: string[]): Filtered | undefined {
  const command = simpleCommandOf(run);
  if (command === undefined) return undefined;
  const separator = /\bcargo\b/.test(command) && !/ --( |$)/.test(command) ? ['--'] : [];
  return { run: `${command} ${quote([...separator, ...words])}${run.slice(command.length)}` };
}

const FILTERS: Partial<Record<Harness, Filter>> = {
  go,
  'google-benchmark': googleBenchmark,
  'pytest-benchmark': pytest,
  criterion: (run, names) => withArguments(run, [anyOf(names)]),
  libtest: withArguments,
  // JMH matches a benchmark's method, and runs it with all its parameters.
  jmh: (run, names) => withArguments(run, [anyOf(unique(names.map((name) => name.split(' ')[0] ?? '')))]),
  // Divan matches a filter against a path that starts with the crate's name and has no thread count at its end.
  divan: (run, names) =>
    withArguments(
      run,
      names.map((name) => `::${escaped(name.replace(/::t=\d+$/, ''))}$`),
    ),
};

/** Returns the command that runs the benchmarks with these names. */
export function filterCommand(
  format: string | undefined,
  run: string,
  names: string[],
): Filtered | undefined {
  return FILTERS[format as Harness]?.(run, names);
}
