// Sorts a report's results into what a reader sees at once and what is folded away. The comment and the terminal share it.
import { mean } from 'simple-statistics';
import { groupBy, listWords, unique } from '../common/lists.js';
import { formatChange, formatCount, plural } from '../common/units.js';
import { fails, type Result } from '../analysis/result.js';
import { findingsOf, type Finding } from './findings.js';
import { COLUMNS, FIGURES, rowOf, rowsOf, type Row, type Section, type Tone } from './rows.js';
import type { Report } from './schema.js';
import { sharedPartOf } from './shared-names.js';
import type { Style } from './style.js';
import { repeatedWarnings, worstCaseOf } from './undecided.js';
import { titleOf } from './words.js';

/** Each kind of result that is counted, with its tone. The first four are counted even if there is none. */
const TONES = {
  slower: 'bad',
  faster: 'good',
  'within threshold': 'neutral',
  undecided: 'doubtful',
  'over budget': 'bad',
  missing: 'doubtful',
  new: 'new',
} satisfies Record<string, Tone>;
type Kind = keyof typeof TONES;
const ALWAYS_COUNTED = 4;
const KINDS: Record<Result['verdict'], Kind> = {
  regressed: 'slower',
  improved: 'faster',
  unchanged: 'within threshold',
  inconclusive: 'undecided',
  'over-budget': 'over budget',
  missing: 'missing',
  new: 'new',
};
/** A smaller suite gets no geometric mean, since its rows say as much. */
const FEWEST_FOR_MEAN = 5;
const MOST_NAMED = 2;

export interface Outline {
  notable: Finding[];
  /** How many gated results there are of each kind, and a suite's mean change, in words. */
  counts: { text: string; tone?: Tone }[];
  /** The results that changed or fail, worst first. */
  changed: Finding[];
  header: string[];
  rowsOf(findings: Finding[]): Row[];
  /** The tables of the other results. Each title is one line that can stand for its table. */
  others: Section[];
  /** The first of those, if any result is undecided. */
  undecided?: Section;
  /** The report's warnings, without those that only repeat that a result is undecided. */
  warnings: string[];
}

/** Returns the outline. A table of the other results has at most `most` rows. */
export function outlineOf(report: Report, style: Style, most: number): Outline {
  const { notable, quiet } = findingsOf(report);
  const isUndecided = ({ result }: Finding): boolean =>
    result.verdict === 'inconclusive' && result.warned === undefined && !fails(result, report.inconclusive);
  const changed = notable.filter((finding) => !isUndecided(finding));
  const undecided = notable.filter(isUndecided).map(({ result }) => result);
  const [within, ungated] = [quiet.filter(({ gated }) => gated), quiet.filter(({ gated }) => !gated)];
  const judged = [...notable.map(({ result }) => result), ...within];
  const counted = judged.filter(({ gated }) => gated);

  const { label, shorten } = sharedPartOf([...judged, ...ungated].map((result) => titleOf(result, report)));
  const header = COLUMNS.with(0, label === undefined ? 'Name' : style.text(label));
  const sectionOf = (results: Result[], title: string): Section | undefined =>
    results.length === 0
      ? undefined
      : {
          ...{ title, header, right: FIGURES, open: false, most: Infinity, total: results.length },
          rows: results.slice(0, most).map((result) => rowOf(result, report, style, shorten)),
        };
  const open = sectionOf(
    undecided,
    describeUndecided(undecided, (result) => shorten(titleOf(result, report))),
  );
  const repeated = new Set(repeatedWarnings(report.results));
  return {
    notable,
    counts: counted.length > 1 ? [...countsOf(counted), ...meanOf(report.results)] : [],
    changed,
    header,
    rowsOf: (findings) => findings.flatMap((finding) => rowsOf(finding, report, style, shorten)),
    others: [
      open,
      sectionOf(within, `${plural(within.length, 'result')} within threshold`),
      sectionOf(ungated, `${plural(ungated.length, 'result')} not gated`),
    ].filter((section) => section !== undefined),
    undecided: open,
    warnings: report.warnings.filter((warning) => !repeated.has(warning)),
  };
}

function countsOf(results: Result[]): Outline['counts'] {
  const kinds = groupBy(results, ({ verdict }) => KINDS[verdict]);
  return (Object.keys(TONES) as Kind[]).flatMap((kind, place) => {
    const count = kinds.get(kind)?.length ?? 0;
    if (count === 0 && place >= ALWAYS_COUNTED) return [];
    return { text: `${formatCount(count)} ${kind}`, tone: count > 0 ? TONES[kind] : undefined };
  });
}

function meanOf(results: Result[]): Outline['counts'] {
  const logs = results.flatMap(({ kind, metric, statistic, change, budget }) =>
    kind === 'benchmark' &&
    metric === 'time' &&
    statistic === 'p50' &&
    budget === undefined &&
    change !== null &&
    change > -1
      ? Math.log1p(change)
      : [],
  );
  return logs.length < FEWEST_FOR_MEAN
    ? []
    : [{ text: `geometric mean ${formatChange(Math.expm1(mean(logs)))}` }];
}

function describeUndecided(results: Result[], nameOf: (result: Result) => string): string {
  const sizes = results.map((result) => Math.abs(worstCaseOf(result) ?? Infinity));
  const worst = sizes.reduce((most, size) => Math.max(most, size), 0);
  const hidden = worst < Infinity ? `, which could hide up to ${formatChange(worst)}` : '';
  const names = listWords(unique(results.map(nameOf)), MOST_NAMED);
  return `${plural(results.length, 'result')} undecided${hidden}: ${names}`;
}
