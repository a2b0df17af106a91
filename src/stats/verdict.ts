import type { Estimate } from './estimate.js';

export type ChangeVerdict = 'regressed' | 'improved' | 'unchanged' | 'inconclusive';

/** Judges a change in which more is worse. */
export function judgeChange({ value, interval }: Estimate, threshold: number): ChangeVerdict {
  if (!interval) return 'inconclusive';
  const [low, high] = interval;
  if (value > threshold && low > 0) return 'regressed';
  if (value < -threshold && high < 0) return 'improved';
  return high <= threshold ? 'unchanged' : 'inconclusive';
}

/** Says whether the interval lies wholly on one side of a limit, so that more runs would not change the verdict. */
export function isClearOf({ interval }: Estimate, limit: number): boolean {
  return interval !== null && (interval[0] > limit || interval[1] <= limit);
}

export function judgeBudget(figure: Estimate, budget: number): 'over-budget' | 'unchanged' | 'inconclusive' {
  if (!isClearOf(figure, budget)) return 'inconclusive';
  return figure.value > budget ? 'over-budget' : 'unchanged';
}

/** Negates an estimate and its interval, so that more is worse for a figure that is better when higher. */
export function negate({ value, interval }: Estimate): Estimate {
  return { value: -value, interval: interval && [-interval[1], -interval[0]] };
}
