import { markdownTable } from 'markdown-table';
import { plural } from '../common/units.js';
import type { Location } from '../profile/profile.js';
import { listingsOf } from './explanations.js';
import { findingsOf, type Finding } from './findings.js';
import { COLUMNS, FIGURES, rowsOf, type Row, type Section, type Tone } from './rows.js';
import type { Report } from './schema.js';
import { quietSection, sectionsOf } from './sections.js';
import { isInRepository, placeOf, printable, printableLines, type Style } from './style.js';
import { footer, layoutNotesOf, hasReservations, headline, reasonsOf } from './words.js';

/** GitHub allows no coloured text in a table, so each tone has an emoji. Each row also has its verdict in words. */
const LIGHTS: Record<Tone, string> = { bad: '🔴', doubtful: '🟡', good: '🟢', new: '🔵', neutral: '⚪' };
/** A GitHub comment holds 65,536 characters, and the action adds a few of its own to the report. */
const MOST_CHARACTERS = 64_000;
const LONGEST_TEXT = 500;
const ZERO_WIDTH_SPACE = '&#8203;';

/** Escapes the user's text so that GitHub finds no markup, HTML, mention, reference, emoji or link in it. */
export function escapeMarkdown(text: string): string {
  return printable(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()}…` : text)
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;' })[character] ?? '&gt;')
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&')
    .replace(/[@#]|:(?=\/\/|[\w+-]+:(?!:))|\bwww(?=\.)|\bGH(?=-\d)/gi, `$&${ZERO_WIDTH_SPACE}`);
}

/** Returns a name as a code span. Only backticks need replacing, since nothing else has a meaning inside one. */
function codeSpan(name: string): string {
  return `\`${printable(name.slice(0, LONGEST_TEXT).toWellFormed()).replaceAll('`', "'").trim() || '?'}\``;
}

const MOST_ROWS = 2048;

export function renderMarkdown(report: Report): string {
  return renderWithin(report, MOST_CHARACTERS);
}

/** Renders a report as Markdown, and shortens its lists and tables until it fits in `characters`. */
export function renderWithin(report: Report, characters: number): string {
  const { notable, quiet } = findingsOf(report);
  const style: Style = { text: escapeMarkdown, code: codeSpan, place: (location) => link(location, report) };
  const sections = [
    ...(quiet.length > 0 ? [quietSection(quiet, MOST_ROWS, report, style)] : []),
    ...sectionsOf(report, style),
  ];
  const [title, layoutNotes] = [headline(report, notable, style), layoutNotesOf(report, style)];
  for (let most = MOST_ROWS; ; most = Math.floor(most * 0.75)) {
    const text = render({ report, style, title, layoutNotes, sections, notable }, most);
    if (text.length <= characters || most === 0) return text;
  }
}

/** Renders the error that is shown in place of a report when none could be made. */
export function renderFailure(message: string): string {
  const lines = message
    .slice(0, 20_000)
    .toWellFormed()
    .split(/\r\n?|\n/);
  return `### ⚠️ Tailgate could not measure this commit\n\n${verbatim(lines)}\n`;
}

interface Content {
  report: Report;
  notable: Finding[];
  style: Style;
  title: string;
  layoutNotes: string[];
  sections: Section[];
}

function table(header: string[], rows: Row[], right: number[]): string {
  const lit = rows.some(({ tone }) => tone);
  const lines = rows.map(({ cells, tone }) => (lit ? [tone ? LIGHTS[tone] : '', ...cells] : cells));
  const align = header.map((_cell, column) => (right.includes(column) ? 'r' : 'l'));
  return markdownTable([lit ? ['', ...header] : header, ...lines], {
    align: lit ? ['c', ...align] : align,
    alignDelimiters: false,
  });
}

function list(lines: string[]): string[] {
  return lines.length > 0 ? [lines.map((line) => `- ${line}`).join('\n')] : [];
}

function cut(all: { length: number }, most: number, noun: string): string[] {
  return all.length > most ? [`${plural(all.length - most, `more ${noun}`)} in the JSON report.`] : [];
}

export function markdownOf(
  { title, header, rows, total = rows.length, right, open, most: worth, evidence = [] }: Section,
  room: number,
): string {
  const most = Math.min(worth, room);
  const body = [
    table(header, rows.slice(0, most), right),
    ...cut({ length: total }, most, 'result'),
    ...evidence
      .slice(0, Math.floor(room / 8))
      .map((each) => folded(each.title, [verbatim(printableLines(each.text))])),
  ];
  return open ? [`#### ${escapeMarkdown(title)}`, ...body].join('\n\n') : folded(title, body);
}

function folded(title: string, body: string[]): string {
  // Markdown is not parsed inside <summary>, so the escaping backslashes would show there.
  return [
    `<details><summary>${escapeMarkdown(title).replace(/\\(.)/g, '$1')}</summary>`,
    ...body,
    '</details>',
  ].join('\n\n');
}

/** Returns the lines as an indented code block. Unlike a fenced block, it cannot be ended by the text inside it. */
function verbatim(lines: string[]): string {
  return lines.map((line) => `    ${line}`).join('\n');
}

/** Renders the report with at most `most` items in each list. When room is short, folded sections and warnings get less. */
function render({ report, style, title, layoutNotes, sections, notable }: Content, most: number): string {
  const { verdict, errors, warnings } = report;
  const blocks = [
    `### ${verdict === 'fail' ? '❌' : hasReservations(report, notable) ? '⚠️' : '✅'} ${title}`,
  ];
  blocks.push(
    ...list(errors.slice(0, most).map((error) => `❌ ${escapeMarkdown(error)}`)),
    ...cut(errors, most, 'error'),
  );
  if (notable.length > 0) {
    const shown = notable.slice(0, most);
    blocks.push(
      table(
        COLUMNS,
        shown.flatMap((finding) => rowsOf(finding, report, style)),
        FIGURES,
      ),
    );
    blocks.push(...cut(notable, most, 'result'), ...list(reasonsOf(shown, report, style)));
    for (const listing of listingsOf(shown, report, style).slice(0, most))
      blocks.push(listing.title, ...list(listing.lines));
  }
  blocks.push(...list(layoutNotes));
  const less = notable.length > most ? Math.floor(most / 8) : most;
  blocks.push(
    ...sections.slice(0, most).map((section) => markdownOf(section, section.open ? most : less)),
    ...cut(sections, most, 'table'),
  );
  blocks.push(
    ...list(warnings.slice(0, less).map((warning) => `⚠️ ${escapeMarkdown(warning)}`)),
    ...cut(warnings, less, 'warning'),
  );
  blocks.push(`<sub>${['Tailgate', ...footer(report, style)].join(' · ')}</sub>`);
  return `${blocks.join('\n\n')}\n`;
}

function link(location: Location, { repositoryUrl, head }: Report): string {
  const text = escapeMarkdown(placeOf(location));
  if (!repositoryUrl || !head.commit || !isInRepository(location)) return text;
  const file = encodeURIComponent(location.file.slice(0, 1000).toWellFormed())
    .replaceAll('%2F', '/')
    .replaceAll('(', '%28')
    .replaceAll(')', '%29');
  return `[${text}](${repositoryUrl}/blob/${head.commit}/${file}${location.line > 0 ? `#L${location.line}` : ''})`;
}
