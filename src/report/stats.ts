// Renders the output of `tailgate stats`: the statistics of one side, with no comparison.
import { markdownTable } from 'markdown-table';
import pc from 'picocolors';
import { TailgateError } from '../common/errors.js';
import { unique } from '../common/lists.js';
import { suggest } from '../common/suggest.js';
import { formatCount, formatDuration, formatValue, plural } from '../common/units.js';
import type { Place, SubjectDetail, Summary } from '../explore/detail.js';
import { sortBy, type Order } from '../explore/fields.js';
import type { Filter } from '../explore/filter.js';
import { binsOf, narrowed, rangeOf, select, type Estimated, type Selection } from '../explore/select.js';
import { describeRoute } from '../explore/spans.js';
import { withEnd } from '../profile/series.js';
import { STATISTICS, statisticsIn } from '../stats/statistic.js';
import { csvOf } from './csv.js';
import { renderJson } from './json.js';
import { escapeMarkdown } from './markdown.js';
import { BARS } from './sections.js';
import { printable } from './style.js';
import { alignColumns, clip, type Screen } from './table.js';

/** One target's transactions and scopes. */
export interface Explored {
  target: string;
  subjects: SubjectDetail[];
}

export interface Query {
  filter?: Filter;
  order?: Order;
  limit?: number;
  by?: 'route' | 'thread';
}

interface Row
  extends
    Place,
    Partial<
      Pick<
        SubjectDetail,
        | 'routes'
        | 'unfinished'
        | 'unmatched'
        | 'truncated'
        | 'cancelled'
        | 'category'
        | 'batch'
        | 'busy'
        | 'unit'
      >
    > {
  name: string;
  segment: string | null;
  until: string | null;
  target: string;
  kind: SubjectDetail['kind'] | 'segment';
  runs: number;
  /** The row's route or thread, when `Query.by` groups the rows. */
  route?: string[] | null;
  thread?: number;
  /** The number of kept transactions from which the row's figures are estimated. It is absent if they are exact. */
  sample?: number;
  margins?: Selection['margins'];
}

const MOST_ROUTES_SHOWN = 8;
const COUNTERS_ACROSS = 5;
const COUNTER_STATISTICS = ['p50', 'p90', 'p99', 'p99.9', 'max'] as const;
const HISTOGRAM_BINS = 40;
const SORT_KEYS = ['name', 'count', ...STATISTICS] as const;
/** The columns that a narrow terminal drops, in order: stddev, p95, p90, min, mean and p99.9. */
const SPARE = [4, 7, 6, 2, 3, 9];

function marginOf({ name, segment, margins }: Row): string[] {
  const range = (key: 'p50' | 'p99'): string => margins?.[key]?.map(formatDuration).join(' to ') ?? '';
  return segment === null && margins
    ? [`For ${name}, p50 may be ${range('p50')}, and p99 ${range('p99')}.`]
    : [];
}

function figuresOf(summary: Summary): Summary {
  return {
    count: summary.count,
    ...Object.fromEntries(statisticsIn([summary]).map((key) => [key, summary[key]])),
  } as Summary;
}

function rowsOf(target: string, selection: Selection): Row[] {
  const {
    name,
    kind,
    runs,
    routes,
    unfinished,
    unmatched,
    truncated,
    cancelled,
    category,
    batch,
    busy,
    unit,
  } = selection;
  const sample = selection.sampled ? selection.transactions.length : undefined;
  const rowOf = (place: Estimated<Place>, segment: string | null, until: string | null): Row => ({
    ...{ name, segment, ...figuresOf(place), target, kind: segment === null ? kind : 'segment', until },
    ...{
      location: place.location,
      runs,
      counters: place.counters,
      counterFigures: place.counterFigures,
      stalledNs: place.stalledNs,
      sample,
      margins: place.margins,
    },
  });
  return [
    {
      ...rowOf(selection, null, null),
      unfinished,
      unmatched,
      truncated,
      cancelled,
      category,
      batch,
      busy,
      unit,
      routes,
    },
    ...selection.segments.map((segment) => rowOf(segment, segment.segment, segment.until)),
  ];
}

