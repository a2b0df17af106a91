// Pools the runs of all trials by their purpose.
import { interleaves, type ScheduleName } from '../common/schedules.js';
import { runsOf, type Purpose, type Side, type Trial } from '../experiment/trial.js';
import { poolFigures } from '../profile/merge.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import type { Statistic } from '../stats/statistic.js';

/** A series pooled over several runs. `layouts` holds head's layout in each run, if layouts were used. */
export type PooledSeries = Series & { layouts?: number[] };
export type Sides = Partial<Record<Side, TargetProfile>>;

/** How one target's runs were made. */
export interface Conditions {
  target: string;
  schedule: ScheduleName;
  /** Why the preferred schedule is unsound for this target. */
  reason?: string;
  /** The number of layouts that the pairs cycle through. If it is absent, the programs run as they were built. */
  layouts?: number;
  /** Returns how far a figure has moved in past runs with no change of code, as a log ratio. It is used for stored runs. */
  machineNoiseOf?: (series: Series, statistic: Statistic) => number | undefined;
  /** The base's stored runs are from another CPU, so a change in time says nothing of the code. */
  foreign?: boolean;
}

export interface Evidence extends Conditions {
  /** The runs that are compared. Run n of each side forms a pair, unless the schedule is `stored`. */
  compared: Sides;
  secondOpinion: Sides;
  layoutCheck: Sides;
  /** The runs that had the machine to themselves. */
  absolute: Sides;
  allProbes: Sides & { head: TargetProfile };
}

export function evidenceOf(trials: Trial[], conditions: Conditions): Evidence {
  const pool = (...purposes: Purpose[]): Sides => {
    const layouts = trials.flatMap(
      (trial) => (purposes.includes(trial.purpose) && trial.layouts?.head) || [],
    );
    const [base, head] = (['base', 'head'] as const).map((side) =>
      poolFigures(runsOf(trials, side, ...purposes)),
    );
    if (!head || layouts.length === 0) return { base, head };
    return {
      base,
      head: { ...head, series: head.series.map((series): PooledSeries => ({ ...series, layouts })) },
    };
  };
  const [compared, { base, head }] = [pool('comparison'), pool('survey', 'all-probes')];
  if (!head) throw new Error('An experiment must start with a survey of head');
  // Padding makes a program a little larger, so a budget is checked against runs of the unpadded build.
  const absolute = interleaves(conditions.schedule)
    ? pool('absolute', ...(conditions.layouts ? [] : ['second-opinion' as const]))
    : { base: compared.base, head: pool('absolute').head ?? compared.head };
  return {
    ...conditions,
    compared,
    secondOpinion: pool('second-opinion'),
    layoutCheck: pool('layout-check'),
    absolute,
    allProbes: { base, head },
  };
}
