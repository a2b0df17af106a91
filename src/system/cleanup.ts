import { constants } from 'node:os';
import { openLedger } from '../common/ledger.js';

const pending = new Set<() => void>();

/**
 * Makes sure that `undo` runs once: when the returned function is called, or else when Tailgate exits, even on Ctrl-C.
 * `undo` must be synchronous.
 */
export function atExit(undo: () => void): () => void {
  const once = (): void => {
    if (pending.delete(once)) undo();
  };
  pending.add(once);
  return once;
}

/** Installs the handlers that clean up on exit and on signals. Every entry point must call this first. */
export function cleanUpOnExit(): void {
  atExit(openLedger());
  process.on('exit', () => {
    // The newest clean-up runs first, so that processes end before their folders are removed.
    for (const undo of [...pending].reverse()) {
      try {
        undo();
      } catch {
        // The remaining clean-ups must still run.
      }
    }
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => process.exit(128 + constants.signals[signal]));
  }
}
