// Runs each check in head, and holds it against the base's. One that cannot be run does not stop the others.
import { checkResult, judgeCheck, limitsOf, type CheckResult } from '../checks/judge.js';
import { READERS } from '../checks/read.js';
import { GATED_FIGURES, TEST_FORMATS } from '../common/checks.js';
import { TailgateError } from '../common/errors.js';
import { sum } from '../common/lists.js';
import { plural } from '../common/units.js';
import type { CheckConfig } from '../config/schema.js';
import type { Builder } from '../build/builder.js';
import { checkRecipe, runCheck, type CheckRun } from '../checks/run.js';
import type { Runner } from '../runner/runner.js';
import type { Checked } from '../profile/check.js';
import { shareOf } from '../report/shards.js';
import { mask } from '../system/secrets.js';
import { isOfTarget } from '../store/references.js';
import type { Gate } from './request.js';

/** Adds each result to the gate's, and returns what head's baseline is to keep. */
export async function gateChecks(gate: Gate): Promise<Checked[]> {
  // Neither of these compares two commits.
  if (gate.injection || isOfTarget(gate.base)) return [];
  const kept: Checked[] = [];
  for (const check of shareOf(Object.entries(gate.workspace.config.checks), gate.shard)) {
    const { result, checked } = await gateCheck(gate, check);
    gate.checks.push(result);
    if (checked) kept.push(checked);
  }
  return kept;
}

async function gateCheck(
  gate: Gate,
  [name, check]: [string, CheckConfig],
): Promise<{ result: CheckResult; checked?: Checked }> {
  const head = await attempt(gate.runner, gate.builder, name, check);
  if (typeof head === 'string')
    return {
      result: checkResult({ name, format: check.format, error: head, base: null, findings: [], figures: [] }),
    };
  gate.warnings.push(...head.warnings);
  const [base, source] = READERS[check.format].base === 'none' ? [] : await baseOf(gate, name, check);
  const result = judgeCheck(check, { base, head }, source ?? null);
  if (base && TEST_FORMATS.includes(check.format)) gate.warnings.push(...lostTests(base, head));
  const ungated = (GATED_FIGURES[check.format] ?? []).filter(
    (figure) =>
      limitsOf(check, figure).floor !== undefined && !result.figures.some((each) => each.name === figure),
  );
  const error =
    ungated.length > 0
      ? `${name} has a floor for ${ungated.join(' and ')}, and its output has no such figure.`
      : undefined;
  return { result: checkResult({ ...result, error }), checked: forBaseline(head) };
}

/** Some runners leave a suite that could not load out of their report. */
function lostTests(base: Checked, head: Checked): string[] {
  const countOf = ({ figures }: Checked): number => sum(figures.map(({ value }) => value));
  const lost = countOf(base) - countOf(head);
  return lost > 0 ? [`${head.name} ran ${plural(lost, 'test')} fewer than in the base.`] : [];
}

/** Evidence is shown only for head. */
export function forBaseline({ name, recipe, findings, figures }: Checked): Checked {
  return {
    name,
    recipe,
    figures,
    findings: findings.map((finding) => ({ ...finding, evidence: undefined, reproducer: undefined })),
  };
}

/** The run, or why there is none. */
async function attempt(
  runner: Runner,
  builder: Builder,
  name: string,
  check: CheckConfig,
): Promise<CheckRun | string> {
  try {
    return await runCheck(runner, builder, name, check);
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    runner.log.step(error.message);
    return mask(error.message);
  }
}

async function baseOf(
  { runner, base, contest, warnings, baseFaults }: Gate,
  name: string,
  check: CheckConfig,
): Promise<[Checked?, CheckResult['base']?]> {
  const tree = base?.commit === undefined ? undefined : await contest.open(base);
  const stored = (tree?.checks ?? base?.baseline?.profile.checks)?.find((each) => each.name === name);
  if (!tree) return stored ? [stored, 'stored'] : [];
  const { config, builder } = tree;
  // The pull request that adds a check is not to be blamed for what was there before.
  const own = Object.entries(config?.checks ?? {}).find(
    ([each, { format }]) => each === name && format === check.format,
  )?.[1];
  const theirs = own ? { ...own, repeat: check.repeat } : check;
  const mustBeFresh =
    READERS[check.format].base === 'fresh' || limitsOf(check, 'build-time').threshold !== undefined;
  if (
    stored &&
    own &&
    !mustBeFresh &&
    stored.recipe === (await checkRecipe(runner, await builder.variantOf([name, own.command]), theirs))
  )
    return [stored, 'stored'];

  const made = await attempt(runner, builder, name, theirs);
  if (typeof made !== 'string') return [made, 'made'];
  const cause = made.split('\n')[0] ?? '';
  // With no base a finding counts as new, which is safe. A figure would pass unseen.
  if (own && GATED_FIGURES[check.format]) baseFaults.push(`${cause} So ${name} could not be compared.`);
  else warnings.push(`${name} could not be run in the base, so all that it found in head is new. ${cause}`);
  return [];
}
