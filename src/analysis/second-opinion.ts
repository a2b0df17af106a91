// Lockstep gives both sides a longer tail than they have alone, and a slow path can hide in it. So a tail
// that has surely grown, but by less than its threshold, is measured again by pairs of runs alone.
import type { Evidence } from './evidence.js';
import type { Estimate } from '../stats/estimate.js';
import { TAILS } from '../stats/statistic.js';
import { estimateChange } from './figures.js';
import type { Question } from './questions.js';

/** Less of its threshold than this is taken at its word. */
const SUSPECT_SHARE = 1 / 4;
/** It can be this lax, because lockstep has already shown a slowdown at the gate's own risk. */
const SIZE_RISK = 0.01;

export interface SecondOpinion {
  change: Estimate;
  /** The kind of run that would remove the doubt, if one is left. */
  wants?: 'compared' | 'undiluted';
  /** Lockstep's change, where the runs alone showed it to be too low and took its place. */
  diluted?: number;
}

export function secondOpinion(
  question: Question,
  change: Estimate,
  limit: number,
  evidence: Evidence,
): SecondOpinion {
  if (!change.interval || !isSuspect(question, change.value, limit, evidence)) return { change };
  const [low, high] = change.interval;
  if (low <= 0) return { change, wants: 'compared' };

  const alone = estimateChange({ ...question, compared: question.undiluted }, evidence, SIZE_RISK);
  if (!alone?.interval) return { change, wants: 'undiluted' };
  if (alone.interval[1] <= limit) return { change };
  if (alone.value <= limit) return { change, wants: 'undiluted' };
  if (alone.interval[0] > change.value) {
    return {
      change: alone,
      diluted: change.value,
      wants: alone.interval[0] > limit ? undefined : 'undiluted',
    };
  }
  // The two disagree, and neither can be ruled out.
  return { change: { ...change, interval: [low, Math.max(high, alone.interval[1])] }, wants: 'undiluted' };
}

function isSuspect(question: Question, change: number, limit: number, evidence: Evidence): boolean {
  const isGatedTail = question.threshold && TAILS.some((tail) => tail === question.statistic);
  if (evidence.schedule !== 'lockstep' || !isGatedTail) return false;
  if (change <= SUSPECT_SHARE * limit || change > limit) return false;
  // What slows every transaction shows at the median too, and has nowhere to hide.
  const median = estimateChange({ ...question, statistic: 'p50' }, evidence, SIZE_RISK);
  return change > 2 * (median?.value ?? 0);
}
