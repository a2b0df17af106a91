/** Receives progress messages. Results are never written to it. */
export interface Log {
  /** Reports a step on a line of its own. */
  step(message: string): void;
  /** Reports how far a long step has come. Each message replaces the previous one. */
  progress(message: string): void;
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
  showProgress = showLine,
): Log {
  let shownMs = performance.now();
  const show = (how: (text: string) => void, text: string): void => {
    how(text);
    shownMs = performance.now();
  };
  return {
    step: (message) => show(showLine, message),
    output: (line) => show(showLine, `  | ${line}`),
    progress(message): void {
      if (performance.now() - shownMs >= silenceMs) show(showProgress, message);
    },
  };
}
