import { groupBy, sum } from '../common/lists.js';
import { fails, type Result, type Verdict } from '../analysis/result.js';
import type { Location } from '../profile/profile.js';
import { isCounter } from '../profile/series.js';
import type { Report } from './schema.js';

/** A result, and the segments that explain it, largest share first. */
export interface Finding {
  result: Result;
  segments: Result[];
  /** How many segments the transaction has. */
  segmentCount: number;
  /** The name of the reference that the result was compared with, if that is not the base, as for drift. */
  since?: string;
}

/** The results that are worth showing to people. The JSON report has every statistic of everything. */
export interface Findings {
  /** The results that need attention, worst first. */
  notable: Finding[];
  /** The other results that are shown, in the order of their categories. */
  quiet: Result[];
}

const ORDER: Verdict[] = [
  'regressed',
  'over-budget',
  'missing',
  'inconclusive',
  'improved',
  'new',
  'unchanged',
];
const NOTABLE_SHARE = 0.1;
const MOST_SEGMENTS = 5;

export function findingsOf(report: Report): Findings {
  const segments = groupBy(report.results.filter(isSegmentChange), groupOf);
  // `gatedNames` and `failingNames` are consulted only for ungated results, so they need cover only those names.
  const ungated = new Set(report.results.filter(({ gated }) => !gated).map(({ name }) => name));
  const related = report.results.filter(({ name }) => ungated.has(name));
  const gatedNames = new Set(related.filter(({ gated }) => gated).map(nameOf));
  const failingNames = new Set(related.filter((result) => fails(result, report.inconclusive)).map(subjectOf));
  // An ungated slowdown is left out if its transaction already fails, since it would only repeat that failure.
  const isNews = (result: Result): boolean =>
    !result.gated && isSlower(result) && !failingNames.has(subjectOf(result));
  const isNotable = (result: Result): boolean => isNews(result) || hasMoved(result);
  const shown = report.results.filter((result) => {
    if (result.gated || isNews(result)) return true;
    if (result.segment !== null) return false;
    if (result.metric !== 'time') return result.verdict !== 'missing';
    return !gatedNames.has(nameOf(result)) && (result.statistic === 'p50' || result.statistic === 'p99');
  });
  const notable = worstFirst(shown.filter(isNotable), report).map((result) => {
    const own = result.kind === 'transaction' && result.budget === undefined;
    const all = own ? (segments.get(groupOf(result)) ?? []) : [];
    return { result, segments: explainingSegments(all), segmentCount: all.length };
  });
  const places = new Map(report.categories.map(({ name }, place) => [name, place]));
  const placeOf = ({ category }: Result): number => places.get(category ?? '') ?? places.size;
  return {
    notable,
    quiet: shown.filter((result) => !isNotable(result)).sort((a, b) => placeOf(a) - placeOf(b)),
  };
}

/** Returns a finding for every gated result, worst first, and then those of drift. */
export function gatedFindingsOf(report: Report): Finding[] {
  const { notable, quiet } = findingsOf(report);
  const plain = (result: Result, since?: string): Finding => ({
    result,
    segments: [],
    segmentCount: 0,
    since,
  });
  const drifts = report.references.flatMap(({ name, results }) =>
    results.map((result) => plain(result, name)),
  );
  return [...notable, ...quiet.map((result) => plain(result)), ...drifts].filter(
    ({ result }) => result.gated,
  );
}

export function worstFirst(results: Result[], { inconclusive }: Report): Result[] {
  const rank = (result: Result): number =>
    (fails(result, inconclusive) ? 0 : result.gated ? 10 : 20) +
    ORDER.indexOf(result.warned === undefined ? result.verdict : 'regressed');
  return results
    .map((result) => ({ result, rank: rank(result), severity: severity(result) }))
    .sort((a, b) => a.rank - b.rank || b.severity - a.severity)
    .map(({ result }) => result);
}

function isSegmentChange({ segment, budget }: Result): boolean {
  return segment !== null && budget === undefined;
}

function nameOf({ target, name, segment, metric }: Result): string {
  return JSON.stringify([target, name, segment, metric]);
}

function groupOf({ target, name, metric, statistic }: Result): string {
  return JSON.stringify([target, name, metric, statistic]);
}

function subjectOf({ target, name }: Result): string {
  return JSON.stringify([target, name]);
}

/** Says whether a whole transaction or benchmark is surely slower at some statistic, gated or not. */
function isSlower(result: Result): boolean {
  return result.verdict === 'regressed' && result.segment === null && !isCounter(result) && !result.doubt;
}

function hasMoved({ gated, verdict, metric, warned }: Result): boolean {
  if (gated) return verdict !== 'unchanged' || warned !== undefined;
  return metric === 'time' ? verdict === 'missing' : metric === 'peak-memory' && verdict === 'regressed';
}

function severity({ change, base, head, budget }: Result): number {
  const before = budget ?? base;
  return Math.abs(
    change ?? (before === null || head === null ? 0 : before === 0 ? Math.sign(head) : head / before - 1),
  );
}

/** Returns the segments that explain a notable share of a change, largest share first. */
function explainingSegments(segments: Result[]): Result[] {
  return segments
    .filter(
      ({ share, verdict }) =>
        share !== undefined &&
        (share >= NOTABLE_SHARE || (share >= NOTABLE_SHARE / 5 && verdict === 'regressed')),
    )
    .sort((a, b) => (b.share ?? 0) - (a.share ?? 0))
    .slice(0, MOST_SEGMENTS);
}

/** Returns the results whose `cause` should be shown: the finding's segments that have one, or else its own result. */
export function causesOf({ result, segments }: Finding): Result[] {
  const explained = segments.filter(({ cause }) => cause);
  return explained.length > 0 ? explained : result.cause ? [result] : [];
}

export interface Culprit {
  name: string;
  location: Location | null;
  share: number;
}

/** Returns the probe after which the largest share of a change lies. All the segments that a probe opens count together. */
export function culpritOf({ segments }: Finding): Culprit | undefined {
  return [...groupBy(segments, ({ segment }) => segment ?? '')]
    .map(([name, group]) => ({
      name,
      location: group[0]?.location ?? null,
      share: sum(group.map(({ share }) => share ?? 0)),
    }))
    .sort((a, b) => b.share - a.share)[0];
}
