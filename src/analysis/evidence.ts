import type { Statistic } from '../stats/statistic.js';
import type { Series, TargetProfile, UnavailableCounter } from '../profile/profile.js';

export interface Sides {
  base: TargetProfile;
  head: TargetProfile;
}

/** `alone` has no base. `stored` compares runs that were made apart. */
export type Schedule = 'lockstep' | 'alternate' | 'alone' | 'stored';

/** All the runs of one target that a comparison rests on. The base's are under head's names. */
export interface Evidence {
  target: string;
  schedule: Schedule;
  /** Why lockstep was not used, where it was wanted. */
  reason?: string;
  /** With only the probes that both sides have. Run n of each side is a pair, unless the schedule is `stored`. */
  compared?: Sides;
  /** The first of those pairs, where only they have histograms and samples. */
  detailed?: Sides;
  /** More such pairs, run one after the other, for a tail change that lockstep may have understated. */
  undiluted?: Sides;
  /** With the same probes, and nothing else running. Absolute figures come from these. */
  alone: Partial<Sides>;
  /** With every probe on. These show what is new and what is missing. */
  whole: { base?: TargetProfile; head: TargetProfile };
  /** Of stored runs: how far past runs show that a figure moves with no change of code, as a logarithm. */
  moodOf?: (series: Series, statistic: Statistic) => number | undefined;
  /** Of stored runs: the base's are from another CPU, so that a change in time says nothing of the code. */
  foreign?: boolean;
  spentNs: number;
  /** No more runs will be made, whatever these show. */
  last: boolean;
}

/** Which kinds of run are still needed. */
export interface Wanted {
  compared: boolean;
  undiluted: boolean;
  alone: boolean;
  whole: boolean;
}

/** What counting showed of one target. */
export interface Counted {
  /** Absent if nothing could be counted. */
  evidence?: Evidence;
  unavailable: UnavailableCounter[];
}
