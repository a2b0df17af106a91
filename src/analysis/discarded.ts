// Checks whether discarded passes, which are left out of every figure, could have changed a result.
import { sum } from '../common/lists.js';
import { formatPercent } from '../common/units.js';
import type { Incident, Series, TargetProfile } from '../profile/profile.js';
import { countOf, isCounter, isOfPasses, isWhole } from '../profile/series.js';
import { RANKS, TAILS, isPercentile, type Statistic } from '../stats/statistic.js';
import type { Evidence } from './evidence.js';
import { typical } from './figures.js';
import type { Question } from './questions.js';
import type { Result } from './result.js';

/** The kinds of incident in which a pass ran to its end, but its time is unknown. */
const UNTIMED: Incident['kind'][] = ['unmatched', 'lost-branch', 'dropped'];
/**
 * The kinds of incident in which a transaction never ended. That can be normal, so only head's
 * excess over the base counts.
 */
const UNENDED: Incident['kind'][] = ['unfinished', 'cancelled'];

/** Head's share of unended transactions may exceed the base's by this fraction, plus three standard errors. */
const UNENDED_MARGIN = 0.25;

/**
 * Returns a doubt if a result that looks unchanged could be past its limit, had the discarded passes been head's slowest.
 * `room` is how much further head's figure may rise, as a fraction of it.
 */
export function doubtOfDiscarded(question: Question, evidence: Evidence, room: number): Result['doubt'] {
  const { series, statistic } = question;
  if (!isOfPasses(series)) return undefined;
  const { base, head } = evidence.compared.head ? evidence.compared : evidence.allProbes;
  // A truncated transaction keeps its whole time, and loses what is inside it.
  const isInside = series.kind === 'segment' || series.nested === true || isCounter(series);
  const usual = shareOf(series, base, UNENDED);
  const chance =
    usual * UNENDED_MARGIN +
    3 * Math.sqrt((2 * usual) / Math.max(1, countOf(question.compared.base ?? question.base)));
  const unended = shareOf(series, head, UNENDED) - usual - chance;
  const share = shareOf(series, head, isInside ? [...UNTIMED, 'truncated'] : UNTIMED) + Math.max(0, unended);
  if (share === 0 || riseOf(question.head, statistic, share) <= room) return undefined;
  return {
    sentence: `${formatPercent(Math.min(share, 1))} of its passes in head were discarded`,
    change: null,
  };
}

/** Returns the share of a side's passes that met one of these kinds of incident. */
function shareOf(series: Series, runs: TargetProfile | undefined, kinds: Incident['kind'][]): number {
  const incidents = runs?.incidents.filter(({ kind }) => kinds.includes(kind)) ?? [];
  if (!runs || incidents.length === 0) return 0;
  const passesOf = (name: string): number =>
    countOf(
      runs.series.find(
        (each) => each.name === name && each.segment === null && (isWhole(each) || isCounter(each)),
      ),
    );
  const shares = incidents.map(({ kind, name, count }) => {
    // An incident with no name could be of any transaction, and a nested scope could be inside any.
    if (name === '') return count / (count + passesOf(series.name));
    const isOwn = name === series.name || name === series.branchOf || (kind === 'truncated' && series.nested);
    return isOwn
      ? count / (kind === 'truncated' ? Math.max(count, passesOf(name)) : count + passesOf(name))
      : 0;
  });
  return sum(shares);
}

/** Returns how far a figure would rise, as a fraction, if a share of the passes were added above all the others. */
function riseOf(series: Series | undefined, statistic: Statistic, share: number): number {
  if (!isPercentile(statistic)) return share;
  const beyond = (1 - RANKS[statistic].rank - share) / (1 - share);
  if (beyond <= 0 || share >= 1) return Infinity;
  // Interpolation between the two nearest percentiles is linear in log(figure) against log(share of slower passes).
  const ladder = (['p50', ...TAILS] as const)
    .filter((each) => typical(series, each) !== null)
    .map((each) => ({
      beyond: 1 - RANKS[each].rank,
      value: typical(series, each) ?? 0,
    }));
  ladder.push({ beyond: 1e-5, value: typical(series, 'max') ?? 0 });
  const [lower, upper] = [
    ladder.findLast((step) => step.beyond >= beyond),
    ladder.find((step) => step.beyond < beyond),
  ];
  if (!lower || !upper) return Infinity;
  const [part, own] = [
    Math.log(lower.beyond / beyond) / Math.log(lower.beyond / upper.beyond),
    typical(series, statistic) ?? 0,
  ];
  // A count may be zero, which has no logarithm.
  if (own <= 0) return lower.value > 0 || (upper.value > 0 && part > 1 / 2) ? Infinity : 0;
  return (lower.value * (upper.value / lower.value) ** part) / own - 1;
}
