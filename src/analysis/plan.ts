// Works out how far an experiment has come, and what it should run next.
import { unique } from '../common/lists.js';
import { interleaves, isPaired } from '../common/schedules.js';
import { OVERTIME_FACTOR } from '../config/schema.js';
import { isTimeUp, type Plan } from '../experiment/loop.js';
import type { Purpose, Side, Trial, TrialRequest } from '../experiment/trial.js';
import { isWhole } from '../profile/series.js';
import { EARLY_LOOKS, type Look } from '../stats/risk.js';
import type { Answer } from './answer.js';
import type { Evidence } from './evidence.js';
import { CHECK_ROUNDS, CHOSEN_AFTER, chooseExtremes, type Extremes } from './layout-effect.js';
import type { Question } from './questions.js';
import { fails, type Result } from './result.js';

/**
 * The number of pairs that a gate needs to pass. A slowdown in one run of five then shows at
 * least once, 99 times in 100.
 */
const FEWEST_PAIRS_TO_PASS = 20;
/** Once a transaction has surely failed, its other statistics are measured only for this share of the time. */
const SHARE_AFTER_FAILURE = 0.1;
/**
 * A median that has surely regressed is measured until its margin of error is within `WANTED_REACH`, or within
 * `WANTED_SHARE` of the change.
 */
const [WANTED_REACH, WANTED_SHARE] = [0.08, 1 / 4];
/** A harness is run alone for its absolute figures only if a pair of runs takes less than this share of the time. */
const SHARE_FOR_ABSOLUTE = 0.1;
/**
 * The number of initial rounds that keep detail. It is low for interleaved runs, where detail
 * takes time from more pairs.
 */
const DETAILED_ROUNDS = { interleaved: 2, alone: 20 };

export interface Limits {
  timeNs: number;
  /** The time at which an extension must end. If it is undefined, it is derived from the time limit and the time spent. */
  maxTimeNs: number | undefined;
  fewestPairs?: number;
}

export interface Stage extends Limits {
  fewestPairs: number;
  rounds: number;
  elapsedNs: number;
  /** How long the two surveys took. */
  surveysNs: number;
  look: Look;
  unusedLooks?: number;
  /** The time at which the extension ends. It is undefined until the usual time limit is reached. */
  overtimeNs?: number;
}

/**
 * Returns how far the experiment has come. When a look happens depends only on the time and the number of rounds,
 * and never on the figures.
 */
export function stageOf(trials: Trial[], limits: Limits): Stage {
  const { round: rounds = 0, elapsedNs = 0, schedule } = trials.at(-1) ?? {};
  // A discarded stall may have been the program's fault, so twice as many pairs are run to let it happen again.
  const fewestPairs =
    limits.fewestPairs ?? FEWEST_PAIRS_TO_PASS * (trials.some(({ wasRepeated }) => wasRepeated) ? 2 : 1);
  const stage = { ...limits, fewestPairs, rounds, elapsedNs, surveysNs: trials[0]?.elapsedNs ?? 0 };
  const endOf = (limitNs: number): Trial | undefined =>
    trials.find((_trial, position) => isTimeUp(trials, position, limitNs));
  if (schedule === 'stored') return { ...stage, look: 'last', overtimeNs: 0 };
  const deadline = endOf(limits.timeNs);
  if (!deadline) return { ...stage, look: 'early' };
  const overtimeNs = limits.maxTimeNs ?? OVERTIME_FACTOR * Math.max(limits.timeNs, deadline.elapsedNs);
  const end = endOf(overtimeNs);
  if (!end) return { ...stage, overtimeNs, look: rounds === deadline.round ? 'deadline' : 'early' };
  const unusedLooks = EARLY_LOOKS.filter((look) => look >= end.round).length;
  return { ...stage, overtimeNs, unusedLooks, look: end.round <= deadline.round ? 'last' : 'overtime' };
}

