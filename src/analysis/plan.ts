// Works out how far an experiment has come, and what it should run next.
import { unique } from '../common/lists.js';
import { interleaves } from '../common/schedules.js';
import { defaultMaxTime } from '../config/schema.js';
import { isTimeUp, type Plan } from '../experiment/loop.js';
import type { Purpose, Trial } from '../experiment/trial.js';
import { isInEveryRun, isWhole } from '../profile/series.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { EARLY_LOOKS, type Look } from '../stats/risk.js';
import { earnsOvertime, pairsOf, type Answer } from './answer.js';
import type { Evidence } from './evidence.js';
import type { Question } from './questions.js';
import { fails } from './result.js';
import { planRounds } from './rounds.js';

/**
 * The number of pairs that a gate needs to pass. A slowdown in one run of five then shows at
 * least once, 99 times in 100.
 */
const FEWEST_PAIRS_TO_PASS = 20;
/** Once a transaction has surely failed, its other statistics are measured only for this share of the time. */
const SHARE_AFTER_FAILURE = 0.1;
/** The most rounds that are made past `max-time`, to confirm a failure that lacks only a few runs. */
const CONFIRMING_ROUNDS = 6;

/** A suite whose pilot alone takes longer than this, and than its time, is not run whole again. */
const LONG_PILOT_NS = 60e9;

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
  look: Look;
  unusedLooks?: number;
  /** The time at which the extension ends. It is undefined until the usual time limit is reached. */
  overtimeNs?: number;
  /** No more runs will be made, whatever the results. */
  isFinal: boolean;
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
  const stage = { ...limits, fewestPairs, rounds, elapsedNs, isFinal: false };
  const endOf = (limitNs: number): Trial | undefined =>
    trials.find((_trial, position) => isTimeUp(trials, position, limitNs));
  if (schedule === 'stored') return { ...stage, look: 'last', overtimeNs: 0, isFinal: true };
  const deadline = endOf(limits.timeNs);
  if (!deadline) return { ...stage, look: 'early' };
  const overtimeNs = limits.maxTimeNs ?? defaultMaxTime(Math.max(limits.timeNs, deadline.elapsedNs));
  const end = endOf(overtimeNs);
  if (!end) return { ...stage, overtimeNs, look: rounds === deadline.round ? 'deadline' : 'early' };
  const unusedLooks = EARLY_LOOKS.filter((look) => look >= end.round).length;
  const isFinal = rounds >= end.round + CONFIRMING_ROUNDS;
  return {
    ...stage,
    overtimeNs,
    unusedLooks,
    isFinal,
    look: end.round <= deadline.round ? 'last' : 'overtime',
  };
}

/**
 * Returns the answers that further runs are made for. That is all of them, unless the pilot of a suite has used up the
 * time. Only its likely slowdowns then go on, and the other benchmarks stay undecided.
 */
export function pursued(gated: Answer[], trials: Trial[], { timeNs }: Limits): Answer[] {
  const pilotNs = trials.findLast(({ round }) => round <= 1)?.elapsedNs ?? 0;
  if (pilotNs <= Math.max(timeNs, LONG_PILOT_NS) || !isSuite(gated)) return gated;
  const likely = gated.filter(
    ({ isLikely, result }) => isLikely === true || fails(result, 'pass') || result.budget !== undefined,
  );
  const names = new Set(namesOf(likely));
  return gated.filter(({ result }) => names.has(result.name));
}

function namesOf(answers: Answer[]): string[] {
  return unique(answers.map(({ result }) => result.name));
}

function isSuite(gated: Answer[]): boolean {
  return namesOf(gated.filter(({ question }) => isInEveryRun(question.series))).length > 1;
}

interface Progress {
  gated: Answer[];
  questions: Question[];
  evidence: Evidence;
  trials: Trial[];
}

/** Returns the trials that would settle what is still open, or undefined if the experiment is over. */
export function planNext(
  { gated: all, questions, evidence, trials }: Progress,
  stage: Stage,
): Plan | undefined {
  const gated = pursued(all, trials, stage);
  const isWholeSuite = gated.length === all.length;
  const { rounds, look, timeNs, overtimeNs, isFinal } = stage;
  const isOver = look === 'last' || look === 'overtime';
  const needsOf = overtimeNs === undefined ? needsInTime(gated, stage) : needsAfterTime(all, isOver);
  const needs = new Set(gated.flatMap(needsOf));
  // Before the first look, every kind of run is made that the report will show, gated or not.
  const isStarting = rounds < FEWEST_RUNS && isWholeSuite;
  if (isStarting) {
    needs.add(evidence.schedule === 'alone' ? 'all-probes' : pairsOf(evidence));
    if (questions.some(({ series, base }) => isWhole(series) && !base)) needs.add('all-probes');
    // The pilot's few plain pairs cannot judge a result, and must not take the time of the interleaved ones.
    if (interleaves(evidence.schedule)) needs.delete('plain');
  }
  if (needs.size === 0 || isFinal) return undefined;
  const open = gated.filter((answer) => needsOf(answer).length > 0);
  const names = {
    open: namesOf(open),
    likely: namesOf(open.filter(({ isLikely, question }) => isLikely && isInEveryRun(question.series))),
    needingPlain: namesOf(open.filter((answer) => needsOf(answer).includes('plain'))),
  };
  // A suite is looked at as soon as it has estimates, to find what deserves the time. So few pairs cannot fail it.
  const looks = isSuite(all) && interleaves(evidence.schedule) ? [FEWEST_RUNS, ...EARLY_LOOKS] : EARLY_LOOKS;
  const last = isOver ? rounds + 2 : (looks.find((next) => next > rounds) ?? 2 * rounds);
  return {
    rounds: planRounds(trials, evidence, { needs, last, names: isStarting ? undefined : names }),
    untilNs: overtimeNs ?? timeNs,
  };
}

type Needs = (answer: Answer) => Purpose[];

function needsInTime(gated: Answer[], { elapsedNs, timeNs, fewestPairs }: Stage): Needs {
  const failed = new Set(
    gated
      .filter(({ result, needs }) => fails(result, 'pass') && needs.length === 0)
      .map(({ result }) => result.name),
  );
  const hasSpareTime = elapsedNs <= SHARE_AFTER_FAILURE * timeNs;
  return ({ result, needs, restsOn, sizedBy }) => {
    if (sizedBy === 'interleaved' || (sizedBy && hasSpareTime)) return [...needs, sizedBy];
    if (failed.has(result.name)) return hasSpareTime ? needs : [];
    return restsOn && restsOn.runs < fewestPairs ? [...needs, restsOn.purpose] : needs;
  };
}

/** Once the time is up, only a likely slowdown in a gate that would otherwise pass is worth more runs. */
function needsAfterTime(gated: Answer[], isOver: boolean): Needs {
  if (gated.some(({ result }) => fails(result, 'pass'))) return () => [];
  return (answer) =>
    answer.lacksOnlyRuns || (earnsOvertime(answer, gated.length) && !isOver) ? answer.needs : [];
}
