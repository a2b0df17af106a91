// Renders the explorer: its data, and a summary that works without JavaScript.
import { h, type VNode } from 'preact';
import { formatCount, formatDuration, plural } from '../common/units.js';
import { fails, worseBy, type Result } from '../analysis/result.js';
import { gateKeyOf } from '../config/gates.js';
import type { Detail } from '../explore/detail.js';
import { titleOfFlame } from '../explore/flames.js';
import type { Culprit, PageData, PageRow, PageSection, PageTable } from '../explore/page.js';
import { hasOnlyRuns } from '../explore/runs.js';
import type { Profile } from '../profile/profile.js';
import { withEnd } from '../profile/series.js';
import { statisticsIn } from '../stats/statistic.js';
import { checkSections } from './checks.js';
import { pageHistoryOf } from './dashboard.js';
import { listingsOf } from './explanations.js';
import { findingsOf, worstFirst, type Finding } from './findings.js';
import { loadCurvesOf, loadSection } from './load-curves.js';
import { pageOf } from './page.js';
import { COLUMNS, FIGURES, rowsOf, type Row } from './rows.js';
import type { Report } from './schema.js';
import { sharedPartOf } from './shared-names.js';
import { skippedSection, titleOfComparison } from './sections.js';
import { PLAIN, placeOf, printable } from './style.js';
import { footer, layoutNotesOf, headline, reasonsOf, titleOf, urgencyOf } from './words.js';

const MOST_STATIC_ROWS = 200;

export function renderHtml(report: Report): string {
  const { notable, quiet } = findingsOf(report);
  const plain = (result: Result): Finding => ({ result, segments: [], segmentCount: 0 });
  const all = [...notable, ...quiet.map(plain)];
  const isSuite = all.every(({ result }) => hasOnlyRuns(result));
  const rankOf = ({ result }: Finding): number =>
    Number(fails(result, report.inconclusive)) + Number(result.gated);
  const byHarm = (a: Finding, b: Finding): number =>
    rankOf(b) - rankOf(a) || worseBy(b.result) - worseBy(a.result);
  const tableOf = (reference: string | null, title: string, findings: Finding[]): PageTable => {
    const { label = 'Name', shorten } = sharedPartOf(findings.map(({ result }) => titleOf(result, report)));
    const rows = findings.map((finding) =>
      pageRowOf(finding.result, rowsOf(finding, report, PLAIN, shorten)),
    );
    return { reference, title, header: COLUMNS.with(0, printable(label)), right: FIGURES, rows };
  };
  const { base, history } = report;
  return explorerOf({
    verdict: report.verdict,
    hasReservations: urgencyOf(report, notable) === 'look',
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
      tableOf(
        null,
        base ? `Base ${base.name ?? base.commit?.slice(0, 7) ?? ''}` : 'Head alone',
        isSuite ? all.toSorted(byHarm) : all,
      ),
      ...report.references.map((each) =>
        tableOf(each.name, titleOfComparison(each), worstFirst(each.results, report).map(plain)),
      ),
    ],
    sections: [
      ...loadCurvesOf(report).map((curve) => loadSection(curve, PLAIN)),
      ...checkSections(report.checks, PLAIN),
      skippedSection(report.skipped, PLAIN),
    ].filter(({ rows }) => rows.length > 0),
    details: report.details,
    culprits: report.results.flatMap(culpritsOf),
    history: history && pageHistoryOf(history, history.commits.length, report.repositoryUrl),
  });
}

function culpritsOf(result: Result): Culprit[] {
  return (result.functions ?? []).map(({ name, file, line, base, head }) => ({
    target: result.target,
    flame: titleOfFlame({ ...result, statistic: gateKeyOf(result) }),
    name,
    place: file === null ? '' : placeOf({ file, line: line ?? 0 }),
    gainNs: head - base,
  }));
}

function pageRowOf(result: Result, [own, ...parts]: Row[]): PageRow {
  const { target, name, metric, statistic, unit, base, budget, head, change, better } = result;
  const [low = 0, high = 0] = result.interval?.map((end) => worseBy({ change: end, better })) ?? [];
  const interval: [number, number] | null = result.interval && [Math.min(low, high), Math.max(low, high)];
  const worse = change === null ? undefined : { change: worseBy(result), interval };
  const hasRuns = hasOnlyRuns(result);
  return {
    cells: own?.cells ?? [],
    tone: own?.tone,
    keys: [null, null, budget ?? base, head, worse?.change ?? null, interval?.[0] ?? null, null],
    subject: hasRuns ? undefined : { target, name },
    result: hasRuns ? { target, name, metric, statistic, unit } : undefined,
    worse,
    parts: parts.map((part) => part.cells),
  };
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
  return explorerOf({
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

function explorerOf(data: PageData): string {
  return pageOf(data.headline, data, summaryOf(data));
}
