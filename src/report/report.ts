import type { Evidence } from '../analysis/evidence.js';
import type { Outcome } from '../analysis/outcome.js';
import { fails, type Result } from '../analysis/result.js';
import { findUnapplied, requiredPatterns, unusedKeys } from '../analysis/unapplied.js';
import { groupBy, unique } from '../common/lists.js';
import { interleaves } from '../common/schedules.js';
import { runnableTargets, type Config } from '../config/schema.js';
import type { Detail, Flame, SubjectDetail } from '../explore/detail.js';
import { runsOf } from '../explore/runs.js';
import { withIds, subjectsOf } from '../explore/subjects.js';
import { countLayouts, detailedRuns, type Side, type Trial } from '../experiment/trial.js';
import { headroomOf } from '../profile/headroom.js';
import { describeEndings, describeIncidents } from '../profile/incidents.js';
import type { TargetProfile } from '../profile/profile.js';
import { inOrder } from '../profile/series.js';
import { mask } from '../system/secrets.js';
import { notesOfChecks } from './notes.js';
import type { Report, Shard, SideComparison, TargetSummary } from './schema.js';
import { describeUnavailable } from './unavailable.js';
import { undecided } from './undecided.js';

export interface Measured extends Outcome {
  base: TargetSummary['base'];
  /** Why the sides were measured only as they were built, and not in other layouts. */
  oneLayout?: string;
  flames?: Flame[];
  /** Warnings about how the two sides were matched, which hold for any reference. */
  notes?: string[];
}

export type Circumstances = Pick<Report, 'base' | 'head' | 'machine' | 'repositoryUrl' | 'warnings'> &
  Partial<
    Pick<
      Report,
      | 'config'
      | 'environment'
      | 'skipped'
      | 'checks'
      | 'injected'
      | 'references'
      | 'details'
      | 'caveats'
      | 'partial'
    >
  > & {
    /** The results of targets that only the base has. */
    removed?: Result[];
    shard?: Shard & { joinsHistory: boolean };
  };

