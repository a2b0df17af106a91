// Describes where each thread was when a run ended, which shows where a program hung.
import { plural } from '../common/units.js';
import type { Location } from '../profile/profile.js';

export interface ThreadPosition {
  thread: number;
  /** The thread's open transactions and scopes, outermost first. */
  open: string[];
  last: { name: string; location: Location };
}

const MOST_THREADS = 30;
const MOST_LEVELS = 8;

export function describeThreads(threadPositions: ThreadPosition[]): string[] {
  const lines = threadPositions
    .toSorted((a, b) => Number(b.open.length > 0) - Number(a.open.length > 0) || a.thread - b.thread)
    .map(({ thread, open, last }) => {
      const state =
        open.length > 0
          ? `is in ${open.slice(0, MOST_LEVELS).join(' > ')}${open.length > MOST_LEVELS ? ' > …' : ''}`
          : 'has nothing open';
      return `thread ${thread} ${state}; its last probe was ${last.name || 'an end'} (${last.location.file}:${last.location.line})`;
    });
  return lines.length > MOST_THREADS
    ? [...lines.slice(0, MOST_THREADS), plural(lines.length - MOST_THREADS, 'more thread')]
    : lines;
}
