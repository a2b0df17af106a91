import { MOST_WINDOWS } from '../decoder/shared.js';
import type { Location } from '../profile/profile.js';
import type { Tally } from './decoded.js';
import { summarise, type Clock } from './tally.js';

/** The durations of one transaction, scope or segment in each window of a soak. */
export interface Timeline {
  name: string;
  segment: string | null;
  location: Location | undefined;
  windowNs: number;
  /** A window with no transaction has times of 0. */
  windows: { count: number; p50: number; p99: number }[];
}

export function summariseWindows(tallies: Tally[], count: number, clock: Clock): Timeline['windows'] {
  return Array.from({ length: Math.min(count, MOST_WINDOWS) }, (_window, index) => {
    const tally = tallies[index];
    const { measured = 0, values } = tally ? summarise(tally, clock).reading : {};
    return { count: measured, p50: values?.p50 ?? 0, p99: values?.p99 ?? 0 };
  });
}
