import { existsSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import pc from 'picocolors';
import { installationFolder } from '../common/installation.js';
import { sum } from '../common/lists.js';
import { helpUrlOf, helpWith, helpPageOf, type Problem } from '../common/troubleshooting.js';
import { plural } from '../common/units.js';
import { listingsOf } from './explanations.js';
import { nextStepsOf } from './next-steps.js';
import { outlineOf } from './outline.js';
import { FIGURES, type Row, type Section, type Tone } from './rows.js';
import type { Report } from './schema.js';
import { sectionsOf } from './sections.js';
import { PLAIN, printable, printableLines } from './style.js';
import { alignColumns, clip, type Screen } from './table.js';
import { footer, layoutNotesOf, headline, reasonsOf, urgencyOf } from './words.js';

type Paint = ReturnType<typeof pc.createColors>;

/** A terminal cannot fold, so the other results get rows only if they are this few, and otherwise a line. */
const [MOST_CHANGED, MOST_QUIET_ROWS] = [10, 10];
const MOST_EVIDENCE_LINES = 40;
const COLOURS = {
  bad: 'red',
  doubtful: 'yellow',
  good: 'green',
  new: 'blue',
  neutral: 'dim',
} satisfies Record<Tone, keyof Paint>;

export function renderTerminal(report: Report, screen: Screen): string {
  const paint = pc.createColors(screen.colour);
  const outline = outlineOf(report, PLAIN, MOST_QUIET_ROWS);
  const { notable, counts, changed, undecided, others, warnings } = outline;
  const fit = sum(others.map(({ total = 0 }) => total)) <= MOST_QUIET_ROWS;
  const shown = changed.slice(0, MOST_CHANGED);
  const rows = [...outline.rowsOf(shown), ...(fit ? others.flatMap((section) => section.rows) : [])];
  const verdict = { act: paint.red('FAIL'), look: paint.yellow('PASS'), none: paint.green('PASS') };
  const blocks = [
    paint.bold(`${verdict[urgencyOf(report, notable)]}  ${headline(report, notable, PLAIN)}`),
    counts.map(({ text, tone }) => (tone ? paint[COLOURS[tone]](text) : text)).join(' · '),
    report.errors.map((error) => `${paint.red('error:')} ${printable(error)}`).join('\n'),
    [
      ...drawRows(outline.header, rows, FIGURES, screen),
      ...cut(changed.length - MOST_CHANGED, 'more changed result', paint),
    ].join('\n'),
    ...listingsOf(shown, report, PLAIN).map(({ title, lines }) => [title, ...lines].join('\n  ')),
    [...reasonsOf(shown, report, PLAIN), ...layoutNotesOf(report, PLAIN)].join('\n'),
    !fit && undecided ? paint.yellow(clip(printable(undecided.title), screen.width)) : '',
    ...sectionsOf(report, PLAIN).map((section) => drawSection(section, screen)),
    warnings.map((warning) => `${paint.yellow('warning:')} ${printable(warning)}`).join('\n'),
    nextStepsOf(report, (text) => `\`${printable(text)}\``).join('\n'),
    paint.dim(footer(report, PLAIN, helpLink).join(' · ')),
  ];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

/** Returns an address that a terminal can open: the manual on GitHub, or else this installation's copy. */
function helpLink(problem: Problem): string {
  const url = new URL(helpPageOf(problem), pathToFileURL(installationFolder() + path.sep));
  return helpUrlOf(problem) ?? (existsSync(url) ? url.href : helpWith(problem));
}

export function drawSection(
  { title, header, rows, right, most, evidence = [] }: Section,
  screen: Screen,
): string {
  return [
    printable(title),
    ...drawRows(header, rows.slice(0, most), right, screen),
    ...cut(rows.length - most, 'more row', pc.createColors(screen.colour)),
    ...evidence.flatMap((each) => [
      '',
      printable(each.title),
      ...printableLines(each.text)
        .slice(0, MOST_EVIDENCE_LINES)
        .map((line) => `  | ${line}`),
    ]),
  ].join('\n');
}

function drawRows(header: string[], rows: Row[], right: number[], { colour, width }: Screen): string[] {
  if (rows.length === 0) return [];
  const paint = pc.createColors(colour);
  const spare = ['Interval', 'Base', 'Measured'].map((title) => header.indexOf(title));
  const [top, ...lines] = alignColumns(
    [header, ...rows.map(({ cells }) => cells)],
    (column) => right.includes(column),
    { width, spare },
  );
  return [
    paint.bold(top),
    ...lines.map((line, index) => (rows[index]?.tone ? paint[COLOURS[rows[index].tone]](line) : line)),
  ];
}

function cut(count: number, noun: string, paint: Paint): string[] {
  return count > 0 ? [paint.dim(`${plural(count, noun)}: see --format html or json`)] : [];
}
