// One target's way through the gate.
import { keepArtifacts } from '../store/baseline.js';
import { TailgateError } from '../common/errors.js';
import { subjectOf } from '../analysis/questions.js';
import { loosenedGates } from '../config/loosened.js';
import { configFor, type Config, type TargetConfig } from '../config/schema.js';
import type { Detail } from '../explore/detail.js';
import { dueAnchor } from '../history/drift.js';
import { entriesOf } from '../history/record.js';
import { countersOf, prepareCounters } from '../collect/counters.js';
import { withFixtures } from '../build/fixtures.js';
import { runnerFor, type Runner } from '../runner/runner.js';
import type { Variant } from '../build/variant.js';
import { soakTarget } from '../checks/soak.js';
import { surveyHead, type Survey } from '../collect/survey.js';
import type { TargetProfile } from '../profile/profile.js';
import { judge, type Measured } from '../report/report.js';
import type { SideComparison } from '../report/schema.js';
import { FEWEST_RUNS } from '../stats/estimate.js';
import { obtainCommit } from '../system/git.js';
import type { ReadyBase } from './checkout.js';
import { compareBeside } from './beside.js';
import type { Head, Terms } from './comparison.js';
import { lineBefore } from '../store/history.js';
import { findReference, type Reference } from '../store/references.js';
import type { Gate } from './request.js';
import { staleBuild } from './same-program.js';

export interface Gated extends Measured {
  comparisons: { comparison: SideComparison; detail: Detail }[];
  /** For head's baseline. */
  profile: TargetProfile | undefined;
}

/** Undefined for a target that is only soaked. */
export async function gateTarget(
  gate: Gate,
  [name, target]: [string, TargetConfig],
  baseConfig: Config | undefined,
  beside: Reference[],
): Promise<Gated | undefined> {
  const { contest, base, warnings } = gate;
  const runner = runnerFor(gate.runner, name);
  const terms: Terms = {
    config: runner.config,
    counters: await prepareCounters(runner, gate.workspace),
    warnings,
  };
  const built = await gate.builder.build(name, target);
  if (base?.commit !== undefined) warnings.push(...(await staleBuild(built, base.commit)));
  const saves = gate.savesBaseline && gate.stores.baselines;
  const artifacts = saves ? await keepArtifacts(runner, built, gate.folder) : undefined;

  const variant = { ...built.variant, injection: gate.injection };

  const measure = async (): Promise<Gated | undefined> => {
    if (!(await soak(gate, runner, variant))) return undefined;
    const head: Head = { survey: await surveyHead(runner, variant), startedMs: built.startedMs };
    const ready = await prepareBase(gate, head);
    if (baseConfig)
      warnings.push(
        ...differences(configFor(baseConfig, name), ready?.survey ?? head.survey, runner.config, head.survey),
      );
    const measured = await contest.measure(base, ready, head, terms);

    const comparisons: Gated['comparisons'] = [];
    for (const reference of beside)
      comparisons.push(...(await compareBeside(contest, 'beside', reference, head, terms)));
    for (const anchor of await anchorsOf(gate, measured))
      comparisons.push(...(await compareBeside(contest, 'drift', anchor, head, terms)));
    return {
      ...measured,
      comparisons,
      profile: saves ? { ...(await figuresOf(gate, head, measured)), artifacts } : undefined,
    };
  };
  return withFixtures(runner, built.variant, measure, warnings);
}

/** Soaks the target, if it asks for that. Says whether its `run` ends, as one must to be compared. */
async function soak({ checks, warnings }: Gate, runner: Runner, variant: Variant): Promise<boolean> {
  if (!variant.target.soak) return true;
  const soaked = await soakTarget(runner, variant, variant.target.soak);
  checks.push(soaked.result);
  warnings.push(...soaked.warnings);
  if (soaked.isEndless)
    warnings.push(
      `${variant.name} does not end by itself, so it was soaked and not compared with a base. For both, put this command under "soak.run", and one that ends under "run".`,
    );
  return !soaked.isEndless;
}

/** A base that no longer builds stops the gate, unless that is accepted, or head must still leave its baseline. */
async function prepareBase(gate: Gate, head: Head): Promise<ReadyBase | undefined> {
  try {
    return await gate.contest.prepare(gate.base, head, gate.warnings);
  } catch (error) {
    if (
      !(error instanceof TailgateError) ||
      !(gate.savesBaseline || (await gate.acceptance?.(gate.base?.commit)))
    )
      throw error;
    gate.log.step(error.message);
    gate.baseFaults.push(`${error.message.split('\n')[0] ?? ''} So head was measured alone.`);
    return undefined;
  }
}

export async function findOptional(
  { workspace, stores, warnings }: Gate,
  names: string[],
): Promise<Reference[]> {
  const found: Reference[] = [];
  for (const name of names) {
    try {
      found.push(await findReference(name, workspace.root, stores));
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      warnings.push(`Head was not compared with ${name}. ${error.message}`);
    }
  }
  return found;
}

/** What a target is to be held against for drift, if anything. */
async function anchorsOf(gate: Gate, measured: Measured): Promise<Reference[]> {
  const { history, head, base, workspace } = gate;
  const { config } = workspace;
  if (!gate.joinsHistory || config.drift.alarm === 'off') return [];
  if (config.drift.since !== undefined) return findOptional(gate, [config.drift.since]);
  const { results } = judge(measured, { config, targets: Object.keys(config.targets).length });
  if (!history || results.some(({ gated, verdict }) => gated && verdict === 'regressed')) return [];
  const line = lineBefore(history, head.commit, base?.commit);
  const commit = dueAnchor(line, measured.evidence.target, entriesOf(results), config);
  if (!commit) return [];
  if (await obtainCommit(workspace.root, commit)) return [{ commit }];
  gate.warnings.push(
    `Drift was not checked, because its anchor, ${commit.slice(0, 7)}, could not be fetched.`,
  );
  return [];
}

/** Enough runs, with every probe on, for the baseline's figures to be compared by themselves. */
async function figuresOf(
  { contest }: Gate,
  head: Head,
  { evidence, counted }: Measured,
): Promise<TargetProfile> {
  const { head: runs } = evidence.whole;
  return {
    ...(runs.runs >= FEWEST_RUNS ? runs : await contest.record(head, undefined, FEWEST_RUNS)),
    counters:
      counted &&
      countersOf(counted.evidence?.alone.head ?? counted.evidence?.whole.head, counted.unavailable),
  };
}

/** Where head's config makes the comparison unfair, or the gate weaker. */
function differences(baseConfig: Config, base: Survey, headConfig: Config, head: Survey): string[] {
  const { name } = head.variant;
  const [before, after] = [base.variant.target.run, head.variant.target.run];
  const loosened = loosenedGates(baseConfig, headConfig, name, base.profile.series.map(subjectOf));
  if (before === after) return loosened;
  return [
    `The run commands of ${name} differ, so the sides may not do the same work: the base has "${before}", head "${after}".`,
    ...loosened,
  ];
}
