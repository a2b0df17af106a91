// Divides a transaction's change among its segments.
import { groupBy, sum } from '../common/lists.js';
import type { Evidence } from './evidence.js';
import type { Reading } from '../profile/profile.js';
import { addsUp, countOf } from '../profile/series.js';
import { trimmedMean } from '../stats/estimate.js';
import type { Statistic } from '../stats/statistic.js';
import type { Answer } from './answer.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';

/** A segment counts as passed once by every transaction if the two counts differ by less than this fraction. */
const PASSES_TOLERANCE = 0.05;

/** Gives each segment of a transaction that changed its `share` of that change. */
export function addShares(answers: Answer[], evidence: Evidence): void {
  const additive = answers.filter(({ question }) => addsUp(question.series));
  for (const group of groupBy(additive, ({ result }) =>
    JSON.stringify([result.metric, result.statistic, result.name]),
  ).values()) {
    const changed = group.find(({ result }) => result.segment === null && hasChanged(result));
    if (!changed) continue;
    // The change is divided within the pairs that decided it.
    const inDecidingPairs = (answer: Answer): Answer =>
      changed.result.decidedBy === 'plain'
        ? { ...answer, question: { ...answer.question, compared: answer.question.plain } }
        : answer;
    const whole = inDecidingPairs(changed);
    const segments = group.filter((answer) => answer !== changed).map(inDecidingPairs);
    const direction = Math.sign((whole.result.head ?? 0) - (whole.result.base ?? 0));
    const parts = segments.map(({ question }) =>
      Math.max(0, direction * extraTime(question, whole, evidence)),
    );
    const total = sum(parts);
    if (total <= 0) continue;
    segments.forEach(({ result }, index) => (result.share = (parts[index] ?? 0) / total));
    if (whole.result.metric === 'time') addParts(segments, whole);
  }
}

/**
 * Says how much of the transaction's figure is spent in each segment whose own figures would not add up to it. The own
 * p99 of a segment that few transactions pass, for example, can lie far above the p99 of them all. A segment can also
 * take longer in the slow transactions while its own p99 stays the same.
 */
function addParts(segments: Answer[], whole: Answer): void {
  const { base, head } = whole.result;
  if (base === null || head === null) return;
  const inBase = segments.map(({ question }) => trimmedMean(timesIn(question, whole, 'base')));
  const total = sum(inBase);
  segments.forEach(({ question, result }, index) => {
    const passes = countOf(question.compared.head) / countOf(whole.question.compared.head);
    const [ownBase, ownHead, share] = [result.base ?? 0, result.head ?? 0, result.share ?? 0];
    const showsShare = share === 0 || (ownHead - ownBase) / (head - base) >= share / 2;
    const fits = Math.abs(passes - 1) < PASSES_TOLERANCE && ownBase <= base && ownHead <= head && showsShare;
    if (fits || !(total > 0)) return;
    const before = (base * (inBase[index] ?? 0)) / total;
    result.part = { base: before, head: Math.max(0, before + share * (head - base)) };
  });
}

function hasChanged({ verdict, warned }: Result): boolean {
  return verdict === 'regressed' || verdict === 'improved' || warned !== undefined;
}

/** Returns how much longer a transaction spends in the segment in head than in the base, in ns. */
function extraTime(segment: Question, whole: Answer, { schedule }: Evidence): number {
  const [base, head] = [timesIn(segment, whole, 'base'), timesIn(segment, whole, 'head')];
  if (schedule === 'stored') return trimmedMean(head) - trimmedMean(base);
  const extra = head.map((ns, run) => ns - (base[run] ?? 0));
  // A trimmed mean would leave out the few runs that are slow.
  return whole.result.slowRuns ? sum(extra) : trimmedMean(extra);
}

/** Returns the time that a segment contributes to its transaction's figure, for each run of one side. */
function timesIn(segment: Question, whole: Answer, side: 'base' | 'head'): number[] {
  const longestNs = 2 * Math.max(whole.result.base ?? 0, whole.result.head ?? 0);
  return (whole.question.compared[side]?.readings ?? []).map((all, run) => {
    const part = segment.compared[side]?.readings[run];
    return all && part && all.measured > 0
      ? timeIn(part, part.measured / all.measured, segment.statistic, longestNs)
      : 0;
  });
}

/**
 * Returns the time that a segment contributes to a statistic of its transaction. It does not look only at the
 * transactions whose duration is that percentile: when some get slower, others take their place there, and the blame would go
 * to segments that did not change.
 */
function timeIn(segment: Reading, passes: number, statistic: Statistic, longestNs: number): number {
  switch (statistic) {
    case 'mean':
      return passes * (segment.values.mean ?? 0);
    case 'min':
    case 'p50':
      // Once a segment has put a transaction well above the median, more time in it does not move the median.
      return passes * Math.min(segment.bands?.p50 ?? 0, longestNs);
    case 'stddev':
    case 'max':
      return segment.shares?.['p99.9'] ?? 0;
    default:
      return segment.shares?.[statistic] ?? 0;
  }
}
