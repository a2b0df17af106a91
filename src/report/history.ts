// Renders the output of `tailgate history`: each trend, and the commits at which it moved.
import { formatChange, plural } from '../common/units.js';
import { gateKeyOf } from '../config/gates.js';
import { bisectCommandsOf, withBisectCommands } from '../history/bisecting.js';
import type { Trends } from '../history/trends.js';
import { labelOf } from '../profile/series.js';
import { renderJson } from './json.js';
import { escapeMarkdown, markdownOf } from './markdown.js';
import type { Section } from './rows.js';
import { trendSection } from './sections.js';
import { PLAIN, printable, type Style } from './style.js';
import type { Screen } from './table.js';
import { drawSection } from './terminal.js';

function eventSection({ commits, trends }: Trends, style: Style): Section {
  const short = (position: number): string => commits[position]?.commit.slice(0, 7) ?? '';
  const events = trends.flatMap((trend) =>
    [
      ...trend.steps.map((step) => ({ ...step, words: 'step' })),
      ...trend.drifts.map((drift) => ({
        ...drift,
        at: drift.to,
        words: `drift over ${plural(drift.to - drift.from + 1, 'commit')}, from ${short(drift.from)}`,
      })),
    ].map(({ at, words, change, interval }) => ({
      at,
      cells: [
        style.text(`${trend.target}: ${labelOf(trend)}`),
        style.text(gateKeyOf(trend)),
        formatChange(change),
        interval.map(formatChange).join(' to '),
        words,
      ],
    })),
  );
  const alarms = commits.flatMap(({ alarm }, at) =>
    alarm === 'drift' ? [{ at, cells: ['', '', '', '', 'drift confirmed against an anchor'] }] : [],
  );
  return {
    title: 'Change points, latest first',
    header: ['Commit', 'Measured', 'Name', 'Statistic', 'Change', 'Interval', 'Found'],
    rows: [...events, ...alarms]
      .sort((a, b) => b.at - a.at)
      .map(({ at, cells }) => ({
        cells: [short(at), style.text(commits[at]?.recordedAt.slice(0, 10) ?? ''), ...cells],
      })),
    right: [4, 5],
    open: true,
    most: Infinity,
  };
}

export function renderHistory(history: Trends, format: string, screen: Screen): string {
  if (format === 'json') return renderJson({ ...history, trends: withBisectCommands(history) });
  const style = format === 'markdown' ? { ...PLAIN, text: escapeMarkdown } : PLAIN;
  const sections = [
    { ...trendSection(history, style), open: true, most: Infinity, evidence: [] },
    eventSection(history, style),
  ];
  const blocks = sections
    .filter(({ rows }) => rows.length > 0)
    .map((section) => (format === 'markdown' ? markdownOf(section, Infinity) : drawSection(section, screen)));
  // The commands have no prefix or bullet, so that they can be copied.
  const commands = bisectCommandsOf(history).map((command) => `    ${printable(command)}`);
  if (commands.length > 0)
    blocks.push('To find the commit behind each slowdown, latest first:', commands.join('\n'));
  return `${blocks.join('\n\n') || `${style.text(history.branch)} has no trend yet: that takes two commits.`}\n`;
}
