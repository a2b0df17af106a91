// Renders the explorer: one HTML file with the page's code, its data, and a summary that works without JavaScript.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { h, type VNode } from 'preact';
import { renderToString } from 'preact-render-to-string';
import { readText } from '../common/files.js';
import { installationFolder } from '../common/installation.js';
import { formatCount, formatDuration, plural } from '../common/units.js';
import type { Result } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import type { Detail } from '../explore/detail.js';
import type { PageData, PageRow, PageSection, PageTable } from '../explore/page.js';
import { withBisectCommands } from '../history/bisecting.js';
import type { Profile } from '../profile/profile.js';
import { labelOf, withEnd } from '../profile/series.js';
import { statisticsIn } from '../stats/statistic.js';
import { checkSections } from './checks.js';
import { listingsOf } from './explanations.js';
import { findingsOf, worstFirst, type Finding } from './findings.js';
import { COLUMNS, FIGURES, rowsOf } from './rows.js';
import type { Report } from './schema.js';
import { skippedSection, titleOfComparison } from './sections.js';
import { PLAIN, printable } from './style.js';
import { footer, hasReservations, layoutNotesOf, headline, reasonsOf } from './words.js';

const MOST_STATIC_ROWS = 200;

export function renderHtml(report: Report): string {
  const { notable, quiet } = findingsOf(report);
  const plain = (result: Result): Finding => ({ result, segments: [], segmentCount: 0 });
  const tableOf = (reference: string | null, title: string, findings: Finding[]): PageTable => ({
    ...{ reference, title, header: COLUMNS, right: FIGURES },
    rows: findings.map((finding): PageRow => {
      const { target, name, kind, base, budget, head, change, interval } = finding.result;
      const [{ cells, tone } = { cells: [] }, ...parts] = rowsOf(finding, report, PLAIN);
      const keys = [null, null, budget ?? base, head, change, interval?.[0] ?? null, null];
      return {
        cells,
        tone,
        keys,
        subject: kind === 'process' ? undefined : { target, name },
        parts: parts.map((part) => part.cells),
      };
    }),
  });
  const { base, history } = report;
  return pageOf({
    verdict: report.verdict,
    hasReservations: report.verdict === 'pass' && hasReservations(report, notable),
    headline: headline(report, notable, PLAIN),
    errors: report.errors,
    reasons: [
      ...listingsOf(notable, report, PLAIN).map(({ title, lines }) => `${title} ${lines.join('; ')}`),
      ...reasonsOf(notable, report, PLAIN),
      ...layoutNotesOf(report, PLAIN),
    ],
    warnings: report.warnings,
    footer: footer(report, PLAIN).join(' · '),
    tables: [
      tableOf(null, base ? `Base ${base.name ?? base.commit?.slice(0, 7) ?? ''}` : 'Head alone', [
        ...notable,
        ...quiet.map(plain),
      ]),
      ...report.references.map((each) =>
        tableOf(each.name, titleOfComparison(each), worstFirst(each.results, report).map(plain)),
      ),
    ],
    sections: [...checkSections(report.checks, PLAIN), skippedSection(report.skipped, PLAIN)].filter(
      ({ rows }) => rows.length > 0,
    ),
    details: report.details,
    history: history && {
      ...history,
      trends: withBisectCommands(history)
        .toSorted((a, b) => Math.abs(b.levels.at(-1)?.[0] ?? 0) - Math.abs(a.levels.at(-1)?.[0] ?? 0))
        .map((trend) => ({
          ...trend,
          label: `${trend.target}: ${labelOf(trend)} ${gateKeyOf(trend)}`,
        })),
    },
  });
}