function groupsOf(target: string, subject: SubjectDetail, { filter, by }: Query): Row[] {
  const selection = select(subject, filter);
  const rows = rowsOf(target, selection);
  if (!by) return filter && selection.count === 0 ? [] : rows;
  const wholeOf = (of: Selection): Row[] =>
    rowsOf(target, of)
      .slice(0, 1)
      .map((row) => ({
        ...row,
        routes: undefined,
        counters: undefined,
        counterFigures: undefined,
        busy: undefined,
        ...{ unfinished: undefined, unmatched: undefined, truncated: undefined, cancelled: undefined },
      }));
  if (by === 'route')
    return selection.routes.flatMap((route) => wholeOf(selection).map((row) => ({ ...row, ...route })));
  return unique(selection.transactions.map(({ thread }) => thread))
    .sort((a, b) => a - b)
    .flatMap((thread) =>
      wholeOf(
        select(
          subject,
          narrowed(filter, (each) => each.thread === thread),
        ),
      ).map((row) => ({ ...row, thread })),
    );
}

export function statsOf(explored: Explored[], query: Query = {}): Row[] {
  const { order, limit } = query;
  const rows = explored.flatMap(({ target, subjects }) =>
    subjects.flatMap((subject) => groupsOf(target, subject, query)),
  );
  if (!order) return rows.slice(0, limit);
  const key = order.key === 'duration' ? 'p50' : SORT_KEYS.find((each) => each === order.key);
  if (!key)
    throw new TailgateError(
      `Cannot sort by "${order.key}".${suggest(order.key, SORT_KEYS) || ` Use one of ${SORT_KEYS.join(', ')}.`}`,
    );
  return sortBy(rows, (row) => row[key], order.descending ?? key !== 'name').slice(0, limit);
}

/** Returns a row's label. In a sorted table a segment is no longer under its transaction, so its label names both. */
function labelOfRow({ kind, name, segment, until, route, thread }: Row, isSorted: boolean): string {
  if (segment !== null) return withEnd((isSorted ? `${name}/` : '↳ ') + segment, { segment, until });
  const group =
    route !== undefined ? ` ${describeRoute(route)}` : thread === undefined ? '' : ` on thread ${thread}`;
  return (kind === 'scope' ? `${name} (scope)` : name) + group;
}

function tablesOf(rows: Row[], units: Record<string, string>, isSorted: boolean): string[][][] {
  const statistics = statisticsIn(rows);
  const line = (label: string, summary: Summary & { unit?: string }): string[] => [
    label,
    formatCount(summary.count),
    ...statistics
      .map((statistic) => summary[statistic] ?? null)
      .map((figure) => (figure === null ? '' : formatValue(figure, summary.unit ?? 'ns'))),
  ];
  let heading: string | undefined;
  const times = rows.flatMap((row) => {
    const isFirst = !isSorted && row.segment === null && heading !== row.category?.name;
    if (isFirst) heading = row.category?.name;
    const routes =
      !isSorted && row.routes && row.routes.length > 1 ? row.routes.slice(0, MOST_ROUTES_SHOWN) : [];
    return [
      ...(isFirst ? [[`[${heading ?? 'Other'}] ${row.category?.description ?? ''}`]] : []),
      line(labelOfRow(row, isSorted) + (row.batch ? ` (batches of ${row.batch})` : ''), row),
      ...(row.busy ? [line('· busy', row.busy)] : []),
      ...routes.map((route) => line(`· ${describeRoute(route.route)}`, route)),
    ];
  });

  const names = unique(rows.flatMap(({ counters = {} }) => Object.keys(counters)));
  const cell = (value: number | null | undefined, name: string): string =>
    value === null ? 'unavailable' : value === undefined ? '' : formatValue(value, units[name] ?? 'count');
  const counters = Array.from({ length: Math.ceil(names.length / COUNTERS_ACROSS) }, (_table, index) => {
    const columns = names.slice(index * COUNTERS_ACROSS, (index + 1) * COUNTERS_ACROSS);
    const lines = rows.map((row) => [
      labelOfRow(row, isSorted),
      ...columns.map((name) => cell(row.counters?.[name], name)),
    ]);
    return [['Mean', ...columns], ...lines];
  });

  const percentiles = rows
    .filter(({ segment }) => segment === null)
    .flatMap((row) =>
      Object.entries(row.counterFigures ?? {}).map(([name, figures]) => [
        `${labelOfRow(row, true)}: ${name}`,
        ...COUNTER_STATISTICS.map((statistic) => cell(figures[statistic], name)),
      ]),
    );

  const stalled = sortBy(
    rows.filter(({ stalledNs }) => stalledNs !== undefined),
    ({ stalledNs }) => stalledNs,
    true,
  );
  const headroom = stalled.map((row) => [labelOfRow(row, true), formatDuration(row.stalledNs ?? 0)]);
  return [
    [['Name', 'count', ...statistics], ...times],
    ...counters,
    ...(percentiles.length > 0 ? [[['Counter', ...COUNTER_STATISTICS], ...percentiles]] : []),
    ...(stalled.length > 0 ? [[['Headroom', 'Stalled'], ...headroom]] : []),
  ];
}

