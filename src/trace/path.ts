import type { Stretch } from './pass-log.js';

/** Probe hits in order, in typed arrays. A transaction is a stretch of one. */
export class Path {
  length = 0;
  sites: Int32Array;
  /** With pauses and waits taken out. */
  ticks: Float64Array;
  /** Four words for each hit, set only for data probes. */
  data: Uint32Array;

  /** In a run that counts, `width` running totals for each hit. */
  counts: Float64Array;

  constructor(
    capacity: number,
    readonly width: number,
  ) {
    this.sites = new Int32Array(capacity);
    this.ticks = new Float64Array(capacity);
    this.data = new Uint32Array(4 * capacity);
    this.counts = new Float64Array(width * capacity);
  }

  /** What was counted between two hits, in one column. */
  between(from: number, to: number, column: number): number {
    return this.counts[to * this.width + column]! - this.counts[from * this.width + column]!;
  }

  reserve(capacity: number): void {
    if (capacity <= this.sites.length) return;
    const larger = new Path(Math.max(capacity, 2 * this.sites.length), this.width);
    larger.sites.set(this.sites);
    larger.ticks.set(this.ticks);
    larger.data.set(this.data);
    larger.counts.set(this.counts);
    ({ sites: this.sites, ticks: this.ticks, data: this.data, counts: this.counts } = larger);
  }

  /** Adds `count` hits of another path, from its hit `from` on, with `shift` added to their ticks. Counts are not copied. */
  append(other: Path, from: number, count: number, shift: number): void {
    if (this.length + count > this.sites.length) this.reserve(this.length + count);
    const { sites, ticks, data } = this;
    for (let at = from, to = this.length; at < from + count; at++, to++) {
      sites[to] = other.sites[at]!;
      ticks[to] = other.ticks[at]! + shift;
      for (let word = 0; word < 4; word++) data[4 * to + word] = other.data[4 * at + word]!;
    }
    this.length += count;
  }

  /** Copies the hits from `from` up to `end` back to `to`. */
  move(to: number, from: number, end: number): void {
    this.sites.copyWithin(to, from, end);
    this.ticks.copyWithin(to, from, end);
    this.data.copyWithin(4 * to, 4 * from, 4 * end);
    this.counts.copyWithin(this.width * to, this.width * from, this.width * end);
  }
}

/** One branch of a transaction. It starts at the resume probe `site`, so many ticks after the transaction did. */
export interface Branch {
  site: number;
  /** How many branches it lies inside. */
  depth: number;
  fromTicks: number;
  ticks: number;
}

/** A transaction in progress, or one that has just completed. They are reused. */
export class Pass {
  /** Where its begin is on the path. */
  start = 0;
  startTicks = 0.5;
  endTicks = 0.5;
  /** On the real clock, for its place in the run. */
  beganAt = 0.5;
  /** On the thread's own clock, which stops only while Tailgate makes it wait. For throughput. */
  endedAt = 0.5;
  /** How long it was suspended. */
  waitTicks = 0;
  thread = 0;
  warmUp = false;
  /** It began in the cold start of a turn from outside. Its end is ignored, so that a long one is no likelier to be dropped. */
  beganCold = false;
  /** Its time is not the program's own: a turn had just begun or was handed over, or all was paused. */
  disturbed = false;
  /** It was open during a stop from outside, so its time is known only roughly. */
  wasStopped = false;
  /** Some of its hits are not on the path. */
  truncated = false;
  /** When and where it ran. It is empty unless passes are logged. */
  stretches: Stretch[] = [];
  /** It has these if it fanned out. */
  branches: Branch[] | undefined;
}
