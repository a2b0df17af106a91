import { constants } from 'node:os';
import { openLedger } from '../common/ledger.js';

const pending = new Set<() => void>();

/** GitHub's runner gives a cancelled step 7.5 s before its second signal. */
const LAST_WORDS_MS = 7000;
/** Is called on Ctrl-C, and says whether there is something to deliver before Tailgate exits. */
let onInterrupt: (() => boolean) | undefined;
let interruptedCode: number | undefined;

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
    process.on(signal, () => {
      const isFirst = interruptedCode === undefined;
      interruptedCode ??= 128 + constants.signals[signal];
      if (isFirst && signal !== 'SIGHUP' && onInterrupt?.()) setTimeout(exitIfInterrupted, LAST_WORDS_MS);
      else exitIfInterrupted();
    });
  }
}

/**
 * Returns the result of `work`. On Ctrl-C or a cancelled job it returns `soFar()` at once instead, unless that is
 * undefined. The work is then abandoned, and is cleaned up by `exitIfInterrupted`.
 */
export function unlessInterrupted<T>(work: Promise<T>, soFar: () => T | undefined): Promise<T> {
  const interrupted = new Promise<T>((resolve) => {
    onInterrupt = (): boolean => {
      const result = soFar();
      if (result !== undefined) resolve(result);
      return result !== undefined;
    };
  });
  return Promise.race([work, interrupted]).finally(() => (onInterrupt = undefined));
}

/** Exits with the signal's code, if there was a signal. Every entry point must call this last. */
export function exitIfInterrupted(): void {
  if (interruptedCode !== undefined) process.exit(interruptedCode);
}
