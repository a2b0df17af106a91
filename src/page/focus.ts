// The focus is the transaction that the reader has chosen, with each side's figures under the filter and the zoom.
import { useMemo } from 'preact/hooks';
import { messageOf } from '../common/errors.js';
import type { Detail, SubjectDetail, Transaction } from '../explore/detail.js';
import { Vocabulary } from '../explore/fields.js';
import { parseFilter, type Filter } from '../explore/filter.js';
import type { PageData } from '../explore/page.js';
import { narrowed, select, type Selection } from '../explore/select.js';
import type { Choices } from './address.js';

type Role = 'base' | 'head';

export interface Side {
  role: Role;
  title: string;
  subject: SubjectDetail;
  selection: Selection;
}

interface Name {
  target: string;
  name: string;
  kind: SubjectDetail['kind'];
}

export interface Focus extends Name {
  names: Name[];
  schedule: Detail['schedule'];
  /** The sides that have the transaction. The base comes first, if there is one. */
  sides: Side[];
  vocabulary: Vocabulary;
  /** The error in the filter's text, if it has one. A filter with an error is not applied. */
  problem: string | undefined;
  isFiltered: boolean;
  zoom: [number, number] | undefined;
  /** Returns where a transaction lies on the axis that is zoomed. */
  placeOf: (transaction: Transaction) => number;
}

export function useFocus(
  data: PageData,
  { reference, target, name, kind, where = '', zoom, axis }: Choices,
): Focus | undefined {
  const chosen = useMemo(
    () => choose(data, { reference, target, name, kind }),
    [data, reference, target, name, kind],
  );
  return useMemo(() => {
    if (!chosen) return undefined;
    let filter: Filter | undefined, problem: string | undefined;
    try {
      filter = parseFilter(where, chosen.vocabulary);
    } catch (error) {
      problem = messageOf(error);
    }
    const placeOf = ({ index, startNs }: Transaction): number => (axis === 'time' ? startNs : index);
    const [from = NaN, to = NaN] = zoom?.split('_').map(Number) ?? [];
    if (from <= to) filter = narrowed(filter, (each) => placeOf(each) >= from && placeOf(each) <= to);
    const sides = chosen.sides.map((side) => ({ ...side, selection: select(side.subject, filter) }));
    return {
      ...chosen,
      sides,
      problem,
      isFiltered: filter !== undefined,
      zoom: from <= to ? [from, to] : undefined,
      placeOf,
    };
  }, [chosen, where, zoom, axis]);
}

type Chosen = Pick<Focus, keyof Name | 'names' | 'schedule' | 'vocabulary'> & {
  sides: Omit<Side, 'selection'>[];
};

function choose(data: PageData, choices: Choices): Chosen | undefined {
  const details = data.details.filter(({ reference }) => reference === (choices.reference ?? null));
  const all = details.flatMap(({ target, head, base }) =>
    [...head, ...base].map(({ name, kind }) => ({ target, name, kind })),
  );
  const names = [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];
  const fitting = (wanted: Partial<Record<keyof Name, string>> | undefined): Name | undefined =>
    names.find(
      ({ target, name, kind }) =>
        name === wanted?.name && target === (wanted.target ?? target) && kind === (wanted.kind ?? kind),
    );
  // The rows come worst first, so the default is the worst result that has transactions.
  const { rows = [] } = data.tables.find(({ reference }) => reference === (choices.reference ?? null)) ?? {};
  const own = fitting(choices) ?? fitting(rows.find(({ subject }) => fitting(subject))?.subject) ?? names[0];
  const detail = details.find(({ target }) => target === own?.target);
  if (!own || !detail) return undefined;

  const titles = { base: detail.reference ?? 'Base', head: data.verdict ? 'Head' : own.name };
  const sides = (['base', 'head'] as const).flatMap((role) =>
    detail[role]
      .filter(({ name, kind }) => name === own.name && kind === own.kind)
      .map((subject) => ({ role, title: titles[role], subject })),
  );
  return {
    ...own,
    names,
    schedule: detail.schedule,
    sides,
    vocabulary: new Vocabulary(sides.map(({ subject }) => subject)),
  };
}
