import { isatty } from 'node:tty';
import { writeAtomically } from '../common/files.js';
import { throttledLog, type Log } from '../common/log.js';
import { FILE, type Screen } from '../report/table.js';
import { mask } from '../system/secrets.js';

const PROGRESS_EVERY_MS = { terminal: 100, file: 2000 };

function usesColour(stream: { fd: number }): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  // `stream.isTTY` is not used: it is undefined on a pipe, and the colour library would then decide for itself.
  return FORCE_COLOR ? FORCE_COLOR !== '0' : isatty(stream.fd) && TERM !== 'dumb';
}

/** Returns a stream's colour setting and width. The width is unlimited unless a terminal or COLUMNS sets one. */
function screenOf(stream: NodeJS.WriteStream & { fd: number }): Screen {
  return { colour: usesColour(stream), width: Number(process.env.COLUMNS) || stream.columns || Infinity };
}

/** Returns a log that writes to standard error. On a terminal, progress stays on one line. */
function terminalLog(): Log & { clear(): void } {
  const { stderr } = process;
  const live = stderr.isTTY && process.env.TERM !== 'dumb';
  let showing = false;
  const clear = (): void => {
    if (showing) stderr.write('\r\x1b[K');
    showing = false;
  };
  const line = (text: string): void => {
    clear();
    stderr.write(`${mask(text)}\n`);
  };
  const overwrite = (message: string): void => {
    stderr.write(`\r\x1b[K${message.slice(0, stderr.columns - 1)}`);
    showing = true;
  };
  const throttled = live
    ? throttledLog(PROGRESS_EVERY_MS.terminal, line, overwrite)
    : throttledLog(PROGRESS_EVERY_MS.file, line);
  return { ...throttled, clear };
}

export const log = terminalLog();

/** Writes a result to the file if one is named, and otherwise to standard output. */
export function deliver(render: (screen: Screen) => string, file?: string): void {
  log.clear();
  if (file === undefined || file === '-') process.stdout.write(render(screenOf(process.stdout)));
  else writeAtomically(file, render(FILE));
}
