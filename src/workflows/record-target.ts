import { TailgateError } from '../common/errors.js';
import { plural } from '../common/units.js';
import type { Revision } from '../config/workspace.js';
import type { CounterPlan } from '../counters/plan.js';
import type { Checked } from '../profile/check.js';
import { mergeRuns } from '../profile/merge.js';
import type { Profile, TargetProfile } from '../profile/profile.js';
import { countAlone, timeForTiming } from '../collect/counters.js';
import { describeMachine } from '../runner/machine.js';
import { withPlacement, type Runner } from '../runner/runner.js';
import { attemptRun, faultOf } from '../collect/run.js';
import { cpusFor } from '../schedule/scheduler.js';
import type { Variant } from '../build/variant.js';
import { survey } from '../collect/survey.js';

/** Enough for `compare` to see how much runs vary. */
const DEFAULT_RUNS = 10;

export interface Recorded {
  profile: TargetProfile;
  /** Why it ended early. The profile then has what was recorded until that moment. */
  fault: TailgateError | undefined;
}

/** Measures one side: exactly `runs` times if that is given, and otherwise within `measure.time`. */
export async function recordTarget(
  runner: Runner,
  variant: Variant,
  counters: CounterPlan | undefined,
  runs?: number,
): Promise<Recorded> {
  const startedMs = performance.now();
  const limit =
    (sinceMs: number, untilNs: number) =>
    (done: number): boolean => {
      const nextEndsMs = performance.now() + (performance.now() - sinceMs) / done;
      return runs === undefined
        ? done >= DEFAULT_RUNS || (nextEndsMs - startedMs) * 1e6 > untilNs
        : done >= runs;
    };
  const isEnough = limit(startedMs, timeForTiming(runner, counters));
  const first = await survey(runner, variant);
  const recorded = { profile: first.profile, fault: faultOf(variant, first) };
  await withPlacement(runner, cpusFor(runner, [first], false), async (placement) => {
    while (!recorded.fault && !isEnough(recorded.profile.runs)) {
      const run = await attemptRun(runner, variant, placement, { plans: first.trace.plans });
      recorded.profile = mergeRuns(recorded.profile, run.profile);
      recorded.fault = faultOf(variant, run);
      runner.log.progress(`${variant.name}: ${plural(recorded.profile.runs, 'run')}`);
    }
  });
  if (!counters || recorded.fault || first.profile.bare) return recorded;
  try {
    const counted = await countAlone(
      runner,
      counters,
      first,
      limit(performance.now(), runner.config.measure.time),
    );
    return { ...recorded, profile: { ...recorded.profile, counters: counted } };
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    return { ...recorded, fault: error };
  }
}

export function profileOf(
  targets: TargetProfile[],
  revision: Revision,
  toolchain: string | null,
  checks: Checked[] = [],
): Profile {
  return {
    recordedAt: new Date().toISOString(),
    ...revision,
    machine: describeMachine(),
    toolchain,
    targets,
    checks: checks.length > 0 ? checks : undefined,
  };
}
