// Runs a target round after round, until the judge has enough or the time is spent.
import { plural } from '../common/units.js';
import type { Evidence, Sides, Wanted } from '../analysis/evidence.js';
import { mergeRuns } from '../profile/merge.js';
import type { TargetProfile } from '../profile/profile.js';
import { rename } from '../profile/series.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { MOST_ROUNDS, isLook } from '../stats/risk.js';
import type { Runner } from '../runner/runner.js';

/** Says, from the runs so far, which kinds are still needed. */
export type Judge = (evidence: Evidence) => Wanted;

/** In lockstep only the first pairs keep histograms and samples, which take time that more pairs could use. */
const DETAILED_PAIRS = 2;

export type Side = keyof Sides;

/** How the runs of one target are made. */
export interface Player {
  /** With the probes that both sides have, or for `whole` with all of head's. */
  alone(side: Side | 'whole'): Promise<TargetProfile>;
  /** One run of each, in this order. The first leads. Absent where there is no lockstep. */
  together?(order: Side[], detail: boolean): Promise<TargetProfile[]>;
}

export interface Match {
  runner: Runner;
  judge: Judge;
  player: Player;
  /** From the base's names to head's. */
  renamed: Record<string, string>;
  /** When the time started to run, and how much of it there is. */
  startedMs: number;
  timeNs: number;
}

export function noEvidence(
  target: string,
  schedule: Evidence['schedule'],
  whole: Evidence['whole'],
): Evidence {
  return { target, schedule, alone: {}, whole: { ...whole }, spentNs: 0, last: false };
}

export async function playRounds(match: Match, evidence: Evidence): Promise<Evidence> {
  const firstRoundMs = performance.now();
  let wanted = match.judge(evidence);
  for (let rounds = 1; ; rounds++) {
    await playRound(match, evidence, wanted, rounds);
    evidence.spentNs = (performance.now() - match.startedMs) * 1e6;
    const roundNs = ((performance.now() - firstRoundMs) * 1e6) / rounds;
    match.runner.log.progress(
      `${evidence.target}: ${plural(rounds, 'run')}${evidence.compared ? ' a side' : ''} in ${(evidence.spentNs / 1e9).toFixed(1)} s`,
    );

    // Only after an even number has each side gone first as often as the other.
    if (rounds % 2 === 1 || rounds < FEWEST_RUNS) continue;
    evidence.last = evidence.spentNs + 2 * roundNs > match.timeNs || rounds >= MOST_ROUNDS;
    if (evidence.last) return evidence;
    if (!isLook(rounds)) continue;
    wanted = match.judge(evidence);
    if (!Object.values(wanted).includes(true)) return evidence;
  }
}

async function playRound(match: Match, evidence: Evidence, wanted: Wanted, round: number): Promise<void> {
  const { schedule, whole, alone } = evidence;
  if (wanted.whole || schedule === 'alone')
    whole.head = mergeRuns(whole.head, await match.player.alone('whole'));
  if (schedule === 'alone') return;
  if (schedule !== 'lockstep') {
    evidence.alone = evidence.compared = withPair(
      evidence.compared,
      await playPair(match, false, evidence.compared),
    );
    return;
  }
  if (wanted.compared)
    evidence.compared = withPair(evidence.compared, await playPair(match, true, evidence.compared));
  if (evidence.compared?.head.runs === DETAILED_PAIRS) evidence.detailed = evidence.compared;
  if (wanted.undiluted) {
    const pair = await playPair(match, false, evidence.undiluted);
    evidence.undiluted = withPair(evidence.undiluted, pair);
    evidence.alone = withPair(alone, pair);
    return;
  }
  // Lockstep slows both sides, so absolute figures need runs alone: a few of the base, and of head what its budgets take.
  if (round === 1 || round === 4 || round % 8 === 7)
    alone.base = mergeRuns(alone.base, rename(await match.player.alone('base'), match.renamed));
  if (round === 1 || wanted.alone) alone.head = mergeRuns(alone.head, await match.player.alone('head'));
}

/** The sides take turns to go first. */
async function playPair(
  { player, renamed }: Match,
  together: boolean,
  before: Sides | undefined,
): Promise<Sides> {
  const baseFirst = (before?.base.runs ?? 0) % 2 === 0;
  const order: Side[] = baseFirst ? ['base', 'head'] : ['head', 'base'];
  const runs =
    together && player.together
      ? await player.together(order, (before?.base.runs ?? 0) < DETAILED_PAIRS)
      : [];
  for (const side of order.slice(runs.length)) runs.push(await player.alone(side));
  const [base, head] = (baseFirst ? runs : runs.reverse()) as [TargetProfile, TargetProfile];
  return { base: rename(base, renamed), head };
}

function withPair(before: Partial<Sides> | undefined, pair: Sides): Sides {
  return { base: mergeRuns(before?.base, pair.base), head: mergeRuns(before?.head, pair.head) };
}
