import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import path from 'node:path';
import { rateOf } from '../profile/series.js';
import { withScratch } from '../system/scratch.js';
import { bufferFolder } from '../trace/recording.js';
import type { Placement, Runner } from '../runner/runner.js';
import { attemptRun, timeoutOf, type Run, type RunOptions } from '../collect/run.js';
import { objectionFromTrial } from './soundness.js';
import type { Survey } from '../collect/survey.js';

/** A side, ready to be compared. */
export interface Contender {
  survey: Survey;
  /** The probes that the other side lacks, and the room that either side needs. */
  options: Pick<RunOptions, 'off' | 'expectedBytes' | 'plans' | 'detail'>;
}

/** Lockstep does not work for this target. The message says why, to follow "because". */
export class Unsound extends Error {}

/** The offsets in struct tg_baton, of native/src/lockstep.c. */
const Baton = { holder: 0, broken: 4, seats: 8, bytes: 32 } as const;
const [FOLLOWER, SEAT_LEFT] = [1, 2];

const TURN_NS = 250e3;
const LONGEST_TURN_NS = 4e6;
/** A turn should hold enough transactions for its cold start to be a small part of it. */
const TRANSACTIONS_PER_TURN = 50;

/**
 * One run of each side, taking turns on one core. The results are in the order given, and the first leads.
 * What goes wrong twice in a row is put down to lockstep. What goes wrong once is the program's own fault.
 */
export async function runInLockstep(runner: Runner, placement: Placement, pair: Contender[]): Promise<Run[]> {
  const first = await attemptPair(runner, placement, pair);
  if (!first.objection) return first.runs;
  const second = await attemptPair(runner, placement, pair);
  if (second.objection) throw new Unsound(second.objection);
  if (!first.failure) return second.runs;
  first.failure.message +=
    '\nIf base and head cannot run at the same time, set measure.schedule to alternate.';
  throw first.failure;
}

interface Attempt {
  runs: Run[];
  objection: string | undefined;
  failure?: Error;
}

function attemptPair(runner: Runner, placement: Placement, pair: Contender[]): Promise<Attempt> {
  return withScratch(async (folder) => {
    const baton = path.join(folder, 'baton');
    writeFileSync(baton, Buffer.alloc(Baton.bytes));
    store(baton, Baton.holder, FOLLOWER);
    const aloneNs = Math.max(...pair.map(({ survey }) => survey.outcome.wallNs));
    const timing = { baton, turnNs: turnOf(pair), patienceNs: 1e9 + 4 * aloneNs };
    const stop = new AbortController();
    let failure: Run['failure'];

    const started = pair.map(({ survey: { variant }, options }, seat) =>
      attemptRun(runner, variant, placement, {
        ...options,
        seat: { ...timing, leads: seat !== FOLLOWER },
        // Both are alive for as long as the two take together.
        timeoutNs: Math.min(2 * timeoutOf(runner, variant), 3e9 + 20 * aloneNs),
        abort: stop.signal,
        onExit(executed) {
          store(baton, Baton.seats + 4 * seat, SEAT_LEFT);
          failure ??= executed.failure;
          if (failure) stop.abort();
        },
      }),
    );
    const runs = await Promise.all(started).finally(async () => {
      stop.abort();
      await Promise.allSettled(started);
    });

    if (failure?.outcome.timedOut || readFileSync(baton).readUInt32LE(Baton.broken)) {
      const objection =
        'base and head block each other, as they would over a lock, port or file that only one can hold';
      return { runs, objection, failure: failure?.outcome.timedOut ? failure : undefined };
    }
    if (failure) {
      const objection =
        'one side fails while the other is running, as it would over a port or file that only one can hold';
      return { runs, objection, failure };
    }
    const objections = pair.map(({ survey }, seat) => runs[seat] && objectionFromTrial(survey, runs[seat]));
    return { runs, objection: objections.find(Boolean) };
  }, bufferFolder());
}

function turnOf(pair: Contender[]): number {
  const perSecond = Math.max(...pair.map(({ survey }) => rateOf(survey.profile)));
  return Math.min(Math.max(TURN_NS, (TRANSACTIONS_PER_TURN * 1e9) / perSecond), LONGEST_TURN_NS);
}

function store(file: string, offset: number, value: number): void {
  const fd = openSync(file, 'r+');
  writeSync(fd, new Uint32Array([value]), 0, 4, offset);
  closeSync(fd);
}
