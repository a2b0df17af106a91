import { misdated } from './host';
import { Run, ticksOfNs } from './run';

/** The ratio of the clocks is taken from two of their readings once those are this far apart. */
const LEAST_SPAN_NS = 400e3;
/** A transaction cannot be due this long after it begins, or this long before its thread's first one began. */
const MOST_EARLY_NS = 1e9;
const MOST_BACKLOG_NS = 60e9;

/** Works out how long one thread's transactions waited to start. native/src/due.c supplies the clocks' readings. */
export class Timetable {
  private firstTicks: i64 = 0;
  private firstNs: i64 = -1;
  private lastTicks: i64 = 0;
  private lastNs: i64 = 0;
  private ticksPerNs: f64 = 0;
  /** How much of the thread's backlog Tailgate has caused, before and since the hit at `delayedAfter`. */
  private backlog: i64 = 0;
  private delayed: i64 = 0;
  private delayedAfter: i64 = 0;

  sync(ticks: i64, ns: i64): void {
    if (this.firstNs < 0) {
      this.firstTicks = ticks;
      this.firstNs = ns;
    }
    this.lastTicks = ticks;
    this.lastNs = ns;
    const spanNs = f64(ns - this.firstNs);
    this.ticksPerNs = spanNs < LEAST_SPAN_NS ? 1 / Run.nsPerTick : f64(ticks - this.firstTicks) / spanNs;
  }

  /** Notes that Tailgate held the thread up after its hit at `lastHit`, which makes the transactions behind it late. */
  delay(ticks: i64, lastHit: i64): void {
    if (lastHit !== this.delayedAfter) {
      this.backlog += this.delayed;
      this.delayed = 0;
      this.delayedAfter = lastHit;
    }
    this.delayed += ticks;
  }

  /**
   * Returns how long a transaction of `subject` waited before it began at `ticks`, without the part that Tailgate caused.
   * `sinceHit` is the time since the thread's previous probe.
   */
  waitOf(subject: i32, dueNs: i64, ticks: i64, sinceHit: i64): i64 {
    const lateTicks = f64(ticks - this.lastTicks) + (f64(this.lastNs) - f64(dueNs)) * this.ticksPerNs;
    const isTooOld = !Run.isLive && f64(dueNs) < f64(this.firstNs) - MOST_BACKLOG_NS;
    if (isTooOld || lateTicks < -f64(ticksOfNs(MOST_EARLY_NS))) misdated(subject, lateTicks * Run.nsPerTick);
    const late = max(i64(lateTicks), 0);
    this.delay(0, ticks - sinceHit);
    // Idle time works a backlog off, and one that was due after the thread's last probe has not queued behind it.
    const idle = max(sinceHit - this.delayed, 0);
    const earlier = late > sinceHit ? max(this.backlog - idle, 0) : 0;
    this.backlog = min(earlier + this.delayed, late);
    this.delayed = 0;
    return late - this.backlog;
  }
}
