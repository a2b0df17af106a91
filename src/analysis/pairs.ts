// Judges the change that one kind of pair shows against its threshold.
import { interleaves, isPaired } from '../common/schedules.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import type { PairKind } from '../stats/risk.js';
import { isClearOf, judgeChange } from '../stats/verdict.js';
import { holdingBack, unconfirmed, type Answer, type Open, type Terms } from './answer.js';
import { doubtOfFewSamples } from './coarse.js';
import { reconcile, uncontrolled } from './control.js';
import { doubtOfDiscarded } from './discarded.js';
import type { Evidence } from './evidence.js';
import { estimateChange, worsening, type Change } from './figures.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';
import { examineSlowRuns, type SlowRuns } from './slow-runs.js';

/** An ungated counter must change by at least this many events per transaction to be reported as changed. */
const LEAST_NOTABLE_COUNT = 0.01;
/** A median that has regressed is measured until its margin of error is within this many points. */
const WANTED_REACH = 0.08;
/** A margin of error within this share of the change will do too. */
const WANTED_SHARE = 1 / 4;

/** A question, with the pairs to judge as its `compared`, and the result that is to be filled in. */
export interface Case {
  question: Question;
  evidence: Evidence;
  terms: Terms;
  kind: PairKind;
  result: Result;
}

/** Judges the `measured` change. `control` is the plain pairs' estimate of it, if these pairs are interleaved. */
export function judgePairs(known: Case, estimated: Change | undefined, control?: Change): Answer {
  const { question, evidence, kind, result } = known;
  const { series, statistic, threshold } = question;
  if (!estimated || result.base === null) return { question, result, needs: [kind] };
  const limit = limitOf(question.advisory, question, result, estimated);
  const measured = withPassRisk(known, estimated, limit);
  const usual = reconcile({ interleaved: measured, plain: control });
  const warnLimit =
    threshold?.warn === undefined ? undefined : limitOf(threshold.warn, question, result, usual);
  const { found, ...open } = examine(known, { measured, usual, control }, limit) ?? {};
  const worse = worsening(found?.change ?? usual, series);
  const shown = judgeChange(worse, limit);

  const mayPass = result.gated && (shown === 'unchanged' || shown === 'improved');
  const room = (1 + limit) / (1 + Math.max(worse.value, -0.99)) - 1;
  Object.assign(result, figuresOf(found?.change ?? usual, result.base, limit));
  // In pairs, the spread between the runs shows how little a few samples say. One file cannot show that.
  const few = isPaired(evidence.schedule) ? undefined : doubtOfFewSamples(question);
  result.doubt = few ?? open.doubt ?? (mayPass ? doubtOfDiscarded(question, evidence, room) : undefined);
  result.verdict = result.doubt ? 'inconclusive' : shown;
  const warns = warnLimit !== undefined && judgeChange(worse, warnLimit) === 'regressed';
  result.warned = warns && result.verdict !== 'regressed' ? warnLimit : undefined;
  result.slowRuns = found?.slowRuns;
  if (isPaired(evidence.schedule)) result.decidedBy = kind === 'long' ? 'plain' : kind;

  const own = worsening(measured, series);
  const mayHaveImproved = own.value < -limit && judgeChange(own, limit) !== 'improved';
  const isSettled =
    found ?? (isClearOf(own, limit) && isClearOf(own, warnLimit ?? limit) && !mayHaveImproved);
  const needs = [...(open.needs ?? [])];
  if (!isSettled) needs.push(kind);
  // Only more plain pairs can narrow the part of an interval that they added.
  else if (shown === 'inconclusive') needs.push('plain');
  const runs = measured.pairs?.made ?? 0;
  const wantsSize =
    result.verdict === 'regressed' && statistic === 'p50' && interleaves(evidence.schedule) && !found;
  return {
    question,
    result,
    needs,
    restsOn: { purpose: kind, runs },
    sizedBy: wantsSize && isRough(usual) ? (isRough(measured) ? kind : 'plain') : undefined,
    isLikely: Math.max(worse.value, own.value) > limit || open.isLikely,
    hasSlowRuns: open.hasSlowRuns,
    lacksOnlyRuns: open.lacksOnlyRuns === true || runs < FEWEST_RUNS,
  };
}

/**
 * Returns a change that is within its limit with the worse end of its interval drawn at the risk of a pass. That end
 * never crosses zero, so it takes as much as before to call a result improved.
 */
