// The flat list of trials, pooled by what each kind of run is good for.
import { interleaves, type ScheduleName } from '../common/schedules.js';
import { runsOf, type Purpose, type Side, type Trial } from '../experiment/trial.js';
import { poolFigures } from '../profile/merge.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import type { Statistic } from '../stats/statistic.js';

export type Sides = Partial<Record<Side, TargetProfile>>;

/** How one target's runs were made. */
export interface Conditions {
  target: string;
  schedule: ScheduleName;
  /** Why the preferred schedule is unsound for this target. */
  reason?: string;
  /** For stored runs: how far past runs show that a figure moves with no change of code, as a logarithm. */
  moodOf?: (series: Series, statistic: Statistic) => number | undefined;
  /** The base's stored runs are from another CPU, so a change in time says nothing of the code. */
  foreign?: boolean;
}

export interface Evidence extends Conditions {
  /** Run n of each side is a pair, unless the schedule is `stored`. */
  compared: Sides;
  secondOpinion: Sides;
  /** The runs that had the machine to themselves. */
  absolute: Sides;
  allProbes: Sides & { head: TargetProfile };
}

export function evidenceOf(trials: Trial[], conditions: Conditions): Evidence {
  const pool = (...purposes: Purpose[]): Sides => ({
    base: poolFigures(runsOf(trials, 'base', ...purposes)),
    head: poolFigures(runsOf(trials, 'head', ...purposes)),
  });
  const [compared, { base, head }] = [pool('comparison'), pool('survey', 'all-probes')];
  if (!head) throw new Error('An experiment must start with a survey of head');
  return {
    ...conditions,
    compared,
    secondOpinion: pool('second-opinion'),
    absolute: interleaves(conditions.schedule) ? pool('absolute', 'second-opinion') : compared,
    allProbes: { base, head },
  };
}
