import { groupBy, unique } from '../common/lists.js';
import { formatChange, formatValue } from '../common/units.js';
import { addCauses } from '../analysis/causes.js';
import { compareTarget, type Rules } from '../analysis/decide.js';
import { unfinishedBudgets } from '../analysis/unfinished.js';
import { uncountedOf } from '../analysis/questions.js';
import { fails, saysNothing, type Result } from '../analysis/result.js';
import {
  unmatchedPatterns,
  unusedKeys,
  unusedPattern,
  unusedTargetPatterns,
  warnedLevel,
  warningsOf,
} from '../analysis/warnings.js';
import { gateKeyOf, gatedCounters, gatesOf } from '../config/gates.js';
import { configFor, type Config } from '../config/schema.js';
import type { Detail, Subject } from '../explore/detail.js';
import { numbered, subjectsOf } from '../explore/subjects.js';
import type { Counted, Evidence } from '../analysis/evidence.js';
import { headroomOf } from '../profile/headroom.js';
import { describeIncidents } from '../profile/incidents.js';
import { inOrder, labelOf } from '../profile/series.js';
import { mask } from '../system/secrets.js';
import { notesOfChecks } from './notes.js';
import type { Report, Shard, SideComparison, TargetSummary } from './schema.js';
import { describeUnavailable } from './unavailable.js';

export interface Measured {
  evidence: Evidence;
  counted?: Counted;
  base: TargetSummary['base'];
}

export type Circumstances = Pick<Report, 'base' | 'head' | 'machine' | 'repositoryUrl' | 'warnings'> &
  Partial<Pick<Report, 'config' | 'skipped' | 'checks' | 'injected' | 'references' | 'details'>> & {
    shard?: Shard & { joinsHistory: boolean };
  };

/** What one target showed. `targets` is how many share the gate's risk. */
export function judge(
  { evidence, counted }: Measured,
  { config, targets }: Rules,
): { results: Result[]; warnings: string[] } {
  const rules = { config: configFor(config, evidence.target), targets };
  const results = [
    ...compareTarget(evidence, rules),
    ...unfinishedBudgets(evidence, gatesOf(rules.config, evidence.target)),
  ];
  const warnings = warningsOf(evidence, results, rules.config);
  if (!counted?.evidence) return { results, warnings };
  addCauses(results, counted.evidence);
  const counts = compareTarget(counted.evidence, rules);
  return { results: [...results, ...counts], warnings: [...warnings, ...counts.flatMap(warnedLevel)] };
}

export function buildReport(config: Config, targets: Measured[], circumstances: Circumstances): Report {
  const {
    warnings,
    skipped = [],
    checks = [],
    references = [],
    details = [],
    shard,
    ...rest
  } = circumstances;
  const rules = {
    config,
    targets: shard ? Object.keys(config.targets).length : targets.length + skipped.length,
  };
  // What matches nothing here may match in a target that was left out.
  const isPartial =
    skipped.length > 0 ||
    Object.entries(config.builds).some(([name, { run }]) => run && !Object.hasOwn(config.targets, name));
  const judged = targets.map((target) => judge(target, rules));
  const results = judged.flatMap((target) => target.results);
  const unavailable = unavailableOf(config, targets);
  const unmatched = isPartial ? [] : unmatchedPatterns(config, results);
  const failed = targets.flatMap(({ evidence: { whole, compared } }) => {
    const incidents = [...whole.head.incidents, ...(compared?.head.incidents ?? [])].filter(
      ({ kind }) => kind === 'failed',
    );
    return describeIncidents({ ...whole.head, incidents });
  });
  return concluded({
    schemaVersion: 1,
    verdict: 'fail',
    results,
    checks,
    warnings: unique([
      ...warnings.map(mask),
      ...undecided(results),
      ...(shard ? [] : unmatched.map((pattern) => unusedPattern(pattern, results))),
      ...unusedTargetPatterns(config, results),
      ...(shard || isPartial
        ? []
        : unusedKeys(
            config,
            results,
            unavailable.map(({ name }) => name),
          )),
      ...describeUnavailable(unavailable.filter(({ gated }) => !gated)),
      ...judged.flatMap((target) => target.warnings),
    ]),
    errors: [
      ...unique(failed),
      ...checks.flatMap(({ name, error }) =>
        error === undefined ? [] : [`${name}: ${error.split('\n')[0] ?? ''}`],
      ),
      ...describeUnavailable(
        unavailable.filter(({ gated }) => gated),
        'gated and ',
      ),
    ],
    unavailable,
    headroom: targets
      .flatMap(({ evidence, counted }) =>
        headroomOf(headOf(evidence), counted?.evidence ? headOf(counted.evidence).series : []),
      )
      .sort((a, b) => b.stalledNs - a.stalledNs),
    inconclusive: config.measure.inconclusive,
    ...rest,
    targets: targets.map(summarise),
    skipped,
    categories: inOrder(
      targets.flatMap(({ evidence }) => evidence.whole.head.series.flatMap(({ category }) => category ?? [])),
    ),
    references: mergeComparisons(references),
    shard: shard && { ...shard, unmatched },
    details: numbered([...targets.map((target) => detailOf(target, null)), ...details]),
  });
}

