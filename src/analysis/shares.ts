// Divides a transaction's change among its segments.
import { groupBy, sum } from '../common/lists.js';
import type { Evidence } from './evidence.js';
import type { Reading } from '../profile/profile.js';
import { trimmedMean } from '../stats/estimate.js';
import type { Statistic } from '../stats/statistic.js';
import type { Answer } from './answer.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';

/** Gives each segment of a transaction that changed its `share` of that change. */
export function addShares(answers: Answer[], evidence: Evidence): void {
  // Only time and single events add up over the segments.
  const additive = answers.filter(
    ({ question: { series } }) =>
      series.kind !== 'scope' && series.kind !== 'benchmark' && (series.metric === 'time' || series.event),
  );
  for (const group of groupBy(additive, ({ result }) =>
    JSON.stringify([result.metric, result.statistic, result.name]),
  ).values()) {
    const whole = group.find(({ result }) => result.segment === null);
    if (!whole || !hasChanged(whole.result)) continue;
    const segments = group.filter((answer) => answer !== whole);
    const direction = Math.sign((whole.result.head ?? 0) - (whole.result.base ?? 0));
    const parts = segments.map(({ question }) =>
      Math.max(0, direction * extraTime(question, whole, evidence)),
    );
    const total = sum(parts);
    if (total > 0) segments.forEach(({ result }, index) => (result.share = (parts[index] ?? 0) / total));
  }
}

function hasChanged({ verdict, warned }: Result): boolean {
  return verdict === 'regressed' || verdict === 'improved' || warned !== undefined;
}

/** Returns how much longer a transaction spends in the segment in head than in the base, in ns. */
function extraTime(segment: Question, whole: Answer, { schedule }: Evidence): number {
  const longestNs = 2 * Math.max(whole.result.base ?? 0, whole.result.head ?? 0);
  const spent = (side: 'base' | 'head'): number[] =>
    (whole.question.compared[side]?.readings ?? []).map((all, run) => {
      const part = segment.compared[side]?.readings[run];
      return all && part && all.measured > 0
        ? timeIn(part, part.measured / all.measured, segment.statistic, longestNs)
        : 0;
    });
  const [base, head] = [spent('base'), spent('head')];
  if (schedule === 'stored') return trimmedMean(head) - trimmedMean(base);
  const extra = head.map((ns, run) => ns - (base[run] ?? 0));
  // A trimmed mean would leave out the few runs that are slow.
  return whole.result.slowRuns ? sum(extra) : trimmedMean(extra);
}

/**
 * Returns the time that a segment contributes to a statistic of its transaction. It does not look only at the
 * transactions that lie at that statistic: when some get slower, others take their place there, and the blame would go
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
