// Runs base and head at the same time, for the schedules in which both are alive at once.
import { attemptRun, timeoutOf, type Run, type RunOptions } from '../collect/run.js';
import type { Placement, Runner } from '../runner/runner.js';
import type { Runnable } from './pairing.js';
import { Unsound, type PairRunner } from './schedule.js';

export const BLOCKING =
  'base and head block each other, as they would over a lock, port or file that only one can hold';

export interface Attempt {
  runs: Run[];
  /** Why this attempt speaks against the schedule. */
  objection: string | undefined;
  hasStalled?: boolean;
  /** The run's failure. It is reported as the program's own fault if the next attempt goes well. */
  failure?: Error;
}

/**
 * Returns a pair runner that tries a failed pair once more. If the retry fails too, the schedule is unsound. If it
 * succeeds, a crash was the program's own fault, and a stall may have been a pause of the machine. Only one stall is
 * thrown away, since discarding more could hide a slowdown.
 */
export function withRetry(attempt: (pair: Runnable[], hasWorked: boolean) => Promise<Attempt>): PairRunner {
  let [hasWorked, stalls] = [false, 0];
  return async (pair) => {
    const first = await attempt(pair, hasWorked);
    if (first.hasStalled && ++stalls > 1)
      throw new Unsound('its runs stall now and then, which breaks the turns');
    const last = first.objection ? await attempt(pair, hasWorked) : first;
    if (last.objection) throw new Unsound(last.objection);
    if (first.failure) {
      first.failure.message +=
        '\nIf base and head cannot run at the same time, set measure.schedule to alternate.';
      throw first.failure;
    }
    hasWorked = true;
    return { profiles: last.runs.map(({ profile }) => profile), wasRepeated: first.hasStalled ?? false };
  };
}

function aloneNsOf(pair: Runnable[]): number {
  return Math.max(...pair.map(({ outcome }) => outcome.wallNs));
}

/** Returns how long a side may keep the other waiting. */
export function patienceOf(pair: Runnable[]): number {
  return 1e9 + 4 * aloneNsOf(pair);
}

interface Together {
  hasWorked: boolean;
  /** Returns the extra options for the side at index `seat` of the pair. */
  optionsOf: (seat: number) => RunOptions;
  onExit?: (seat: number) => void;
  /** Ends both runs. It is aborted when either fails. */
  stop: AbortController;
}

/** Returns both runs, and the failure that came first. */
export async function runTogether(
  runner: Runner,
  placement: Placement,
  pair: Runnable[],
  { hasWorked, optionsOf, onExit, stop }: Together,
): Promise<{ runs: Run[]; failure: Run['failure'] }> {
  let failure: Run['failure'];
  const started = pair.map(({ variant, options }, seat) =>
    attemptRun(runner, variant, placement, {
      ...options,
      ...optionsOf(seat),
      // Each side stays alive for as long as both runs take. Until a pair has succeeded, a short timeout catches hangs.
      timeoutNs: Math.min(2 * timeoutOf(runner, variant), hasWorked ? Infinity : 3e9 + 20 * aloneNsOf(pair)),
      abort: stop.signal,
      onExit(executed) {
        onExit?.(seat);
        failure ??= executed.failure;
        if (failure) stop.abort();
      },
    }),
  );
  const runs = await Promise.all(started).finally(async () => {
    stop.abort();
    await Promise.allSettled(started);
  });
  return { runs, failure };
}
