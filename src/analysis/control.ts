// Holds the interleaved pairs against the plain ones, which show the program as its users run it. Interleaving is more
// precise, but it can change what a program does. No check here needs to know how.
import { SCHEDULES, isPaired } from '../common/schedules.js';
import { formatChange, formatValue } from '../common/units.js';
import { traitsOf } from '../profile/series.js';
import type { ChangeVerdict } from '../stats/verdict.js';
import type { Open } from './answer.js';
import type { Evidence } from './evidence.js';
import { typical, worsening, type Change } from './figures.js';
import type { Question } from './questions.js';

/** The one-sided risk of the interval by which plain pairs check the interleaved ones. It cannot fail a gate. */
export const CONTROL_RISK = 0.025;
/** Interleaving is trusted to within this factor, in the level of a figure and in the size of a change. */
export const TRUSTED_FACTOR = 2;
/** Two estimates agree if they miss each other by less than this share of the threshold. */
const TOLERANCE = 1 / 4;
/** The plain pairs must rule out that head's figure is this many times as far on the other side of its threshold. */
const GROSS_FACTOR = 4 / 3;

/** One change, as each kind of pair shows it. `plain` has the interval of `CONTROL_RISK`. */
export interface Estimates {
  interleaved: Change;
  plain: Change | undefined;
}

/** Returns why the interleaved pairs cannot be believed, as a clause, or undefined if the plain pairs agree with them. */
export function findDisagreement(
  question: Question,
  { schedule }: Evidence,
  { interleaved, plain }: Estimates,
  limit: number,
): string | undefined {
  const { series, statistic } = question;
  const how = isPaired(schedule) ? SCHEDULES[schedule].words : '';
  const figure = (value: number): string => formatValue(value, traitsOf(series).unit);
  for (const side of ['base', 'head'] as const) {
    const together = typical(question.compared[side], statistic);
    const alone = typical(question.plain[side], statistic);
    if (together === null || alone === null) continue;
    if (Math.abs(Math.log(together / alone)) > Math.log(TRUSTED_FACTOR))
      return `${side === 'base' ? 'the base' : 'head'} reads ${figure(together)} ${how}, but ${figure(alone)} in plain runs`;
  }
  if (!plain?.interval || !interleaved.interval) return undefined;
  const [least, most] = trustedRange(interleaved);
  const [low, high] = plain.interval;
  if (low <= most + TOLERANCE * limit && high >= least - TOLERANCE * limit) return undefined;
  const size = ({ value, fromZero }: Change): string => (fromZero ? figure(value) : formatChange(value));
  return `it changes by ${size(interleaved)} ${how}, but by ${size(plain)} in plain runs`;
}

/** Returns the changes that an interleaved estimate may stand for. */
export function trustedRange({ value, interval }: Change): [least: number, most: number] {
  const ends = [...(interval ?? []), value / TRUSTED_FACTOR, value * TRUSTED_FACTOR];
  return [Math.min(...ends), Math.max(...ends)];
}

/**
 * Returns the interleaved estimate with its size corrected by the plain pairs. Its interval is widened over the part of
 * its trusted range that they have not ruled out. It is never narrowed, so the risk of a false alarm stays the same.
 */
export function reconcile({ interleaved, plain }: Estimates): Change {
  if (!plain?.interval || !interleaved.interval) return interleaved;
  const range = trustedRange(interleaved);
  const within = (value: number, [low, high]: [number, number]): number =>
    Math.min(Math.max(value, low), high);
  const [low, high] = interleaved.interval;
  // A change that is sure may be as large as the plain pairs' own estimate, however few they are.
  const reach =
    (low > 0 && plain.value > 0) || (high < 0 && plain.value < 0) ? plain.value : interleaved.value;
  return {
    ...interleaved,
    value: within(within(interleaved.value, plain.interval), range),
    interval: [
      Math.min(low, reach, within(plain.interval[0], range)),
      Math.max(high, reach, within(plain.interval[1], range)),
    ],
  };
}

/**
 * Returns a request for more plain pairs, if they are too few or too noisy to bear out the interleaved pairs' verdict.
 * Agreement that comes only from a wide interval earns nothing.
 */
export function uncontrolled(
  { series }: Question,
  plain: Change | undefined,
  verdict: ChangeVerdict,
  limit: number,
): Open | undefined {
  const needs: Open['needs'] = ['plain'];
  const isFailure = verdict === 'regressed';
  if (!plain?.interval && verdict === 'inconclusive') return undefined;
  if (!plain?.interval)
    return {
      needs,
      isLikely: isFailure,
      doubt: { sentence: 'too few plain runs measured it', change: null },
    };
  const { value, interval } = worsening(plain, series);
  const [low = -Infinity, high = Infinity] = interval ?? [];
  const change = plain.fromZero ? null : plain.interval[traitsOf(series).better === 'higher' ? 0 : 1];
  if (!isFailure && value > limit && low > 0)
    return { needs, isLikely: true, doubt: { sentence: 'plain runs suggest a slowdown', change } };
  const mayBeWrong = isFailure ? 1 + low < (1 + limit) / GROSS_FACTOR : 1 + high > (1 + limit) * GROSS_FACTOR;
  if (verdict === 'inconclusive' || plain.fromZero || !mayBeWrong) return undefined;
  const sentence = 'its plain runs vary too much to confirm the interleaved ones';
  return { needs, isLikely: isFailure || value > limit, doubt: { sentence, change } };
}
