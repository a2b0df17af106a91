// The main workflow: chooses the targets, compares each with its base, runs the checks, and builds the report.
import path from 'node:path';
import { subjectOf } from '../analysis/questions.js';
import { Builder } from '../build/builder.js';
import type { CheckResult } from '../checks/judge.js';
import { soakTarget } from '../checks/soak.js';
import { countersOf } from '../collect/counters.js';
import { namesOf, surveyHead, unmatchedOutputs, type Survey } from '../collect/survey.js';
import { TailgateError } from '../common/errors.js';
import type { Log } from '../common/log.js';
import { loosenedGates, loosenedSettings } from '../config/loosened.js';
import { configFor, runnableCount, type Config } from '../config/schema.js';
import { unmatchedNames, type Names } from '../config/unmatched.js';
import { revisionOf, type Revision, type Workspace } from '../config/workspace.js';
import { detailedRuns } from '../experiment/trial.js';
import type { History } from '../history/history.js';
import type { TargetProfile } from '../profile/profile.js';
import { buildReport, withVerdict, countFailures, type Measured } from '../report/report.js';
import type { Report, Shard } from '../report/schema.js';
import { shareOf } from '../report/shards.js';
import { describeMachine, profileOf } from '../runner/machine.js';
import { withRunner } from '../runner/runner.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { saveBaseline } from '../store/commits.js';
import { appendToHistory, lineBefore, recentTrends } from '../store/history.js';
import { commitOf, isOfTarget, type Reference } from '../store/references.js';
import type { Stores } from '../store/stores.js';
import { withScratch } from '../system/scratch.js';
import type { Injection } from '../trace/settings.js';
import { chooseTargets } from './affected.js';
import { anchorsDue, compareBeside, findOptional, type Beside } from './beside.js';
import { Checkouts } from './checkouts.js';
import { gateChecks } from './checks.js';
import { compareWith, recordHead, type Head } from './comparison.js';
import { explainOutcome } from './explain.js';
import { requireInjected } from './injection.js';
import { staleBuild } from './same-program.js';
import { eachTarget } from './targets.js';

export interface GateRequest {
  /** The working tree as it stands, which is head. */
  workspace: Workspace;
  /** What head is compared with. Without a base, head is measured alone, and only budgets can fail. */
  base: Reference | undefined;
  /** The commit whose config is compared with head's to warn of loosened gates. The default is the base. */
  rulesFrom?: string;
  /** The names of extra references to compare head with. These comparisons cannot fail the gate. */
  beside: string[];
  stores: Stores;
  /** The history of the branch that head is on, or is to be merged into. */
  history: History | undefined;
  /** Whether head is saved as a baseline. Like `joinsHistory`, this is never set for an unmerged pull request. */
  savesBaseline: boolean;
  joinsHistory: boolean;
  shard?: Shard;
  /** The delay that `--inject` adds to head. */
  injection?: Injection;
  /** Returns the label that accepts a regression, if that label is set. It is called only when the gate would fail. */
  acceptance?: (base: string | undefined) => Promise<string | undefined>;
  repositoryUrl?: string;
  /** The user named HEAD as the base, so it is no surprise if the two sides are the same. */
  isBaseHead?: boolean;
  log: Log;
}

