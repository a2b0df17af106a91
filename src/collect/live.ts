// Records a process that is already running. native/src/attach.c is the other end.
import { statSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { formatDuration } from '../common/units.js';
import { describeIncidents } from '../profile/incidents.js';
import type { Profile } from '../profile/profile.js';
import { hasTransactions } from '../profile/series.js';
import { readKernelFile } from '../system/kernel.js';
import { Recording } from '../trace/recording.js';
import type { Settings } from '../trace/settings.js';
import { profileOf } from '../runner/machine.js';

export interface LiveRequest extends Pick<Settings, 'clock' | 'probes' | 'transactions'> {
  pid: number;
  durationNs: number;
}

const ANSWER_MS = 30_000;
/** A program that was started a moment ago may not have opted in yet. */
const [CONNECT_TRIES, CONNECT_PAUSE_MS] = [20, 50];

export async function recordLive({ pid, durationNs, ...settings }: LiveRequest, log: Log): Promise<Profile> {
  const name = readKernelFile(`/proc/${pid}/comm`) ?? String(pid);
  const run = readKernelFile(`/proc/${pid}/cmdline`)?.replaceAll('\0', ' ').trim() ?? name;
  const socket = await connectTo(pid);
  const recording = new Recording({ ...settings, off: [], survey: false, detail: true, live: true });
  try {
    const session = converse(socket, recording.folder, { pid, durationNs }, log);
    await recording.follow(session, 'eager');
    await session;
    const { measured } = recording.finish();
    const target = { ...measured, name, run, build: null, runs: 1 };
    if (hasTransactions(target)) return profileOf([target], { commit: null, dirty: false }, null);
    const lines = [
      `Process ${pid} completed no transaction in ${formatDuration(durationNs)}.`,
      ...describeIncidents(target),
    ];
    throw new TailgateError(`${lines.join('\n')} Record for longer, or while it has work.`);
  } finally {
    socket.destroy();
    recording.close();
  }
}

async function connectTo(pid: number): Promise<Socket> {
  for (let tries = 0; tries < CONNECT_TRIES; tries++) {
    const owner = statSync(`/proc/${pid}/task`, { throwIfNoEntry: false })?.uid;
    if (owner === undefined) throw new TailgateError(`There is no process ${pid}.`);
    if (owner !== process.geteuid?.())
      throw new TailgateError(`Process ${pid} belongs to another user. Only that user can attach to it.`);
    const socket = await new Promise<Socket | undefined>((resolve) => {
      const attempt = connect(`\0tailgate-attach-${pid}`.padEnd(108, '-'));
      attempt.on('connect', () => resolve(attempt)).on('error', () => resolve(undefined));
    });
    if (socket) return socket;
    await sleep(CONNECT_PAUSE_MS);
  }
  throw new TailgateError(
    `Process ${pid} has not opted in to being attached to. Start it with TAILGATE_ATTACH=1, or call TG_ALLOW_ATTACH() in it.`,
  );
}

/** Attaches, waits and detaches. */
async function converse(
  socket: Socket,
  folder: string,
  { pid, durationNs }: Pick<LiveRequest, 'pid' | 'durationNs'>,
  log: Log,
): Promise<void> {
  const reader = createInterface({ input: socket });
  const lines = reader[Symbol.asyncIterator]();
  /** Undefined when the process has ended. */
  const nextLine = (): Promise<string | undefined> =>
    lines.next().then(
      ({ value }) => value as string | undefined,
      () => undefined,
    );
  const within = <T>(
    ms: number,
    answer: Promise<string | undefined>,
    otherwise: T,
  ): Promise<string | undefined | T> => Promise.race([answer, sleep(ms, otherwise, { ref: false })]);
  const silent = 'it does not answer, and may be stopped';

  socket.write(`${folder}\n`);
  const greeting = await within(ANSWER_MS, nextLine(), silent);
  if (greeting !== 'attached')
    throw new TailgateError(`Cannot attach to process ${pid}: ${greeting ?? 'it hung up'}.`);
  log.step(`Recording process ${pid} for ${formatDuration(durationNs)}`);

  const farewell = nextLine();
  if ((await within(durationNs / 1e6, farewell, 'enough')) === undefined)
    log.step(`Process ${pid} has ended`);
  socket.end();
  const answer = (await within(ANSWER_MS, farewell, silent)) ?? 'detached';
  if (answer !== 'detached') throw new TailgateError(`The recording of process ${pid} failed: ${answer}.`);
}
