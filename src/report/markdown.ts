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

/** GitHub allows no colour in a table but these. Each row also has its verdict in words. */
const LIGHTS: Record<Tone, string> = { bad: '🔴', doubtful: '🟡', good: '🟢', new: '🔵', neutral: '⚪' };
/** A comment holds 65,536 characters, and the action adds a little. */
const MOST_CHARACTERS = 64_000;
const LONGEST_TEXT = 500;
const ZERO_WIDTH_SPACE = '&#8203;';

/** The user's text as text: no markup, HTML, mention, reference, emoji or link. */
export function escapeMarkdown(text: string): string {
  return printable(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()}…` : text)
    .replace(/[&<>]/g, (character) => ({ '&': '&amp;', '<': '&lt;' })[character] ?? '&gt;')
    .replace(/[\\`*[\]|~$]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, '\\$&')
    .replace(/[@#]|:(?=\/\/|[\w+-]+:(?!:))|\bwww(?=\.)|\bGH(?=-\d)/gi, `$&${ZERO_WIDTH_SPACE}`);
}

/** Nothing has a meaning inside a span of code, except the backtick that would end it. */
function codeSpan(name: string): string {
  return `\`${printable(name.slice(0, LONGEST_TEXT).toWellFormed()).replaceAll('`', "'").trim() || '?'}\``;
}

const MOST_ROWS = 2048;

export function renderMarkdown(report: Report): string {
  return renderWithin(report, MOST_CHARACTERS);
}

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

/** In place of a report, when there is none. */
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
  // Markdown is not read inside the tag, so a backslash would show there.
  return [
    `<details><summary>${escapeMarkdown(title).replace(/\\(.)/g, '$1')}</summary>`,
    ...body,
    '</details>',
  ].join('\n\n');
}

/** An indented block, unlike a fence, has no end that the text could forge. */
function verbatim(lines: string[]): string {
  return lines.map((line) => `    ${line}`).join('\n');
}

/** `most` limits each list. What has not changed gets less of the room. */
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
  blocks.push(`<sub>${['Tailgate', ...footer(report).map(escapeMarkdown)].join(' · ')}</sub>`);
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
