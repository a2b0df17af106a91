// The loop that every workflow uses: it runs the requested trials, and then asks what to run next.
import { FEWEST_RUNS } from '../stats/estimate.js';
import type { Trial, TrialRequest } from './trial.js';

export interface Scheduler {
  /** The trials that were made to choose the schedule. The first is the survey. */
  pilot: Trial[];
  run(request: TrialRequest): Promise<Trial>;
}

/** The trials to run before the next decision, round by round. The plan is cut short when the time is up. */
export interface Plan {
  rounds: TrialRequest[][];
  untilNs: number;
}

const MOST_ROUNDS = 1024;

/** Runs trials until `decide` asks for no more, and returns its last decision. */
export async function runExperiment<Decision extends { next?: Plan }>(
  scheduler: Scheduler,
  decide: (trials: Trial[]) => Decision | Promise<Decision>,
): Promise<Decision> {
  const trials = [...scheduler.pilot];
  for (;;) {
    const decision = await decide(trials);
    if (!decision.next) return decision;
    for (const round of decision.next.rounds) {
      for (const request of round) trials.push(await scheduler.run(request));
      if (isTimeUp(trials, trials.length - 1, decision.next.untilNs)) break;
    }
  }
}

/** Returns the plan for one more trial, which is a round by itself. */
export function oneMore(trials: Trial[], request: Omit<TrialRequest, 'round'>): Plan {
  return { rounds: [[{ ...request, round: (trials.at(-1)?.round ?? 0) + 1 }]], untilNs: Infinity };
}

/**
 * Says whether the trial at `position` ends a round after which two more rounds would not fit in `limitNs`. Rounds go
 * in twos, so that each side goes first equally often. The few rounds that an interval needs are always run.
 */
export function isTimeUp(trials: Trial[], position: number, limitNs: number): boolean {
  const { round = 0, elapsedNs = 0 } = trials[position] ?? {};
  if (trials[position + 1]?.round === round || round % 2 === 1 || round < FEWEST_RUNS) return false;
  const roundNs = (elapsedNs - (trials[0]?.elapsedNs ?? 0)) / round;
  return elapsedNs + 2 * roundNs > limitNs || round >= MOST_ROUNDS;
}
