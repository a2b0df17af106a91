import { spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { StringDecoder } from 'node:string_decoder';
import { TailgateError, codeOf, messageOf } from '../common/errors.js';
import { formatDuration } from '../common/units.js';
import { atExit } from './cleanup.js';
import { childEnvironment, type Environment } from './environment.js';
import { LineSplitter, Tail } from './output.js';

export interface Command {
  argv: string[];
  cwd: string;
  timeoutNs: number;
  /** Added to what a child may inherit. */
  env?: Environment;
  input?: Buffer;
  /** Keep standard output in the outcome. For tools of Tailgate's choosing, never the user's commands. */
  capture?: boolean;
  /** Keep the first so many characters of it, and otherwise treat it as usual. */
  keeps?: number;
  onLine?: (line: string) => void;
  /** Gets its id, which is that of its group too. */
  onStart?: (pid: number) => void;
  abort?: AbortSignal;
}

export interface Outcome {
  /** 128 + the number of the signal, if one ended it. */
  exitCode: number;
  timedOut: boolean;
  wallNs: number;
  stdout: string;
  /** There was more than `keeps`. */
  isCut?: boolean;
  /** What it wrote to descriptor 3. */
  message: string;
  lastLines: string[];
}

/** A command ended badly. */
export class CommandError extends TailgateError {
  constructor(
    message: string,
    readonly outcome: Outcome,
  ) {
    super(message);
  }
}

/** For a helper that lives until it is told to end. */
export const NO_TIMEOUT_NS = 1e18;
const MOST_CAPTURED_BYTES = 256 << 20;
/** A timeout is counted in ticks of at most this length. */
const TICK_MS = 500;
/** How long a process that left the group may hold the output open. */
const LINGER_MS = 1000;

/** The only place that starts a process. Its whole group is ended when it exits, times out or Tailgate does. */
export function runProcess(command: Command): Promise<Outcome> {
  const [program = '', ...words] = command.argv;
  const started = process.hrtime.bigint();
  const child = spawn(program, words, {
    cwd: command.cwd,
    env: { ...childEnvironment(), ...command.env },
    stdio: [command.input ? 'pipe' : 'ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  const endGroup = atExit(() => signalGroup(child.pid, 'SIGKILL'));
  if (child.pid) command.onStart?.(child.pid);
  const outcome: Outcome = {
    exitCode: 0,
    timedOut: false,
    wallNs: 0,
    stdout: '',
    message: '',
    lastLines: [],
  };
  const onTimeout = (): void => {
    outcome.timedOut = true;
    endGroup();
  };
  let timer = afterRunningFor(command.timeoutNs / 1e6, onTimeout);
  command.abort?.addEventListener('abort', endGroup);
  if (command.abort?.aborted) endGroup();

  const tail = new Tail();
  for (const stream of [child.stdout, child.stderr]) {
    if (stream === child.stdout && command.capture) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        if (outcome.stdout.length > MOST_CAPTURED_BYTES) endGroup();
        else outcome.stdout += text;
      });
      continue;
    }
    stream?.on('data', (chunk: Buffer) => tail.add(chunk));
    if (!command.onLine) continue;
    const lines = new LineSplitter(command.onLine);
    stream?.on('data', (chunk: Buffer) => lines.add(chunk)).on('close', () => lines.flush());
  }
  const { keeps = 0 } = command;
  const decoder = new StringDecoder();
  child.stdout?.on('data', (chunk: Buffer) => {
    if (keeps > 0 && outcome.stdout.length < keeps) outcome.stdout += decoder.write(chunk);
    else if (keeps > 0) outcome.isCut = true;
  });
  child.stdio[3]?.on('data', (chunk: Buffer) => {
    outcome.message = (outcome.message + chunk.toString()).slice(-4096);
  });
  // A child that does not read its input is judged by its exit code.
  child.stdin?.on('error', () => undefined).end(command.input);

  return new Promise<Outcome>((resolve, reject) => {
    child.on('error', (error) => {
      const reason =
        codeOf(error) === 'ENOENT' ? 'it is not installed, or not on the PATH' : messageOf(error);
      reject(new TailgateError(`Cannot start ${program} in ${command.cwd}: ${reason}.`));
    });
    child.on('exit', (code, signal) => {
      outcome.wallNs = Number(process.hrtime.bigint() - started);
      outcome.exitCode = code ?? 128 + (signal ? constants.signals[signal] : 0);
      endGroup();
      clearTimeout(timer);
      timer = setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), LINGER_MS);
    });
    child.on('close', () => resolve({ ...outcome, lastLines: tail.lines() }));
  }).finally(() => {
    clearTimeout(timer);
    command.abort?.removeEventListener('abort', endGroup);
    endGroup();
  });
}

/** A timer that stands still while the machine is paused or suspended, since a pause of any length is a single tick. */
function afterRunningFor(ms: number, callback: () => void): NodeJS.Timeout {
  let ticks = Math.max(2, Math.ceil(ms / TICK_MS));
  return setInterval(() => --ticks === 0 && callback(), Math.min(TICK_MS, ms / ticks));
}

/** For clean-up on Ctrl-C, when nothing can be awaited. */
export function runWhileExiting({ argv: [program = '', ...words], cwd, env, timeoutNs }: Command): void {
  const options = { cwd, env: { ...childEnvironment(), ...env }, timeout: timeoutNs / 1e6, detached: true };
  signalGroup(
    spawnSync(program, words, { ...options, stdio: 'ignore', killSignal: 'SIGKILL' }).pid,
    'SIGKILL',
  );
}

export function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(-pid, signal);
  } catch {
    // It has no member left.
  }
}

export function succeeded(outcome: Outcome): boolean {
  return outcome.exitCode === 0 && !outcome.timedOut;
}

/** `exited with code 1`, `was killed by SIGSEGV` or `did not finish within 2.00 s`. */
function describeEnding(outcome: Outcome, timeoutNs: number): string {
  if (outcome.timedOut) return `did not finish within ${formatDuration(timeoutNs)}, and was stopped`;
  const signal = Object.entries(constants.signals).find(([, number]) => number === outcome.exitCode - 128);
  if (signal) return `was killed by ${signal[0]} (exit code ${outcome.exitCode})`;
  return `exited with code ${outcome.exitCode}`;
}

/** The error for a command that ended badly. `what` names it: `The base's build of book`. */
export function failure(
  what: string,
  command: { text: string; cwd: string; timeoutNs: number },
  outcome: Outcome,
  remedy: string,
): CommandError {
  const lines = [
    `${what} ${describeEnding(outcome, command.timeoutNs)}.`,
    `  command: ${command.text.trim().replaceAll('\n', '\n           ')}`,
    `  folder:  ${command.cwd}`,
    ...outcome.lastLines.map((line) => `  | ${line}`),
    remedy,
  ];
  return new CommandError(lines.join('\n'), outcome);
}

/** Words as a shell command. */
export function quote(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w./,:+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}
