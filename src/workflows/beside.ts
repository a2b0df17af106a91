// Head against what is not its base: the references that are shown beside it, and the anchor for drift.
import { TailgateError, messageOf } from '../common/errors.js';
import { isHeadline, type Result } from '../analysis/result.js';
import { gatedCounters } from '../config/gates.js';
import type { Config } from '../config/schema.js';
import type { Detail } from '../explore/detail.js';
import { driftConfig } from '../history/trends.js';
import { detailOf, judge } from '../report/report.js';
import type { SideComparison } from '../report/schema.js';
import { describeUnavailable } from '../report/unavailable.js';
import type { Contest, Head, Terms } from './comparison.js';
import { commitOf, titleOf, type Reference } from '../store/references.js';

/** Budgets are head's own, and have been checked already. */
function withoutBudgets(config: Config): Config {
  const targets = Object.entries(config.targets).map(
    ([name, target]) => [name, { ...target, budgets: {} }] as const,
  );
  return { ...config, budgets: {}, targets: Object.fromEntries(targets) };
}

/** What cannot be measured here is warned of. The base alone can stop a gate. */
export async function compareBeside(
  contest: Contest,
  purpose: SideComparison['purpose'],
  reference: Reference,
  head: Head,
  terms: Terms,
): Promise<{ comparison: SideComparison; detail: Detail }[]> {
  const config = withoutBudgets(purpose === 'drift' ? driftConfig(terms.config) : terms.config);
  const counters = gatedCounters(config).length > 0 ? terms.counters : undefined;
  const [name, warnings] = [titleOf(reference), [] as string[]];
  try {
    const ready = await contest.prepare(reference, head, warnings);
    const measured = await contest.measure(reference, ready, head, { config, counters, warnings });
    const { results } = judge(measured, { config, targets: Object.keys(config.targets).length });
    const isAlarm = ({ gated, verdict }: Result): boolean =>
      purpose === 'drift' && gated && verdict === 'regressed';
    if (config.drift.alarm === 'warn' && results.some(isAlarm))
      warnings.push(`${head.survey.variant.name} has drifted past its threshold.`);
    const shown = results
      .filter((result) => result.gated || (measured.evidence.foreign && isHeadline(result)))
      .map((result) => ({ ...result, gated: isAlarm(result) && config.drift.alarm === 'fail' }));
    warnings.push(...describeUnavailable(measured.counted?.unavailable ?? []));
    const comparison = {
      name,
      purpose,
      commit: commitOf(reference),
      stored: measured.base === 'stored',
      results: shown,
    };
    return [{ comparison, detail: detailOf(measured, name) }];
  } catch (error) {
    if (!(error instanceof TailgateError)) throw error;
    warnings.push(`It could not be measured. ${messageOf(error).split('\n')[0] ?? ''}`);
    return [];
  } finally {
    terms.warnings.push(...warnings.map((warning) => `Against ${name}: ${warning}`));
  }
}
