// Searches for slowdowns that the usual estimate hides. Each search returns undefined once it has ruled its kind out.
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
  /** A slowdown that was found with confidence. It replaces the usual estimate. */
  change?: Change;
  /** The fields that tell the result's reader where `change` comes from. */
  fields?: Pick<Result, 'slowRuns' | 'diluted'>;
}

/** A tail change below this fraction of the threshold is accepted without a second opinion. */
const SUSPECT_SHARE = 1 / 4;
/** A single run that is slower by this fraction keeps a gate undecided, however loose its threshold. */
const LARGE_CHANGE = 0.5;
/** The risk for an interval that only sizes a slowdown found by another test. That interval cannot fail a gate alone. */
const SIZE_RISK = 0.01;

/**
 * Widens a change's interval to allow for dilution. Interleaving adds about the same time to both sides, so a slowdown
 * is a smaller fraction of the base. It is unknown whether the added time grows with the slowdown, so the interval is
 * extended to cover the case in which it does not.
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
 * Looks for a slowdown in the transactions that are dropped as warm-up or as the cold start of a turn. It also checks a
 * tail that grew by less than its threshold, since interleaving lengthens both sides' tails. Pairs of runs that are not
 * interleaved then decide. `all` is the change with the dropped transactions left in.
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
  // If the usual estimate is already past the limit, the dropped transactions matter only if
  // they are surely slower still.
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
  const sentence =
    'running both sides at once can hide a slower tail, and time ran out before runs alone could check that';
  return { doubt: { sentence, change: high ?? null }, needs, isLikely: (size?.value ?? 0) > limit };
}

function mayBeDiluted(question: Question, evidence: Evidence, change: number, limit: number): boolean {
  const isTail = TAILS.some((tail) => tail === question.statistic);
  if (!interleaves(evidence.schedule) || !isTail || change <= SUSPECT_SHARE * limit || change > limit)
    return false;
  // A slowdown of every transaction also shows at the median, so interleaving cannot hide it.
  return change > 2 * (estimateChange({ ...question, statistic: 'p50' }, evidence, SIZE_RISK)?.value ?? 0);
}

function changedBy({ value, fromZero }: Change, series: Series): string {
  return `changed by ${fromZero ? formatValue(value, traitsOf(series).unit) : formatChange(value)}`;
}
