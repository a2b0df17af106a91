import type { Purpose } from '../experiment/trial.js';
import { traitsOf } from '../profile/series.js';
import { chanceOfAgreement } from '../stats/run-counts.js';
import { metricOf, type Question } from './questions.js';
import type { Result } from './result.js';

/** What is still undecided about a result, and which trials could decide it. */
export interface Open {
  /** The kinds of trial that could change the result's verdict. The result is settled when there are none. */
  needs: Purpose[];
  /** An estimate is past the threshold, so the result is worth measuring beyond the time limit. */
  isLikely?: boolean;
  /** Every run so far shows a failure, but there are too few to be sure. The rest are made even past the time limit. */
  lacksOnlyRuns?: boolean;
  doubt?: Result['doubt'];
}

export interface Answer extends Open {
  question: Question;
  result: Result;
  /** The kinds of trial that the result's figures come from. A gate needs a minimum number of these to pass. */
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
 * Returns a request for more runs, or undefined if enough runs agree with a failure to rule out luck. This check is
 * needed because a confidence interval from a few runs can be narrow by chance. `made` counts all runs, `measured`
 * those that have the figure, and `agreeing` those that show the failure.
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
