import { keepArtifacts } from '../store/baseline.js';
import type { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { requireTargets, revisionOf, type Workspace } from '../config/workspace.js';
import { Builder } from '../build/builder.js';
import { runCheck } from '../checks/run.js';
import { prepareCounters } from '../collect/counters.js';
import { withFixtures } from '../build/fixtures.js';
import { profileOf, recordTarget } from './record-target.js';
import { runnerFor, withRunner } from '../runner/runner.js';
import { survey } from '../collect/survey.js';
import type { Checked } from '../profile/check.js';
import type { Probe, Profile, TargetProfile } from '../profile/profile.js';
import { forBaseline } from './checks.js';

export interface Recording {
  profile: Profile;
  /** Why it ended early. The profile then has what was recorded until that moment. */
  fault: TailgateError | undefined;
}

/** Builds and measures the working tree alone. A baseline has the checks too, and artifacts, which are packed into `keepIn`. */
export async function record(
  workspace: Workspace,
  runs: number | undefined,
  log: Log,
  baseline?: { keepIn: string | undefined },
): Promise<Recording> {
  const keepIn = baseline?.keepIn;
  if (!baseline) requireTargets(workspace);
  const revision = await revisionOf(workspace);
  return withRunner(workspace.config, log, async (runner) => {
    const builder = new Builder(runner, workspace);
    const targets: TargetProfile[] = [];
    let fault: TailgateError | undefined;
    await builder.buildAhead(Object.entries(workspace.config.targets));
    for (const [name, target] of Object.entries(workspace.config.targets)) {
      const own = runnerFor(runner, name);
      const counters = await prepareCounters(own, workspace);
      const built = await builder.build(name, target);
      const artifacts = keepIn === undefined ? undefined : await keepArtifacts(runner, built, keepIn);
      const recorded = await withFixtures(runner, built.variant, () =>
        recordTarget(own, built.variant, counters, runs),
      );
      targets.push({ ...recorded.profile, artifacts });
      fault = recorded.fault;
      if (fault) break;
    }
    const checks: Checked[] = [];
    for (const check of baseline && !fault ? Object.entries(workspace.config.checks) : [])
      checks.push(forBaseline(await runCheck(runner, builder, ...check)));
    const profile = profileOf(targets, revision, runner.toolchain.identity, checks);
    return { profile: { ...profile, failure: fault?.message.split('\n')[0] }, fault };
  });
}

/** Builds each target and runs it once, so that the libraries which it loads are listed too. */
export function listProbes(workspace: Workspace, log: Log): Promise<Probe[]> {
  return withRunner({ ...workspace.config, probes: [] }, log, async (runner) => {
    const probes: Probe[] = [];
    const builder = new Builder(runner, workspace);
    for (const [name, target] of Object.entries(workspace.config.targets)) {
      const { variant } = await builder.build(name, target);
      const { failure, profile } = await withFixtures(runner, variant, () => survey(runner, variant));
      if (failure) throw failure;
      probes.push(...profile.probes);
    }
    return probes;
  });
}