export function buildReport(config: Config, targets: Measured[], circumstances: Circumstances): Report {
  const {
    warnings,
    skipped = [],
    checks = [],
    references = [],
    details = [],
    removed = [],
    shard,
    ...rest
  } = circumstances;
  // A pattern that matches nothing here may match in a target that was left out.
  const isPartial =
    rest.partial === true ||
    skipped.length > 0 ||
    Object.keys(config.targets).length < runnableTargets(config).length;
  const results = [...targets.flatMap((target) => target.results), ...removed];
  const caveats = unique([
    ...(circumstances.caveats ?? []),
    ...targets.flatMap((target) => target.caveats),
  ]).map(mask);
  const unavailable = mergeUnavailable(targets.flatMap((target) => target.unavailable));
  const uncounted = unavailable.map(({ name }) => name);
  const found = findUnapplied(config, results, uncounted, isPartial);
  const unmatched = isPartial ? [] : found.filter((each) => each.unmatched !== undefined);
  // The job that merges the shards reports a pattern that matched in none.
  const unapplied = found.filter((each) => each.unmatched === undefined || (!isPartial && !shard));
  const sentences = (areErrors: boolean): string[] =>
    unapplied.flatMap(({ sentence, isError }) => (isError === areErrors ? sentence : []));
  const evidence = targets.map(({ timing }) => timing.evidence);
  const failed = evidence.flatMap(({ allProbes: { head }, compared }) => {
    const incidents = [...head.incidents, ...(compared.head?.incidents ?? [])].filter(
      ({ kind }) => kind === 'failed',
    );
    return describeIncidents({ ...head, incidents });
  });
  return withVerdict({
    schemaVersion: 1,
    verdict: 'fail',
    results,
    checks,
    warnings: unique([
      ...[...warnings, ...targets.flatMap(({ notes = [] }) => notes)].map(mask),
      ...caveats.map(asSentence),
      ...undecided(results),
      ...sentences(false),
      ...(shard || isPartial ? [] : unusedKeys(config, results, uncounted)),
      ...describeUnavailable(unavailable.filter(({ gated }) => !gated)),
      ...targets.flatMap((target) => target.warnings),
    ]),
    errors: [
      ...unique([...failed, ...(failed.length > 0 ? [] : sentences(true))]),
      ...evidence.flatMap(({ allProbes }) => describeEndings(allProbes.base, allProbes.head)),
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
      .flatMap(({ timing, counting }) =>
        headroomOf(headOf(timing.evidence), counting ? headOf(counting.evidence).series : []),
      )
      .sort((a, b) => b.stalledNs - a.stalledNs),
    inconclusive: config.measure.inconclusive,
    ...rest,
    caveats,
    targets: targets.map((target) => summarise(target, config)),
    skipped,
    categories: inOrder(
      evidence.flatMap(({ allProbes }) => allProbes.head.series.flatMap(({ category }) => category ?? [])),
    ),
    references: mergeComparisons(references),
    shard: shard && {
      ...shard,
      unmatched: unique(unmatched.flatMap((each) => each.unmatched ?? [])),
      required: requiredPatterns(config),
    },
    details: withIds([...targets.map((target) => detailOf(target, null)), ...details]),
  });
}

/** Makes a sentence of a clause. A clause that starts with a name keeps the name's letter case. */
function asSentence(clause: string): string {
  return `${clause.replace(/^(the|head) /, (word) => word.charAt(0).toUpperCase() + word.slice(1))}.`;
}

/**
 * Returns what the explorer shows of one target. It prefers the interleaved runs, in which both sides met the same
 * noise, unless the plain ones decided a gated result.
 */
export function detailOf(
  { timing, counting, results, unavailable, flames }: Measured,
  reference: string | null,
): Detail {
  const { target, schedule } = timing.evidence;
  const isPlain = !interleaves(schedule) || results.some(({ gated, plainReason }) => gated && plainReason);
  const profilesOf = (trials: Trial[], side: Side): TargetProfile[] =>
    [
      (isPlain ? undefined : detailedRuns(trials, side, 'interleaved')) ??
        detailedRuns(trials, side, 'plain') ??
        [],
      detailedRuns(trials, side, 'survey', 'all-probes') ?? [],
    ].flat();
  const subjects = (side: Side): SubjectDetail[] => {
    const [first, ...others] = profilesOf(timing.trials, side);
    const [counts] = profilesOf(counting?.trials ?? [], side);
    const counters = counts && { runs: counts.runs, series: counts.series, unavailable };
    // Another harness's output has no individual transactions to explore.
    return first && !first.format ? subjectsOf({ ...first, counters }, ...others) : [];
  };
  const { plain, compared, allProbes } = timing.evidence;
  const pairs = isPlain ? plain : compared;
  return {
    ...{ target, reference, schedule, base: subjects('base'), head: subjects('head'), flames },
    runs: runsOf(pairs.head ? pairs : allProbes, results),
  };
}

/** Returns the report with its verdict computed from its results, checks and errors. */
export function withVerdict(report: Report): Report {
  const isWorse = countFailures(report) > 0 && report.accepted === undefined;
  return { ...report, verdict: isWorse || report.errors.length > 0 ? 'fail' : 'pass' };
}

/** Counts the failing results, and the failing findings and figures of checks. */
export function countFailures({ results, references, checks, inconclusive }: Report): number {
  const all = [...results, ...references.flatMap((reference) => reference.results)];
  return (
    all.filter((result) => fails(result, inconclusive)).length +
    notesOfChecks(checks).filter((note) => note.fails).length
  );
}

/** Merges the comparisons of single targets into one comparison for each reference. */
export function mergeComparisons(parts: SideComparison[]): SideComparison[] {
  return [...groupBy(parts, ({ purpose, name }) => `${purpose} ${name}`).values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({ ...first, results: same.flatMap(({ results }) => results) })),
  );
}

function headOf({ absolute, allProbes }: Evidence): TargetProfile {
  return absolute.head ?? allProbes.head;
}

export function mergeUnavailable(all: Report['unavailable']): Report['unavailable'] {
  return [...groupBy(all, ({ name }) => name).values()].flatMap(
    (same) => same.find(({ gated }) => gated) ?? same.slice(0, 1),
  );
}

function summarise({ timing, counting, base, oneLayout }: Measured, { targets }: Config): TargetSummary {
  const { target, schedule, reason = null, compared, plain, allProbes } = timing.evidence;
  const plainPairs = interleaves(schedule) ? plain.head?.runs : undefined;
  const runs = { base: compared.base?.runs ?? 0, head: (compared.head ?? allProbes.head).runs };
  const spentNs = (timing.trials.at(-1)?.elapsedNs ?? 0) + (counting?.trials.at(-1)?.elapsedNs ?? 0);
  const count = countLayouts(timing.trials);
  const layouts = count > 1 || oneLayout ? { count, reason: oneLayout ? mask(oneLayout) : null } : undefined;
  return {
    name: target,
    schedule,
    reason,
    base,
    runs,
    plainPairs,
    layouts,
    seconds: Math.round(spentNs / 1e7) / 100,
    offered: Object.hasOwn(targets, target) ? targets[target]?.offered : undefined,
  };
}
