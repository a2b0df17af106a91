// Renders the output of `tailgate txns`: the individual transactions that were kept.
import { markdownTable } from 'markdown-table';
import pc from 'picocolors';
import { groupBy, sum, unique } from '../common/lists.js';
import { formatCount, formatDuration, formatValue, plural } from '../common/units.js';
import type { SubjectDetail, Transaction } from '../explore/detail.js';
import {
  dataOf,
  describeRoute,
  typicalTransactionFor,
  routeOf,
  spansOf,
  waterfallOf,
  type Span,
} from '../explore/spans.js';
import { csvOf } from './csv.js';
import { renderJson } from './json.js';
import { escapeMarkdown } from './markdown.js';
import { printable } from './style.js';
import { alignColumns, clip, type Screen } from './table.js';

export interface Listed {
  target: string;
  subject: SubjectDetail;
  transaction: Transaction;
}

const [LEAST_BAR, MOST_BAR] = [10, 50];

function recordOf({ target, subject, transaction }: Listed): Record<string, unknown> {
  const { id, run, index, thread, startNs, durationNs, warmUp, weight, slowest, cut, hits } = transaction;
  return {
    ...{
      id,
      target,
      name: subject.name,
      kind: subject.kind,
      run,
      position: index,
      thread,
      start: startNs,
      duration: durationNs,
    },
    ...{
      route: routeOf(transaction),
      warmUp,
      weight,
      slowest,
      cut,
      hits,
      spans: spansOf(transaction, subject),
    },
  };
}

/** Returns the items grouped by route or thread, at most `limit` to a group. Groups are in order of first appearance. */
export function grouped(
  items: Listed[],
  by: 'route' | 'thread' | undefined,
  limit: number | undefined,
): Listed[] {
  const keyOf = ({ transaction }: Listed): string =>
    by === 'route' ? routeOf(transaction).join('\n') : by === 'thread' ? String(transaction.thread) : '';
  return [...groupBy(items, keyOf).values()].flatMap((group) => group.slice(0, limit));
}

/** Renders `items` as a list. `matching` is all that passed the filter, of which `items` are the ones to show. */
export function renderTransactions(
  items: Listed[],
  matching: Listed[],
  format: string,
  { colour, width }: Screen,
): string {
  if (format === 'json') return renderJson(items.map(recordOf));
  if (format === 'csv') {
    const columns = [
      'id',
      'target',
      'name',
      'run',
      'position',
      'thread',
      'start',
      'duration',
      'route',
      'data',
      'warmUp',
      'weight',
    ];
    return csvOf(
      columns,
      items.map((item) => ({ ...recordOf(item), data: dataOf(item.transaction) })),
    );
  }
  if (items.length === 0) return 'None of the transactions that were kept matches.\n';
  const rows = items.map(({ subject, transaction }) => [
    String(transaction.id),
    subject.name + (transaction.warmUp ? ' (warm-up)' : ''),
    formatDuration(transaction.durationNs),
    ...[transaction.run, transaction.index, transaction.thread].map(String),
    formatDuration(transaction.startNs),
    describeRoute(routeOf(transaction)),
    dataOf(transaction),
  ]);
  const table = [
    [
      'Id',
      'Name',
      'Duration',
      'Run',
      'Position',
      'Thread',
      'Start',
      'Route',
      rows.some((row) => row[8]) ? 'Data' : '',
    ],
    ...rows,
  ];
  const all = sum(matching.map(({ transaction }) => transaction.weight));
  const note =
    `Showing ${formatCount(items.length)} of the ${formatCount(matching.length)} kept transactions that match.` +
    (Math.round(all) > matching.length ? ` Those are a sample of about ${formatCount(all)}.` : '');
  if (format === 'markdown')
    return `${markdownTable(table.map((row) => row.map(escapeMarkdown)))}\n\n${note}\n`;
  const isNumeric = (column: number): boolean => column !== 1 && column < 7;
  const [header, ...lines] = alignColumns(
    table.map((row) => row.map(printable)),
    isNumeric,
    { width, spare: [6, 3, 5, 8] },
  );
  const paint = pc.createColors(colour);
  return `${[paint.bold(header), ...lines, '', paint.dim(clip(note, width))].join('\n')}\n`;
}

/** Renders one transaction as a waterfall, beside a typical transaction for comparison. */
export function renderTransaction(item: Listed, format: string, screen: Screen): string {
  const { subject, transaction } = item;
  const typical = typicalTransactionFor(transaction, subject);
  if (format === 'json')
    return renderJson({ ...recordOf(item), typical: typical && recordOf({ ...item, transaction: typical }) });
  if (format !== 'terminal') return renderTransactions([item], [item], format, screen);

  const { id, run, index, thread, durationNs, cut } = transaction;
  const rows = waterfallOf(spansOf(transaction, subject), typical ? spansOf(typical, subject) : []);
  const events = unique(rows.flatMap(({ own }) => Object.keys(own?.counts ?? {})));
  const room = Math.max(LEAST_BAR, Math.min(MOST_BAR, screen.width - 50 - 14 * events.length));
  const barOf = (span: Span | undefined): string => {
    if (!span) return '';
    const from = Math.min(room - 1, Math.round((room * span.fromNs) / (durationNs || 1)));
    const length = Math.max(
      1,
      Math.min(room - from, Math.round((room * span.durationNs) / (durationNs || 1))),
    );
    return ' '.repeat(from) + (span.kind === 'segment' ? '█' : '▃').repeat(length);
  };
  const time = (span: { durationNs: number } | undefined): string =>
    span ? formatDuration(span.durationNs) : '';
  const count = (span: Span | undefined, event: string): string => {
    const value = span?.counts?.[event];
    return value === undefined ? '-' : formatValue(value, subject.units[event] ?? 'count');
  };
  const table = [
    ['', 'Time', 'Typical', ...events, ''],
    [subject.name, time(transaction), time(typical), ...events.map(() => ''), ''],
    ...rows.map(({ label, depth, own, typical: usual }) => [
      '  '.repeat(depth + 1) + label + (own?.data === undefined ? '' : ` [${own.data}]`),
      time(own),
      time(usual),
      ...events.map((event) => `${count(own, event)} (${count(usual, event)})`),
      barOf(own),
    ]),
  ];
  const isNumeric = (column: number): boolean => column > 0 && column < 3 + events.length;
  const lines = [
    clip(
      printable(`${subject.name} ${id}: run ${run}, position ${formatCount(index)}, thread ${thread}`),
      screen.width,
    ),
    '',
    ...alignColumns(
      table.map((row) => row.map(printable)),
      isNumeric,
      screen,
    ),
    ...(cut ? ['', `Only its first ${plural(transaction.hits.length, 'hit')} were kept.`] : []),
  ];
  return `${lines.join('\n')}\n`;
}
