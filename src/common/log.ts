/** Receives progress messages. Results are never written to it. */
export interface Log {
  /** Reports a step on a line of its own. */
  step(message: string): void;
  /** Reports how far a long step has come. Each message replaces the previous one. */
  progress(message: string): void;
  /** Passes on a line that one of the user's commands printed. */
  output(line: string): void;
}
