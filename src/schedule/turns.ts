// Turns from outside: both sides are alive, and a conductor stops one while the other runs. See native/turns.
import { closeSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pinnedCpus, usesSeveralCpus, type Survey } from '../collect/survey.js';
import type { TargetProfile } from '../profile/profile.js';
import { isWhole } from '../profile/series.js';
import type { Cpus, Runner } from '../runner/runner.js';
import { NO_TIMEOUT_NS, runProcess, type Outcome } from '../system/process.js';
import { withBufferFolder } from '../trace/buffer-folder.js';
import type { Runnable } from './pairing.js';
import type { PairContext, Schedule } from './schedule.js';
import {
  BLOCKING,
  clashOf,
  objectionToDated,
  patienceOf,
  runTogether,
  withRetry,
  type Attempt,
} from './together.js';

/** The offsets in struct seat, of native/turns/seat.h. */
const Seat = { turns: 4, waitedNs: 24, timedTurns: 32, passes: 36, overrunNs: 40, bytes: 56 } as const;
/** The conductor's exit codes. */
const [BLOCKED, UNSTOPPABLE] = [2, 3];

const [TURN_NS, LONGEST_TURN_NS] = [1e6, 4e6];
/** A turn should last as long as this many passes of the most common transaction, so that few passes span a stop. */
const TRANSACTIONS_PER_TURN = 200;
/** If waits prolong turns by this many times their planned length, turns are no better than alternation. */
const MOST_WAITING = 20;
/**
 * In a run of at least `LONG_RUN_TURNS` turns, a harness's readings of the corrected clock must span at least
 * `FEWEST_TIMED_TURNS`. One reading proves nothing, because a shell also reads the clock as it starts.
 */
const [LONG_RUN_TURNS, FEWEST_TIMED_TURNS] = [15, 5];
const WAITING = 'it mostly waits, and a wait would go on while it is stopped';

export const turns: Schedule = {
  name: 'turns',
  objection: (pair) =>
    pair.some(({ driver }) => driver.ownClock === 'direct')
      ? { isFinal: true }
      : (objectionToDated(pair) ?? clashOf(pair)),
  cpus: cpusInTurns,
  hasPriority: true,
  start: () => withRetry(attemptPair),
};

/**
 * Returns a single CPU for services with one busy thread, which leaves the other CPUs to the load. Otherwise each
 * side's service would settle on a different CPU. Any other program gets an isolated core only if it was seen to start
 * no thread or process, because one CPU would hide what its threads do to each other, however briefly they run.
 */
export function cpusInTurns({ core, config }: Runner, surveys: Survey[]): Cpus | undefined {
  const isSingle = !surveys.some(usesSeveralCpus) && pinnedCpus(surveys).length === 0;
  const isIsolated =
    core.isolated && !config.measure.cpus && !surveys.some(({ observed }) => observed.mayHaveThreads);
  return isSingle && (isIsolated || surveys.every(({ driver }) => driver.hasLoad))
    ? { cpus: [core.cpu] }
    : undefined;
}

