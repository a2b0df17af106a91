import type { JSX } from 'preact';
import { plural } from '../common/units.js';
import { parseOrder, sortBy } from '../explore/fields.js';
import type { PageData, PageRow, PageSection } from '../explore/page.js';
import type { Address } from './address.js';
import { Overview } from './overview.js';
import { Search, Table, fitsSearch, type TableRow } from './parts.js';

const MOST_ROWS = 500;
/** The intervals are drawn on a logarithmic scale. It reaches this far at least, and this many times the largest change. */
const [LEAST_REACH, MARGIN] = [0.05, 1.25];

export function Summary({ data, address }: { data: PageData; address: Address }): JSX.Element {
  const { choices, linkTo, amend } = address;
  const table =
    data.tables.find(({ reference }) => reference === (choices.reference ?? null)) ?? data.tables[0];
  const { header = [], right = [], rows: all = [] } = table ?? {};
  // The first heading holds the start that the names share, if it ends in an ellipsis.
  const start = /^(.*)…$/.exec(header[0] ?? '')?.[1] ?? '';
  const found = all.filter(({ cells, parts }) =>
    fitsSearch([start + cells.join(' '), ...parts].join(' '), choices.search),
  );
  const order = choices.order === undefined ? undefined : parseOrder(choices.order);
  const column = header.indexOf(order?.key ?? '');
  const keyOf = ({ keys, cells }: PageRow): string | number | null | undefined =>
    right.includes(column) ? keys[column] : cells[column];
  const sorted = column < 0 ? found : sortBy(found, keyOf, order?.descending ?? false);

  const shown = sorted.slice(0, MOST_ROWS);
  const reach = Math.max(LEAST_REACH, ...shown.map(({ worse }) => Math.abs(logOf(worse?.change ?? 0))));
  const hasIntervals = all.some(({ result, worse }) => result && worse);
  const rows = shown.flatMap(
    ({ cells: [name, ...cells], tone, subject, result, worse, parts }): TableRow[] => {
      const link = subject
        ? linkTo({ ...subject, view: 'latency', kind: undefined, id: undefined, zoom: undefined })
        : result &&
          linkTo({
            view: 'runs',
            target: result.target,
            name: result.name,
            metric: result.metric,
            statistic: result.statistic,
          });
      const drawn = hasIntervals ? [worse && <Interval {...worse} reach={MARGIN * reach} />] : [];
      return [
        { class: tone, cells: [link ? <a href={link}>{name}</a> : name, ...cells, ...drawn] },
        ...parts.map((part) => ({ cells: part, class: 'part' })),
      ];
    },
  );
  const [culprit, ...reasons] = data.reasons;
  return (
    <>
      <List texts={data.errors} kind="bad" />
      {culprit && (
        <p class="culprit">
          {culprit}{' '}
          {data.culprits?.[0] && <span class="note">(self time, with system libraries and the kernel)</span>}
        </p>
      )}
      <Overview data={data} address={address} />
      <List texts={reasons} title="Why" />
      {all.length > 0 && (
        <>
          <h2>Results</h2>
          <div class="controls">
            <Search address={address} />
          </div>
          <Table
            {...{ label: 'Results', header: hasIntervals ? [...header, 'Better ← → worse'] : header, rows }}
            isFigure={(each) => right.includes(each)}
            sorting={{ keys: header, order, onSort: (next) => amend({ order: next }) }}
          />
          {sorted.length === 0 && <p class="note">Nothing fits the search.</p>}
          {sorted.length > MOST_ROWS && (
            <p class="note">{plural(sorted.length - MOST_ROWS, 'more row')}. Search to see them.</p>
          )}
        </>
      )}
      {data.sections.map((section) => (
        <Section {...section} />
      ))}
      <List texts={data.warnings} title="Warnings" />
    </>
  );
}

function logOf(change: number): number {
  return Math.sign(change) * Math.log1p(Math.abs(change));
}

/** Draws a change as a dot, and its interval as a line. The middle is no change. */
function Interval({
  change,
  interval,
  reach,
}: NonNullable<PageRow['worse']> & { reach: number }): JSX.Element {
  const percentOf = (at: number): number => 50 + 50 * Math.max(-1, Math.min(1, logOf(at) / reach));
  const [low = 0, high = 0] = (interval ?? [change, change]).map(percentOf);
  return (
    <div class="interval" aria-hidden="true">
      <div class="line" style={{ left: `${low}%`, width: `${high - low}%` }} />
      <div class="dot" style={{ left: `${percentOf(change)}%` }} />
    </div>
  );
}

function Section({ title, header, right, rows, evidence = [] }: PageSection): JSX.Element {
  const shown = rows.slice(0, MOST_ROWS).map(({ cells, tone }) => ({ cells, class: tone }));
  return (
    <section>
      <h2>{title}</h2>
      <Table {...{ label: title, header, rows: shown }} isFigure={(column) => right.includes(column)} />
      {rows.length > MOST_ROWS && (
        <p class="note">{plural(rows.length - MOST_ROWS, 'more row')} in the JSON report.</p>
      )}
      {evidence.map((each) => (
        <details>
          <summary>{each.title}</summary>
          <pre class="scroll" tabIndex={0}>
            {each.text}
          </pre>
        </details>
      ))}
    </section>
  );
}

function List({
  texts,
  title,
  kind,
}: {
  texts: string[];
  title?: string;
  kind?: string;
}): JSX.Element | null {
  return texts.length === 0 ? null : (
    <section class={kind}>
      {title && <h2>{title}</h2>}
      <ul>
        {texts.map((text) => (
          <li>{text}</li>
        ))}
      </ul>
    </section>
  );
}