export function renderProfileHtml(
  { commit, machine, recordedAt, failure }: Profile,
  details: Detail[],
): string {
  const statistics = statisticsIn(details.flatMap(({ head }) => head));
  const rows = details.flatMap(({ target, head }) =>
    head.map((subject): PageRow => {
      const cellsOf = (
        label: string,
        figures: (typeof subject.segments)[number] | typeof subject,
      ): string[] => [
        printable(label),
        formatCount(figures.count),
        ...statistics.map((key) => figures[key] ?? null).map((ns) => (ns === null ? '' : formatDuration(ns))),
      ];
      return {
        cells: cellsOf((details.length > 1 ? `${target}: ` : '') + subject.name, subject),
        keys: [null, subject.count, ...statistics.map((key) => subject[key] ?? null)],
        subject: { target, name: subject.name },
        parts: subject.segments.map((each) => cellsOf(withEnd(`↳ ${each.segment}`, each), each)),
      };
    }),
  );
  const header = ['Name', 'count', ...statistics];
  return pageOf({
    verdict: null,
    headline: `Profile of ${details.map(({ target }) => printable(target)).join(', ')}`,
    errors: failure ? [`The profile is incomplete. ${failure}`] : [],
    reasons: [],
    warnings: [],
    footer: [commit?.slice(0, 7), `${machine.cpu}, ${plural(machine.cpus, 'CPU')}`, recordedAt]
      .filter(Boolean)
      .join(' · '),
    tables: [
      {
        reference: null,
        title: 'Profile',
        header,
        right: header.map((_cell, column) => column).slice(1),
        rows,
      },
    ],
    sections: [],
    details,
  });
}

function summaryOf({
  verdict,
  hasReservations: isDoubtful,
  headline: title,
  errors,
  reasons,
  warnings,
  footer: last,
  tables,
  sections,
}: PageData): VNode {
  const list = (texts: string[]): VNode | false =>
    texts.length > 0 &&
    h(
      'ul',
      null,
      texts.map((text) => h('li', null, text)),
    );
  const draw = ({ title: caption, header, right, rows }: PageSection): VNode => {
    const line = (tag: string, cells: string[], tone?: string): VNode =>
      h(
        'tr',
        { class: tone },
        cells.map((cell, column) => h(tag, { class: right.includes(column) ? 'figure' : undefined }, cell)),
      ) as VNode;
    const shown = rows
      .slice(0, MOST_STATIC_ROWS)
      .flatMap((row) => [
        line('td', row.cells, row.tone),
        ...(row.parts ?? []).map((part) => line('td', part, 'part')),
      ]);
    const cut =
      rows.length > MOST_STATIC_ROWS &&
      h('p', null, `Switch JavaScript on to see ${plural(rows.length - MOST_STATIC_ROWS, 'more row')}.`);
    return h(
      'section',
      null,
      h('h2', null, caption),
      h(
        'div',
        { class: 'scroll' },
        h('table', null, h('thead', null, line('th', header)), h('tbody', null, shown)),
      ),
      cut,
    );
  };
  return h(
    'main',
    null,
    h(
      'h1',
      null,
      verdict && h('span', { class: `verdict ${isDoubtful ? 'doubtful' : verdict}` }, verdict.toUpperCase()),
      ' ',
      title,
    ),
    list(errors),
    [...tables.filter(({ rows }) => rows.length > 0), ...sections].map(draw),
    list([...reasons, ...warnings]),
    h('footer', null, last),
  );
}

function pageOf(data: PageData): string {
  const [script = '', style = ''] = ['js', 'css'].map((ending) =>
    readText(path.join(installationFolder(), 'dist', 'page', `index.${ending}`)),
  );
  // The data is base64, so that no name in it can close the script element.
  const packed = gzipSync(JSON.stringify(data)).toString('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`;
  const raw = (tag: string, text: string, attributes = {}): VNode =>
    h(tag, { ...attributes, dangerouslySetInnerHTML: { __html: text } }) as VNode;
  const page = h(
    'html',
    { lang: 'en' },
    h(
      'head',
      null,
      h('meta', { charset: 'utf-8' }),
      h('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
      h('meta', { 'http-equiv': 'Content-Security-Policy', content: policy }),
      h('title', null, `Tailgate: ${data.headline}`),
      h('link', { rel: 'icon', href: 'data:,' }),
      raw('style', style),
    ),
    h(
      'body',
      null,
      h('div', { id: 'page' }, summaryOf(data)),
      raw('script', packed, { id: 'data', type: 'text/plain' }),
      raw('script', script),
    ),
  );
  return `<!doctype html>\n${renderToString(page)}\n`;
}
