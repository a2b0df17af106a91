import { List } from './list';
import { Stretches } from './pass-log';
import { Path } from './path';
import { Run } from './run';

export const enum Flag {
  warmUp = 1,
  /** It began in the cold start of a turn from outside. Its end is ignored, so that a long pass is no likelier to be dropped. */
  beganCold = 2,
  /** Its time is not the program's own, because a turn had just begun or was handed over, or all was paused. */
  disturbed = 4,
  /** Some of its hits are not on the path. */
  truncated = 8,
  /** It was open during a stop from outside, so its time is known only roughly. */
  wasStopped = 16,
}

/** One branch of a transaction. It starts at the resume probe `site`, `fromTicks` after the transaction did. */
export class Branch {
  site: i32 = 0;
  /** How many branches it lies inside. */
  depth: i32 = 0;
  fromTicks: i64 = 0;
  ticks: i64 = 0;
}

/** One execution of a transaction or a scope, which is in progress or has just completed. */
export class Pass {
  /** Where its begin is on the path. */
  start: i32 = 0;
  thread: u32 = 0;
  flags: i32 = 0;
  /** These two are on the clock of the path's hits. */
  startTicks: i64 = 0;
  endTicks: i64 = 0;
  /** This is on the real clock, and gives its place in the run. */
  beganAt: i64 = 0;
  /** This is on the thread's own clock, which stops only while Tailgate makes it wait. Throughput comes from it. */
  endedAt: i64 = 0;
  /** How long it was suspended. */
  waitTicks: i64 = 0;
  /** When and where it ran. It is empty unless passes are logged. */
  readonly stretches: Stretches = new Stretches();
  /** It is null unless the transaction fanned out. */
  branches: List<Branch> | null = null;

  is(flag: Flag): bool {
    return (this.flags & flag) !== 0;
  }

  /** Returns whether every read of its counters was true. A pass with a failed read is left out, and never taken for zero. */
  isCounted(path: Path): bool {
    return Run.width > 0 && !this.is(Flag.truncated) && path.between(this.start, path.length - 1, 0) === 0;
  }
}
