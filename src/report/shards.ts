// Divides the targets among shards, which run on separate runners, and merges the shards' reports into one.
import { TailgateError } from '../common/errors.js';
import { groupBy, listWords, unique } from '../common/lists.js';
import { matchesNothing } from '../analysis/unapplied.js';
import { withIds } from '../explore/subjects.js';
import type { Trends } from '../history/trends.js';
import { inOrder } from '../profile/series.js';
import { withVerdict, mergeComparisons, mergeUnavailable } from './report.js';
import type { Report, Shard } from './schema.js';

/** Parses a shard such as `2/8`. */
export function parseShard(text: string): Shard {
  const [, index = 0, count = 0] = /^\s*(\d{1,3})\s*\/\s*(\d{1,3})\s*$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new TailgateError(`A shard is written like 2/8, and counts from 1. It cannot be "${text}".`);
}

/** Returns the targets that belong to a shard. They are assigned round-robin. */
export function shareOf<T>(targets: T[], shard: Shard | undefined): T[] {
  return shard ? targets.filter((_target, position) => position % shard.count === shard.index - 1) : targets;
}

export function mergeShards(reports: Report[]): Report {
  const [first] = reports;
  if (!first) throw new TailgateError('There is no report to merge.');
  if (reports.length === 1 && !first.shard) return first;
  requireOneRun(reports, first);
  const shards = reports.toSorted((a, b) => (a.shard?.index ?? 0) - (b.shard?.index ?? 0));
  const all = <T>(part: (report: Report) => T[]): T[] => shards.flatMap(part);
  const results = all((report) => report.results);
  const unmatched = first.shard?.unmatched.filter((pattern) =>
    shards.every(({ shard }) => shard?.unmatched.includes(pattern)),
  );
  const unapplied = (areErrors: boolean): string[] =>
    (unmatched ?? [])
      .filter((pattern) => (first.shard?.required?.includes(pattern) ?? false) === areErrors)
      .map((pattern) => matchesNothing(pattern, results));
  const cpus = unique(shards.map(({ machine }) => machine.cpu));
  return withVerdict({
    ...first,
    results,
    checks: all(({ checks }) => checks),
    warnings: unique([...all(({ warnings }) => warnings), ...unapplied(false)]),
    caveats: unique(all(({ caveats = [] }) => caveats)),
    errors: unique([...all(({ errors }) => errors), ...unapplied(true)]),
    partial: shards.some(({ partial }) => partial) || undefined,
    unavailable: mergeUnavailable(all(({ unavailable }) => unavailable)),
    headroom: all(({ headroom }) => headroom).sort((a, b) => b.stalledNs - a.stalledNs),
    accepted: shards.find(({ accepted }) => accepted)?.accepted,
    machine: cpus.length > 1 ? { ...first.machine, cpu: listWords(cpus), model: undefined } : first.machine,
    targets: all(({ targets }) => targets),
    skipped: all(({ skipped }) => skipped),
    categories: inOrder(all(({ categories }) => categories)),
    references: mergeComparisons(all(({ references }) => references)),
    history: mergeTrends(all(({ history }) => (history ? [history] : []))),
    shard: undefined,
    details: withIds(all(({ details }) => details)),
  });
}

function requireOneRun(reports: Report[], first: Report): void {
  const count = first.shard?.count ?? 0;
  if (reports.some(({ shard }) => !shard || shard.count !== count || shard.index > count))
    throw new TailgateError(
      'These reports are not the shards of one run. Give each job the same number of shards.',
    );
  if (
    reports.some(({ base, head }) => head.commit !== first.head.commit || base?.commit !== first.base?.commit)
  )
    throw new TailgateError('The shards did not all compare the same two commits. Run all of them again.');
  const byIndex = groupBy(reports, ({ shard }) => `${shard?.index ?? 0}/${count}`);
  const names = Array.from({ length: count }, (_value, index) => `${index + 1}/${count}`);
  const missing = names.filter((name) => !byIndex.has(name));
  if (missing.length > 0)
    throw new TailgateError(
      `There is no report of shard ${listWords(missing, 8)}, so there is no verdict. See why its job made none.`,
    );
  const twice = names.filter((name) => (byIndex.get(name)?.length ?? 0) > 1);
  if (twice.length > 0)
    throw new TailgateError(`There are several reports of shard ${listWords(twice)}. Keep one.`);
}

/**
 * Merges the shards' trends. A push between two shards' reads of the history gives them different commits, so a shard
 * whose commits differ from the first shard's is left out.
 */
function mergeTrends(histories: Trends[]): Trends | undefined {
  const [first] = histories;
  const commitsOf = ({ commits }: Trends): string => commits.map(({ commit }) => commit).join();
  const alike = histories.filter((history) => first && commitsOf(history) === commitsOf(first));
  return first && { ...first, trends: alike.flatMap(({ trends }) => trends) };
}
