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
/** How many trials of each kind keep their detail. It is low under interleaving, where detail would cost more pairs. */
const DETAILED = { interleaving: 2, otherwise: 20 };

interface Wanted {
  needs: Set<Purpose>;
  /** The number of the last round to plan. */
  last: number;
  only: string[] | undefined;
}

/** Returns the rounds that follow these trials. */
export function planRounds(
  trials: Trial[],
  evidence: Evidence,
  { needs, last, only }: Wanted,
): TrialRequest[][] {
  const { schedule, layouts } = evidence;
  const isInterleaving = interleaves(schedule);
  const pairs = { plain: tally(trials, 'plain'), interleaved: tally(trials, 'interleaved') };
  const pair = (purpose: keyof typeof pairs, round: number): TrialRequest => {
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
    if (needs.has('interleaved')) requests.push(pair('interleaved', round));
    const hasPlain = !isInterleaving || needs.has('plain') || isPlainDue(round);
    if (hasPlain) requests.push(pair('plain', round));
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