function attemptPair(pair: Runnable[], context: PairContext): Promise<Attempt> {
  const { runner, placement, isPilot } = context;
  return withBufferFolder(async (folder) => {
    const turnNs = pair.every(({ driver }) => driver.hasProbes)
      ? turnOf(pair.map(({ profile }) => profile))
      : TURN_NS;
    const sides = pair.map((_runnable, seat) => {
      const [seatFile, stopsFile] = [path.join(folder, `seat-${seat}`), path.join(folder, `stops-${seat}`)];
      writeFileSync(seatFile, Buffer.alloc(Seat.bytes));
      return { seatFile, stopsFile, stops: openSync(stopsFile, 'w+'), turnNs };
    });
    const stop = new AbortController();
    let quit: Outcome | undefined;
    const conducting = runProcess({
      argv: [
        `${runner.toolchain.folder}/turns/conductor`,
        ...(placement.cpus.length === 1 ? placement.cpus.map(String) : ['any']),
        ...[turnNs, patienceOf(pair)].map((ns) => ns.toFixed()),
        ...sides.flatMap(({ seatFile, stopsFile }) => [seatFile, stopsFile]),
      ],
      cwd: '/',
      timeoutNs: NO_TIMEOUT_NS,
      abort: stop.signal,
    }).then((outcome) => {
      if (outcome.exitCode === 0 || stop.signal.aborted) return;
      quit = outcome;
      stop.abort();
    });
    const optionsOf = (seat: number) => ({ turns: sides[seat] });
    const [{ runs, failure }] = await Promise.all([
      runTogether(pair, context, { optionsOf, stop }).finally(() =>
        sides.forEach(({ stops }) => closeSync(stops)),
      ),
      conducting,
    ]);

    if (quit?.exitCode === BLOCKED || failure?.outcome.timedOut)
      return {
        runs,
        objection: BLOCKING,
        hasStalled: true,
        failure: !quit && !isPilot ? failure : undefined,
      };
    if (quit?.exitCode === UNSTOPPABLE)
      return { runs, objection: 'one of its processes cannot be stopped', hasStalled: true };
    if (quit)
      return {
        runs,
        objection: `no turns can be given here (${quit.lastLines.join(' ') || 'they were ended'})`,
      };
    const fault = failure ?? runs.find((run) => run.fault)?.fault;
    if (fault) {
      const objection = `it fails when it is stopped, or beside the other side (${fault.message.split('\n')[0] ?? ''})`;
      return { runs, objection, failure: fault };
    }
    const tallies = sides.map(({ seatFile }, seat) =>
      tallyOf(readFileSync(seatFile), turnNs, runs[seat]?.wallNs ?? 0),
    );
    return { runs, objection: isPilot ? objectionFromPilot(pair, tallies) : undefined };
  });
}

/** The counts in a side's seat file after a run. */
interface Tally {
  made: number;
  passes: number;
  /** The number of turns between the side's first and last readings of the clock. */
  timed: number;
  /** How much waits prolonged the side's turns, as a share of their planned length. */
  waiting: number;
  /** The share of the run that was made in turns which the conductor could not end in time. */
  overrun: number;
}

function tallyOf(seat: Buffer, turnNs: number, runNs: number): Tally {
  const made = seat.readUInt32LE(Seat.turns);
  const waiting = Number(seat.readBigUInt64LE(Seat.waitedNs)) / (turnNs * made);
  return {
    made,
    passes: seat.readUInt32LE(Seat.passes),
    timed: seat.readUInt32LE(Seat.timedTurns),
    waiting,
    overrun: Number(seat.readBigUInt64LE(Seat.overrunNs)) / runNs,
  };
}

/** Returns why turns would mislead, if the pilot's pair shows that. */
function objectionFromPilot(pair: Runnable[], sides: Tally[]): string | undefined {
  if (sides.some(({ overrun }) => overrun > 1 / 2))
    return 'it kept its CPU when its turn was over, as a thread does that has the highest real-time priority allowed';
  // A side that waited for a lock through most of the other's run has really run after it.
  if (sides.some(({ passes }, seat) => passes > (sides[1 - seat]?.made ?? 0) / 2)) return BLOCKING;
  if (sides.every(({ waiting }) => waiting > MOST_WAITING)) return WAITING;
  const timesItself = pair.some(({ driver }) => driver.ownClock);
  if (timesItself && sides.some(({ made, timed }) => made >= LONG_RUN_TURNS && timed < FEWEST_TIMED_TURNS))
    return 'it does not read its clock through the C library, so stops cannot be taken off its times';
  return undefined;
}

/** Returns the length of the average turn. Shorter turns cancel more noise, but more transactions then span a stop. */
export function turnOf(profiles: TargetProfile[]): number {
  const usualNs = profiles.map(({ series }) => {
    const readings = series.filter(isWhole).flatMap((each) => each.readings[0] ?? []);
    return readings.toSorted((a, b) => b.count - a.count)[0]?.values.p50 ?? 0;
  });
  return Math.min(Math.max(TURN_NS, TRANSACTIONS_PER_TURN * Math.max(...usualNs)), LONGEST_TURN_NS);
}
