// Lockstep: both sides are alive on one core, and hand it over between transactions.
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import path from 'node:path';
import type { Run } from '../collect/run.js';
import { pinnedCpus, usesSeveralCpus, type Survey } from '../collect/survey.js';
import { hasTransactions, rateOf } from '../profile/series.js';
import { withBufferFolder } from '../trace/buffer-folder.js';
import type { Runnable } from './pairing.js';
import type { Objection, PairContext, Schedule } from './schedule.js';
import {
  BLOCKING,
  clashOf,
  objectionToDated,
  patienceOf,
  runTogether,
  withRetry,
  type Attempt,
} from './together.js';

/** The offsets in struct tg_baton, of native/src/lockstep.c. */
const Baton = { holder: 0, broken: 4, seats: 8, bytes: 32 } as const;
const [FOLLOWER, SEAT_LEFT] = [1, 2];

const TURN_NS = 250e3;
const LONGEST_TURN_NS = 4e6;
/** A turn should hold enough transactions for its cold start to be a small part of it. */
const TRANSACTIONS_PER_TURN = 50;
/**
 * A service warms its caches more slowly, because its load and the kernel run between its transactions. Turns of 25
 * requests vary less, but hid most of a slowdown of 4% on a busy machine.
 */
const REQUESTS_PER_TURN = 100;
/** A program's other threads are idle if they use less CPU time than this. It allows for the error in reading it. */
const IDLE_NS = 100e3;
/** With fewer gaps between transactions than this, the longest tenth may be those in which the survey took a reading. */
const MANY_GAPS = 500;
/** Starting a program takes fewer waits than this. */
const MANY_SLEEPS = 20;

export const lockstep: Schedule = {
  name: 'lockstep',
  objection: (pair) => objectionToDated(pair) ?? clashOf(pair) ?? pair.map(objection).find(Boolean),
  cpus({ core }, surveys) {
    const pinned = pinnedCpus(surveys);
    return { cpus: [pinned[0] ?? core.cpu], busy: pinned.length > 0 ? pinned : undefined };
  },
  loadFactor: 2,
  start: () => withRetry(attemptPair),
};

function objection(survey: Survey): Objection | undefined {
  const { driver, trace } = survey;
  if (!driver.hasProbes) return { isFinal: true };
  if (trace.threads > 1) return { reason: 'several threads or processes record transactions' };
  if (usesSeveralCpus(survey)) return { reason: 'it has several busy threads or processes' };
  if (trace.usages.some(({ processNs, threadNs }) => processNs - threadNs > IDLE_NS))
    return { reason: 'it has other threads at work, which need CPUs of their own' };
  if (trace.counts.suspends > 0)
    return { reason: 'its transactions are suspended, so some are always in progress' };
  // A service waits for its load, and its load for it, so neither runs ahead during the other side's turn.
  if (
    !driver.hasLoad &&
    trace.usages.some(({ sleeps, threadNs, wallNs }) => sleeps >= 5 && threadNs < 0.75 * wallNs)
  )
    return { reason: 'it sleeps or waits, so it is paced by the clock or by another process' };
  return undefined;
}

/**
 * Says whether a service and its load wait for each other, and neither spins. They then share the core, since a server
 * whose CPU idles between requests starts each one cold, which hides a change.
 */
function waitsWithLoad({ served, trace }: Survey): boolean {
  return (served?.loadSleeps ?? 0) >= MANY_SLEEPS && trace.usages.some(({ sleeps }) => sleeps >= MANY_SLEEPS);
}

function attemptPair(pair: Runnable[], context: PairContext): Promise<Attempt> {
  return withBufferFolder(async (folder) => {
    const baton = path.join(folder, 'baton');
    writeFileSync(baton, Buffer.alloc(Baton.bytes));
    writeUint32(baton, Baton.holder, FOLLOWER);
    const timing = { baton, turnNs: turnOf(pair), patienceNs: patienceOf(pair) };
    const { runs, failure } = await runTogether(pair, context, {
      optionsOf: (seat) => ({
        seat: { ...timing, leads: seat !== FOLLOWER },
        sharesCpus: pair.every(waitsWithLoad),
      }),
      onExit: (seat) => writeUint32(baton, Baton.seats + 4 * seat, SEAT_LEFT),
      stop: new AbortController(),
    });

    if (failure?.outcome.timedOut || readFileSync(baton).readUInt32LE(Baton.broken)) {
      return { runs, objection: BLOCKING, hasStalled: true, failure: context.isPilot ? undefined : failure };
    }
    if (failure) {
      const objection =
        'one side fails while the other is running, as it would over a port or file that only one can hold';
      return { runs, objection, failure };
    }
    const objections = pair.map((survey, seat) => runs[seat] && objectionFromPilot(survey, runs[seat]));
    return { runs, objection: context.isPilot ? objections.find(Boolean) : undefined };
  });
}

/** Compares a side's run in lockstep with its run alone, and returns the reason if that shows lockstep to be misleading. */
function objectionFromPilot(alone: Survey, together: Run): string | undefined {
  const { turns, interrupted } = together.trace.counts;
  if (!hasTransactions(together.profile) || interrupted > turns / 4)
    return 'its transactions overlap, which leaves no moment to hand over';
  if (turns <= 1) return 'one transaction or scope spans the whole run, which leaves no moment to hand over';

  if (alone.driver.hasLoad) return undefined;
  // A program that spins until a deadline finds it already past after each turn of the other side, and rushes.
  // A gap that is tiny compared with the transactions is noise, and rushing through it would gain nothing.
  const periodNs = 1e9 / rateOf(alone.profile);
  // On a busy machine the program falls behind when alone too, and only its longer gaps show its pace.
  const statistics = alone.trace.gaps.count < MANY_GAPS ? (['p50'] as const) : (['p50', 'p90'] as const);
  const rushes = statistics.some((statistic) => {
    const gapNs = alone.trace.gaps.values[statistic] ?? 0;
    return (
      gapNs > Math.max(200, periodNs / 20) && (together.trace.gaps.values[statistic] ?? Infinity) < gapNs / 4
    );
  });
  return rushes ? 'it is paced by the clock, and would rush to catch up after each turn' : undefined;
}

function turnOf(pair: Runnable[]): number {
  const perSecond = Math.max(...pair.map(({ profile }) => rateOf(profile)));
  const count = pair.some(({ driver }) => driver.hasLoad) ? REQUESTS_PER_TURN : TRANSACTIONS_PER_TURN;
  return Math.min(Math.max(TURN_NS, (count * 1e9) / perSecond), LONGEST_TURN_NS);
}

function writeUint32(file: string, offset: number, value: number): void {
  const fd = openSync(file, 'r+');
  writeSync(fd, new Uint32Array([value]), 0, 4, offset);
  closeSync(fd);
}
