// The times at which a side that takes turns was stopped, which are taken off its transactions.
import { readSync } from 'node:fs';
import type { Catalogue } from './catalogue.js';
import { ticksAt } from './protocol.js';

/** The words of struct stop, in native/turns/conductor.c. */
const Word = { asked: 0, halted: 2, continued: 4, lateThread: 6, count: 8 } as const;
/** A thread loses its CPU about this long before the conductor notes the stop, and has it back this long after the end. */
const [BEFORE_NS, AFTER_NS] = [20e3, 40e3];
/** The start of a turn in which caches and predictors still hold the other side's state. */
const COLD_SHARE = 1 / 4;

interface Stop {
  asked: number;
  /** One thread may have run on until this, in a system call. */
  halted: number;
  lateThread: number;
  continued: number;
  /** The length of this stop and all before it. */
  total: number;
}

const batch = new Uint32Array(512 * Word.count);

/** All times are in ticks. There are no stops unless the side takes turns. */
export class Stops {
  coldTicks = 0;
  private readonly stops: Stop[] = [];
  private nsPerTick = 1;

  /** Reads the stops that have ended since the last call. The conductor writes each one before the side goes on. */
  read({ settings: { turns }, epoch, nsPerTick, executables }: Catalogue): void {
    if (!turns || executables.size === 0) return;
    this.nsPerTick = nsPerTick;
    this.coldTicks = (COLD_SHARE * turns.turnNs) / nsPerTick;
    for (let words = batch.length; words === batch.length;) {
      words = readSync(turns.stops, batch, 0, batch.byteLength, this.stops.length * Word.count * 4) / 4;
      for (let at = 0; at + Word.count <= words; at += Word.count) {
        const [asked = 0, halted = 0, continued = 0] = [Word.asked, Word.halted, Word.continued].map((word) =>
          ticksAt(batch, at + word, epoch),
        );
        const total = this.totalOf(this.stops.length) + continued - halted;
        this.stops.push({ asked, halted, continued, lateThread: batch[at + Word.lateThread]!, total });
      }
    }
  }

  /** Returns when a stop ended, or infinity if it is still to come. */
  endOf(index: number): number {
    return this.stops[index]?.continued ?? Infinity;
  }

  /** Returns how long the first `count` stops lasted. */
  totalOf(count: number): number {
    return count > 0 ? this.stops[count - 1]!.total : 0;
  }

  /** Returns how many stops had ended by this time. */
  countUntil(ticks: number): number {
    let [low, high] = [0, this.stops.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.stops[middle]!.continued <= ticks) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Returns how much of the time between two hits was spent in stops, and in getting into and out of them. */
  between(from: number, to: number, thread?: number): number {
    let [stopped, since] = [0, from];
    for (let index = this.countUntil(from); this.endOf(index) <= to; index++) {
      const { asked, halted, lateThread, continued } = this.stops[index]!;
      const start = Math.max(since, (thread === lateThread ? halted : asked) - BEFORE_NS / this.nsPerTick);
      since = Math.min(to, continued + AFTER_NS / this.nsPerTick);
      stopped += since - start;
    }
    return stopped;
  }
}
