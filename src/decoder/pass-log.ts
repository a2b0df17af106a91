// Logs when and on which threads each pass ran, so that stack samples and allocations can be matched to passes.
import { close, openObject } from './host';
import { List } from './list';
import { putAll } from './output';

/** The most passes that a log keeps. Later passes are left out, so that a long run cannot fill memory. */
const MOST_PASSES = 300_000;

/** A time during which one thread ran, or was paused, without a break. */
export class Stretch {
  thread: u32 = 0;
  from: i64 = 0;
  to: i64 = 0;
}

export class Stretches extends List<Stretch> {
  append(thread: u32, from: i64, to: i64): void {
    const stretch = this.add();
    stretch.thread = thread;
    stretch.from = from;
    stretch.to = to;
  }

  appendAll(other: Stretches): void {
    for (let i = 0; i < other.length; i++) this.append(other.at(i).thread, other.at(i).from, other.at(i).to);
  }

  /** Replaces the list with the stretches that a thread ran between two times, leaving out `pauses`, which are in order. */
  setBetween(thread: u32, from: i64, to: i64, pauses: Stretches): void {
    this.length = 0;
    for (let i = 0; i < pauses.length; i++) {
      const pause = pauses.at(i);
      if (pause.to <= from) continue;
      if (pause.from > from) this.append(thread, from, pause.from);
      from = pause.to;
    }
    if (from < to) this.append(thread, from, to);
  }
}

/** The passes of one transaction, scope or segment, without its warm-up. */
export class PassLog {
  private readonly ticks: i64[] = [];
  /** Four numbers for each unbroken period of running: the index of its duration in `ticks`, its thread, its start and its end. */
  private readonly stretches: i64[] = [];

  /** Adds a pass that is made of the parts of `stretches` between two times. */
  add(ticks: i64, stretches: Stretches, from: i64, to: i64): void {
    if (this.ticks.length === MOST_PASSES) return;
    const pass = this.ticks.push(ticks) - 1;
    for (let i = 0; i < stretches.length; i++) {
      const stretch = stretches.at(i);
      if (stretch.from >= to || stretch.to <= from) continue;
      this.stretches.push(pass);
      this.stretches.push(stretch.thread);
      this.stretches.push(max(stretch.from, from));
      this.stretches.push(min(stretch.to, to));
    }
  }

  write(key: string): void {
    openObject(key);
    putAll<i64>('ticks', this.ticks);
    putAll<i64>('stretches', this.stretches);
    close();
  }
}
