// Measures the working tree alone, for a profile or a baseline.
import { Builder } from '../build/builder.js';
import { forBaseline, runCheck } from '../checks/run.js';
import { timingCollector, type Collector } from '../collect/collector.js';
import { countersOf, countingCollector, timeForTiming } from '../collect/counters.js';
import { namesOf, survey, type Survey } from '../collect/survey.js';
import { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { runnableTargets } from '../config/schema.js';
import { unmatchedNames, type Names } from '../config/unmatched.js';
import { requireTargets, revisionOf, type Workspace } from '../config/workspace.js';
import type { CounterPlan } from '../counters/plan.js';
import { oneMore, runExperiment } from '../experiment/loop.js';
import type { Trial, TrialRequest } from '../experiment/trial.js';
import type { Checked } from '../profile/check.js';
import { mergeRuns } from '../profile/merge.js';
import type { Probe, Profile, TargetProfile } from '../profile/profile.js';
import { profileOf } from '../runner/machine.js';
import { withRunner, type Runner } from '../runner/runner.js';
import { pairVariants } from '../schedule/pairing.js';
import { withScheduler } from '../schedule/scheduler.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { eachTarget } from './targets.js';

/** The default number of runs, which is enough for `compare` to see how much runs vary. */
const DEFAULT_RUNS = 10;

export interface Recorded<T> {
  profile: T;
  /** Why the recording ended early, if it did. The profile then holds what was recorded until that moment. */
  fault: TailgateError | undefined;
}

/**
 * Builds and measures each target. With `baseline`, it also runs the checks, and packs the artifacts into
 * `baseline.keepIn`.
 */
export async function record(
  workspace: Workspace,
  runs: number | undefined,
  log: Log,
  baseline?: { keepIn: string | undefined },
): Promise<Recorded<Profile>> {
  if (!baseline) requireTargets(workspace);
  const revision = await revisionOf(workspace);
  return withRunner(workspace.config, log, async (machine) => {
    const builder = new Builder(machine, workspace);
    const [targets, checks] = [[] as TargetProfile[], [] as Checked[]];
    const names: Names[] = [];
    let fault: TailgateError | undefined;
    await eachTarget(builder, { counts: true, ...baseline }, async ({ runner, variant, counters, kept }) => {
      const first = await survey(runner, variant);
      names.push(namesOf(first));
      const recorded = await recordTarget(runner, first, counters, runs);
      targets.push({ ...recorded.profile, artifacts: kept });
      fault = recorded.fault;
      if (fault) throw fault;
    }).catch((error: unknown) => {
      if (error !== fault) throw error;
    });
    if (names.length === runnableTargets(workspace.config).length)
      for (const warning of unmatchedNames(workspace.config, names)) log.step(`warning: ${warning}`);
    for (const check of baseline && !fault ? Object.entries(workspace.config.checks) : [])
      checks.push(forBaseline(await runCheck(builder, ...check)));
    const profile = profileOf(targets, revision, machine.toolchain.identity, checks);
    return { profile: { ...profile, failure: fault?.message.split('\n')[0] }, fault };
  });
}

/** Measures one variant: exactly `runs` times if that is given, and otherwise within `measure.time`. */
export async function recordTarget(
  runner: Runner,
  first: Survey,
  counters: CounterPlan | undefined,
  runs?: number,
): Promise<Recorded<TargetProfile>> {
  let [fault, spentNs] = [first.fault, 0];
  // Stored figures have no long pair to check them, so an adapter's runs are as long as they can be. Its survey was not.
  const lengthNs = runner.config.measure.time / (2 * FEWEST_RUNS);
  const repeat = (collector: Collector, timeNs: number): Promise<TargetProfile> =>
    withScheduler({ runner, pairing: pairVariants(first), collector, lengthNs }, async (scheduler) => {
      const pilot = first.driver.adapter ? [] : scheduler.pilot;
      let merged = pilot[0]?.runs.head;
      spentNs = pilot[0]?.elapsedNs ?? 0;
      // Every run keeps its detail, so each is merged as it comes. Otherwise a long recording would fill the memory.
      const run = async (request: TrialRequest): Promise<Trial> => {
        const trial = await scheduler.run(request);
        merged = trial.runs.head && mergeRuns(merged, trial.runs.head);
        spentNs = trial.elapsedNs;
        return { ...trial, runs: {} };
      };
      await runExperiment({ pilot, run }, (trials) => {
        const done = trials.length;
        const isEnough = runs ? done >= runs : done >= DEFAULT_RUNS || spentNs * (1 + 1 / done) > timeNs;
        return {
          next:
            isEnough || fault
              ? undefined
              : oneMore(trials, { purpose: 'all-probes', sides: ['head'], detail: true }),
        };
      });
      return merged ?? first.profile;
    });
  const timing = timingCollector(runner);
  const keepingCrashes: Collector = {
    ...timing,
    async collect(...given) {
      const run = await timing.collect(...given);
      fault = run.fault;
      return { ...run, fault: undefined };
    },
  };

  const profile = await repeat(keepingCrashes, timeForTiming(runner.config, counters));
  if (!counters || fault || !first.driver.hasProbes) return { profile, fault };
  try {
    const collector = countingCollector(runner, counters);
    const counted = collector.canCount
      ? await repeat(collector, runner.config.measure.time - spentNs)
      : undefined;
    return {
      profile: { ...profile, counters: countersOf(counted, collector.unavailableIn([counted])) },
      fault,
    };
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    return { profile, fault: error };
  }
}

/** Returns the probes of every target. Each target is run once, so that probes in the libraries it loads are found too. */
export function listProbes(workspace: Workspace, log: Log): Promise<Probe[]> {
  return withRunner({ ...workspace.config, probes: [] }, log, async (runner) => {
    const { done } = await eachTarget(new Builder(runner, workspace), {}, async ({ variant }) => {
      const { failure, profile } = await survey(runner, variant);
      if (failure) throw failure;
      return profile.probes;
    });
    return done.flat();
  });
}
