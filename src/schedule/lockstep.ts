// Lockstep: both sides are alive on one core, and hand it over between transactions.
import { closeSync, openSync, readFileSync, writeFileSync, writeSync } from 'node:fs';
import path from 'node:path';
import type { Run } from '../collect/run.js';
import { pinnedCpus, usesSeveralCpus, type Survey } from '../collect/survey.js';
import { hasTransactions, rateOf } from '../profile/series.js';
import type { Placement, Runner } from '../runner/runner.js';
import { withScratch } from '../system/scratch.js';
import { bufferFolder } from '../trace/recording.js';
import type { Runnable } from './pairing.js';
import type { Objection, Schedule } from './schedule.js';
import { BLOCKING, patienceOf, runTogether, withRetry, type Attempt } from './together.js';

/** The offsets in struct tg_baton, of native/src/lockstep.c. */
const Baton = { holder: 0, broken: 4, seats: 8, bytes: 32 } as const;
const [FOLLOWER, SEAT_LEFT] = [1, 2];

const TURN_NS = 250e3;
const LONGEST_TURN_NS = 4e6;
/** A turn should hold enough transactions for its cold start to be a small part of it. */
const TRANSACTIONS_PER_TURN = 50;

export const lockstep: Schedule = {
  name: 'lockstep',
  objection: (pair) => pair.map(objection).find(Boolean),
  cpus({ core }, surveys) {
    const pinned = pinnedCpus(surveys);
    return { cpus: [pinned[0] ?? core.cpu], busy: pinned.length > 0 ? pinned : undefined };
  },
  start: (runner, placement) =>
    withRetry((pair, hasWorked) => attemptPair(runner, placement, pair, hasWorked)),
};

function objection(survey: Survey): Objection | undefined {
  const { profile, trace, variant } = survey;
  if (profile.bare) return { isFinal: true };
  if (variant.target.service) return { reason: 'it is a service, whose load sets its pace', isFinal: true };
  if (trace.threads > 1) return { reason: 'several threads or processes record transactions' };
  if (usesSeveralCpus(survey)) return { reason: 'it has several busy threads or processes' };
  if (trace.counts.suspends > 0)
    return { reason: 'its transactions are suspended, so some are always in progress' };
  if (trace.usages.some(({ sleeps, threadNs, wallNs }) => sleeps >= 5 && threadNs < 0.75 * wallNs))
    return { reason: 'it sleeps or waits, so it is paced by the clock or by another process' };
  return undefined;
}

function attemptPair(
  runner: Runner,
  placement: Placement,
  pair: Runnable[],
  hasWorked: boolean,
): Promise<Attempt> {
  return withScratch(async (folder) => {
    const baton = path.join(folder, 'baton');
    writeFileSync(baton, Buffer.alloc(Baton.bytes));
    writeUint32(baton, Baton.holder, FOLLOWER);
    const timing = { baton, turnNs: turnOf(pair), patienceNs: patienceOf(pair) };
    const { runs, failure } = await runTogether(runner, placement, pair, {
      hasWorked,
      optionsOf: (seat) => ({ seat: { ...timing, leads: seat !== FOLLOWER } }),
      onExit: (seat) => writeUint32(baton, Baton.seats + 4 * seat, SEAT_LEFT),
      stop: new AbortController(),
    });

    if (failure?.outcome.timedOut || readFileSync(baton).readUInt32LE(Baton.broken)) {
      return { runs, objection: BLOCKING, hasStalled: true, failure: hasWorked ? failure : undefined };
    }
    if (failure) {
      const objection =
        'one side fails while the other is running, as it would over a port or file that only one can hold';
      return { runs, objection, failure };
    }
    const objections = pair.map((survey, seat) => runs[seat] && objectionFromTrial(survey, runs[seat]));
    return { runs, objection: objections.find(Boolean) };
  }, bufferFolder());
}

/** Compares a side's run in lockstep with its run alone, and returns the reason if that shows lockstep to be misleading. */
function objectionFromTrial(alone: Run, together: Run): string | undefined {
  const { turns, interrupted } = together.trace.counts;
  if (!hasTransactions(together.profile) || interrupted > turns / 4)
    return 'its transactions overlap, which leaves no moment to hand over';
  if (turns <= 1) return 'one transaction or scope spans the whole run, which leaves no moment to hand over';

  // A program that spins until a deadline finds it already past after each turn of the other side, and rushes.
  const [gapAlone = 0, gapTogether = Infinity] = [
    alone.trace.gaps.values.p50,
    together.trace.gaps.values.p50,
  ];
  // A gap that is tiny compared with the transactions is noise, and rushing through it would gain nothing.
  const periodNs = 1e9 / rateOf(alone.profile);
  if (gapAlone > Math.max(200, periodNs / 20) && gapTogether < gapAlone / 4)
    return 'it is paced by the clock, and would rush to catch up after each turn';
  return undefined;
}

function turnOf(pair: Runnable[]): number {
  const perSecond = Math.max(...pair.map(({ profile }) => rateOf(profile)));
  return Math.min(Math.max(TURN_NS, (TRANSACTIONS_PER_TURN * 1e9) / perSecond), LONGEST_TURN_NS);
}

function writeUint32(file: string, offset: number, value: number): void {
  const fd = openSync(file, 'r+');
  writeSync(fd, new Uint32Array([value]), 0, 4, offset);
  closeSync(fd);
}
