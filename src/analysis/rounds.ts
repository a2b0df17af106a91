// Chooses the trials of each round: their kinds, their layouts, and which side leads.
import { sum } from '../common/lists.js';
import { interleaves } from '../common/schedules.js';
import type { Purpose, Side, Trial, TrialRequest } from '../experiment/trial.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import type { PairKind } from '../stats/risk.js';
import type { Evidence } from './evidence.js';

/** The share of the time that goes to plain pairs, unless a result needs more of them. */
const PLAIN_SHARE = 1 / 4;
/** The fewest plain pairs that can check the interleaved ones. They are made by the first look, whatever they cost. */
const FEWEST_PLAIN = 2;
/** Where some of a suite are likely slowdowns, they are run by themselves in all but one of this many pairs of rounds. */
const FOCUS = 4;
/** How many trials of each kind keep their detail. It is low under interleaving, where detail would cost more pairs. */
const DETAILED = { interleaving: 2, otherwise: 20 };

interface Wanted {
  needs: Set<Purpose>;
  /** The number of the last round to plan. */
  last: number;
  /** The names of the results that are still open, and of two parts of them. Without them, everything is run. */
  names: Record<'open' | 'likely' | 'needingPlain', string[]> | undefined;
}

/** Returns the rounds that follow these trials. */
export function planRounds(
  trials: Trial[],
  evidence: Evidence,
  { needs, last, names }: Wanted,
): TrialRequest[][] {
  const { schedule, layouts } = evidence;
  const isInterleaving = interleaves(schedule);
  const pairs = { plain: tally(trials, 'plain'), interleaved: tally(trials, 'interleaved') };
  const pair = (purpose: keyof typeof pairs, round: number, only: string[] | undefined): TrialRequest => {
    const count = ++pairs[purpose].count;
    const sides: Side[] = count % 2 === 1 ? ['base', 'head'] : ['head', 'base'];
    const detail = count <= DETAILED[isInterleaving ? 'interleaving' : 'otherwise'];
    return { purpose, sides, round, detail, only, layout: layouts && 1 + ((count - 1) % layouts) };
  };
  const isPlainDue = (round: number): boolean => {
    const { plain, interleaved } = pairs;
    const plainNs = plain.count * plain.eachNs;
    const isShort = plainNs < PLAIN_SHARE * (plainNs + interleaved.count * interleaved.eachNs);
    return isShort || (round >= FEWEST_RUNS && plain.count < FEWEST_PLAIN);
  };

  const rounds: TrialRequest[][] = [];
  for (let round = (trials.at(-1)?.round ?? 0) + 1; round <= last; round++) {
    const detail = round <= DETAILED.otherwise;
    const requests: TrialRequest[] = [];
    rounds.push(requests);
    if (schedule === 'alone') {
      requests.push({
        purpose: 'all-probes',
        sides: needs.has('plain') ? ['base', 'head'] : ['head'],
        round,
        detail,
      });
      continue;
    }
    if (needs.has('all-probes')) requests.push({ purpose: 'all-probes', sides: ['head'], round, detail });
    const isFocused = isInterleaving && Math.floor((round - 1) / 2) % FOCUS !== 0;
    const only = isFocused && names?.likely.length ? names.likely : names?.open;
    if (needs.has('interleaved')) requests.push(pair('interleaved', round, only));
    const isDue = !isInterleaving || isPlainDue(round);
    const needing = names?.needingPlain.filter((name) => only?.includes(name));
    const hasPlain = isDue || (needs.has('plain') && needing?.length !== 0);
    if (hasPlain) requests.push(pair('plain', round, isDue ? only : needing));
    if (needs.has('as-built') && (layouts !== undefined || !hasPlain))
      requests.push({ purpose: 'as-built', sides: ['head'], round, detail });
  }
  return rounds;
}

/** Returns how many pairs of one kind were made, and how long each took on average. */
function tally(trials: Trial[], kind: PairKind): { count: number; eachNs: number } {
  const durations = trials.flatMap(({ purpose, elapsedNs }, at) =>
    purpose === kind ? [elapsedNs - (trials[at - 1]?.elapsedNs ?? 0)] : [],
  );
  return { count: durations.length, eachNs: sum(durations) / Math.max(1, durations.length) };
}
