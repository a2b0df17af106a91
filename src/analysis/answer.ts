import type { Purpose } from '../experiment/trial.js';
import { traitsOf } from '../profile/series.js';
import { chanceOfAgreement } from '../stats/run-counts.js';
import { metricOf, type Question } from './questions.js';
import type { Result } from './result.js';

/** What is still open about a result. */
export interface Open {
  /** The kinds of trial that could change its verdict. It is settled when there are none. */
  needs: Purpose[];
  /** An estimate is past the threshold, so it is worth an extension of the time. */
  isLikely?: boolean;
  /** Every run so far shows a failure, and they are only too few. The rest are made whatever the time. */
  lacksOnlyRuns?: boolean;
  doubt?: Result['doubt'];
}

export interface Answer extends Open {
  question: Question;
  result: Result;
  /** The kinds of trial that its figures come from. A gate does not pass on a few of them. */
  restsOn?: Purpose[];
}

export function emptyResult(
  { series, statistic }: Pick<Question, 'series' | 'statistic'>,
  target: string,
): Result {
  const { name, segment, until, location = null } = series;
  const metric = metricOf(series, statistic);
  const { unit, better } = traitsOf(series);
  return {
    target,
    name,
    segment,
    metric,
    statistic,
    unit,
    better,
    base: null,
    head: null,
    change: null,
    interval: null,
    verdict: 'inconclusive',
    gated: false,
    kind: series.kind === 'route' ? 'transaction' : series.kind,
    until,
    location,
    category: series.category?.name,
    batch: series.batch,
  };
}

/**
 * An interval from a few runs can be narrow by luck. Returns what is open, unless enough runs agree with it.
 * Of the runs that were `made`, only those that were `measured` met the transaction.
 */
export function unconfirmed(
  { agreeing, measured, made }: Record<'agreeing' | 'measured' | 'made', number>,
  risk: number,
  needs: Purpose[],
): Open | undefined {
  if (chanceOfAgreement(agreeing, measured) <= risk) return undefined;
  const sentence = `${agreeing} of ${measured} runs show it, which is too few to rule out luck`;
  return { needs, isLikely: true, lacksOnlyRuns: agreeing === made, doubt: { sentence } };
}
