import type { JSX } from 'preact';
import { plural } from '../common/units.js';
import { parseOrder, sortBy } from '../explore/fields.js';
import type { PageData, PageRow, PageSection } from '../explore/page.js';
import type { Address } from './address.js';
import { Overview } from './overview.js';
import { Table, type TableRow } from './parts.js';

const MOST_ROWS = 500;

export function Summary({ data, address }: { data: PageData; address: Address }): JSX.Element {
  const { choices, linkTo, amend } = address;
  const table =
    data.tables.find(({ reference }) => reference === (choices.reference ?? null)) ?? data.tables[0];
  const { header = [], right = [], rows: all = [] } = table ?? {};
  const words = (choices.search ?? '').toLowerCase().split(/\s+/);
  const found = all.filter(({ cells, parts }) =>
    words.every((word) => [cells, ...parts].join(' ').toLowerCase().includes(word)),
  );
  const order = choices.order === undefined ? undefined : parseOrder(choices.order);
  const column = header.indexOf(order?.key ?? '');
  const keyOf = ({ keys, cells }: PageRow): string | number | null | undefined =>
    right.includes(column) ? keys[column] : cells[column];
  const sorted = column < 0 ? found : sortBy(found, keyOf, order?.descending ?? false);

  const rows = sorted
    .slice(0, MOST_ROWS)
    .flatMap(({ cells: [name, ...cells], tone, subject, parts }): TableRow[] => [
      {
        class: tone,
        cells: [
          subject ? (
            <a
              href={linkTo({ ...subject, view: 'latency', kind: undefined, id: undefined, zoom: undefined })}
            >
              {name}
            </a>
          ) : (
            name
          ),
          ...cells,
        ],
      },
      ...parts.map((part) => ({ cells: part, class: 'part' })),
    ]);
  return (
    <>
      <List texts={data.errors} kind="bad" />
      <Overview data={data} address={address} />
      <List texts={data.reasons} title="Why" />
      {all.length > 0 && (
        <>
          <h2>Results</h2>
          <div class="controls">
            <label class="wide">
              Search
              <input
                type="search"
                aria-label="Search"
                value={choices.search ?? ''}
                onInput={(event) => amend({ search: event.currentTarget.value })}
              />
            </label>
          </div>
          <Table
            {...{ label: 'Results', header, rows }}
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
