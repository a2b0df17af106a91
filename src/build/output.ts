// Decides how much of a command's output goes to the log: a few lines, or all of it if the command fails.
import type { Log } from '../common/log.js';
import { plural } from '../common/units.js';
import { Transcript } from '../system/output.js';
import { succeeded, type Command, type Outcome } from '../system/process.js';

const FIRST_LINES = 5;
/** The exit codes of a service that SIGINT or SIGTERM has ended. */
const STOPPED_CODES = [130, 143];

interface Wishes extends Pick<Command, 'onLine' | 'abort'> {
  step: string;
  shows: boolean;
}

/** Returns the listeners for a command of `who`, and the function to call with its outcome. */
export function followOutput(
  log: Log,
  who: string,
  { step, shows, onLine, abort }: Wishes,
): { listeners: Pick<Command, 'onLine' | 'transcript'>; finish(outcome: Outcome): void } {
  const transcript = new Transcript();
  let count = 0;
  const show = (line: string): void => {
    if (++count <= FIRST_LINES) log.output(line);
    else log.progress(`The ${step} of ${who} has printed ${plural(count, 'line')}`);
    onLine?.(line);
  };
  return {
    listeners: { onLine: shows ? show : onLine, transcript },
    finish(outcome) {
      const wasStopped =
        abort?.aborted === true || (step === 'service' && STOPPED_CODES.includes(outcome.exitCode));
      const hasFailed = !succeeded(outcome) && !wasStopped;
      if (hasFailed && (shows || (['run', 'service'].includes(step) && !outcome.timedOut))) {
        const lines = transcript.lines();
        // The error quotes the last lines, which may be all.
        if (shows || lines.length > outcome.lastLines.length)
          lines.slice(Math.min(count, FIRST_LINES)).forEach((line) => log.output(line));
      } else if (count > FIRST_LINES) log.output(`(and ${plural(count - FIRST_LINES, 'more line')})`);
    },
  };
}
