// Searches for the slowdowns that the usual estimate hides. Each function returns undefined once its kind is ruled out.
import { interleaves } from '../common/schedules.js';
import { formatChange, formatValue } from '../common/units.js';
import type { Series } from '../profile/profile.js';
import { isTimed, traitsOf } from '../profile/series.js';
import { findSlowPairs } from '../stats/run-counts.js';
import { TAILS } from '../stats/statistic.js';
import { isClearOf, judgeChange } from '../stats/verdict.js';
import type { Open } from './answer.js';
import type { Evidence } from './evidence.js';
import { estimateChange, typical, worsening, type Change } from './figures.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';

export interface Examined extends Open {
  /** The slowdown that was surely found. It takes the place of the usual estimate. */
  change?: Change;
  /** What the result must then say of where its change comes from. */
  fields?: Pick<Result, 'slowRuns' | 'diluted'>;
}

/** A tail change below this fraction of the threshold is accepted without a second opinion. */
const SUSPECT_SHARE = 1 / 4;
/** One run that is slower by this much keeps a gate open, however loose its threshold. */
const LARGE_CHANGE = 0.5;
/** The risk of an interval that sizes a slowdown which another test has shown. It can fail no gate by itself. */
const SIZE_RISK = 0.01;

/**
 * Interleaving adds much the same time to both sides, so the same slowdown is a smaller share of the base. Whether the
 * added time grows with the slowdown is not known. So the interval is stretched to the change that it would be if it does not.
 */
export function allowForDilution(
  { base, compared, series, statistic }: Question,
  evidence: Evidence,
  change: Change,
): Change {
  const [alone, together] = [typical(base, statistic), typical(compared.base, statistic)];
  if (!interleaves(evidence.schedule) || !isTimed(series) || !change.interval || !alone || !together)
    return change;
  const isRate = traitsOf(series).better === 'higher';
  const inflation = isRate ? alone / together : together / alone;
  if (inflation <= 1) return change;
  const asTime = (value: number): number => (isRate ? 1 / (1 + value) - 1 : value);
  const shift = asTime(Math.max(-0.99, inflation * asTime(change.value))) - change.value;
  const [low, high] = change.interval;
  return { ...change, interval: [Math.max(-1, low + Math.min(0, shift)), high + Math.max(0, shift)] };
}

/** Examines the pairs that the trimmed mean leaves out, for a slowdown in only some of head's runs. */
export function examineSlowRuns(
  { series }: Question,
  { pairs, value: typicalChange, interval, fromZero }: Change,
  limit: number,
  risks: { sure: number; suspect: number },
): Examined | undefined {
  if (!pairs || !interval) return undefined;
  const sign = traitsOf(series).better === 'higher' ? -1 : 1;
  const worse = (change: number): number => sign * pairs.onScale(sign * change);
  const highest = sign * interval[sign > 0 ? 1 : 0];
  const bounds = { limit: worse(limit), large: worse(LARGE_CHANGE), highest: worse(highest) };
  const found = findSlowPairs(
    pairs.changes.map((change) => sign * change),
    bounds,
    risks,
    pairs.layouts,
  );
  if (!found) return undefined;
  const [count, change] = [found.positions.length, pairs.estimate(found.positions, SIZE_RISK)];
  const slowRuns = { count, share: count / pairs.changes.length, typicalChange };
  if (found.isSure && judgeChange(worsening(change, series), limit) === 'regressed')
    return { change, fields: { slowRuns }, needs: [] };
  const sentence = `in ${count} of ${pairs.changes.length} runs head ${changedBy(change, series)}, which may be noise`;
  const doubt = { sentence, change: fromZero ? null : change.value };
  return { doubt, needs: ['comparison'], isLikely: found.movesMean };
}

/**
 * Examines the transactions that are dropped as warm-up or as the cold start of a turn, and a tail that has
 * grown by less than its threshold, since interleaving lengthens both sides' tails. Pairs of runs alone then decide.
 * `all` is the change with the dropped transactions left in.
 */
export function secondOpinion(
  question: Question,
  evidence: Evidence,
  { usual, all }: { usual: Change; all: Change | undefined },
  limit: number,
  risk: number,
): Examined | undefined {
  const { series, threshold } = question;
  if (!threshold || !usual.interval || usual.interval[0] > limit) return undefined;
  // An estimate that is past the limit by itself needs help only if what was dropped is surely slower still.
  const isHidden = usual.value > limit ? (all?.interval?.[0] ?? 0) > usual.value : (all?.value ?? 0) > limit;
  const dropped = isHidden && all?.interval ? all : undefined;
  if (!dropped && !mayBeDiluted(question, evidence, usual.value, limit)) return undefined;

  const isInterleaved = interleaves(evidence.schedule);
  const alone = (at: number): Change | undefined =>
    estimateChange({ ...question, compared: question.secondOpinion }, evidence, at);
  const size = alone(SIZE_RISK);
  const [low = -Infinity, high] = size?.interval ?? [];
  const sure = low > usual.value ? alone(risk) : undefined;
  if (sure && judgeChange(sure, limit) === 'regressed')
    return { change: sure, fields: { diluted: usual.value }, needs: low > limit ? [] : ['second-opinion'] };

  const isCleared = !isInterleaved || (high !== undefined && high <= limit);
  const isShown = ((dropped ?? usual).interval?.[0] ?? 0) > 0;
  const needs: Open['needs'] = isShown && !isCleared ? ['second-opinion'] : ['comparison'];
  if (dropped) {
    const left = isInterleaved ? 'the warm-up and the start of each turn' : 'the warm-up';
    const sentence = `with ${left}, which the figures leave out, it ${changedBy(dropped, series)}`;
    const doubt = { sentence, change: dropped.interval?.[1] };
    return { doubt, needs: isCleared && isClearOf(dropped, limit) ? [] : needs, isLikely: !isCleared };
  }
  if (isCleared) return undefined;
  const sentence = 'runs together can understate a tail, and time ran out before runs alone could check it';
  return { doubt: { sentence, change: high ?? null }, needs, isLikely: (size?.value ?? 0) > limit };
}

function mayBeDiluted(question: Question, evidence: Evidence, change: number, limit: number): boolean {
  const isTail = TAILS.some((tail) => tail === question.statistic);
  if (!interleaves(evidence.schedule) || !isTail || change <= SUSPECT_SHARE * limit || change > limit)
    return false;
  // What slows every transaction shows at the median too, and has nowhere to hide.
  return change > 2 * (estimateChange({ ...question, statistic: 'p50' }, evidence, SIZE_RISK)?.value ?? 0);
}

function changedBy({ value, fromZero }: Change, series: Series): string {
  return `changed by ${fromZero ? formatValue(value, traitsOf(series).unit) : formatChange(value)}`;
}
