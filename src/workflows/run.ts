// The main workflow: chooses the targets, compares each with its base, runs the checks, and builds the report.
import path from 'node:path';
import { Builder } from '../build/builder.js';
import { namesOf } from '../collect/survey.js';
import { listWords } from '../common/lists.js';
import { runnableTargets, type TargetConfig } from '../config/schema.js';
import { unmatchedNames } from '../config/unmatched.js';
import { revisionOf, type Revision } from '../config/workspace.js';
import { hasLostFiles } from '../provenance/builds.js';
import { buildReport, withVerdict, countFailures } from '../report/report.js';
import type { Report } from '../report/schema.js';
import { shareOf } from '../report/shards.js';
import { describeMachine, profileOf } from '../runner/machine.js';
import { withRunner, type Runner } from '../runner/runner.js';
import { saveBaseline } from '../store/commits.js';
import { appendToHistory, recentTrends } from '../store/history.js';
import { commitOf, isOfTarget } from '../store/references.js';
import { unlessInterrupted } from '../system/cleanup.js';
import { withScratch } from '../system/scratch.js';
import { chooseTargets } from './affected.js';
import { findOthers } from './beside.js';
import { Checkouts } from './checkouts.js';
import { gateChecks, type GatedCheck } from './checks.js';
import { gateTarget, previewTarget } from './gate-target.js';
import { requireInjected } from './injection.js';
import { Progress, type GatedTarget } from './progress.js';
import type { GateRequest } from './request.js';
import { settleRules, type Rules } from './rules.js';
import { eachTarget } from './targets.js';
import { Change } from './unchanged.js';

export async function runGate(request: GateRequest): Promise<Report> {
  const { workspace, history, stores, shard, joinsHistory, log } = request;
  const head = await revisionOf(workspace);
  const warnings = [...workspace.warnings, ...(history?.warnings ?? []), ...warnOfSameCommit(request, head)];
  let soFar: (() => Measurements) | undefined;
  const measuring = withRunner(workspace.config, log, (runner) => {
    const checkouts = new Checkouts(runner, request);
    return withScratch((folder) =>
      measure(request, { runner, checkouts, head, folder, onStart: (take) => (soFar = take) }),
    ).finally(() => checkouts.close());
  });
  const measured = await unlessInterrupted(measuring, () => soFar?.());
  if (measured.unfinished) return asPartial(reportOn(request, head, measured), measured);
  const judged = await withAcceptance(request, reportOn(request, head, measured), measured);
  const report = withVerdict({
    ...judged,
    warnings: [...warnings, ...judged.warnings],
    history: history && recentTrends(judged, history, joinsHistory, workspace.config),
  });
  // A shard does not append to the history. The job that merges the shards does.
  return history && joinsHistory && !shard ? appendToHistory(report, history, stores, log) : report;
}

function asPartial(report: Report, { unfinished = [], rules, targets }: Measurements): Report {
  const error = `The gate was interrupted, so this report is partial. It had not finished ${listWords(unfinished, 10) || 'saving its results'}.`;
  return withVerdict({
    ...report,
    errors: [error, ...report.errors, ...[rules, ...targets].flatMap(({ faults }) => faults)],
  });
}

function warnOfSameCommit({ base, injection, isBaseHead, log }: GateRequest, head: Revision): string[] {
  if (base?.commit !== head.commit || head.dirty || isOfTarget(base) || injection) return [];
  const same =
    'Base and head are the same commit, with no change in the working tree, so this only tries the gate out.';
  if (isBaseHead) log.step(same);
  return isBaseHead ? [] : [same];
}

interface Means {
  runner: Runner;
  checkouts: Checkouts;
  head: Revision;
  /** The folder in which head's baseline is assembled. */
  folder: string;
  /** Is given the function that returns what has been measured so far. */
  onStart: (soFar: () => Measurements) => void;
}

interface Measurements {
  rules: Rules;
  targets: GatedTarget[];
  checks: GatedCheck[];
  skipped: string[];
  /** The ways in which head loosens the gate. */
  loosened: string[];
  warnings: string[];
  /** The targets and checks that had no verdict when the gate was interrupted. It is absent if the gate ran to its end. */
  unfinished?: string[];
}