/** Returns the trials that would settle what is still open, or undefined if the experiment is over. */
export function planNext(
  gated: Answer[],
  questions: Question[],
  evidence: Evidence,
  stage: Stage,
): Plan | undefined {
  const { rounds, look, timeNs, overtimeNs } = stage;
  const isOver = look === 'last' || look === 'overtime';
  const needsOf =
    overtimeNs === undefined ? needsInTime(gated, evidence, stage) : needsAfterTime(gated, isOver);
  const needs = new Set(gated.flatMap(needsOf));
  const open = unique(gated.filter((answer) => needsOf(answer).length > 0).map(({ result }) => result.name));
  const only = rounds > 0 && evidence.allProbes.head.bare ? open : undefined;
  // Before the first look, every kind of run is made that the report will show, gated or not.
  if (rounds === 0) {
    needs.add(isPaired(evidence.schedule) ? 'comparison' : 'all-probes');
    if (questions.some(({ series, base }) => isWhole(series) && !base)) needs.add('all-probes');
  }
  if (needs.size === 0 || evidence.schedule === 'stored') return undefined;
  const count = isOver ? 2 : (EARLY_LOOKS.find((next) => next > rounds) ?? 2 * rounds) - rounds;
  const changes = gated.flatMap(({ question, result }) => (result.change === null ? [] : question));
  const extremes = evidence.layouts && rounds === CHOSEN_AFTER ? chooseExtremes(changes, evidence) : [];
  return {
    rounds: Array.from({ length: count }, (_none, index) =>
      roundOf(rounds + index + 1, needs, evidence, stage, index < CHECK_ROUNDS ? extremes : []).map(
        (request) => (only && request.sides.length === 2 ? { ...request, only } : request),
      ),
    ),
    untilNs: overtimeNs ?? timeNs,
  };
}

type Needs = (answer: Answer) => Purpose[];

function needsInTime(gated: Answer[], { schedule }: Evidence, stage: Stage): Needs {
  const { rounds, elapsedNs, timeNs, fewestPairs } = stage;
  const failed = new Set(
    gated
      .filter(({ result, needs }) => fails(result, 'pass') && needs.length === 0)
      .map(({ result }) => result.name),
  );
  return ({ result, needs, restsOn = [] }) => {
    if (interleaves(schedule) && isRoughlySized(result)) return ['comparison'];
    if (failed.has(result.name)) return elapsedNs > SHARE_AFTER_FAILURE * timeNs ? [] : needs;
    return rounds < fewestPairs ? [...needs, ...restsOn] : needs;
  };
}

function isRoughlySized({ verdict, statistic, change, interval }: Result): boolean {
  if (verdict !== 'regressed' || statistic !== 'p50' || change === null || !interval) return false;
  // The far end may be stretched for dilution, which more runs would not shorten.
  const reach = Math.min(interval[1] - change, change - interval[0]);
  return reach > Math.max(WANTED_REACH, WANTED_SHARE * Math.abs(change));
}

/** Once the time is up, only a likely slowdown in a gate that would otherwise pass is worth more runs. */
function needsAfterTime(gated: Answer[], isOver: boolean): Needs {
  if (gated.some(({ result }) => fails(result, 'pass'))) return () => [];
  return ({ needs, isLikely, lacksOnlyRuns }) => (lacksOnlyRuns || (isLikely && !isOver) ? needs : []);
}

function roundOf(
  round: number,
  needs: Set<Purpose>,
  { schedule, layouts: count, allProbes }: Evidence,
  { timeNs, surveysNs }: Stage,
  extremes: Extremes,
): TrialRequest[] {
  const isInterleaved = interleaves(schedule);
  const pair: Side[] = round % 2 === 1 ? ['base', 'head'] : ['head', 'base'];
  const layout = count && 1 + ((round - 1) % count);
  const request = (isWanted: boolean, purpose: Purpose, sides: Side[]): TrialRequest[] => {
    const detailed = DETAILED_ROUNDS[isInterleaved && purpose === 'comparison' ? 'interleaved' : 'alone'];
    const isPair = purpose === 'comparison' || purpose === 'second-opinion';
    const layouts = layout && isPair ? { layouts: { base: layout, head: layout } } : {};
    return isWanted ? [{ purpose, sides, round, detail: round <= detailed, ...layouts }] : [];
  };
  if (schedule === 'alone') return request(true, 'all-probes', needs.has('comparison') ? pair : ['head']);
  // Interleaved sides slow each other, so absolute figures take a few runs of the base, and those of head that its budgets need.
  const needsAlone = isInterleaved && (count !== undefined || !needs.has('second-opinion'));
  // A target without probes has none to switch off, so its surveys already give absolute figures.
  const isAffordable = !allProbes.head.bare || surveysNs < SHARE_FOR_ABSOLUTE * timeNs;
  const needsBudgets = needs.has('absolute') && (needsAlone || count !== undefined);
  return [
    ...request(needs.has('all-probes'), 'all-probes', ['head']),
    ...request(needs.has('comparison') || !isInterleaved, 'comparison', pair),
    ...request(needs.has('second-opinion'), 'second-opinion', pair),
    ...request(needsAlone && isAffordable && (round === 1 || round === 4 || round % 8 === 7), 'absolute', [
      'base',
    ]),
    ...request((needsAlone && isAffordable && round === 1) || needsBudgets, 'absolute', ['head']),
    ...extremes.map((layouts): TrialRequest => ({
      purpose: 'layout-check',
      sides: pair,
      round,
      detail: false,
      layouts,
    })),
  ];
}
