// Records a process that is already running, by talking to native/src/attach.c inside it.
import { statSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { cpus } from 'node:os';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { readProcessStat } from '../common/process-stat.js';
import { formatDuration } from '../common/units.js';
import type { CounterRequest } from '../counters/counter.js';
import { planCounters, type CounterPlan } from '../counters/plan.js';
import { assumedTrial } from '../counters/tester.js';
import { describeIncidents } from '../profile/incidents.js';
import type { Profile, TargetProfile } from '../profile/profile.js';
import { hasTransactions } from '../profile/series.js';
import { readKernelFile } from '../system/kernel.js';
import { Recording, type Trace } from '../trace/recording.js';
import type { Settings } from '../trace/settings.js';
import { profileOf } from '../runner/machine.js';
import { counterSources, countersOf } from './counters.js';
import { Counting, type Counted } from './counting.js';

export interface LiveRequest extends Pick<Settings, 'clock' | 'probes' | 'transactions'> {
  pid: number;
  durationNs: number;
  counters: CounterRequest[];
  /** The path of a perfmon event table, on the machine where the process runs. */
  perfmon?: string;
}

const ANSWER_MS = 30_000;
/** Connecting is retried, because a program that has just started may not have opted in to attaching yet. */
const [CONNECT_TRIES, CONNECT_PAUSE_MS] = [20, 50];

/** The share of the duration that timing gets when there are counters. The groups of events share the rest. */
const TIMING_SHARE = 1 / 2;

export async function recordLive(
  { pid, durationNs, counters, perfmon, ...settings }: LiveRequest,
  log: Log,
): Promise<Profile> {
  const name = readKernelFile(`/proc/${pid}/comm`) ?? String(pid);
  const run = readKernelFile(`/proc/${pid}/cmdline`)?.replaceAll('\0', ' ').trim() ?? name;
  const record = async (lastsNs: number, counting?: Settings['counting']): Promise<Counted> => {
    const { measured, countingError } = await recordOnce(
      { pid, durationNs: lastsNs },
      { ...settings, counting },
      log,
    );
    // This upper bound allows a second for attaching and detaching, and assumes that every CPU was busy throughout.
    const cpuNs = (lastsNs + 1e9) * cpus().length;
    return { profile: { ...measured, name, run, build: null, runs: 1 }, countingError, cpuNs };
  };
  const plan =
    counters.length > 0
      ? await planCounters(counters, counterSources(cpuOf(pid), perfmon), assumedTrial)
      : undefined;
  const timingNs = plan?.groups.length ? TIMING_SHARE * durationNs : durationNs;
  const { profile } = await record(timingNs);
  if (!hasTransactions(profile)) {
    const lines = [
      `Process ${pid} completed no transaction in ${formatDuration(timingNs)}.`,
      ...describeIncidents(profile),
    ];
    throw new TailgateError(`${lines.join('\n')} Record for longer, or while it has work.`);
  }
  if (plan)
    profile.counters = await count(plan, (counting) =>
      record((durationNs - timingNs) / plan.groups.length, counting),
    );
  return profileOf([profile], { commit: null, dirty: false }, null);
}

/**
 * Records the counters. If that fails, as when the process ends, they are returned as unavailable, so that the timing
 * is not lost.
 */
async function count(
  plan: CounterPlan,
  record: Parameters<Counting['countAll']>[0],
): Promise<TargetProfile['counters']> {
  const counting = new Counting(plan);
  try {
    const counted = plan.groups.length > 0 ? await counting.countAll(record) : undefined;
    return countersOf(counted, counting.unavailableIn([counted]));
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    const lost = plan.counters.map(({ name }) => ({ name, reason: `counting stopped. ${error.message}` }));
    return countersOf(undefined, [...counting.unavailableIn([]), ...lost]);
  }
}

/** Returns the CPU on which a process last ran. On a hybrid machine, it decides which kind of core is counted. */
function cpuOf(pid: number): number {
  return readProcessStat(pid)?.cpu ?? 0;
}

async function recordOnce(
  request: Pick<LiveRequest, 'pid' | 'durationNs'>,
  settings: Pick<Settings, 'clock' | 'probes' | 'transactions' | 'counting'>,
  log: Log,
): Promise<Trace> {
  const socket = await connectTo(request.pid);
  const recording = new Recording({ ...settings, off: [], survey: false, detail: true, live: true });
  try {
    const session = attachAndWait(socket, recording.folder, request, log);
    await recording.follow(session, 'eager');
    await session;
    return recording.finish();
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

/** Attaches to the process, waits for the duration of the recording, and detaches. */
async function attachAndWait(
  socket: Socket,
  folder: string,
  { pid, durationNs }: Pick<LiveRequest, 'pid' | 'durationNs'>,
  log: Log,
): Promise<void> {
  const reader = createInterface({ input: socket });
  const lines = reader[Symbol.asyncIterator]();
  /** Returns the next line that the process sends, or undefined if the process has ended. */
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
