// Finds how far layout alone moves a result. The two layouts that seem furthest apart are run again, since noise
// also makes extremes, and only the fresh runs are believed.
import { max, median, min } from 'simple-statistics';
import type { Trial, TrialRequest } from '../experiment/trial.js';
import { TAILS } from '../stats/statistic.js';
import { levelsOf } from '../stats/layouts.js';
import type { Evidence } from './evidence.js';
import { estimateChange } from './figures.js';
import type { Question } from './questions.js';

/** The two extreme layouts are chosen after this round. Each of the next `CHECK_ROUNDS` rounds runs both. */
export const CHOSEN_AFTER = 16;
/**
 * The number of rounds that rerun the two extreme layouts. If layout had no effect, all four runs of one would be
 * slower than all four of the other only once in 70 times.
 */
export const CHECK_ROUNDS = 4;
/** The smallest layout effect that is worth reporting, as a fraction. */
const LEAST_EFFECT = 0.01;
/** One side's absolute figure is about this many times as noisy as the change within a pair. */
const OWN_NOISE = 4;

export type Extremes = NonNullable<TrialRequest['layouts']>[];

/** Returns the layouts of the pair that should show the highest change, and of the one that should show the lowest. */
export function chooseExtremes(gated: Question[], evidence: Evidence): Extremes {
  const medians = gated.filter(({ statistic }) => !TAILS.some((tail) => tail === statistic));
  const candidates = (medians.length > 0 ? medians : gated).flatMap((question) => {
    const {
      changes = [],
      ofHead = [],
      layouts,
      hasRatio,
    } = estimateChange(question, evidence, 0.5)?.pairs ?? {};
    if (!layouts || !hasRatio) return [];
    const [change, own] = [endsOf(changes, layouts), endsOf(ofHead.map(Math.log), layouts)];
    // The sides are padded alike, so a layout that slows both shows only when each is given another one.
    return [
      { width: change.width, extremes: change.ends.map((layout) => ({ base: layout, head: layout })) },
      {
        width: own.width / OWN_NOISE,
        extremes: own.ends.map((head, at) => ({ base: own.ends[1 - at] ?? head, head })),
      },
    ];
  });
  const [widest] = candidates.sort((a, b) => b.width - a.width);
  return widest && widest.width > LEAST_EFFECT ? widest.extremes : [];
}

function endsOf(values: number[], layouts: number[]): { ends: number[]; width: number } {
  const sorted = [...levelsOf(values, layouts)].sort(([, a], [, b]) => b - a);
  const [[highest, high] = [0, 0], [lowest, low] = [0, 0]] = [sorted[0], sorted.at(-1)];
  return { ends: [highest, lowest], width: high - low };
}

/** Returns half the difference between the two extreme layouts, as a fraction, if their fresh runs confirm it. */
export function layoutEffect(question: Question, evidence: Evidence, trials: Trial[]): number | undefined {
  const { changes = [], hasRatio } =
    estimateChange({ ...question, compared: question.layoutCheck }, evidence, 0.5)?.pairs ?? {};
  if (changes.length < 2 * CHECK_ROUNDS || !hasRatio) return undefined;
  const [first = [], second = []] = [0, 1].map((turn) => changes.filter((_change, at) => at % 2 === turn));
  if (min(first) - max(second) < LEAST_EFFECT) return undefined;
  // If the sides were given opposite layouts, the measured difference is twice the true one.
  const isCrossed = trials.some(({ layouts }) => layouts && layouts.base !== layouts.head);
  const effect = Math.expm1((median(first) - median(second)) / (isCrossed ? 4 : 2));
  return effect >= LEAST_EFFECT ? effect : undefined;
}
