import { spawn, spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { StringDecoder } from 'node:string_decoder';
import { TailgateError, codeOf, messageOf } from '../common/errors.js';
import { readProcessStat } from '../common/process-stat.js';
import { formatDuration } from '../common/units.js';
import { atExit } from './cleanup.js';
import { childEnvironment, type Environment } from './environment.js';
import { LineSplitter, Tail, type Transcript } from './output.js';

export interface Command {
  argv: string[];
  cwd: string;
  timeoutNs: number;
  /** Variables to add to the environment that the child inherits. */
  env?: Environment;
  input?: Buffer;
  /** Whether to keep standard output in the outcome. Use it only for Tailgate's own tools, never the user's commands. */
  capture?: boolean;
  /** How many characters of standard output to keep in the outcome, while still passing it to `onLine` and `lastLines`. */
  keeps?: number;
  onLine?: (line: string) => void;
  transcript?: Transcript;
  /** Called with the process id, which is also the id of its process group. */
  onStart?: (pid: number) => void;
  abort?: AbortSignal;
  /** The program is the launcher, which is asked to end so that it can first kill all that descends from it. */
  isLauncher?: boolean;
  /** Called if the launcher's command has succeeded, and the launcher stays for the daemons. The timeout ends then. */
  onStay?: () => void;
}

export interface Outcome {
  /** The exit code, or 128 + the signal's number if a signal ended the process. */
  exitCode: number;
  timedOut: boolean;
  wallNs: number;
  stdout: string;
  /** Whether standard output was longer than the command's `keeps` or the limit on `capture`, and was cut short. */
  isCut?: boolean;
  /** What the process wrote to file descriptor 3. */
  message: string;
  lastLines: string[];
}

/** The error for a command that failed or timed out. */
export class CommandError extends TailgateError {
  constructor(
    message: string,
    readonly outcome: Outcome,
  ) {
    super(message);
  }
}

/** The timeout for a helper process that runs until it is told to end. */
export const NO_TIMEOUT_NS = 1e18;
const MOST_CAPTURED_BYTES = 256 << 20;
/** A timeout is counted in ticks of at most this length. */
const TICK_MS = 500;
/** How long a process that left the process group may hold the output open after the command has exited. */
const LINGER_MS = 1000;
/** How long Tailgate's own exit waits for a launcher to kill its descendants. */
const ENDING_MS = 2000;

/**
 * Runs a command. Tailgate starts every process through this file. The command's process group, or all that a
 * launcher started, is killed when the command exits or times out, or when Tailgate exits.
 */
export function runProcess(command: Command): Promise<Outcome> {
  const [program = '', ...words] = command.argv;
  const started = process.hrtime.bigint();
  const child = spawn(program, words, {
    cwd: command.cwd,
    env: { ...childEnvironment(), ...command.env },
    stdio: [command.input ? 'pipe' : 'ignore', 'pipe', 'pipe', 'pipe'],
    detached: true,
  });
  const end = (): void => signalGroup(child.pid, command.isLauncher ? 'SIGHUP' : 'SIGKILL');
  const endForGood = atExit(() => {
    end();
    if (command.isLauncher && child.pid) blockUntilEnded(child.pid);
  });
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
    end();
  };
  let timer = afterRunningFor(command.timeoutNs / 1e6, onTimeout);
  command.abort?.addEventListener('abort', end);
  if (command.abort?.aborted) end();

  const tail = new Tail();
  for (const stream of [child.stdout, child.stderr]) {
    if (stream === child.stdout && command.capture) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        if (outcome.stdout.length > MOST_CAPTURED_BYTES) {
          outcome.isCut = true;
          end();
        } else outcome.stdout += text;
      });
      continue;
    }
    stream?.on('data', (chunk: Buffer) => {
      tail.add(chunk);
      command.transcript?.add(stream, chunk);
    });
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
    if (!command.onStay || outcome.message !== 'stays') return;
    outcome.message = '';
    clearTimeout(timer);
    command.onStay();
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
      endForGood();
      clearTimeout(timer);
      timer = setTimeout(() => child.stdio.forEach((stream) => stream?.destroy()), LINGER_MS);
    });
    child.on('close', () => {
      if (command.capture && outcome.isCut)
        reject(
          new TailgateError(
            `The command ${quote(command.argv)} printed more than ${MOST_CAPTURED_BYTES >> 20} MiB, which is more than Tailgate can read, so it was stopped.`,
          ),
        );
      else resolve({ ...outcome, lastLines: tail.lines() });
    });
  }).finally(() => {
    clearTimeout(timer);
    command.abort?.removeEventListener('abort', end);
    endForGood();
  });
}

/** Waits without the event loop, which no longer runs when Tailgate exits. The process's folders are removed next. */
function blockUntilEnded(pid: number): void {
  const endMs = performance.now() + ENDING_MS;
  while ((readProcessStat(pid)?.state ?? 'Z') !== 'Z' && performance.now() < endMs)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
}

/**
 * Calls `callback` after `ms` of running time. It counts ticks, so a pause or suspension of the machine counts as a
 * single tick however long it lasts.
 */
function afterRunningFor(ms: number, callback: () => void): NodeJS.Timeout {
  let ticks = Math.max(2, Math.ceil(ms / TICK_MS));
  return setInterval(() => --ticks === 0 && callback(), Math.min(TICK_MS, ms / ticks));
}

/** Runs a launcher synchronously. It is for clean-up on Ctrl-C, when nothing can be awaited. */
export function runWhileExiting({ argv: [program = '', ...words], cwd, env, timeoutNs }: Command): void {
  const options = { cwd, env: { ...childEnvironment(), ...env }, timeout: timeoutNs / 1e6, detached: true };
  spawnSync(program, words, { ...options, stdio: 'ignore', killSignal: 'SIGHUP' });
}

export function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(-pid, signal);
  } catch {
    // The process group has no members left.
  }
}

export function succeeded(outcome: Outcome): boolean {
  return outcome.exitCode === 0 && !outcome.timedOut;
}

/** Describes how a command ended: `exited with code 1`, `was killed by SIGSEGV` or `did not finish within 2.00 s`. */
function describeEnding(outcome: Outcome, timeoutNs: number): string {
  if (outcome.timedOut) return `did not finish within ${formatDuration(timeoutNs)}, and was stopped`;
  const signal = Object.entries(constants.signals).find(([, number]) => number === outcome.exitCode - 128);
  if (signal) return `was killed by ${signal[0]} (exit code ${outcome.exitCode})`;
  return `exited with code ${outcome.exitCode}`;
}

/** Returns the error for a command that failed. `what` names the command, as in `The base's build of book`. */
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

/** Joins words into a shell command, quoting them where needed. */
export function quote(words: readonly string[]): string {
  return words
    .map((word) => (/^[\w./,:+@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`))
    .join(' ');
}
