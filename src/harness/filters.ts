// How to make each harness run only some of its benchmarks, given the user's own command.
import type { Harness } from '../common/harnesses.js';
import { WORD, simpleCommandOf } from '../common/shell.js';
import type { Environment } from '../system/environment.js';
import { quote } from '../system/process.js';

export interface Filtered {
  run: string;
  env?: Environment;
}

/** It is undefined where the command leaves no place for a filter. It may let more through than was asked for. */
type Filter = (run: string, names: string[], iterations?: number) => Filtered | undefined;

const GO_FLAG = new RegExp(String.raw`(?<=\s)--?(test\.|)bench(?:=| +)${WORD}`, 'g');
const GOOGLE_FLAG = new RegExp(String.raw`(?<=\s)--benchmark_filter=${WORD}`, 'g');

const escaped = (name: string): string => name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
const anyOf = (names: string[]): string => `^(${names.map(escaped).join('|')})$`;

/** Go matches each part of a name by itself, and adds the number of CPUs to the last. */
const go: Filter = (run, names, iterations) => {
  const patternOf = (name: string): string =>
    name
      .split('/')
      .map((part, at, all) => anyOf(at === all.length - 1 ? [part, part.replace(/-\d+$/, '')] : [part]))
      .join('/');
  const filtered = run.replace(GO_FLAG, (_flag, prefix: string) => {
    const time = iterations && !run.includes('benchtime') ? ` -${prefix}benchtime=${iterations}x` : '';
    return `-${prefix}bench ${quote([names.map(patternOf).join('|')])}${time}`;
  });
  return filtered === run ? undefined : { run: filtered };
};

/** Says whether Go times each benchmark over a tenth of a second or more. A count, such as `100x`, may take far less. */
export function goTimesLongBatches(run: string): boolean {
  return (
    !run.includes('benchtime') ||
    /benchtime[= ]+["']?([1-9]\d{2,}ms|0?\.[1-9]\d*s|[1-9][\d.]*[smh]\b)/.test(run)
  );
}

const googleBenchmark: Filter = (run, names) => ({
  run: run.replace(GOOGLE_FLAG, () => `--benchmark_filter=${quote([anyOf(names)])}`),
  env: { BENCHMARK_FILTER: anyOf(names) },
});

/** A name is a path, and then a function with its parameters, which may hold what -k would take for operators. */
const pytest: Filter = (run, names) => {
  const functions = new Set(names.map((name) => name.replace(/\[.*/s, '').split('::').at(-1)));
  return {
    run: `export PYTEST_ADDOPTS="$PYTEST_ADDOPTS "${quote([quote(['-k', [...functions].join(' or ')])])}\n${run}`,
  };
};

/** Cargo hands what follows "--" to the harness. */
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
  // Its filter is matched against a path that starts with the crate, and ends before a count of threads.
  divan: (run, names) =>
    withArguments(
      run,
      names.map((name) => `::${escaped(name.replace(/::t=\d+$/, ''))}$`),
    ),
};

/** Returns the command that runs the benchmarks with these names. Go also takes `iterations`, unless the command has its own. */
export function filterCommand(
  format: string | undefined,
  run: string,
  names: string[],
  iterations?: number,
): Filtered | undefined {
  return FILTERS[format as Harness]?.(run, names, iterations);
}
