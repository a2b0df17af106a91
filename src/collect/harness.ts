// Reads the results of a target that has its own benchmark harness, or that is timed as a whole command.
import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { reportedResults } from '../adapters/reports.js';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { NoResults } from '../harness/input.js';
import { targetOf } from '../harness/profile.js';
import { readOutput, readResults, type Results } from '../harness/read.js';
import type { TargetProfile } from '../profile/profile.js';
import { findFiles } from '../build/artifacts.js';
import type { Executed, Variant } from '../build/variant.js';

/** The coarsest resolution expected of file timestamps. */
const STAMP_STEP_MS = 20;

/** Returns when each of the target's output files was last changed, in ms. */
function stampsOf({ target, workspace }: Variant): Map<string, number> {
  const files = target.output.flatMap((pattern) => findFiles(workspace, target, pattern));
  return new Map(
    unique(files)
      .sort()
      .flatMap((file) => {
        const stats = statSync(file, { throwIfNoEntry: false });
        return stats?.isFile() ? [[file, stats.ctimeMs]] : [];
      }),
  );
}

/**
 * Call this before a run. It returns a function that lists the output files written since, so that a file left by an
 * earlier run is never read.
 */
export async function watchOutput(variant: Variant): Promise<() => string[]> {
  const before = stampsOf(variant);
  if ([...before.values()].some((stamp) => Date.now() - stamp < STAMP_STEP_MS)) await sleep(STAMP_STEP_MS);
  return () =>
    [...stampsOf(variant)].filter(([file, stamp]) => before.get(file) !== stamp).map(([file]) => file);
}

/** Returns a profile of a harness's results. Throws NoResults if there are none. */
export function harnessProfile(variant: Variant, executed: Executed, written: string[]): TargetProfile {
  const { name, subject, side, target } = variant;
  const reported = (): Results | undefined =>
    executed.heard && reportedResults(executed.heard, `What the adapter of ${name} (${side}) reported`);
  let results: Results;
  try {
    results = resultsOf(variant, executed, written);
  } catch (error) {
    const instead = error instanceof TailgateError ? reported() : undefined;
    // A script may print the named harness's results in a form of its own.
    const isOwnForm = target.output.length === 0 && instead?.format === target.format;
    if (!instead || !(error instanceof NoResults || isOwnForm)) throw error;
    results = instead;
  }
  const { format, rows, notes } = results;
  return { ...targetOf(subject, format, rows, notes), run: target.run, build: target.build ?? null };
}

function resultsOf({ name, side, target }: Variant, { outcome }: Executed, written: string[]): Results {
  const named =
    target.format === 'auto' || target.format === 'probes' || target.format === 'command'
      ? undefined
      : target.format;
  if (target.output.length === 0) {
    const results = readResults(outcome.stdout, `The output of ${name} (${side})`, named);
    if (outcome.isCut)
      throw new TailgateError(
        `${name} prints too much to be read. Have it write a file, and name that under "output".`,
      );
    return results;
  }
  const all = written.map((file) => readResults(readOutput(file), file, named));
  if (!all[0])
    throw new NoResults(
      `The run of ${name} (${side}) wrote no file that fits "${target.output.join('" or "')}". One from an earlier run is never read.`,
    );
  // No format marks a result as a repetition of one in another file, so each file gets its own `repeats` keys.
  const rows = all.flatMap((results, file) =>
    results.rows.map((row) =>
      row.repeats === undefined ? row : { ...row, repeats: `${file} ${row.repeats}` },
    ),
  );
  return { format: all[0].format, rows, notes: all.flatMap(({ notes }) => notes) };
}

/** Returns a profile of a whole command's time and memory. */
export function commandProfile(
  { subject, target }: Variant,
  { wallNs, cpuNs, peakBytes }: Executed,
): TargetProfile {
  const figures = [
    { unit: 'ns', values: [wallNs] },
    { metric: 'cpu-time', unit: 'ns', values: [cpuNs] },
    { metric: 'peak-memory', unit: 'B', values: [peakBytes] },
  ];
  return {
    ...targetOf(subject, 'command', [{ name: subject, figures }], []),
    run: target.run,
    build: target.build ?? null,
  };
}
