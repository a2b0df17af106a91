// The times at which a side that takes turns was stopped, which are taken off its transactions.
import { readSync } from 'node:fs';
import { ticksAt } from './protocol.js';
import type { Turns } from './settings.js';

/** The words of struct stop, in native/turns/conductor.c. */
const Word = { looked: 0, asked: 2, halted: 4, continued: 6, lateThread: 8, count: 10 } as const;
/** A thread may lose its CPU this long before the conductor looks at it, and have it back this long after the stop. */
const [BEFORE_NS, AFTER_NS] = [20e3, 40e3];
/** Those margins are taken off only next to a hit. A longer stretch would lose them at each stop, although a sleep does not. */
const NEAR_NS = 100e3;
/** The start of a turn in which caches and predictors still hold the other side's state. */
const COLD_SHARE = 1 / 4;

interface Stop {
  /** When the conductor woke to see whether the side could be stopped. */
  looked: number;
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
  read(turns: Turns, { epoch, nsPerTick }: Record<'epoch' | 'nsPerTick', number>): void {
    this.nsPerTick = nsPerTick;
    this.coldTicks = (COLD_SHARE * turns.turnNs) / nsPerTick;
    for (let words = batch.length; words === batch.length;) {
      words = readSync(turns.stops, batch, 0, batch.byteLength, this.stops.length * Word.count * 4) / 4;
      for (let at = 0; at + Word.count <= words; at += Word.count) {
        const [looked = 0, asked = 0, halted = 0, continued = 0] = [
          Word.looked,
          Word.asked,
          Word.halted,
          Word.continued,
        ].map((word) => ticksAt(batch, at + word, epoch));
        const total = this.totalOf(this.stops.length) + continued - halted;
        this.stops.push({
          looked,
          asked,
          halted,
          continued,
          lateThread: batch[at + Word.lateThread]!,
          total,
        });
      }
    }
  }

  get isEmpty(): boolean {
    return this.stops.length === 0;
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
    const [before, after, near] = [
      BEFORE_NS / this.nsPerTick,
      AFTER_NS / this.nsPerTick,
      NEAR_NS / this.nsPerTick,
    ];
    let [stopped, since] = [0, from];
    for (let index = this.countUntil(from); this.endOf(index) <= to; index++) {
      const { looked, asked, halted, lateThread, continued } = this.stops[index]!;
      const start = Math.max(
        since,
        thread === lateThread ? halted : looked - from < near ? looked - before : asked,
      );
      since = Math.min(to, to - continued < near ? continued + after : continued);
      stopped += since - start;
    }
    return stopped;
  }
}
