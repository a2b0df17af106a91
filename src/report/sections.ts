// Builds the tables that follow a report's main table of results, for any format to draw.
import { formatChange, formatDuration, plural } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import { bisectCommandsOf } from '../history/bisecting.js';
import type { Trend, Trends } from '../history/trends.js';
import type { Headroom } from '../profile/headroom.js';
import { labelOf, withEnd } from '../profile/series.js';
import { checkSections } from './checks.js';
import { worstFirst } from './findings.js';
import { loadCurvesOf, loadSection } from './load-curves.js';
import { COLUMNS, FIGURES, rowOf, type Row, type Section } from './rows.js';
import type { Report, SideComparison } from './schema.js';
import type { Style } from './style.js';

export function sectionsOf(report: Report, style: Style): Section[] {
  return [
    ...loadCurvesOf(report).map((curve) => loadSection(curve, style)),
    ...checkSections(report.checks, style),
    ...report.references.map((comparison) => comparisonSection(comparison, report, style)),
    ...(report.history ? [trendSection(report.history, style)] : []),
    headroomSection(report.headroom, style),
    skippedSection(report.skipped, style),
  ].filter(({ rows }) => rows.length > 0);
}

export function titleOfComparison({ name, purpose, commit, stored }: SideComparison): string {
  const notes = [
    commit && !commit.startsWith(name) && commit.slice(0, 7),
    stored && 'stored figures only',
  ].filter(Boolean);
  return `${purpose === 'drift' ? 'Drift since' : 'Beside'} ${name}${notes.length > 0 ? ` (${notes.join(', ')})` : ''}`;
}

function comparisonSection(comparison: SideComparison, report: Report, style: Style): Section {
  const { purpose, results } = comparison;
  return {
    title: titleOfComparison(comparison),
    header: COLUMNS,
    rows: worstFirst(results, report).map((result) => rowOf(result, report, style)),
    right: FIGURES,
    open: purpose === 'beside' || results.some(({ verdict }) => verdict === 'regressed'),
    most: 20,
  };
}

export const BARS = '▁▂▃▄▅▆▇█';
const [MOST_BARS, MOST_COMMANDS] = [30, 10];
/** The smallest range that a sparkline's full height stands for, about 10%. With less, noise would look like a change. */
const LEAST_RANGE = 0.1;

function sparkline({ levels }: Trend): string {
  const bars = Math.min(levels.length, MOST_BARS);
  const values = Array.from({ length: bars }, (_bar, bar) =>
    Math.log1p(levels[Math.ceil(((bar + 1) * levels.length) / bars) - 1]?.[0] ?? 0),
  );
  const low = Math.min(...values);
  const range = Math.max(Math.max(...values) - low, LEAST_RANGE);
  return values
    .map((value) => BARS[Math.round(((value - low) / range) * (BARS.length - 1))] ?? BARS[0])
    .join('');
}

export function trendSection(history: Trends, style: Style): Section {
  const { branch, commits, trends } = history;
  const worsening = ({ levels, better }: Trend): number =>
    (levels.at(-1)?.[0] ?? 0) * (better === 'lower' ? 1 : -1);
  const named = new Set(trends.map(({ target }) => target)).size > 1;
  const rows = trends
    .toSorted((a, b) => worsening(b) - worsening(a))
    .map((trend): Row => {
      const [change = 0, ...interval] = trend.levels.at(-1) ?? [];
      const events = [
        trend.steps.length > 0 && plural(trend.steps.length, 'step'),
        trend.drifts.length > 0 && plural(trend.drifts.length, 'drift'),
      ];
      return {
        cells: [
          style.text((named ? `${trend.target}: ` : '') + labelOf(trend)),
          style.text(gateKeyOf(trend)),
          sparkline(trend),
          formatChange(change),
          interval.map(formatChange).join(' to '),
          events.filter(Boolean).join(', '),
        ],
      };
    });
  const commands = bisectCommandsOf(history).slice(0, MOST_COMMANDS);
  const gaps = commits.filter(({ gap }) => gap).length;
  return {
    title: `Trend of ${branch} over ${plural(commits.length, 'commit')}${gaps > 0 ? `, with ${plural(gaps, 'gap')}` : ''}`,
    header: ['Name', 'Statistic', 'Trend', 'Change', 'Interval', 'Found'],
    rows: commits.length > 1 ? rows : [],
    right: [3, 4],
    open: false,
    most: 10,
    evidence:
      commands.length > 0
        ? [{ title: 'To find the commit behind a step or a drift', text: commands.join('\n') }]
        : [],
  };
}

function headroomSection(headroom: Headroom[], style: Style): Section {
  const rows = headroom.map((row): Row => ({
    cells: [
      style.text(withEnd(labelOf(row), row)) + (row.location ? ` (${style.place(row.location)})` : ''),
      formatDuration(row.timeNs),
      formatDuration(row.stalledNs),
      style.text(row.mostly),
    ],
  }));
  return {
    title: 'Headroom: where stalls cost the most',
    header: ['Segment', 'Time', 'Stalled', 'Mostly'],
    rows,
    right: [1, 2],
    open: false,
    most: 10,
  };
}

export function skippedSection(skipped: string[], style: Style): Section {
  return {
    title: `Skipped: ${plural(skipped.length, 'target')} that this change does not affect`,
    header: ['Target'],
    rows: skipped.map((name) => ({ cells: [style.text(name), 'nothing that this target uses has changed'] })),
    right: [],
    open: false,
    most: 30,
  };
}
