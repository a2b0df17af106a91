// Scans a harness's output for signs of a crash, and for results that were not read.
import { TailgateError } from '../common/errors.js';
import { NoResults, type Input } from './input.js';
import type { HarnessFormat, Row } from './row.js';

const BUILD_FAILED =
  /^(FAIL\s+\S+ \[(build|setup) failed\]|error: could not compile |(make(\[\d+\])?: \*\*\* |ninja: build stopped).*)/;
/** Matches lines that only a failed run prints. */
const RUN_FAILED =
  /^(error: (bench|test) failed|fatal error: |ERROR collecting |Error from server: |Could not connect to Redis|unable to connect to )/;
/** Matches lines that a run may print and still continue. They count as a crash only if no result follows. */
const MAY_HAVE_CRASHED =
  /\bthread '.*' (\(\d+\) )?(panicked at|has overflowed)|^(panic: |terminate called |Traceback \(most recent|Exception in thread |Unhandled exception)|(^|: |\d )(Segmentation fault|Aborted|Illegal instruction|Bus error|Killed)( +\(core dumped\)|$| {2})/;
/** Matches gungraun's own verdict. gungraun fails a run that is slower than the one before, which is not a crash. */
const OWN_VERDICT = /Performance has regressed|result: Regressed/;
const LONGEST_LINE = 500;
const MOST_NOTES = 5;

const quoted = (line: string): string => `"${line.trim().slice(0, 160)}"`;

/** Throws if the output shows that the build or the run failed. `rows` are the results that were read from it. */
export function refuseCrash(input: Input, rows: Row[]): void {
  const lastTaken = input.taken.length - 1;
  const [hasFailedRow, hasOwnVerdict] = [
    rows.some(({ outcome }) => outcome === 'failed'),
    OWN_VERDICT.test(input.text),
  ];
  const Fault = rows.length > 0 ? TailgateError : NoResults;
  for (const [line, whole] of input.lines.entries()) {
    if (input.taken[line] || /^\s*["{}[\]]/.test(whole)) continue;
    const text = whole.slice(0, LONGEST_LINE);
    const fault = (what: string): TailgateError =>
      new Fault(
        `${input.label}:${line + 1}: the ${what} failed, so its results are incomplete: ${quoted(text)}. Fix that, and run it again.`,
      );
    if (BUILD_FAILED.test(text)) throw fault(text.startsWith('make') && rows.length > 0 ? 'run' : 'build');
    // A failed row is a better report than these lines, because it names the benchmark.
    if (hasFailedRow) continue;
    if (RUN_FAILED.test(text) && !hasOwnVerdict) throw fault('run');
    if (!MAY_HAVE_CRASHED.test(text)) continue;
    if (line > lastTaken) throw fault('run');
    note(input, `${input.label}:${line + 1}: something crashed, and the run went on: ${quoted(text)}.`);
  }
}

/** Reports each line that looks like a result and was not read. It is an error if that leaves a benchmark with no result. */
export function reportUnread(input: Input, { resultLine }: HarnessFormat, rows: Row[]): void {
  if (!resultLine) return;
  let names: Set<string> | undefined;
  for (const [line, text] of input.lines.entries()) {
    const found = input.taken[line] ? null : resultLine.exec(text.slice(0, LONGEST_LINE));
    if (!found) continue;
    const name = found.slice(1).find(Boolean)?.trim();
    if (name && !(names ??= new Set(rows.map((row) => row.name))).has(name))
      throw input.fault(line, `the result of ${name} cannot be read: ${quoted(text)}`);
    note(
      input,
      `${input.label}:${line + 1}: this line looks like a result, and was not read: ${quoted(text)}.`,
    );
  }
}

function note({ notes, label }: Input, sentence: string): void {
  notes.add(notes.size < MOST_NOTES ? sentence : `${label} has more lines that were not read.`);
}
