// Compares head with references other than its base: those of `--beside`, and the anchor, which is the older commit
// that drift is measured from.
import { isHeadline, type Result } from '../analysis/result.js';
import { TailgateError } from '../common/errors.js';
import { gatedCounters, withoutBudgets } from '../config/gates.js';
import type { Workspace } from '../config/workspace.js';
import type { Detail } from '../explore/detail.js';
import { dueAnchor } from '../history/drift.js';
import type { History } from '../history/history.js';
import { entriesOf, type CommitRecord } from '../history/record.js';
import { driftConfig } from '../history/trends.js';
import { detailOf, type Measured } from '../report/report.js';
import type { SideComparison } from '../report/schema.js';
import { describeUnavailable } from '../report/unavailable.js';
import { commitOf, findReference, titleOf, type Reference } from '../store/references.js';
import type { Stores } from '../store/stores.js';
import { obtainCommit } from '../system/origin.js';
import type { Checkouts } from './checkouts.js';
import { compareWith, type Head } from './comparison.js';

export interface Beside {
  comparison: SideComparison;
  detail: Detail;
}

/** Returns the references that could be found, and warns of the rest. */
export async function findOptional(
  names: string[],
  root: string,
  stores: Stores,
  warnings: string[],
): Promise<Reference[]> {
  const found: Reference[] = [];
  for (const name of names) {
    try {
      found.push(await findReference(name, root, stores));
    } catch (error) {
      if (!(error instanceof TailgateError)) throw error;
      warnings.push(`Head was not compared with ${name}. ${error.message}`);
    }
  }
  return found;
}

/**
 * Returns the older commit to measure drift from, if the target is due for a drift check. `line` holds the history's
 * records that lead up to head.
 */
export async function anchorsDue(
  { timing, results }: Measured,
  line: CommitRecord[],
  { root, config }: Workspace,
  warnings: string[],
): Promise<Reference[]> {
  if (results.some(({ gated, verdict }) => gated && verdict === 'regressed')) return [];
  const commit = dueAnchor(line, timing.evidence.target, entriesOf(results), config);
  if (!commit) return [];
  if (await obtainCommit(root, commit).catch(() => false)) return [{ commit }];
  warnings.push(
    `Drift was not checked, because the commit that it is measured from, ${commit.slice(0, 7)}, could not be fetched.`,
  );
  return [];
}

/** Compares head with one extra reference. A failure to measure is only a warning: only the base can stop the gate. */
export async function compareBeside(
  target: Head,
  purpose: SideComparison['purpose'],
  reference: Reference,
  context: { checkouts: Checkouts; history: History | undefined; warnings: string[] },
): Promise<Beside[]> {
  const { runner, counters, survey } = target;
  // Budgets apply to head alone, and were already checked in the comparison with the base.
  const config = withoutBudgets(purpose === 'drift' ? driftConfig(runner.config) : runner.config);
  const head = {
    ...target,
    runner: { ...runner, config },
    counters: gatedCounters(config).length > 0 ? counters : undefined,
  };
  const [name, warnings] = [titleOf(reference), [] as string[]];
  try {
    const base = await context.checkouts.prepare(reference, head, warnings);
    const measured = await compareWith(head, reference, base, { ...context, warnings });
    const isAlarm = ({ gated, verdict }: Result): boolean =>
      purpose === 'drift' && gated && verdict === 'regressed';
    if (config.drift.alarm === 'warn' && measured.results.some(isAlarm))
      warnings.push(`${survey.variant.name} has drifted past its threshold.`);
    const results = measured.results
      .filter((result) => result.gated || (measured.timing.evidence.foreign && isHeadline(result)))
      .map((result) => ({ ...result, gated: isAlarm(result) && config.drift.alarm === 'fail' }));
    warnings.push(...describeUnavailable(measured.unavailable));
    const comparison = {
      name,
      purpose,
      commit: commitOf(reference),
      stored: measured.base === 'stored',
      results,
    };
    return [{ comparison, detail: detailOf(measured, name) }];
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    warnings.push(`It could not be measured. ${error.message.split('\n')[0] ?? ''}`);
    return [];
  } finally {
    context.warnings.push(...warnings.map((warning) => `Against ${name}: ${warning}`));
  }
}