/** Settles the rules, gates the targets and then the checks, and saves head's baseline. */
async function measure(
  request: GateRequest,
  { runner, checkouts, head, folder, onStart }: Means,
): Promise<Measurements> {
  const { workspace, base, stores, shard, injection, log } = request;
  const rules = await settleRules(request, checkouts);
  const { config } = rules;
  const others = await findOthers(request, head.commit);
  const choice = await chooseTargets(
    workspace,
    shard,
    injection ? undefined : await checkouts.open(base),
    log,
  );

  const builder = new Builder(
    { ...runner, config, measuredCpus: config.measure.cpus ?? runner.allowedCpus },
    { ...workspace, config },
  );
  const chosen = Object.entries(config.targets).filter(([name]) => choice.chosen.includes(name));
  const keepIn = request.savesBaseline && stores.baselines ? folder : undefined;
  // The checks come last, so that none runs while latency is measured. They compare two commits, so they are skipped
  // with `--inject` and `--against`.
  const due = injection || isOfTarget(base) ? [] : shareOf(Object.entries(config.checks), shard);
  const progress = new Progress(config, choice.chosen);
  const skipped = (): string[] => [...choice.skipped, ...progress.skipped];
  onStart(() => ({
    rules,
    targets: progress.soFar(),
    checks: [],
    skipped: skipped(),
    loosened: [],
    warnings: progress.targets.flatMap(({ warnings }) => warnings),
    unfinished: [...progress.unfinished, ...due.map(([name]) => name)],
  }));

  const change = await Change.of(request, checkouts);
  const context = { ...request, checkouts, others, keepsFigures: keepIn !== undefined, change, progress };
  // Where time is short, the unchanged targets are found first, so that the others get their time.
  if (change && progress.time.isTight) {
    await eachTarget(builder, { targets: builder.apart(chosen).filter(canWait) }, async (built) =>
      progress.add(await previewTarget(built, context)),
    );
    if ([...progress.previews.values()].some(hasLostFiles)) {
      progress.previews.clear();
      builder.forget();
      (await checkouts.open(base))?.builder.forget();
    }
  }
  const waiting = chosen.filter(([name]) => progress.unfinished.includes(name));
  const fixtures = await eachTarget(builder, { targets: waiting, counts: true, keepIn }, async (built) =>
    progress.add(await gateTarget(built, context)),
  );
  const { targets } = progress;
  const compared = targets.flatMap((each) => each.compared ?? []);
  if (injection)
    requireInjected(
      injection,
      compared.map(({ measured }) => measured),
    );

  const checks = await gateChecks(due, builder, { base, checkouts });

  const figures = compared.flatMap(({ kept }) => kept ?? []);
  const findings = checks.flatMap(({ kept }) => kept ?? []);
  const profile = profileOf(figures, head, runner.toolchain.identity, findings);
  const unsaved =
    keepIn && figures.length + findings.length > 0 ? await saveBaseline(request, { folder, profile }) : [];
  const warnings = [others, choice, ...targets, fixtures, ...checks, checkouts].flatMap(
    (step) => step.warnings,
  );
  return {
    rules,
    targets,
    checks,
    skipped: skipped(),
    loosened: rules.loosened(compared),
    warnings: [...warnings, ...unsaved],
  };
}

/** Says whether a target can be run once now and measured after other builds, with no step made twice. */
function canWait([, { setup, teardown, soak }]: [string, TargetConfig]): boolean {
  return [setup, teardown, soak].every((step) => step === undefined);
}

function reportOn(request: GateRequest, head: Revision, measured: Measurements): Report {
  const { workspace, base, injection, shard, joinsHistory, repositoryUrl = null } = request;
  const {
    rules: { config, removed },
    targets,
    checks,
    skipped,
    loosened,
    unfinished,
  } = measured;
  const compared = targets.flatMap((each) => each.compared ?? []);
  const besides = compared.flatMap((each) => each.besides);
  const warnings = [...measured.warnings];
  // Unmatched names in the config are reported only if every target ran, since one could match in a skipped target.
  if (!unfinished && compared.length === runnableTargets(config).length)
    warnings.push(
      ...unmatchedNames(
        config,
        compared.map((each) => namesOf(each.head, each.base)),
      ),
    );
  if (config.heldTo && loosened.length > 0)
    warnings.push(
      "This pull request was judged by the base's rules where those are stricter. The accept label lets it use its own.",
    );
  const isDirty = base?.baseline?.profile.dirty ?? (isOfTarget(base) && head.dirty);
  return buildReport(
    config,
    compared.map((each) => each.measured),
    {
      config: workspace.configFile && path.relative(workspace.root, workspace.configFile),
      environment: workspace.hasEnvironment ? workspace.environment : undefined,
      injected: injection,
      partial: unfinished && true,
      base: base
        ? { commit: commitOf(base), dirty: isDirty, name: base.name, isTarget: isOfTarget(base) || undefined }
        : null,
      head,
      machine: describeMachine(),
      repositoryUrl,
      shard: shard && { ...shard, joinsHistory: joinsHistory && !unfinished },
      removed: shareOf(removed, shard),
      caveats: [...loosened, ...compared.flatMap(({ caveats }) => caveats)],
      warnings,
      skipped,
      checks: [...targets.flatMap(({ soak }) => soak ?? []), ...checks.map(({ result }) => result)],
      references: besides.map(({ comparison }) => comparison),
      details: besides.map(({ detail }) => detail),
    },
  );
}

/** Adds the label that accepts what went wrong, if it is set. Without it, what could not be compared is an error. */
async function withAcceptance(
  { base, acceptance }: GateRequest,
  report: Report,
  { rules, targets, checks, loosened }: Measurements,
): Promise<Report> {
  const faults = [rules, ...targets, ...checks].flatMap((step) => step.faults);
  const matters = countFailures(report) + faults.length + loosened.length > 0;
  const accepted = matters ? await acceptance?.(base?.commit) : undefined;
  if (accepted === undefined) return { ...report, errors: [...report.errors, ...faults] };
  return { ...report, accepted, warnings: [...report.warnings, ...faults] };
}
