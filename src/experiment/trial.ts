import type { ScheduleName } from '../common/schedules.js';
import { mergeRuns } from '../profile/merge.js';
import type { TargetProfile } from '../profile/profile.js';
import type { Collected } from '../profile/stacks.js';

export type Side = 'base' | 'head';

/**
 * Why a trial is made.
 * - `survey`: the first run of each side, with every probe on.
 * - `all-probes`: more such runs. They show what is new and what is missing.
 * - `plain`: a pair with the probes that both sides have. They run one after the other, as their users would run them.
 * - `interleaved`: such a pair, under the experiment's schedule.
 * - `long`: a plain pair that is as long as time allows, where the others are shortened.
 * - `as-built`: a plain run of head alone, as it was built, for its budgets.
 * - `layout-check`: a pair in a layout that seemed extreme, to see whether it is. Only `calibrate` asks for it.
 */
export type Purpose =
  'survey' | 'all-probes' | 'plain' | 'interleaved' | 'long' | 'as-built' | 'layout-check';

export interface TrialRequest {
  purpose: Purpose;
  /** The sides to run. In an interleaved pair the first leads. A plain pair runs in random order. */
  sides: Side[];
  /** The number of the trial's round. The survey is round 0. */
  round: number;
  /** Whether to keep routes, histograms and whole transactions, which cost time and memory. */
  detail: boolean;
  /** The benchmarks that are still undecided. A harness that has a filter need run no others. */
  only?: string[];
  /** The time for which an adapter's benchmarks measure in all, or a service's load lasts, if it is not the usual. */
  lengthNs?: number;
  /** The layout of both sides, numbered from 1. If it is absent, the programs run as they were built. */
  layout?: number;
}

export interface Trial extends TrialRequest {
  /** The experiment's schedule when this trial was made. */
  schedule: ScheduleName;
  /** Why the next better schedule is unsound for this target. */
  reason?: string;
  /** Each side's figures. The base's series are renamed to match head's. */
  runs: Partial<Record<Side, Collected>>;
  /** The time from the start of the experiment to the end of this trial. */
  elapsedNs: number;
  /** A first attempt at this trial stalled, and was thrown away. */
  wasRepeated?: boolean;
}

/** The first trial of every experiment. */
export const SURVEY: TrialRequest = { purpose: 'survey', sides: ['head', 'base'], round: 0, detail: true };

/** Returns one side's runs in the trials with these purposes. */
export function runsOf(trials: Trial[], side: Side, ...purposes: Purpose[]): Collected[] {
  return trials.flatMap(({ purpose, runs }) => (purposes.includes(purpose) && runs[side]) || []);
}

/** Merges one side's runs that kept their detail into one profile. Returns undefined if there are none. */
export function detailedRuns(trials: Trial[], side: Side, ...purposes: Purpose[]): TargetProfile | undefined {
  const detailed = trials.filter(({ detail }) => detail);
  return runsOf(detailed, side, ...purposes).reduce<TargetProfile | undefined>(mergeRuns, undefined);
}

/** Returns the number of layouts that the trials used, or 1 if the programs only ran as they were built. */
export function countLayouts(trials: Trial[]): number {
  return new Set(trials.flatMap(({ layout }) => layout ?? [])).size || 1;
}