export async function runGate(request: GateRequest): Promise<Report> {
  const { workspace, base, history, stores, shard, injection, joinsHistory, log } = request;
  const { config, root, configFile } = workspace;
  const head = await revisionOf(workspace);
  const warnings = [...workspace.warnings, ...(history?.warnings ?? [])];
  if (base?.commit === head.commit && !head.dirty && !isOfTarget(base) && !injection) {
    const same =
      'Base and head are the same commit, with no change in the working tree, so this only tries the gate out.';
    if (request.isBaseHead) log.step(same);
    else warnings.push(same);
  }

  const { targets, others, baseFaults, ...found } = await withRunner(config, log, async (runner) => {
    const checkouts = new Checkouts(runner, { workspace, stores, shard, log, warnings });
    const builder = new Builder(runner, workspace);
    return withScratch((folder) =>
      measure(request, builder, checkouts, { folder, revision: head, warnings }),
    ).finally(() => checkouts.close());
  });

  let report = buildReport(config, targets, {
    ...found,
    warnings,
    config: configFile && path.relative(root, configFile),
    injected: injection,
    base: base
      ? {
          commit: commitOf(base),
          dirty: base.baseline?.profile.dirty ?? (isOfTarget(base) && head.dirty),
          name: base.name,
        }
      : null,
    head,
    machine: describeMachine(),
    repositoryUrl: request.repositoryUrl ?? null,
    references: others.map(({ comparison }) => comparison),
    details: others.map(({ detail }) => detail),
    shard: shard && { ...shard, joinsHistory },
  });
  if (countFailures(report) > 0 || baseFaults.length > 0)
    report.accepted = await request.acceptance?.(base?.commit);
  (report.accepted ? report.warnings : report.errors).push(...baseFaults);
  report = withVerdict({
    ...report,
    history: history && recentTrends(report, history, joinsHistory, config),
  });
  // A shard does not append to the history. The job that merges the shards does.
  return history && joinsHistory && !shard ? appendToHistory(report, history, stores, log) : report;
}

interface Measurements {
  targets: Measured[];
  /** The comparisons with references other than the base. */
  others: Beside[];
  skipped: string[];
  checks: CheckResult[];
  /** Why the base could not be run. */
  baseFaults: string[];
}

