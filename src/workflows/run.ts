// The main job: config → build → runs → profiles → comparison → checks → report.
import path from 'node:path';
import { listWords } from '../common/lists.js';
import { loosenedSettings } from '../config/loosened.js';
import { neededBy } from '../config/needs.js';
import type { TargetConfig } from '../config/schema.js';
import { secretsOf } from '../config/secrets.js';
import { revisionOf } from '../config/workspace.js';
import { Builder } from '../build/builder.js';
import { describeMachine } from '../runner/machine.js';
import { profileOf } from './record-target.js';
import { withRunner } from '../runner/runner.js';
import { buildReport, concluded, countFailures } from '../report/report.js';
import type { Report } from '../report/schema.js';
import { shareOf } from '../report/shards.js';
import { withScratch } from '../system/scratch.js';
import { unaffected } from './affected.js';
import { saveBaseline } from '../store/commits.js';
import { gateChecks } from './checks.js';
import { Contest } from './comparison.js';
import { appendToHistory, recentTrends } from '../store/history.js';
import { requireInjected } from './injection.js';
import { commitOf, isOfTarget } from '../store/references.js';
import type { Gate, GateRequest } from './request.js';
import { findOptional, gateTarget, type Gated } from './targets.js';

export async function runGate(request: GateRequest): Promise<Report> {
  const { workspace, base, history, stores, shard, joinsHistory, log } = request;
  const { config } = workspace;
  const head = await revisionOf(workspace);
  const warnings = [...workspace.warnings, ...(history?.warnings ?? [])];
  const [baseFaults, skipped] = [[] as string[], [] as string[]];
  const checks: Report['checks'] = [];
  if (base?.commit === head.commit && !head.dirty && !isOfTarget(base) && !request.injection)
    warnings.push(
      'Base and head are the same commit, with no change in the working tree, so no change was gated.',
    );

  const targets = await withRunner(config, log, (runner) =>
    withScratch(async (folder) => {
      const contest = new Contest(runner, { ...request, warnings }, history);
      const builder = new Builder(runner, workspace);
      try {
        return await gateTargets({
          ...request,
          runner,
          builder,
          contest,
          head,
          folder,
          warnings,
          skipped,
          checks,
          baseFaults,
        });
      } finally {
        contest.close();
      }
    }),
  );

  let report = buildReport(config, targets, {
    warnings,
    skipped,
    checks,
    config: workspace.configFile && path.relative(workspace.root, workspace.configFile),
    injected: request.injection,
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
    references: targets.flatMap(({ comparisons }) => comparisons.map(({ comparison }) => comparison)),
    details: targets.flatMap(({ comparisons }) => comparisons.map(({ detail }) => detail)),
    shard: shard && { ...shard, joinsHistory },
  });
  if (countFailures(report) > 0 || baseFaults.length > 0)
    report.accepted = await request.acceptance?.(base?.commit);
  (report.accepted ? report.warnings : report.errors).push(...baseFaults);
  report = concluded({ ...report, history: history && recentTrends(report, history, joinsHistory, config) });
  // Shards leave that to the job that merges them.
  return history && joinsHistory && !shard ? appendToHistory(report, history, stores, log) : report;
}

/** One target at a time, so that two of them may build to the same file. */
async function gateTargets(gate: Gate): Promise<Gated[]> {
  const { runner, base, contest, warnings } = gate;
  const rules =
    gate.rulesFrom === undefined || gate.rulesFrom === base?.commit ? base : { commit: gate.rulesFrom };
  const opened = rules?.commit === undefined ? undefined : await contest.open(rules);
  const baseConfig = isOfTarget(base) ? undefined : opened?.config;
  if (baseConfig)
    warnings.push(...loosenedSettings(baseConfig, runner.config, gate.workspace.picked !== undefined));
  const beside = await findOptional(gate, gate.beside);

  const chosen = await chooseTargets(gate);
  await gate.builder.buildAhead(chosen);
  const targets: Gated[] = [];
  for (const target of chosen) {
    const gated = await gateTarget(gate, target, baseConfig, beside);
    if (gated) targets.push(gated);
  }
  if (gate.injection) requireInjected(gate.injection, targets);
  // Last, so that none of them runs while latency is measured.
  const checks = await gateChecks(gate);

  const profiles = targets.flatMap(({ profile }) => profile ?? []);
  if (gate.savesBaseline && gate.stores.baselines && profiles.length + checks.length > 0)
    await saveBaseline(gate, {
      folder: gate.folder,
      profile: profileOf(profiles, gate.head, runner.toolchain.identity, checks),
    });
  return targets;
}

/** This shard's targets, without those that the change cannot have affected. */
async function chooseTargets({
  workspace,
  base,
  shard,
  contest,
  skipped,
  warnings,
  injection,
  log,
}: Gate): Promise<[string, TargetConfig][]> {
  const { config, picked } = workspace;
  const share = shareOf(Object.entries(config.targets), shard);
  if (base?.commit !== undefined && !injection && !(picked && 'patterns' in picked)) {
    const baseConfig = (await contest.open(base)).config;
    if (baseConfig)
      skipped.push(
        ...(await unaffected(share, {
          workspace,
          base: { commit: base.commit, config: baseConfig },
          warnings,
        })),
      );
    if (skipped.length > 0) log.step(`Skipping what the change does not affect: ${listWords(skipped, 10)}`);
  }
  const chosen = share.filter(([name]) => !skipped.includes(name));
  // Before any time is spent.
  for (const [name, target] of new Map(chosen.flatMap((each) => [each, ...neededBy(config, each[1])])))
    secretsOf(name, target, workspace.folder);
  return chosen;
}
