// Holds shortened runs against long ones. A benchmark or a load is shortened, and a cost that comes rarely, late or only
// once can then be missed or magnified. So the experiment ends with a plain pair that is as long as time allows, and
// where that tells another story, long pairs decide.
import { sampleStandardDeviation } from 'simple-statistics';
import { unique } from '../common/lists.js';
import { formatChange, formatValue } from '../common/units.js';
import { defaultMaxTime } from '../config/schema.js';
import type { Plan } from '../experiment/loop.js';
import type { Trial } from '../experiment/trial.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { EARLY_LOOKS } from '../stats/risk.js';
import { earnsOvertime, emptyResult, type Answer, type Terms } from './answer.js';
import { TRUSTED_FACTOR, trustedRange } from './control.js';
import type { Evidence } from './evidence.js';
import { estimateChange, typical, valuesOf } from './figures.js';
import { judgePairs } from './pairs.js';
import type { Limits } from './plan.js';
import { fails } from './result.js';

/** The share of `measure.time` that is kept for the first long pair, and the share that it may take beyond that time. */
export const [RESERVED_SHARE, LONGEST_SHARE] = [1 / 5, 1 / 2];
/** The share of a pair's time that each side measures for. The rest is for starting, and for finding a count of iterations. */
const MEASURING_SHARE = 1 / 3;
/** A long pair must differ from the short ones by at least this fraction, and by more where the machine is noisy. */
const MARGIN = 0.1;
/** The most long pairs past `max-time`. Each pair is a look, so there are never more than the looks that have a risk. */
const [MOST_PAST_TIME, MOST_PAIRS] = [6, EARLY_LOOKS.length];

/** Returns the answer with the level of the long runs, or that of the long pairs if they contradict it. */
export function heldAgainstLong(answer: Answer, evidence: Evidence, terms: Terms): Answer {
  const { question, result } = answer;
  const { long, statistic } = question;
  const base = long.head ? typical(long.base, statistic) : null;
  if (base === null || result.base === null || result.head === null) return answer;
  const inLong = { ...question, compared: long };
  const measured = estimateChange(inLong, evidence, terms.riskOf('interval', 'long'));
  const plainReason = findContradiction(answer, measured?.pairs?.hasRatio ? measured.pairs.changes : []);
  if (!plainReason) {
    const head = result.change === null ? result.head : base + Math.abs(base) * result.change;
    return { ...answer, result: { ...result, base, head } };
  }
  const fresh = { ...emptyResult(question, evidence.target), gated: result.gated, base };
  const judged = judgePairs({ question: inLong, evidence, terms, kind: 'long', result: fresh }, measured);
  return { ...judged, question, result: { ...judged.result, plainReason }, isByLongPairs: true };
}

/** Returns how every long pair differs from the shortened runs, as a clause. `changes` are the pairs' log ratios. */
function findContradiction(answer: Answer, changes: number[]): string | undefined {
  if (changes.length === 0) return undefined;
  const { compared, statistic } = answer.question;
  // Long runs are not interleaved, so they meet every change of the machine's speed that the base's short runs show.
  const levels = valuesOf(compared.base, statistic).map(Math.log).filter(Number.isFinite);
  const error = levels.length < 2 ? 0 : sampleStandardDeviation(levels) * Math.sqrt(2 / changes.length);
  return findOtherLevel(answer, error) ?? findOtherChange(answer, changes, error);
}

function findOtherLevel({ question, result }: Answer, error: number): string | undefined {
  const { statistic } = question;
  for (const side of ['base', 'head'] as const) {
    const short = typical(
      (result.decidedBy === 'plain' ? question.plain : question.compared)[side],
      statistic,
    );
    const values = valuesOf(question.long[side], statistic);
    const most = Math.log(TRUSTED_FACTOR) + error;
    if (short && values.every((value) => Math.abs(Math.log(value / short)) > most))
      return `${side === 'base' ? 'the base' : 'head'} reads ${formatValue(short, result.unit)} in short runs, but ${formatValue(values[0] ?? 0, result.unit)} in long ones`;
  }
  return undefined;
}

function findOtherChange({ result }: Answer, changes: number[], error: number): string | undefined {
  if (result.change === null) return undefined;
  const [least, most] = trustedRange({ value: result.change, interval: null });
  const sizes = changes.map(Math.expm1);
  const areBeyond = (isAbove: boolean, errors: number): boolean => {
    const factor = Math.max(1 + MARGIN, Math.exp(errors * error));
    return sizes.every((size) =>
      isAbove ? 1 + size > (1 + most) * factor : 1 + size < (1 + least) / factor,
    );
  };
  // That head is better in long runs matters only if it would fail, and it takes more to acquit than to go on measuring.
  const isHigherBetter = result.better === 'higher';
  return areBeyond(!isHigherBetter, 1) || (result.verdict === 'regressed' && areBeyond(isHigherBetter, 2))
    ? `it changes by ${formatChange(result.change)} in short runs, but by ${formatChange(sizes[0] ?? 0)} in long ones`
    : undefined;
}

/** Returns the next long pair, if one is needed. `limits` are those of the whole experiment. */
export function planLong(
  gated: Answer[],
  trials: Trial[],
  layouts: number | undefined,
  { timeNs, maxTimeNs = defaultMaxTime(timeNs) }: Limits,
): Plan | undefined {
  const made = trials.filter(({ purpose }) => purpose === 'long');
  const { round = 0, elapsedNs = 0 } = trials.at(-1) ?? {};
  const failing = gated.filter(({ result }) => fails(result, 'pass'));
  const pairsWith = (name: string): number => made.filter(({ only }) => only?.includes(name)).length;
  const isWorthIt = (answer: Answer): boolean =>
    answer.needs.includes('long') &&
    made.length < MOST_PAIRS &&
    // A second pair tells a contradiction from noise.
    (pairsWith(answer.result.name) < 2 ||
      (earnsOvertime(answer, gated.length)
        ? elapsedNs < maxTimeNs || made.length < MOST_PAST_TIME
        : elapsedNs < timeNs || (elapsedNs < maxTimeNs && made.length < FEWEST_RUNS)));
  // A gate that fails needs only to be sure of that, unless long pairs then acquit it.
  const unchecked = (failing.length > 0 ? failing : gated).filter(
    ({ question: { base, head }, result: { name } }) => base && head && pairsWith(name) === 0,
  );
  const wanted = [...unchecked, ...gated.filter(isWorthIt)];
  if (wanted.length === 0) return undefined;
  const spareNs = Math.min(Math.max(timeNs - elapsedNs, LONGEST_SHARE * timeNs), maxTimeNs - elapsedNs);
  const layout = layouts && 1 + (made.length % layouts);
  const only = unique(wanted.map(({ result }) => result.name));
  // A later pair has fewer benchmarks, and gives each up to twice the time that it had in the first.
  const { lengthNs: firstNs, only: first = only } = made[0] ?? {};
  const lengthNs = firstNs
    ? firstNs * Math.min(1, (2 * only.length) / first.length)
    : MEASURING_SHARE * Math.max(spareNs, RESERVED_SHARE * timeNs);
  return {
    rounds: [[{ purpose: 'long', sides: ['base', 'head'], round, detail: false, only, lengthNs, layout }]],
    untilNs: Infinity,
  };
}