/** Builds and measures the targets, runs the checks, and saves head's baseline, which is assembled in `folder`. */
async function measure(
  request: GateRequest,
  builder: Builder,
  checkouts: Checkouts,
  { folder, revision, warnings }: { folder: string; revision: Revision; warnings: string[] },
): Promise<Measurements> {
  const { workspace, base, rulesFrom, beside, stores, history, shard, injection, log } = request;
  const { savesBaseline, joinsHistory, acceptance } = request;
  const { config, root, picked } = workspace;

  // Before any build: warn where head's config is weaker than the base's, find the references, and choose the targets.
  const rules = await checkouts.open(
    rulesFrom === undefined || rulesFrom === base?.commit ? base : { commit: rulesFrom },
  );
  const baseConfig = isOfTarget(base) ? undefined : rules?.config;
  if (baseConfig) warnings.push(...loosenedSettings(baseConfig, config, picked !== undefined));
  const besides = await findOptional(beside, root, stores, warnings);
  const { alarm, since } = joinsHistory ? config.drift : { alarm: 'off', since: undefined };
  const fixedAnchors =
    alarm !== 'off' && since !== undefined && (await findOptional([since], root, stores, warnings));
  const line = history && alarm !== 'off' ? lineBefore(history, revision.commit, base?.commit) : [];
  const { chosen, skipped } = await chooseTargets(
    workspace,
    shard,
    injection ? undefined : await checkouts.open(base),
    log,
    warnings,
  );

  // Each target is built, soaked if it asks for that, and compared with the base and then with the other references.
  const found: Measurements = { targets: [], others: [], skipped, checks: [], baseFaults: [] };
  const keepIn = savesBaseline && stores.baselines ? folder : undefined;
  const context = { checkouts, history, warnings };
  const names: Names[] = [];
  const preparation = { targets: chosen, counts: true, keepIn, warnings };
  const profiles = await eachTarget(builder, preparation, async (built) => {
    const { runner, counters, startedMs, kept } = built;
    const variant = { ...built.variant, injection };
    if (base?.commit !== undefined) warnings.push(...(await staleBuild(built, base.commit)));
    if (variant.target.soak) {
      const soaked = await soakTarget(runner, variant, variant.target.soak);
      found.checks.push(soaked.result);
      warnings.push(...soaked.warnings);
      if (soaked.isEndless) return [];
    }

    const head: Head = {
      runner,
      counters,
      startedMs,
      buildNs: built.wallNs,
      gatesDrift: alarm === 'fail',
      survey: await surveyHead(runner, variant),
    };
    warnings.push(...unmatchedOutputs(head.survey));
    const ready = await checkouts.prepare(base, head, warnings).catch(async (error: unknown) => {
      // A base that no longer builds stops the gate, unless a label accepts that or head's baseline must still be
      // saved.
      if (!(error instanceof TailgateError) || !(savesBaseline || (await acceptance?.(base?.commit))))
        throw error;
      log.step(error.message);
      found.baseFaults.push(`${error.message.split('\n')[0] ?? ''} So head was measured alone.`);
      return undefined;
    });
    if (baseConfig) warnings.push(...configWarnings(baseConfig, ready?.survey ?? head.survey, head));
    names.push(namesOf(head.survey, ready?.survey));
    const measured = await compareWith(head, base, ready, context);
    const explained = await explainOutcome(
      runner,
      { head: head.survey, base: measured.baseSurvey },
      measured,
    );
    found.targets.push({ ...measured, flames: explained.flames });
    warnings.push(...explained.warnings);

    for (const reference of besides)
      found.others.push(...(await compareBeside(head, 'beside', reference, context)));
    for (const anchor of fixedAnchors || (await anchorsDue(measured, line, workspace, warnings)))
      found.others.push(...(await compareBeside(head, 'drift', anchor, context)));
    return keepIn ? [{ ...(await baselineFiguresOf(head, measured)), artifacts: kept }] : [];
  });
  // Unmatched names in the config are reported only if every target ran, since one could match in a skipped target.
  if (names.length === runnableCount(config)) warnings.push(...unmatchedNames(config, names));
  if (injection) requireInjected(injection, found.targets);

  // The checks come last, so that none runs while latency is measured. They compare two commits, so they are skipped
  // with `--inject` and `--against`.
  const due = injection || isOfTarget(base) ? [] : shareOf(Object.entries(config.checks), shard);
  const checked = await gateChecks(due, builder, { base, checkouts, warnings, baseFaults: found.baseFaults });
  found.checks.push(...checked.map(({ result }) => result));

  const [targets, checks] = [profiles.flat(), checked.flatMap(({ kept }) => kept ?? [])];
  if (keepIn && targets.length + checks.length > 0) {
    const profile = profileOf(targets, revision, builder.runner.toolchain.identity, checks);
    await saveBaseline({ workspace, stores, shard, log, warnings }, { folder, profile });
  }
  return found;
}

/** Returns a warning for each way in which head's config makes the comparison unfair, or the gate weaker. */
function configWarnings(baseConfig: Config, base: Survey, { runner, survey }: Head): string[] {
  const { name, target } = survey.variant;
  const loosened = loosenedGates(
    configFor(baseConfig, name),
    runner.config,
    name,
    base.profile.series.map(subjectOf),
  );
  if (base.variant.target.run === target.run) return loosened;
  return [
    `The run commands of ${name} differ, so the sides may not do the same work: the base has "${base.variant.target.run}", head "${target.run}".`,
    ...loosened,
  ];
}

/** Returns the figures for head's baseline: enough runs, with every probe on, for a comparison of stored figures. */
async function baselineFiguresOf(
  head: Head,
  { timing, counting, unavailable }: Measured,
): Promise<TargetProfile> {
  const runs = detailedRuns(timing.trials, 'head', 'survey', 'all-probes');
  const counted =
    counting &&
    (detailedRuns(counting.trials, 'head', 'comparison') ??
      detailedRuns(counting.trials, 'head', 'survey', 'all-probes'));
  return {
    ...(runs && runs.runs >= FEWEST_RUNS
      ? runs
      : await recordHead({ ...head, counters: undefined }, FEWEST_RUNS)),
    counters: (counting ?? unavailable[0]) && countersOf(counted, unavailable),
  };
}
