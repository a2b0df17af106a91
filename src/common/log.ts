import { plural } from './units.js';

/** How far a gate has come. */
export interface Standing {
  /** How many of the current target's gated results are decided, and how many it has. */
  decided: number;
  results: number;
  /** The gate's time so far, and the most that is left of it. Overtime comes on top. */
  spentNs: number;
  leftNs: number;
}

/** Receives progress messages. Results are never written to it. */
export interface Log {
  /** Reports a step on a line of its own. */
  step(message: string): void;
  /** Reports how far a long step has come. Each message replaces the previous one. */
  progress(message: string, standing?: Standing): void;
  /** Passes on a line that one of the user's commands printed. */
  output(line: string): void;
}

/**
 * Returns a log that shows progress only after `silenceMs` in which nothing was shown. Progress is written like any
 * other line, unless `showProgress` is given.
 */
export function throttledLog(
  silenceMs: number,
  showLine: (text: string) => void,
  showProgress: (text: string, standing?: Standing) => void = (text) => showLine(text),
): Log {
  let shownMs = performance.now();
  const line = (text: string): void => {
    showLine(text);
    shownMs = performance.now();
  };
  return {
    step: line,
    output: (text) => line(`  | ${text}`),
    progress(message, standing): void {
      if (performance.now() - shownMs < silenceMs) return;
      showProgress(standing ? `${message}; ${describeStanding(standing)}` : message, standing);
      shownMs = performance.now();
    },
  };
}

function describeStanding({ decided, results, leftNs }: Standing): string {
  const time = leftNs > 0 ? `at most ${Math.ceil(leftNs / 1e9)} s left` : 'in overtime';
  return results > 0 ? `${decided} of ${plural(results, 'result')} decided; ${time}` : time;
}