function withPassRisk({ question, evidence, terms, kind }: Case, change: Change, limit: number): Change {
  const risk = terms.passRiskOf?.(interleaves(evidence.schedule) ? kind : undefined);
  const { pairs } = change;
  const { value, interval } = worsening(change, question.series);
  if (!risk || !pairs || !interval || !isPaired(evidence.schedule) || value > limit) return change;
  const [low, high] = interval;
  const [, nearer = high] =
    worsening(pairs.estimate([...pairs.changes.keys()], risk), question.series).interval ?? [];
  const narrowed = worsening(
    { value, interval: [low, Math.min(high, Math.max(0, nearer))] },
    question.series,
  );
  return { ...change, interval: narrowed.interval };
}

/** Confirms a slowdown that the estimate shows, or else looks for one in the runs that the estimate leaves out. */
function examine(
  known: Case,
  { measured, usual, control }: { measured: Change; usual: Change; control: Change | undefined },
  limit: number,
): (Partial<Open> & SlowRuns) | undefined {
  const { question, evidence, terms, kind } = known;
  const riskOf = (test: 'interval' | 'slowRuns'): number =>
    terms.riskOf(test, interleaves(evidence.schedule) ? kind : undefined);
  const worse = worsening(usual, question.series);
  // The control's rough interval may move the estimate past its threshold, but only the pairs' own can fail a gate.
  const isMoved = worse.value > limit && worsening(measured, question.series).value <= limit;
  const shown = isMoved ? 'inconclusive' : judgeChange(worse, limit);
  const unchecked =
    kind === 'interleaved' && question.threshold ? uncontrolled(question, control, shown, limit) : undefined;
  if (shown === 'regressed')
    return holdingBack(
      confirm(known, measured, riskOf('interval')) ?? unchecked,
      isClearOf(worse, limit),
      terms,
    );
  // Slow runs can fail a gate only if they were paired.
  const sure = isPaired(evidence.schedule) ? riskOf('slowRuns') : 0;
  const slow = examineSlowRuns(question, measured, limit, { sure, suspect: terms.suspect });
  if (!slow || slow.found) return slow ?? unchecked;
  return {
    ...slow,
    needs: [kind, ...(unchecked?.needs ?? [])],
    isLikely: slow.isLikely === true || unchecked?.isLikely,
  };
}

/** Returns a request for more pairs, unless enough of them show over half of the slowdown to rule out luck. */
function confirm(
  { question, evidence, kind }: Case,
  { pairs, value }: Change,
  risk: number,
): Open | undefined {
  if (!pairs || !question.threshold || !isPaired(evidence.schedule)) return undefined;
  const agrees = (change: number): boolean => change / pairs.onScale(value) > 1 / 2;
  // The surveys count as one more pair. That can save two further pairs when the runs are few and long.
  const surveyed = estimateChange({ ...question, compared: question.allProbes }, evidence, risk);
  const extra = Number(surveyed !== undefined && agrees(pairs.onScale(surveyed.value)));
  const agreeing = pairs.changes.filter(agrees).length + extra;
  return unconfirmed({ agreeing, measured: pairs.changes.length + extra, made: pairs.made + extra }, risk, [
    kind,
  ]);
}

function isRough({ value, interval, fromZero }: Change): boolean {
  if (!interval || fromZero) return false;
  return (
    Math.max(interval[1] - value, value - interval[0]) >
    Math.max(WANTED_REACH, WANTED_SHARE * Math.abs(value))
  );
}

/** Returns a threshold as a fraction of the base, with its floor applied. From a base of zero it is the floor alone. */
export function limitOf(
  fraction: number,
  { threshold }: Question,
  { base, unit, better }: Result,
  { fromZero }: Change,
): number {
  const least = threshold ? (threshold.floor ?? 0) : unit === 'count' ? LEAST_NOTABLE_COUNT : 0;
  if (fromZero) return least;
  const isInverse = threshold?.isRatio && better === 'higher';
  return Math.max(isInverse ? fraction / (1 + fraction) : fraction, least / (Math.abs(base ?? 0) || 0.01));
}

function figuresOf(
  { value, interval, error, fromZero, isBare }: Change,
  base: number,
  limit: number,
): Partial<Result> {
  if (fromZero) return { head: value, headInterval: isBare ? null : interval };
  // Head's figure is derived from the base and the change, which may come from different runs, so that the three agree.
  const head = base + Math.abs(base) * value;
  return { head, change: value, interval: isBare ? null : interval, standardError: error, threshold: limit };
}
