// Reads what `cargo test` prints, with or without --quiet and --nocapture.
import { suiteNamedBy } from '../../harness/cargo.js';
import type { Input } from '../../harness/input.js';
import { WHOLE_SUITE, firstLine, type CheckFormat, type CheckReading, type Test } from '../format.js';

const SUMMARY = /^test result: \w+\. (\d{1,15}) passed; (\d{1,15}) failed;/;

export const libtest: CheckFormat = {
  readsStandardError: true,
  read(inputs) {
    const suites = inputs.flatMap(suitesIn);
    const stoppedEarly = inputs.some(
      ({ text }) => /^error: test failed, to rerun/m.test(text) && !/^error: \d+ targets? failed/m.test(text),
    );
    return {
      tests: suites.flatMap(({ tests = [] }) => tests),
      unnamedPasses: suites.reduce((total, { unnamedPasses = 0 }) => total + unnamedPasses, 0),
      warnings: stoppedEarly
        ? ['Cargo stopped at the first suite that failed, so any after it did not run. Add --no-fail-fast.']
        : [],
    };
  },
};

function suitesIn(input: Input): CheckReading[] {
  const suites: { title: string; start: number; lines: string[]; hasEnded: boolean }[] = [];
  let title = '';
  /** True if the latest suite has started but not passed, and Cargo has not yet reported its failure. */
  let isSuspect = false;
  for (const [start, written] of input.lines.entries()) {
    const line = written.trimEnd();
    const [heading, last] = [suiteNamedBy(line), suites.at(-1)];
    const [isStart, isBlame] = [
      /^running \d+ tests?$/.test(line),
      line.startsWith('error: test failed, to rerun'),
    ];
    if (heading !== undefined) title = heading;
    // A suite with a custom harness prints no "running" line, and shows only in Cargo's "test failed" error.
    else if (isStart || (isBlame && !isSuspect)) suites.push({ title, start, lines: [], hasEnded: false });
    else if (last && !last.hasEnded) {
      last.lines.push(line);
      last.hasEnded = SUMMARY.test(line);
    }
    if (isStart) isSuspect = true;
    if (isBlame || line.startsWith('test result: ok.')) isSuspect = false;
  }
  if (suites.length === 0)
    throw input.fault(undefined, 'it has no line such as "running 3 tests", so no test was built or run');
  return suites.map((suite) => readSuite(input, suite));
}

function readSuite(
  input: Input,
  { title, start, lines }: { title: string; start: number; lines: string[] },
): CheckReading {
  // A doc test's name includes its line number, which is removed because it changes when the test moves.
  const nameOf = (name: string): string =>
    (title && `${title}: `) +
    name.replace(/ \(line \d+\)/, '').replace(/ - (should panic|compile( fail)?)$/, '');
  const [, passed, failed] = SUMMARY.exec(lines.at(-1) ?? '') ?? [];
  const listed = lines.flatMap((line): Test[] => {
    const [, name, word] = /^test (.+?) \.\.\. (ok|ignored|FAILED)\b/.exec(line) ?? [];
    return name
      ? [{ name: nameOf(name), status: word === 'ok' ? 'passed' : word === 'ignored' ? 'skipped' : 'failed' }]
      : [];
  });
  if (passed === undefined) {
    const cause = lines.find((line) => /\(signal: |overflowed its stack|exit status/.test(line));
    if (!cause) throw input.cutShort(start);
    const evidence = lines.filter((line) => !line.startsWith('test ')).join('\n');
    return {
      tests: [
        ...listed,
        {
          name: nameOf(WHOLE_SUITE),
          status: 'failed',
          why: /\(signal: .{0,200}\)/.exec(evidence)?.[0] ?? cause.trim(),
          evidence,
        },
      ],
    };
  }
  // A test's output can corrupt its status line, so failures are read from the list at the end.
  const names =
    failed === '0'
      ? []
      : lines
          .slice(lines.lastIndexOf('failures:') + 1, -1)
          .filter((line) => line.startsWith('    '))
          .map((line) => line.trim());
  if (names.length !== Number(failed)) throw input.cutShort(start);
  const sections = lines
    .slice(0, Math.max(0, lines.lastIndexOf('failures:')))
    .join('\n')
    .split(/^---- (.+) stdout ----$/m);
  const outputs = new Map(
    sections.flatMap((name, at) => (at % 2 === 1 ? [[name, sections[at + 1]?.trim()] as const] : [])),
  );
  const failures = names.map((name): Test => {
    const evidence = outputs.get(name);
    return {
      name: nameOf(name),
      status: 'failed',
      why: firstLine(evidence?.split(/panicked at .{0,500}:\n/)[1] ?? evidence),
      evidence,
    };
  });
  const others = listed.filter(({ status }) => status !== 'failed');
  return {
    tests: [...others, ...failures],
    unnamedPasses: Math.max(0, Number(passed) - others.filter(({ status }) => status === 'passed').length),
  };
}
