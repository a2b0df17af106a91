import { isatty } from 'node:tty';
import { Format, Presets, SingleBar } from 'cli-progress';
import { writeAtomically } from '../common/files.js';
import { throttledLog, type Log, type Standing } from '../common/log.js';
import { FILE, type Screen } from '../report/table.js';
import { mask } from '../system/secrets.js';

const PROGRESS_EVERY_MS = { terminal: 100, file: 5000 };
const BAR_COLUMNS = 12;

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

/** Returns a log that writes to standard error. On a terminal, progress stays on one line, and a gate's has a bar. */
function terminalLog(): Log & { clear(): void } {
  const { stderr } = process;
  const bar = new SingleBar(
    {
      stream: stderr,
      clearOnComplete: true,
      linewrap: true,
      fps: 4,
      format: (options, { progress }, { text, hasBar }: { text: string; hasBar: boolean }) =>
        hasBar ? `${Format.BarFormat(progress, options)} ${text}` : text,
      barsize: BAR_COLUMNS,
    },
    Presets.shades_classic,
  );
  const line = (text: string): void => {
    bar.stop();
    stderr.write(`${mask(text)}\n`);
  };
  const draw = (message: string, standing?: Standing): void => {
    const share = standing ? standing.spentNs / (standing.spentNs + Math.max(0, standing.leftNs)) : 0;
    const payload = { text: mask(message), hasBar: standing !== undefined };
    if (bar.isActive) bar.update(share, payload);
    else bar.start(1, share, payload);
  };
  const throttled =
    stderr.isTTY && process.env.TERM !== 'dumb'
      ? throttledLog(PROGRESS_EVERY_MS.terminal, line, draw)
      : throttledLog(PROGRESS_EVERY_MS.file, line);
  return { ...throttled, clear: () => bar.stop() };
}

export const log = terminalLog();

/** Writes a result to the file if one is named, and otherwise to standard output. */
export function deliver(render: (screen: Screen) => string, file?: string): void {
  log.clear();
  if (file === undefined || file === '-') process.stdout.write(render(screenOf(process.stdout)));
  else writeAtomically(file, render(FILE));
}
