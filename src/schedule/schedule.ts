// What a schedule must provide. To add one, see docs/architecture.md.
import type { Collector } from '../collect/collector.js';
import type { PairedSchedule } from '../common/schedules.js';
import type { Config } from '../config/schema.js';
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

/** What one pair of runs is made with. */
export interface PairContext {
  runner: Runner;
  collector: Collector;
  placement: Placement;
  /** The pair is the pilot's, which shows whether the schedule suits the target. */
  isPilot: boolean;
}

/** Runs both sides once. The first leads, and the profiles are in the order given. */
export type PairRunner = (
  pair: Runnable[],
  context: PairContext,
) => Promise<{ profiles: TargetProfile[]; wasRepeated?: boolean }>;

/** A way to have base and head alive at once. Where none is sound, they run one after the other. */
export interface Schedule {
  name: PairedSchedule;
  /** Returns what the sides' first runs have against this schedule, if anything. */
  objection(pair: Runnable[], config: Config): Objection | undefined;
  /** Chooses the CPUs for both sides. If it chooses none, the sides get the CPUs of plain runs. */
  cpus?(runner: Runner, pair: Runnable[]): Cpus | undefined;
  /** The runs take the highest priority allowed. So do the plain runs, so that the two kinds can be compared. */
  hasPriority?: boolean;
  /** How many times as long a service's load must last, because its clock goes on during the other side's turns. */
  loadFactor?: number;
  /** Returns the function that runs each pair. It is called once for each experiment. */
  start(): PairRunner;
}