/** From the runs that met the same noise, so that the two sides can be laid over each other. */
export function detailOf({ evidence, counted }: Measured, reference: string | null): Detail {
  const { target, schedule, detailed, compared, whole } = evidence;
  const subjects = (side: 'base' | 'head'): Subject[] => {
    const [first, ...others] = [(detailed ?? compared)?.[side], whole[side]].filter(
      (runs) => runs !== undefined,
    );
    const counts = counted?.evidence?.compared?.[side] ?? counted?.evidence?.whole[side];
    const counters = counts && {
      runs: counts.runs,
      series: counts.series,
      unavailable: counted?.unavailable ?? [],
    };
    // A harness gives no transactions to look into.
    return first && !first.format ? subjectsOf({ ...first, counters }, ...others) : [];
  };
  return { target, reference, schedule, base: subjects('base'), head: subjects('head') };
}

/** The report with the verdict that the rest of it calls for. */
export function concluded(report: Report): Report {
  const isWorse = countFailures(report) > 0 && report.accepted === undefined;
  return { ...report, verdict: isWorse || report.errors.length > 0 ? 'fail' : 'pass' };
}

/** The results, and the findings and figures of checks, that fail. */
export function countFailures({ results, references, checks, inconclusive }: Report): number {
  const all = [...results, ...references.flatMap((reference) => reference.results)];
  return (
    all.filter((result) => fails(result, inconclusive)).length +
    notesOfChecks(checks).filter((note) => note.fails).length
  );
}

/** One for each reference, from one for each target. */
export function mergeComparisons(parts: SideComparison[]): SideComparison[] {
  return [...groupBy(parts, ({ purpose, name }) => `${purpose} ${name}`).values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({ ...first, results: same.flatMap(({ results }) => results) })),
  );
}

function headOf({ alone, whole }: Evidence): Evidence['whole']['head'] {
  return alone.head ?? whole.head;
}

function unavailableOf(config: Config, targets: Measured[]): Report['unavailable'] {
  return mergeUnavailable(
    targets.flatMap(({ evidence, counted }) => {
      const own = configFor(config, evidence.target);
      const gated = gatedCounters(own, evidence.target);
      const gaps = counted?.evidence
        ? uncountedOf(evidence, counted.evidence, gatesOf(own, evidence.target))
        : [];
      const partly = gaps.map(({ name, place }) => ({
        name,
        reason: `it has no figure in ${place}. A formula may divide by zero there, or its thread may have had no true read.`,
      }));
      return [...(counted?.unavailable ?? []), ...partly].map((counter) => ({
        ...counter,
        gated: gated.includes(counter.name),
      }));
    }),
  );
}

export function mergeUnavailable(all: Report['unavailable']): Report['unavailable'] {
  return [...groupBy(all, ({ name }) => name).values()].flatMap(
    (same) => same.find(({ gated }) => gated) ?? same.slice(0, 1),
  );
}

function summarise({ evidence, counted, base }: Measured): TargetSummary {
  const { target, schedule, reason = null, compared, whole, spentNs } = evidence;
  const runs = { base: compared?.base.runs ?? 0, head: (compared ?? whole).head.runs };
  return {
    name: target,
    schedule,
    reason,
    base,
    runs,
    seconds: Math.round((spentNs + (counted?.evidence?.spentNs ?? 0)) / 1e7) / 100,
  };
}

const MOST_UNDECIDED_NAMED = 5;

/** What an inconclusive result could be hiding. */
function undecided(results: Result[]): string[] {
  const open = results.filter(({ gated, verdict }) => gated && verdict === 'inconclusive');
  const notes = open.slice(0, MOST_UNDECIDED_NAMED).map((result) => {
    const { unit, better, interval, headInterval, budget } = result;
    const what = `${labelOf(result)} ${gateKeyOf(result)} is inconclusive`;
    const worse = better === 'higher' ? 0 : 1;
    if (headInterval) {
      const against = budget === undefined ? 'a base of 0' : `a budget of ${formatValue(budget, unit)}`;
      return `${what}: it could be as ${worse ? 'much' : 'little'} as ${formatValue(headInterval[worse], unit)}, against ${against}.`;
    }
    if (saysNothing(result))
      return `${what}: its runs vary so much that a change of any size could have been missed.`;
    if (!interval)
      return `${what}: too few runs measured it for an interval, so a change of any size could have been missed.`;
    return `${what}: a change of up to ${formatChange(interval[worse])} could have been missed.`;
  });
  if (open.length > notes.length) notes.push(`${open.length - notes.length} more results are inconclusive.`);
  return notes;
}
