// Runs one benchmark on both sides by turns, with the same number of iterations in each round of batches.
import type { Request } from '../adapters/protocol.js';

/** One side's adapter. `next` returns its next request, or undefined once its run has ended. */
export interface Seat {
  next(): Promise<Request | undefined>;
}

/** Each round's length is random within these limits, so that nothing periodic can keep in step with the turns. */
const [SHORTEST_NS, LONGEST_NS] = [250e3, 750e3];
/** The first batch is a single iteration, whose time says little. */
const [MOST_GROWTH, MOST_ITERATIONS] = [1000, 1e9];
/** A first iteration that takes longer than this is not repeated. */
const SLOW_NS = 250e6;

/**
 * Answers each side's announcement, and gives the sides turns until both are done. Returns what each side asks next.
 */
export async function takeTurns(
  sides: { seat: Seat; request: Request }[],
  lengthNs: number,
): Promise<(Request | undefined)[]> {
  const players: { seat: Seat; request?: Request; isDone?: boolean }[] = sides.map((side) => ({ ...side }));
  let [iterations, batchNs, leftNs, setUpNs] = [1, SHORTEST_NS, lengthNs, Infinity];
  for (let round = 0; players.some(({ isDone }) => !isDone); round++) {
    const batches = [];
    // The side that follows repeats what the CPU has just learnt to predict, and gains by that. So the lead alternates.
    const order = round % 2 === 0 ? players : players.toReversed();
    for (const player of order.filter(({ isDone }) => !isDone)) {
      const startedMs = performance.now();
      player.request?.answer({ iterations, batchNs, leftNs });
      const request = (player.request = await player.seat.next());
      if (request?.kind === 'ran')
        batches.push({ ...request, wallNs: (performance.now() - startedMs) * 1e6 });
      else player.isDone = true;
    }
    if (batches.length === 0) break;
    // A benchmark may repeat its set-up for each batch. The batch is then made as long, or little would be measured.
    setUpNs = Math.min(setUpNs, Math.max(0, ...batches.map(({ wallNs, timedNs }) => wallNs - timedNs)));
    // What comes before the first batch may be a warm-up, which is not repeated.
    const repeatedNs = round === 0 ? 0 : Math.min(setUpNs, lengthNs);
    batchNs = Math.max(SHORTEST_NS + Math.random() * (LONGEST_NS - SHORTEST_NS), repeatedNs);
    const eachNs = Math.max(
      ...batches.map((batch) => Math.max(batch.timedNs, batch.wallNs - setUpNs) / (batch.iterations || 1)),
    );
    const next = Math.max(
      1,
      Math.min(Math.round(batchNs / eachNs), MOST_GROWTH * iterations, MOST_ITERATIONS),
    );
    // The time is not over before a batch has come near its full size. Nor is it after the first, which may have done
    // work that is done only once.
    const spentNs = Math.max(...batches.map(({ wallNs }) => wallNs));
    const isEarly = next > 10 * iterations || (round === 0 && spentNs < SLOW_NS);
    leftNs = isEarly && leftNs > 0 ? Math.max(1, leftNs - spentNs) : leftNs - spentNs;
    iterations = next;
  }
  // A side that is done waits until now, so that its statistics and its next set-up disturb no batch.
  return Promise.all(
    players.map(async ({ seat, request }) => {
      if (request?.kind !== 'done') return request;
      request.answer({});
      return seat.next();
    }),
  );
}
