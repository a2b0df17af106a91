import { probit } from 'simple-statistics';
import { interleaves } from '../common/schedules.js';
import type { Purpose } from '../experiment/trial.js';
import { metricOf } from '../profile/gating.js';
import { traitsOf } from '../profile/series.js';
import type { PairKind, Test } from '../stats/risk.js';
import { chanceOfAgreement } from '../stats/run-counts.js';
import type { Evidence } from './evidence.js';
import type { Question } from './questions.js';
import { worseBy, type Result } from './result.js';

/** What is still undecided about a result, and which trials could decide it. */
export interface Open {
  /** The kinds of trial that could change the result's verdict. The result is settled when there are none. */
  needs: Purpose[];
  /** An estimate is past the threshold, so the result is worth measuring beyond the time limit. */
  isLikely?: boolean;
  /** The runs so far show a failure, but are too few to be sure of it. A few more are made even past `max-time`. */
  lacksOnlyRuns?: boolean;
  doubt?: Result['doubt'];
  /** The doubt is that some of head's runs are slow. */
  hasSlowRuns?: boolean;
}

export interface Answer extends Open {
  question: Question;
  result: Result;
  /** The kind of trial that the result rests on, and how many were made. A gate needs a minimum number to pass. */
  restsOn?: { purpose: Purpose; runs: number };
  /** The trials that would size a slowdown better, although its verdict is settled. */
  sizedBy?: Purpose;
  /** Long pairs contradict the shortened runs, so more of those would tell nothing. */
  isByLongPairs?: boolean;
}

/** The terms on which results are judged at one look. */
export interface Terms {
  riskOf(test: Test, pairs?: PairKind): number;
  /** Returns the risk with which a slowdown is ruled out. Without it, both ends of an interval have the same risk. */
  passRiskOf?: (pairs?: PairKind) => number;
  /** The risk of mistaking noise for slow runs. That mistake costs time, and at worst makes the result inconclusive. */
  suspect: number;
  /** No more runs will be made, so a result whose whole interval is past its limit fails without them. */
  isFinal: boolean;
}

/** The chance that noise alone earns a gate of many results overtime, and the most standard errors that it then takes. */
const [OVERTIME_RISK, MOST_ERRORS] = [0.2, 2.5];
/** A few slow runs earn it if they are this many standard deviations of one pair slower. */
const SLOW_RUN_DEVIATIONS = 5;

/**
 * Says whether a likely slowdown is worth overtime, in a gate of `count` results. Among many noisy results some are
 * always past their thresholds by chance, so it must also stand out from its own noise.
 */
export function earnsOvertime(
  { isLikely = false, hasSlowRuns, restsOn, result }: Answer,
  count: number,
): boolean {
  const { standardError, doubt } = result;
  if (!isLikely || count <= 2 || !standardError || (doubt && !hasSlowRuns)) return isLikely;
  const errorsIn = (change: number | null): number =>
    Math.log1p(worseBy({ ...result, change })) / standardError;
  if (errorsIn(result.change) > Math.min(MOST_ERRORS, probit(1 - OVERTIME_RISK / count))) return true;
  if (!doubt) return false;
  return !doubt.change || errorsIn(doubt.change) > SLOW_RUN_DEVIATIONS * Math.sqrt(restsOn?.runs ?? 1);
}

/** Returns the kind of pair that an experiment's schedule makes. */
export function pairsOf({ schedule }: Evidence): PairKind {
  return interleaves(schedule) ? 'interleaved' : 'plain';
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
    isMean: (statistic === 'p50' && series.isMean) || undefined,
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

/** Returns what still keeps a failure from counting. `isPast` says that its whole interval is past its limit. */
export function holdingBack(open: Open | undefined, isPast: boolean, { isFinal }: Terms): Open | undefined {
  if (!open || !isPast) return open;
  return isFinal ? undefined : { ...open, lacksOnlyRuns: true };
}
