import type { ScheduleName } from '../common/schedules.js';
import { mergeRuns } from '../profile/merge.js';
import type { TargetProfile } from '../profile/profile.js';

export type Side = 'base' | 'head';

/**
 * Why a trial is made.
 * - `survey`: the first run of each side, with every probe on.
 * - `all-probes`: more such runs. They show what is new and what is missing.
 * - `comparison`: a pair under the experiment's schedule, with the probes that both sides have.
 * - `second-opinion`: such a pair, run one after the other, for a change that interleaving may have hidden.
 * - `absolute`: runs alone with those probes, for figures that interleaving would raise.
 * - `layout-check`: a pair like a comparison's, in layouts that seemed to differ, to see whether they do.
 */
export type Purpose = 'survey' | 'all-probes' | 'comparison' | 'second-opinion' | 'absolute' | 'layout-check';

export interface TrialRequest {
  purpose: Purpose;
  /** The sides to run. The first goes first, or leads. */
  sides: Side[];
  /** The number of the trial's round. The survey is round 0. */
  round: number;
  /** Whether to keep routes, histograms and whole transactions, which cost time and memory. */
  detail: boolean;
  /** The benchmarks that are still undecided. A harness that has a filter need run no others. */
  only?: string[];
  /** The layout of each side, numbered from 1. If it is absent, the programs run as they were built. */
  layouts?: Record<Side, number>;
}

export interface Trial extends TrialRequest {
  schedule: ScheduleName;
  /** Each side's figures. The base's series are renamed to match head's. */
  runs: Partial<Record<Side, TargetProfile>>;
  /** The time from the start of the experiment to the end of this trial. */
  elapsedNs: number;
  /** A first attempt at this trial stalled, and was thrown away. */
  wasRepeated?: boolean;
}

/** Returns one side's runs in the trials with these purposes. */
export function runsOf(trials: Trial[], side: Side, ...purposes: Purpose[]): TargetProfile[] {
  return trials.flatMap(({ purpose, runs }) => (purposes.includes(purpose) && runs[side]) || []);
}

/** Merges one side's runs that kept their detail into one profile. Returns undefined if there are none. */
export function detailedRuns(trials: Trial[], side: Side, ...purposes: Purpose[]): TargetProfile | undefined {
  const detailed = trials.filter(({ detail }) => detail);
  return runsOf(detailed, side, ...purposes).reduce<TargetProfile | undefined>(mergeRuns, undefined);
}

/** Returns the number of layouts that the trials used, or 1 if the programs only ran as they were built. */
export function countLayouts(trials: Trial[]): number {
  return new Set(trials.flatMap(({ layouts }) => layouts?.head ?? [])).size || 1;
}
