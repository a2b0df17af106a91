// Pools the runs of all trials by their purpose.
import { interleaves } from '../common/schedules.js';
import type { Purpose, Side, Trial } from '../experiment/trial.js';
import { poolFigures } from '../profile/merge.js';
import type { Series, TargetProfile } from '../profile/profile.js';
import type { Statistic } from '../stats/statistic.js';

/** A series pooled over several runs. `layouts` holds the layout of each run, if layouts were used. */
export type PooledSeries = Series & { layouts?: number[] };
export type Sides = Partial<Record<Side, TargetProfile>>;

/** How one target's runs were made. */
export interface Conditions {
  target: string;
  /** The number of layouts that the pairs cycle through. If it is absent, the programs run as they were built. */
  layouts?: number;
  /** Returns how far a figure has moved in past runs with no change of code, as a log ratio. It is used for stored runs. */
  machineNoiseOf?: (series: Series, statistic: Statistic) => number | undefined;
  /** The base's stored runs are from another CPU, so a change in time says nothing of the code. */
  foreign?: boolean;
  /** An adapter shortens the runs, or a service's loads are cut short. The experiment then ends with long runs. */
  isShortened?: boolean;
  /** The stored figures are another tool's, so a single run may be all that there is to judge. */
  isImported?: boolean;
}

export interface Evidence extends Conditions, Pick<Trial, 'schedule' | 'reason'> {
  /** The plain pairs. Run n of each side forms a pair, unless the schedule is `stored`. */
  plain: Sides;
  /** The pairs of the schedule: the interleaved ones if it interleaves, and otherwise the plain ones. */
  compared: Sides;
  long: Sides;
  /** The plain runs that give the absolute figures. */
  absolute: Sides;
  allProbes: Sides & { head: TargetProfile };
}

/** Pools each side's runs in these trials. */
export function pool(trials: Trial[]): Sides {
  const layouts = trials.flatMap(({ layout }) => layout ?? []);
  const [base, head] = (['base', 'head'] as const).map((side) =>
    poolFigures(trials.flatMap(({ runs }) => runs[side] ?? [])),
  );
  if (!head || layouts.length === 0) return { base, head };
  return {
    base,
    head: { ...head, series: head.series.map((series): PooledSeries => ({ ...series, layouts })) },
  };
}

export function evidenceOf(trials: Trial[], conditions: Conditions): Evidence {
  const made = (...purposes: Purpose[]): Trial[] =>
    trials.filter(({ purpose }) => purposes.includes(purpose));
  const { schedule = 'alone', reason } = trials.at(-1) ?? {};
  const { base, head } = pool(made('survey', 'all-probes'));
  if (!head) throw new Error('An experiment must start with a survey of head');
  const plain = pool(made('plain'));
  // Padding makes a program a little larger, so head's own figures come from the unpadded build where that was run.
  const asBuilt = made('as-built', 'plain').filter(({ layout }) => layout === undefined);
  return {
    ...conditions,
    schedule,
    reason,
    plain,
    long: pool(made('long')),
    compared: interleaves(schedule) ? pool(made('interleaved')) : plain,
    absolute: made('as-built').length > 0 ? { base: plain.base, head: pool(asBuilt).head } : plain,
    allProbes: { base, head },
  };
}
