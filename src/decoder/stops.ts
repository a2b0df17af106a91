// Keeps the times during which the conductor stopped this side, so that they can be subtracted from its transactions.
import { NEVER, Run, ticksOfNs } from './run';

/**
 * The margins around a stop. A thread may lose its CPU BEFORE_NS before the conductor looks at it, and get it back
 * AFTER_NS after the stop.
 */
const BEFORE_NS = 20e3;
const AFTER_NS = 40e3;
/**
 * A stop's margins are subtracted only if a hit is this close to the stop. Otherwise a long stretch would lose the
 * margins at every stop, even if it was a sleep, which they do not lengthen.
 */
const NEAR_NS = 100e3;
/** The share of a turn, from its start, in which caches and branch predictors still hold the other side's state. */
const COLD_SHARE = 0.25;
export const NO_THREAD: i64 = -1;

class Stop {
  /** When the conductor woke to see whether the side could be stopped. */
  looked: i64 = 0;
  asked: i64 = 0;
  /** When the side had halted. `lateThread` may have kept running until then, in a system call. */
  halted: i64 = 0;
  lateThread: i64 = 0;
  continued: i64 = 0;
  /** The length of this stop and all before it. */
  total: i64 = 0;
}

/** The side's stops, in order. All times are in ticks. There are no stops unless the side takes turns. */
class Stops {
  private readonly all: Stop[] = [];

  /** Adds a stop. `at` is the address of a struct stop, as native/turns/conductor.c writes it. */
  add(at: usize): void {
    const stop = new Stop();
    stop.looked = load<i64>(at) - Run.epochTicks;
    stop.asked = load<i64>(at, 8) - Run.epochTicks;
    stop.halted = load<i64>(at, 16) - Run.epochTicks;
    stop.continued = load<i64>(at, 24) - Run.epochTicks;
    stop.lateThread = load<u32>(at, 32);
    stop.total = this.totalOf(this.all.length) + stop.continued - stop.halted;
    this.all.push(stop);
  }

  get isEmpty(): bool {
    return this.all.length === 0;
  }

  /** Returns when a stop ended, or NEVER if it is still to come. */
  endOf(index: i32): i64 {
    return index < this.all.length ? this.all[index].continued : NEVER;
  }

  /** Returns when the cold start of the turn after a stop ends. */
  warmAfter(index: i32): i64 {
    return this.endOf(index) + ticksOfNs(COLD_SHARE * Run.turnNs);
  }

  /** Returns how long the first `count` stops lasted. */
  totalOf(count: i32): i64 {
    return count > 0 ? this.all[count - 1].total : 0;
  }

  /** Returns how many stops had ended by this time. */
  countUntil(ticks: i64): i32 {
    let low = 0;
    let high = this.all.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.all[middle].continued <= ticks) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Returns how much of the time between two hits was spent in stops, and in getting into and out of them. */
  between(from: i64, to: i64, thread: i64): i64 {
    let stopped: i64 = 0;
    let since = from;
    for (let index = this.countUntil(from); index < this.all.length && this.endOf(index) <= to; index++) {
      const stop = this.all[index];
      const near = ticksOfNs(NEAR_NS);
      const asked = stop.looked - from < near ? stop.looked - ticksOfNs(BEFORE_NS) : stop.asked;
      const start = max(since, thread === stop.lateThread ? stop.halted : asked);
      since = min(to, to - stop.continued < near ? stop.continued + ticksOfNs(AFTER_NS) : stop.continued);
      stopped += since - start;
    }
    return stopped;
  }
}

export const stops = new Stops();
