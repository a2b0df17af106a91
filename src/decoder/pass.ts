import { List } from './list';
import { Stretches } from './pass-log';
import { Path } from './path';
import { Run } from './run';

export const enum Flag {
  warmUp = 1,
  /**
   * The pass began in the cold start of a turn given by the conductor. Only its begin is considered, so that a long
   * pass is no likelier to be dropped.
   */
  beganCold = 2,
  /** The pass's time is not the program's own, because a turn had just begun or was handed over, or it began in a pause. */
  disturbed = 4,
  /** Some of the pass's hits are missing from the path. */
  truncated = 8,
  /** The pass was open while the conductor stopped the process, so its time is known only roughly. */
  wasStopped = 16,
}

/** The `lateTicks` of a pass that does not say when it was due. */
export const UNDATED: i64 = -1;

/** One branch of a transaction. It starts at the resume probe `site`, `fromTicks` after the transaction did. */
export class Branch {
  site: i32 = 0;
  /** How many other branches this branch is nested in. */
  depth: i32 = 0;
  fromTicks: i64 = 0;
  ticks: i64 = 0;
}

/** One execution of a transaction or a scope, which is in progress or has just completed. */
export class Pass {
  /** The index of the pass's begin hit in the path. */
  start: i32 = 0;
  thread: u32 = 0;
  flags: i32 = 0;
  /** The start and the end, on the same clock as the path's hits, which leaves out pauses and waits. */
  startTicks: i64 = 0;
  endTicks: i64 = 0;
  /** When the pass began on the real clock, which gives its position in the run. */
  beganAt: i64 = 0;
  /** When the pass ended, on a clock that stops only while Tailgate makes the thread wait. It gives the throughput. */
  endedAt: i64 = 0;
  /** How long the pass was suspended. */
  waitTicks: i64 = 0;
  /** How long the pass waited to start, after it was due. */
  lateTicks: i64 = UNDATED;
  /** When and on which threads the pass ran. It is empty unless passes are logged. */
  readonly stretches: Stretches = new Stretches();
  /** The transaction's branches, or null if it did not fan out. */
  branches: List<Branch> | null = null;

  /** The duration, from when the pass was due if it says so. */
  @inline get ticks(): i64 {
    return this.endTicks - this.startTicks + max(this.lateTicks, 0);
  }

  is(flag: Flag): bool {
    return (this.flags & flag) !== 0;
  }

  /** Returns whether every counter read in the pass succeeded. A pass with a failed read is left out, not counted as 0. */
  isCounted(path: Path): bool {
    return Run.width > 0 && !this.is(Flag.truncated) && path.between(this.start, path.length - 1, 0) === 0;
  }
}
