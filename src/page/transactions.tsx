// This view lists the transactions that were kept, and draws the chosen one as a waterfall.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { unique } from '../common/lists.js';
import { formatCount, formatValue, plural } from '../common/units.js';
import type { Transaction } from '../explore/detail.js';
import { parseOrder, sortTransactions } from '../explore/fields.js';
import {
  dataOf,
  describeRoute,
  typicalTransactionFor,
  routeOf,
  spansOf,
  waterfallOf,
  type Span,
} from '../explore/spans.js';
import type { Address } from './address.js';
import type { Focus, Side } from './focus.js';
import { Statistics } from './latency.js';
import { Bar, Choice, FilterBar, Key, Table, time } from './parts.js';
import { Scatter } from './scatter.js';
import { Timeline } from './timeline.js';

const ROWS_AT_ONCE = 25;
const HEADER = ['Id', 'Duration', 'Run', 'Position', 'Thread', 'Start', 'Route', 'Data'];

export function Transactions({ focus, address }: { focus: Focus; address: Address }): JSX.Element {
  const { sides } = focus;
  const side = sides.find(({ role }) => role === address.choices.side) ?? sides.at(-1);
  const { id } = address.choices;
  const isPicked = (each: Transaction): boolean => String(each.id) === id;
  const picked = side && [...side.subject.transactions, ...side.subject.counted].find(isPicked);
  const fits = picked && (!focus.isFiltered || side.selection.transactions.some(isPicked));
  return (
    <>
      <FilterBar focus={focus} address={address} />
      <Statistics sides={sides} />
      <Timeline focus={focus} address={address} />
      <Scatter focus={focus} address={address} />
      {side && picked && fits && <Waterfall side={side} transaction={picked} />}
      {id !== undefined && !fits && (
        <p role="alert" class="bad">
          {picked
            ? `Transaction ${id} does not fit the filter or the zoom.`
            : `No transaction ${id} was kept on this side.`}
        </p>
      )}
      {side && <List focus={focus} side={side} address={address} />}
    </>
  );
}

function List({ focus, side, address }: { focus: Focus; side: Side; address: Address }): JSX.Element {
  const { choices, linkTo, go, amend } = address;
  const most = Math.max(ROWS_AT_ONCE, Number(choices.rows) || 0);
  const wanted = parseOrder(choices.sort ?? '');
  const order = focus.vocabulary.fields.has(wanted.key) ? wanted : { key: 'duration', descending: true };
  const { subject, selection } = side;
  const all = sortTransactions(
    selection.transactions.map((transaction) => ({ transaction, subject })),
    order,
    focus.vocabulary,
  );
  const hasData = selection.transactions.some((each) => dataOf(each));
  const rows = all.slice(0, most).map(({ transaction }) => {
    const { id, durationNs, run, index, thread, startNs, warmUp } = transaction;
    return {
      class: String(id) === choices.id ? 'picked' : undefined,
      cells: [
        <a href={linkTo({ id: String(id), side: side.role })}>{id}</a>,
        ...[time(durationNs), run, formatCount(index), thread, time(startNs)],
        describeRoute(routeOf(transaction)) + (warmUp ? ' (warm-up)' : ''),
        ...(hasData ? [dataOf(transaction)] : []),
      ],
    };
  });
  return (
    <section>
      <h2>{plural(all.length, 'kept transaction')}</h2>
      <div class="controls">
        {focus.sides.length > 1 && (
          <Choice
            label="Side"
            value={side.role}
            options={focus.sides.map(({ role, title }) => [role, title])}
            onChange={(role) => go({ side: role, id: undefined })}
          />
        )}
        {subject.counted.length > 0 && (
          <a href={linkTo({ where: 'counted', id: undefined })}>Show those that have counters</a>
        )}
      </div>
      <Table
        {...{ label: 'Transactions', header: hasData ? HEADER : HEADER.slice(0, -1), rows }}
        isFigure={(column) => column < 6}
        sorting={{
          keys: HEADER.map((title) => title.toLowerCase()),
          order,
          onSort: (sort) => amend({ sort }),
        }}
      />
      {all.length > most && (
        <button type="button" onClick={() => amend({ rows: String(4 * most) })}>
          Show more
        </button>
      )}
    </section>
  );
}

function Waterfall({ side, transaction }: { side: Side; transaction: Transaction }): JSX.Element {
  const { subject, role } = side;
  const { id, run, index, thread, durationNs, cut, hits } = transaction;
  const section = useRef<HTMLElement>(null);
  useEffect(() => section.current?.scrollIntoView({ block: 'nearest' }), [transaction]);
  const typical = typicalTransactionFor(transaction, subject);
  const parts = waterfallOf(spansOf(transaction, subject), typical ? spansOf(typical, subject) : []);
  const events = unique(hits.flatMap(({ counts }) => Object.keys(counts ?? {})));
  const scale = Math.max(durationNs, typical?.durationNs ?? 0) || 1;
  const whole = (of: Transaction): Pick<Span, 'fromNs' | 'durationNs' | 'counts' | 'data'> => ({
    fromNs: 0,
    durationNs: of.durationNs,
    counts: of.cut ? undefined : of.hits.at(-1)?.counts,
  });
  const count = (value: number | undefined, event: string): string =>
    value === undefined ? '–' : formatValue(value, subject.units[event] ?? 'count');
  const top = { label: subject.name, depth: -1, own: whole(transaction), typical: typical && whole(typical) };
  const rows = [top, ...parts].map(({ label, depth, own, typical: usual }) => ({
    cells: [
      <span style={{ paddingLeft: `${depth + 1}em` }}>
        {label} <span class="note">{own?.data}</span>
      </span>,
      time(own?.durationNs),
      time(usual?.durationNs),
      ...events.map(
        (event) => `${count(own?.counts?.[event], event)} (${count(usual?.counts?.[event], event)})`,
      ),
      [own, usual].map((span, which) => (
        <Bar
          role={which === 0 ? role : 'typical'}
          from={(span?.fromNs ?? 0) / scale}
          size={(span?.durationNs ?? 0) / scale}
        />
      )),
    ],
  }));
  return (
    <section ref={section} aria-live="polite">
      <h2>
        {subject.name} {id}{' '}
        <span class="note">
          run {run}, position {formatCount(index)}, thread {thread}
        </span>
      </h2>
      <p>
        <Key side={{ role, title: 'This one' }} />
        <span class="key">
          <span class="bar typical" />
          The median one
          {typical && routeOf(typical).join() === routeOf(transaction).join() && ' on its route'}
          {events.length > 0 && ', whose counts are in brackets'}
        </span>
      </p>
      <Table
        label="Waterfall"
        header={['Part', 'Time', 'Typical', ...events, '']}
        rows={rows}
        isFigure={(column) => column > 0 && column < 3 + events.length}
      />
      {cut && <p class="note">Only its first {plural(hits.length, 'hit')} were kept.</p>}
    </section>
  );
}
