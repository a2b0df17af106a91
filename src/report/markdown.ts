import { markdownTable } from 'markdown-table';
import { unique } from '../common/lists.js';
import { helpUrlOf, helpPageOf, type Problem } from '../common/troubleshooting.js';
import { plural } from '../common/units.js';
import type { Location } from '../profile/profile.js';
import { listingsOf } from './explanations.js';
import type { Finding } from './findings.js';
import { nextStepsOf } from './next-steps.js';
import { outlineOf, type Outline } from './outline.js';
import { FIGURES, type Row, type Section, type Tone } from './rows.js';
import type { Report } from './schema.js';
import { sectionsOf } from './sections.js';
import { isInRepository, placeOf, printable, printableLines, type Style } from './style.js';
import { footer, layoutNotesOf, headline, reasonsOf, urgencyOf } from './words.js';

/**
 * GitHub colours a table's text only as mathematics, which an e-mail shows as its source. So each tone has an emoji,
 * and each row also has its verdict in words.
 */
const LIGHTS: Record<Tone, string> = { bad: '🔴', doubtful: '🟡', good: '🟢', new: '🔵', neutral: '⚪' };
const URGENCIES = { act: '❌ Action needed.', look: '⚠️ Worth a look.', none: '✅ No action needed.' };
/** More than these are folded away. */
const [OPEN_FINDINGS, OPEN_CAUSES, OPEN_WARNINGS] = [6, 3, 2];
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

/** Returns a command as a code span with nothing replaced. Its fence is longer than any run of backticks in it. */
function exactSpan(command: string): string {
  if (command.length > 4 * LONGEST_TEXT) return 'a command that is too long to show here';
  const fence = '`'.repeat(1 + Math.max(0, ...(command.match(/`+/g) ?? []).map(({ length }) => length)));
  const pad = fence.length > 1 ? ' ' : '';
  return fence + pad + printable(command.toWellFormed()) + pad + fence;
}

const MOST_ROWS = 2048;

export function renderMarkdown(report: Report): string {
  return renderWithin(report, MOST_CHARACTERS);
}

/** Renders a report as Markdown, and shortens its lists and tables until it fits in `characters`. */
export function renderWithin(report: Report, characters: number): string {
  const style = styleOf(report);
  const outline = outlineOf(report, style, MOST_ROWS);
  const { notable, others } = outline;
  const content = {
    ...{ report, style, outline, layoutNotes: layoutNotesOf(report, style) },
    title: `${URGENCIES[urgencyOf(report, notable)]} ${headline(report, notable, style)}`,
    sections: [...others, ...sectionsOf(report, style)],
    nextSteps: nextStepsOf(report, exactSpan),
    last: ['Tailgate', ...footer(report, style, helpLink)].join(' · '),
  };
  for (let most = MOST_ROWS; ; most = Math.floor(most * 0.75)) {
    const text = render(content, most);
    if (text.length <= characters || most === 0) return text;
  }
}

export function styleOf(report: Report): Style {
  return { text: escapeMarkdown, code: codeSpan, place: (location) => link(location, report) };
}

function helpLink(problem: Problem): string {
  const url = helpUrlOf(problem);
  return url ? `[${problem.replaceAll('-', ' ')}](${url})` : `Tailgate's ${codeSpan(helpPageOf(problem))}`;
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
  outline: Outline;
  style: Style;
  title: string;
  layoutNotes: string[];
  sections: Section[];
  nextSteps: string[];
  last: string;
}

function table(header: string[], rows: Row[], right: number[]): string {
  const lit = rows.some(({ tone }) => tone);
  const change = header.indexOf('Change');
  const lines = rows.map(({ cells, tone }) => {
    const marked = tone === 'bad' && cells[change] ? cells.with(change, `**${cells[change]}**`) : cells;
    return lit ? [tone ? LIGHTS[tone] : '', ...marked] : marked;
  });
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
export function verbatim(lines: string[]): string {
  return lines.map((line) => `    ${line}`).join('\n');
}

/** Renders the report with at most `most` items in each list. When room is short, folded sections and warnings get less. */
function render(content: Content, most: number): string {
  const { report, outline, title, layoutNotes, sections, nextSteps, last } = content;
  const { counts, changed, warnings } = outline;
  const less = changed.length > most ? Math.floor(most / 8) : most;
  const noted = warnings.slice(0, less).map((warning) => `⚠️ ${escapeMarkdown(warning)}`);
  const blocks = [
    `### ${title}`,
    counts.map(({ text, tone }) => (tone ? `${LIGHTS[tone]} ${text}` : text)).join(' · '),
    ...list(report.errors.slice(0, most).map((error) => `❌ ${escapeMarkdown(error)}`)),
    ...cut(report.errors, most, 'error'),
    ...changesOf(content, most),
    ...list(layoutNotes),
    ...sections.slice(0, most).map((section) => markdownOf(section, section.open ? most : less)),
    ...cut(sections, most, 'table'),
    ...list(noted.slice(0, OPEN_WARNINGS)),
    warnings.length > OPEN_WARNINGS
      ? folded(plural(warnings.length - OPEN_WARNINGS, 'more warning'), [
          ...list(noted.slice(OPEN_WARNINGS)),
          ...cut(warnings, less, 'warning'),
        ])
      : '',
    nextSteps.length > 0 ? `**Next steps.** ${nextSteps.join(' ')}` : '',
    `<sub>${last}</sub>`,
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

/** Returns the worst changes and their causes, and then the others, folded. */
function changesOf({ report, outline, style }: Content, most: number): string[] {
  const { changed, header } = outline;
  const shown = changed.slice(0, most);
  const tableOf = (findings: Finding[]): string[] =>
    findings.length > 0 ? [table(header, outline.rowsOf(findings), FIGURES)] : [];
  const [reasons, listings] = [reasonsOf(shown, report, style), listingsOf(shown, report, style)];
  // One transaction's causes are given at length. Those of several get a line each.
  const isOne = unique(shown.map(({ result }) => `${result.target} ${result.name}`)).length === 1;
  const lines = isOne
    ? []
    : [...listings.map((each) => `${each.title} ${each.lines.join('; ')}`), ...reasons];
  const causes = isOne
    ? [...list(reasons), ...listings.flatMap((each) => [each.title, ...list(each.lines)])]
    : list(lines.slice(0, OPEN_CAUSES));
  const rest = [
    ...tableOf(shown.slice(OPEN_FINDINGS)),
    ...cut(changed, most, 'result'),
    ...list(lines.slice(OPEN_CAUSES)),
  ];
  const more = changed.length - OPEN_FINDINGS;
  return [
    ...tableOf(shown.slice(0, OPEN_FINDINGS)),
    ...causes,
    ...(rest.length > 0
      ? [folded(more > 0 ? plural(more, 'more changed result') : 'More causes', rest)]
      : []),
  ];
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
