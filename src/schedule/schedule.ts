// What a schedule must provide. To add one, see docs/architecture.md.
import type { Survey } from '../collect/survey.js';
import type { PairedSchedule } from '../common/schedules.js';
import type { TargetProfile } from '../profile/profile.js';
import type { Cpus, Placement, Runner } from '../runner/runner.js';
import type { Runnable } from './pairing.js';

export interface Objection {
  /** Why the schedule is unsuitable, in words that follow "because". It is absent if the user need not be told. */
  reason?: string;
  /** The schedule cannot work at all, so naming it in the config does not override this. */
  isFinal?: boolean;
}

/** A schedule has turned out not to work for this target. The message says why, to follow "because". */
export class Unsound extends Error {}

/**
 * Runs both sides once, interleaved. The first leads, and the profiles are in the order given.
 * `only` names the benchmarks that are still wanted, for a schedule that chooses among them itself.
 */
export type PairRunner = (
  pair: Runnable[],
  only?: string[],
) => Promise<{ profiles: TargetProfile[]; wasRepeated: boolean }>;

/** A way to interleave base and head. Where none is sound, they run one after the other. */
export interface Schedule {
  name: PairedSchedule;
  /** Returns what the sides' first runs have against this schedule, if anything. */
  objection(pair: Runnable[]): Objection | undefined;
  /** Chooses the CPUs for both sides. If it chooses none, the sides get the CPUs that they would have alone. */
  cpus?(runner: Runner, surveys: Survey[]): Cpus | undefined;
  /** The schedule filters the harness's benchmarks itself, so it needs the user's command unchanged. */
  filters?: boolean;
  /** Returns the function that runs each pair. It is called once for each experiment. */
  start(runner: Runner, placement: Placement): PairRunner;
}
