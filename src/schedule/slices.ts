// Slices: both sides are alive, and their adapters run one benchmark at a time, in short batches by turns. No signal is
// sent and no clock is corrected. See docs/adapters.md.
import { randomInt } from 'node:crypto';
import { PassThrough } from 'node:stream';
import type { Request } from '../adapters/protocol.js';
import { announcementsIn } from '../collect/adapted.js';
import { renamer } from '../profile/series.js';
import type { Environment } from '../system/environment.js';
import { takeTurns, type Seat } from './batches.js';
import { benchmarksOf, hasAll } from './narrowing.js';
import type { Runnable } from './pairing.js';
import type { Objection, PairContext, Schedule } from './schedule.js';
import { BLOCKING, clashOf, runTogether, withRetry, type Attempt } from './together.js';
import { cpusInTurns } from './turns.js';

/** The share of `measure.time` for which one side of one pair measures, so that many pairs fit in it. */
const RUN_SHARE = 1 / 200;
/** The limits on a benchmark's time in one process. Beyond the longer, a fresh process tells more than more batches. */
const [SHORTEST_NS, LONGEST_NS] = [10e6, 50e6];

/** Where a harness is slow to start, few pairs fit, so each side measures for at least this share of the start. */
const START_SHARE = 1 / 4;

const OVERLAP = 'it runs several benchmarks at once';

export const slices: Schedule = {
  name: 'slices',
  objection: (pair) => pair.map(objection).find(Boolean) ?? clashOf(pair),
  cpus: cpusInTurns,
  hasPriority: true,
  start: () => withRetry(attemptPair),
};

function objection({ driver: { adapter, lacksAdapter } }: Runnable): Objection | undefined {
  if (!adapter)
    return {
      reason: lacksAdapter ? 'no adapter drives its harness on both sides' : undefined,
      isFinal: true,
    };
  const { hasOverlap, undriven, benchmarks } = adapter.suite;
  if (hasOverlap) return { reason: OVERLAP, isFinal: true };
  return 2 * undriven.length > benchmarks ? { reason: 'most of its benchmarks have no adapter' } : undefined;
}

/**
 * Returns the variables that give two Python processes the same addresses, and one seed for their hashes. Each moves a
 * process's speed by about 1%, which cancels if both sides of a pair have drawn the same.
 */
function sharedLuck(pair: Runnable[]): Environment | undefined {
  if (!pair.every(({ driver }) => driver.isPython)) return undefined;
  const hasSeed = pair.some(({ variant }) => 'PYTHONHASHSEED' in { ...process.env, ...variant.env });
  return { TAILGATE_SAME_ADDRESSES: '1', ...(!hasSeed && { PYTHONHASHSEED: String(randomInt(1, 2 ** 32)) }) };
}

async function attemptPair(pair: Runnable[], context: PairContext): Promise<Attempt> {
  const queues = pair.map(() => new PassThrough({ objectMode: true }));
  const seats = queues.map((queue): Seat => {
    const requests = queue[Symbol.asyncIterator]() as AsyncIterator<Request, undefined>;
    return { next: async () => (await requests.next()).value };
  });
  const parts = Math.max(
    ...pair.flatMap(({ variant, options: { suite } }) => (suite ? announcementsIn(variant, suite) : [])),
  );
  const shareNs = (RUN_SHARE * context.runner.config.measure.time) / parts;
  const lengthAfter = (startNs: number): number =>
    Math.max(SHORTEST_NS, Math.min(LONGEST_NS, shareNs), (START_SHARE * startNs) / parts);
  const luck = sharedLuck(pair);
  const [{ runs, failure }] = await Promise.all([
    // Every pair has the pilot's short timeout, since a side that waits for the other's lock would wait for ever.
    runTogether(
      pair,
      { ...context, isPilot: true },
      {
        optionsOf: (seat) => ({
          onRequest: (request) => queues[seat]?.writable && queues[seat].write(request),
          observer: luck,
        }),
        onExit: (seat) => queues[seat]?.end(),
        stop: new AbortController(),
      },
    ).finally(() => queues.forEach((queue) => queue.end())),
    referee(pair, seats, lengthAfter),
  ]);
  if (failure?.outcome.timedOut) return { runs, objection: BLOCKING, hasStalled: true };
  const fault = failure ?? runs.find((run) => run.fault)?.fault;
  if (fault) {
    const objection = `it fails in short batches, or beside the other side (${fault.message.split('\n')[0] ?? ''})`;
    return { runs, objection, failure: fault };
  }
  if (runs.some(({ heard }) => heard?.hasOverlap)) return { runs, objection: OVERLAP };
  // A benchmark with no adapter ran beside the other side, so only its plain runs count.
  const driven = runs.map((run, seat) => {
    const undriven = new Set(pair[seat]?.driver.adapter?.suite.undriven);
    return {
      ...run,
      profile: { ...run.profile, series: run.profile.series.filter(({ name }) => !undriven.has(name)) },
    };
  });
  const isWhole =
    !context.isPilot ||
    pair.every((side, seat) => hasAll(side, runs[seat]?.profile, [...benchmarksOf(side).keys()]));
  return {
    runs: driven,
    objection: isWhole ? undefined : 'some of its benchmarks give no figure in short batches',
  };
}

/** Lets the sides go through their benchmarks together. One that the other side lacks runs while that side waits. */
async function referee(
  pair: Runnable[],
  seats: Seat[],
  lengthAfter: (startNs: number) => number,
): Promise<void> {
  /** Returns an announced name, and head's names for its results. */
  const namesOf = (seat: number, name: string): string[] => [
    name,
    ...(pair[seat]?.driver.adapter?.suite.results.get(name) ?? []).map(renamer(pair[seat]?.renamed ?? {})),
  ];
  const known = pair.map(
    ({ driver }, seat) =>
      new Set([...(driver.adapter?.suite.results.keys() ?? [])].flatMap((name) => namesOf(seat, name))),
  );
  const startedMs = performance.now();
  const waiting = await Promise.all(seats.map((seat) => seat.next()));
  const lengthNs = lengthAfter((performance.now() - startedMs) * 1e6);
  while (waiting.some(Boolean)) {
    const [first = [], second = []] = waiting.map((request, seat) =>
      request?.kind === 'announced' ? namesOf(seat, request.name) : [],
    );
    const isSecondAlone = !waiting[0] || (waiting[1] && !second.some((name) => known[0]?.has(name)));
    const players = first.some((name) => second.includes(name)) ? [0, 1] : [Number(Boolean(isSecondAlone))];
    const after = await takeTurns(
      players.flatMap((at) => (seats[at] && waiting[at] ? { seat: seats[at], request: waiting[at] } : [])),
      lengthNs,
    );
    players.forEach((at, index) => (waiting[at] = after[index]));
  }
}