/** Returns a table row with a histogram on a logarithmic scale, such as `Order  101 ns ▁▃█▅▂▁ 1.20 µs`. */
function histogramOf(selection: Selection, bins: number): string[][] {
  const range = rangeOf([selection]);
  if (!range) return [];
  const shares = binsOf(selection, ...range, bins);
  const most = Math.max(...shares);
  const bars = shares
    .map((share) => (share < 1e-9 ? ' ' : BARS[Math.ceil((share / most) * BARS.length) - 1]))
    .join('');
  return [[selection.name, formatDuration(range[0]), bars, formatDuration(range[1])]];
}

export function renderStats(
  explored: Explored[],
  query: Query,
  format: string,
  { colour, width }: Screen,
): string {
  const rows = statsOf(explored, query);
  if (format === 'json') return renderJson(rows);
  if (format === 'csv') {
    const extra = query.by ? [query.by] : [];
    return csvOf(
      [
        'target',
        'name',
        'kind',
        'segment',
        'until',
        ...extra,
        'count',
        ...statisticsIn([]),
        'sample',
        'p99.99',
      ],
      rows,
    );
  }
  const isMarkdown = format === 'markdown';
  const text = isMarkdown ? escapeMarkdown : printable;
  const draw = (table: string[][], spare?: number[]): string => {
    const cells = table.map((row) => row.map(text));
    if (isMarkdown)
      return markdownTable(cells, { align: cells[0]?.map((_cell, column) => (column > 0 ? 'r' : 'l')) });
    const [header = '', ...lines] = alignColumns(cells, (column) => column > 0, { width, spare });
    return [pc.createColors(colour).bold(header), ...lines].join('\n');
  };
  const sections = explored.flatMap(({ target, subjects }) => {
    const own = rows.filter((row) => row.target === target);
    if (own.length === 0) return [];
    const shown = subjects.filter(
      ({ name, kind, histogram }) =>
        histogram.length > 0 && own.some((row) => row.name === name && row.kind === kind),
    );
    const units = Object.fromEntries(subjects.flatMap((subject) => Object.entries(subject.units)));
    const bins = Math.max(8, Math.min(HISTOGRAM_BINS, width - 40));
    const histograms = isMarkdown
      ? []
      : shown.flatMap((subject) => histogramOf(select(subject, query.filter), bins));
    const blocks = [
      `${isMarkdown ? '### ' : ''}${clip(text(`${target}, ${plural(own[0]?.runs ?? 0, 'run')}`), width)}`,
      ...tablesOf(own, units, query.order !== undefined).map((table, index) =>
        draw(table, index === 0 ? SPARE : []),
      ),
      alignColumns(
        histograms.map((row) => row.map(printable)),
        (column) => column > 0,
        { width },
      ).join('\n'),
      own.some(({ sample }) => sample !== undefined)
        ? ['These are estimates, from the sample that was kept.', ...own.flatMap(marginOf).map(text)].join(
            ' ',
          )
        : '',
    ];
    return [`${blocks.filter(Boolean).join('\n\n')}\n`];
  });
  return sections.join('\n') || 'None of the transactions that were kept matches.\n';
}
