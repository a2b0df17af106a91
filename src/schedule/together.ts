// Runs base and head at the same time, for the schedules in which both are alive at once.
import { timeoutOf, type Run, type RunOptions } from '../collect/run.js';
import { Kind } from '../trace/protocol.js';
import type { Runnable } from './pairing.js';
import { Unsound, type Objection, type PairContext, type PairRunner } from './schedule.js';

export const BLOCKING =
  'base and head block each other, as they would over a lock, port or file that only one can hold';

/** Objects to a program that says when its transactions were due, since no such time can leave the other side's turns out. */
export function objectionToDated(pair: Runnable[]): Objection | undefined {
  return pair.every(({ trace }) => trace.probeIds.some(({ kind }) => kind === Kind.wait))
    ? { isFinal: true }
    : undefined;
}

/** Objects if the config shows that the sides cannot run at the same time. */
export function clashOf([first, second]: Runnable[]): Objection | undefined {
  const reason = first && second && first.driver.clash?.(first.variant, second.variant);
  return reason ? { reason, isFinal: true } : undefined;
}

/** A crash counts against the schedule only if it comes again within this many more pairs. */
const TRIES_AFTER_CRASH = 3;

export interface Attempt {
  runs: Run[];
  /** Why this attempt speaks against the schedule. */
  objection: string | undefined;
  hasStalled?: boolean;
  /** The run's failure. It is reported as the program's own fault if it does not come again. */
  failure?: Error;
}

/**
 * Returns a pair runner that tries a bad pair again. If it goes wrong again, the schedule is unsound, and the plain
 * pairs will show whether the program fails without it too. If not, a crash was the program's own fault, and a stall
 * may have been a pause of the machine. Only one stall is thrown away, since discarding more could hide a slowdown.
 */
export function withRetry(attempt: (pair: Runnable[], context: PairContext) => Promise<Attempt>): PairRunner {
  let stalls = 0;
  return async (pair, context) => {
    const first = await attempt(pair, context);
    if (first.hasStalled && ++stalls > 1)
      throw new Unsound('its runs stall now and then, which breaks the turns');
    let last = first;
    const hasCrashed = first.failure !== undefined && !first.hasStalled;
    const tries = hasCrashed ? TRIES_AFTER_CRASH : Number(first.objection !== undefined);
    for (let tried = 0; tried < tries; tried++) {
      last = await attempt(pair, context);
      // An objection of another kind does not explain a crash.
      if (last.objection && hasCrashed && !last.failure) break;
      if (last.objection) throw new Unsound(last.objection);
    }
    if (first.failure) {
      first.failure.message +=
        '\nIf base and head cannot run at the same time, set measure.schedule to alternate.';
      throw first.failure;
    }
    return { profiles: last.runs.map(({ profile }) => profile), wasRepeated: first.hasStalled };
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
  /** Returns the extra options for the side at index `seat` of the pair. */
  optionsOf: (seat: number) => RunOptions;
  onExit?: (seat: number) => void;
  /** Ends both runs. It is aborted when either fails. */
  stop: AbortController;
}

/** Returns both runs, and the failure that came first. */
export async function runTogether(
  pair: Runnable[],
  { runner, collector, placement, isPilot }: PairContext,
  { optionsOf, onExit, stop }: Together,
): Promise<{ runs: Run[]; failure: Run['failure'] }> {
  let failure: Run['failure'];
  const started = pair.map(({ variant, driver, options }, seat) =>
    collector.collect(variant, placement, {
      ...options,
      ...optionsOf(seat),
      // Each side stays alive for as long as both runs take. In the pilot, a short timeout catches hangs.
      timeoutNs: Math.min(
        2 * timeoutOf(runner, variant, driver),
        isPilot ? 3e9 + 20 * aloneNsOf(pair) : Infinity,
      ),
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
