// Builds the rows of the table of results, for any format to draw.
import { formatChange, formatPercent, formatValue } from '../common/units.js';
import { fails, saysNothing, type Result } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import { withEnd } from '../profile/series.js';
import { causesOf, type Finding } from './findings.js';
import type { Report } from './schema.js';
import type { Style } from './style.js';
import { titleOf } from './words.js';

export const COLUMNS = ['Name', 'Statistic', 'Base', 'Head', 'Change', 'Interval', 'Verdict'];

/** The indexes of the columns in COLUMNS that hold figures. */
export const FIGURES = [2, 3, 4, 5];

export interface Row {
  cells: string[];
  /** How good or bad the row is, which sets its colour. A row that explains the row above it has no tone. */
  tone?: Tone;
}

export interface Section {
  /** The title, as plain text that is not yet escaped. */
  title: string;
  header: string[];
  /** The rows, worst first. */
  rows: Row[];
  /** The full number of rows, when `rows` holds only the first of them. */
  total?: number;
  /** The indexes of the right-aligned columns, which hold figures. */
  right: number[];
  /** Whether the section is shown expanded, because it has something that the reader should see. */
  open: boolean;
  /** The most rows that are worth showing. */
  most: number;
  /** Plain text to show under the table, such as a tool's own output. */
  evidence?: { title: string; text: string }[];
}

const MOST_COUNTERS = 6;
/** A segment that grew more than this many times was nearly empty, so its change is given as an amount. */
const MOST_GROWTH = 10;

function whole(name: string): string {
  return name;
}

/** Returns a result's row, then those of the segments that explain it, each followed by the counters that moved. */
export function rowsOf(finding: Finding, report: Report, style: Style, shorten = whole): Row[] {
  const explained = causesOf(finding);
  const countersOf = (result: Result): Row[] =>
    (explained.includes(result) ? (result.cause?.counters ?? []) : [])
      .slice(0, MOST_COUNTERS)
      .map(({ metric, unit, base, head, change }) => ({
        cells: [
          `\u2003· ${style.text(metric)}`,
          result.cause?.among === 'slow' ? 'when slow' : 'mean',
          ...[base, head].map((figure) => style.text(formatValue(figure, unit))),
          change === null ? '' : formatChange(change),
          '',
          '',
        ],
      }));
  return [
    rowOf(finding.result, report, style, shorten),
    ...countersOf(finding.result),
    ...finding.segments.flatMap((segment) => [
      { cells: cellsOf(asPart(segment), `↳ ${segment.segment ?? ''}`, style, true) },
      ...countersOf(segment),
    ]),
  ];
}

/** Returns a segment with the figures that add up to its transaction's, where its own figures do not. */
function asPart(segment: Result): Result {
  const { part } = segment;
  if (!part) return segment;
  return {
    ...segment,
    ...part,
    change: part.base > 0 ? part.head / part.base - 1 : null,
    interval: null,
    headInterval: undefined,
  };
}

export function rowOf(result: Result, report: Report, style: Style, shorten = whole): Row {
  const category = result.category === undefined ? '' : `[${result.category}] `;
  return {
    cells: cellsOf(result, category + shorten(titleOf(result, report)), style, false),
    tone: toneOf(result, report),
  };
}

/** Returns a result's cells, in the order of COLUMNS. `nested` is true for a segment that explains the row above it. */
function cellsOf(result: Result, name: string, style: Style, nested: boolean): string[] {
  const { unit, base, head, change, interval, budget, headInterval, location, segment } = result;
  const value = (figure: number | null): string =>
    figure === null ? '' : style.text(formatValue(figure, unit));
  const asAmount = segment !== null && base !== null && (change ?? 0) > MOST_GROWTH;
  const changeOf = (fraction: number): string =>
    asAmount ? (fraction < 0 ? '' : '+') + value(base * fraction) : formatChange(fraction);
  const bounds = saysNothing(result)
    ? ['too wide to tell']
    : (interval?.map(changeOf) ?? headInterval?.map(value));
  return [
    style.text(withEnd(name, result)) + (segment !== null && location ? ` (${style.place(location)})` : ''),
    style.text(
      `${nested && result.part ? 'part of ' : ''}${gateKeyOf(result)}${result.isMean ? ' (mean)' : ''}`,
    ),
    budget === undefined ? value(base) : `budget ${value(budget)}`,
    value(head),
    change === null ? '' : changeOf(change),
    bounds?.join(' to ') ?? '',
    nested ? `${formatPercent(result.share ?? 0)} of the change` : verdictOf(result),
  ];
}

function verdictOf({ verdict, budget, warned, gated, slowRuns, threshold }: Result): string {
  if (warned !== undefined) return 'warning';
  if (budget !== undefined && verdict === 'unchanged') return 'within budget';
  if (verdict === 'unchanged') return `within ${threshold ? formatPercent(threshold) : 'threshold'}`;
  const often = slowRuns ? ` in ${formatPercent(slowRuns.share)} of runs` : '';
  return verdict.replace('-', ' ') + often + (gated || verdict === 'new' ? '' : ', not gated');
}

export type Tone = 'bad' | 'doubtful' | 'good' | 'new' | 'neutral';

function toneOf(result: Result, report: Report): Tone {
  if (fails(result, report.inconclusive)) return 'bad';
  if (result.warned !== undefined) return 'doubtful';
  if (result.verdict === 'improved') return 'good';
  if (result.verdict === 'new') return 'new';
  return result.verdict === 'unchanged' || (result.verdict === 'inconclusive' && !result.gated)
    ? 'neutral'
    : 'doubtful';
}
