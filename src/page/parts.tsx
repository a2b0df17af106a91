// These components are shared by several views.
import type { ComponentChildren, JSX, TargetedSubmitEvent } from 'preact';
import { formatCount, formatDuration, plural } from '../common/units.js';
import type { Order } from '../explore/fields.js';
import type { Address } from './address.js';
import type { Focus, Side } from './focus.js';

export function time(ns: number | null | undefined): string {
  return typeof ns === 'number' ? formatDuration(ns) : '';
}

interface ChoiceProps {
  label: string;
  value: string;
  options: [value: string, text: string][];
  onChange: (value: string) => void;
}

export function Choice({ label, value, options, onChange }: ChoiceProps): JSX.Element {
  return (
    <label>
      {label}
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([own, text]) => (
          <option value={own}>{text}</option>
        ))}
      </select>
    </label>
  );
}

export function Search({ address: { choices, amend } }: { address: Address }): JSX.Element {
  return (
    <label class="wide">
      Search
      <input
        type="search"
        aria-label="Search"
        value={choices.search ?? ''}
        onInput={(event) => amend({ search: event.currentTarget.value })}
      />
    </label>
  );
}

/** Says whether a text has every word that was searched for. */
export function fitsSearch(text: string, search = ''): boolean {
  return search
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.toLowerCase().includes(word));
}

export interface TableRow {
  cells: ComponentChildren[];
  class?: string;
}

interface TableProps {
  label: string;
  header: string[];
  rows: TableRow[];
  isFigure: (column: number) => boolean;
  /** Makes the table sortable. `keys` has a sort key for each column that can be sorted. */
  sorting?: { keys: (string | undefined)[]; order: Order | undefined; onSort: (order: string) => void };
}

export function Table({ label, header, rows, isFigure, sorting }: TableProps): JSX.Element {
  const heading = (text: string, column: number): JSX.Element => {
    const key = sorting?.keys[column];
    const isSorted = key !== undefined && sorting?.order?.key === key;
    const descending = isSorted ? sorting.order?.descending : !isFigure(column);
    return (
      <th
        scope="col"
        class={isFigure(column) ? 'figure' : undefined}
        aria-sort={isSorted ? (descending ? 'descending' : 'ascending') : undefined}
      >
        {key === undefined ? (
          text
        ) : (
          <button type="button" onClick={() => sorting?.onSort(`${key}:${descending ? 'asc' : 'desc'}`)}>
            {text}
          </button>
        )}
      </th>
    );
  };
  return (
    <div class="scroll" tabIndex={0} role="group" aria-label={`${label}, scrolls sideways`}>
      <table aria-label={label}>
        <thead>
          <tr>{header.map(heading)}</tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr class={row.class}>
              {row.cells.map((cell, column) => (
                <td class={isFigure(column) ? 'figure' : undefined} data-label={header[column]}>
                  {cell}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Draws a horizontal bar. `from` and `size` are fractions of the available width. */
export function Bar({ role, from = 0, size }: { role: string; from?: number; size: number }): JSX.Element {
  return (
    <div class="track">
      {size > 0 && (
        <div
          class={`bar ${role}`}
          style={{ marginLeft: `${100 * from}%`, width: `${100 * Math.min(size, 1 - from)}%` }}
        />
      )}
    </div>
  );
}

export function Key({ side }: { side: Pick<Side, 'role' | 'title'> }): JSX.Element {
  return (
    <span class="key">
      <span class={`bar ${side.role}`} />
      {side.title}
    </span>
  );
}

export function FilterBar({ focus, address }: { focus: Focus; address: Address }): JSX.Element {
  const { choices, go } = address;
  const { zoom, sides, problem, schedule } = focus;
  const apply = (event: TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    go({ where: event.currentTarget.querySelector('input')?.value.trim() });
  };
  const ends = zoom?.map(choices.axis === 'time' ? formatDuration : formatCount);
  const kept = sides
    .map(({ title, selection }) => `${formatCount(selection.transactions.length)} of ${title}`)
    .join(' and ');
  const runs = plural(sides.at(-1)?.subject.runs ?? 0, 'run');
  const basis = sides.some(({ selection }) => selection.sampled)
    ? `Estimates from a sample: ${kept} fit. They are weighted to agree with the histogram of all transactions, and each range is a 95% interval.`
    : `The figures are of every transaction${focus.isFiltered ? ' that fits,' : ''} in ${runs}${sides.length > 1 ? ' a side' : ''}.`;
  return (
    <>
      <form class="controls" onSubmit={apply}>
        <label class="wide">
          Filter
          <input
            {...{
              type: 'text',
              'aria-label': 'Filter',
              placeholder: 'duration > 10us and route has Match',
              spellcheck: false,
            }}
            aria-invalid={problem !== undefined}
            defaultValue={choices.where ?? ''}
            ref={(input) => {
              // The Back button changes the address, and not what was typed.
              if (input && input.dataset.shown !== (choices.where ?? ''))
                input.value = input.dataset.shown = choices.where ?? '';
            }}
          />
        </label>
        <button>Apply</button>
        {ends && (
          <button type="button" onClick={() => go({ zoom: undefined })}>
            Undo zoom: {ends.join(' to ')}
          </button>
        )}
      </form>
      {problem && (
        <p role="alert" class="bad">
          {problem} Nothing is filtered by it.
        </p>
      )}
      <p class="note" role="status">
        {basis}{' '}
        {(schedule === 'lockstep' || schedule === 'turns') &&
          `These ran in ${schedule}, which is fair to both sides, and slower than a run alone.`}
      </p>
      <details class="note">
        <summary>Fields of the filter</summary>
        {[...focus.vocabulary.fields.keys()].join(', ')}. Join tests with and, or, not and brackets.
      </details>
    </>
  );
}
