import { close, openList } from './host';
import { Run } from './run';
import { MOST_WINDOWS } from './shared';
import { Tally } from './tally';

export const NO_WINDOW = -1;

/** Returns the window of a soak into which a time falls, or NO_WINDOW. */
export function windowOf(ticks: i64): i32 {
  const window = (f64(ticks - Run.startTicks) * Run.nsPerTick) / Run.windowNs;
  return window >= 0 && window < MOST_WINDOWS ? i32(window) : NO_WINDOW;
}

/** Keeps the durations of each window of a soak. */
export class Windows {
  private readonly tallies: Tally[] = [];

  add(window: i32, ticks: i64): void {
    while (this.tallies.length <= window) this.tallies.push(new Tally());
    this.tallies[window].add(ticks);
  }

  write(key: string): void {
    if (this.tallies.length === 0) return;
    openList(key);
    for (let window = 0; window < this.tallies.length; window++) this.tallies[window].write('');
    close();
  }
}
