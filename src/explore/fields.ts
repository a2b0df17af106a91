// The fields that transactions can be filtered and sorted by.
import { TailgateError } from '../common/errors.js';
import { sum, unique } from '../common/lists.js';
import { suggest } from '../common/suggest.js';
import type { SubjectDetail, Transaction } from './detail.js';
import { routeOf, spansOf } from './spans.js';

export type Value = number | bigint | string | boolean;

export interface Field {
  type: 'time' | 'number' | 'text' | 'route' | 'flag';
  /**
   * Returns the field's values in a transaction. There may be several or none, since a probe can be hit any number of
   * times.
   */
  values(transaction: Transaction, subject: SubjectDetail): Value[];
  /** Whether only the runs that read counters have this field. */
  isCounted?: boolean;
  /** The event of a counter's field. Only the runs that counted this event have the field. */
  event?: string;
  /** Whether the field is a cost, and so is sorted highest first by default. */
  isCost?: boolean;
}

/** Parses a number. An integer becomes a bigint, since a probe's data may have more bits than a float holds. */
export function parseNumber(text: string): number | bigint | undefined {
  if (/^(-?\d+|0x[0-9a-f]+)$/i.test(text)) return BigInt(text);
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

/** Returns the values that a data probe's hit has. */
function valuesIn(data: string | undefined): string[] {
  return data?.split(', ') ?? [];
}

/** Returns the field for the data of one probe, or of all probes. `place`, counted from 1, picks one value of each hit. */
function dataOf(probe?: string, place?: number): Field {
  return {
    type: 'number',
    values: ({ hits }) =>
      hits
        .filter((hit) => (probe ?? hit.probe) === hit.probe)
        .flatMap(({ data }) => (place ? valuesIn(data).slice(place - 1, place) : valuesIn(data)))
        .flatMap((value) => parseNumber(value) ?? []),
  };
}

const FIXED: Record<string, Field> = {
  duration: { type: 'time', values: ({ durationNs }) => [durationNs], isCost: true },
  start: { type: 'time', values: ({ startNs }) => [startNs] },
  position: { type: 'number', values: ({ index }) => [index] },
  run: { type: 'number', values: ({ run }) => [run] },
  thread: { type: 'number', values: ({ thread }) => [thread] },
  id: { type: 'number', values: ({ id }) => [id] },
  name: { type: 'text', values: (_transaction, { name }) => [name] },
  route: { type: 'route', values: routeOf },
  data: dataOf(),
  'warm-up': { type: 'flag', values: ({ warmUp }) => [warmUp] },
  counted: { type: 'flag', values: ({ hits }) => [hits[0]?.counts !== undefined], isCounted: true },
};

/** The fields and probe names that a filter or a sort order may use, as found in the given subjects. */
export class Vocabulary {
  readonly fields = new Map(Object.entries(FIXED));
  readonly probes: string[];
  readonly names: string[];

  constructor(subjects: SubjectDetail[]) {
    this.names = unique(subjects.map(({ name }) => name));
    const hits = subjects.flatMap(({ transactions, counted }) =>
      [...transactions, ...counted].flatMap((each) => each.hits),
    );
    const segments = subjects.flatMap((subject) => subject.segments.map(({ segment }) => segment));
    this.probes = unique([...segments, ...hits.flatMap(({ probe, scope }) => (scope ? [] : [probe]))]);
    const spans = (kind: string, name: string): Field => ({
      type: 'time',
      isCost: true,
      values(transaction, subject) {
        const own = spansOf(transaction, subject).filter((span) => span.kind === kind && span.name === name);
        return own.length > 0 ? [sum(own.map(({ durationNs }) => durationNs))] : [];
      },
    });
    for (const segment of segments) this.fields.set(`segment.${segment}`, spans('segment', segment));
    const branches = subjects.flatMap(({ transactions }) =>
      transactions.flatMap((each) => each.branches ?? []),
    );
    for (const probe of unique(branches.map((each) => each.probe))) {
      const values: Field['values'] = (each) =>
        each.branches?.flatMap((branch) => (branch.probe === probe ? branch.durationNs : [])) ?? [];
      this.fields.set(`branch.${probe}`, { type: 'time', isCost: true, values });
    }
    for (const { probe, scope, data, counts } of hits) {
      if (scope && !this.fields.has(`scope.${probe}`))
        this.fields.set(`scope.${probe}`, spans('scope', probe));
      if (data !== undefined && !this.fields.has(`data.${probe}`))
        this.fields.set(`data.${probe}`, dataOf(probe));
      const { length } = valuesIn(data);
      for (let place = 1; length > 1 && place <= length; place++)
        this.fields.set(`data.${probe}.${place}`, dataOf(probe, place));
      for (const event of Object.keys(counts ?? {})) {
        const values = ({ hits: all, cut }: Transaction): Value[] =>
          cut ? [] : [all.at(-1)?.counts?.[event] ?? []].flat();
        this.fields.set(`counter.${event}`, { type: 'number', values, event, isCounted: true, isCost: true });
      }
    }
  }

  /** The names of the fields that are one value of a data probe. */
  get dataFields(): string[] {
    return [...this.fields.keys()].filter(
      (name) => name.startsWith('data.') && !this.fields.has(`${name}.1`),
    );
  }

  field(name: string): Field {
    const field = this.fields.get(name) ?? this.fields.get(name.toLowerCase());
    if (field) return field;
    const names = [...this.fields.keys()];
    const prefixed = names.find((each) => each.endsWith(`.${name}`));
    const hint = prefixed ? ` Did you mean "${prefixed}"?` : suggest(name, names);
    throw new TailgateError(
      `There is no field "${name}".${hint || ` The fields are ${names.slice(0, 20).join(', ')}.`}`,
    );
  }
}

export interface Order {
  key: string;
  /** Whether to sort highest first, or undefined for the key's default direction. */
  descending: boolean | undefined;
}

/** Parses a sort order such as `duration`, `duration:asc` or `-position`. */
export function parseOrder(text: string): Order {
  const [, minus, key = '', direction] = /^(-?)(.*?)(?:[: ](asc|desc))?$/is.exec(text.trim()) ?? [];
  return { key, descending: direction ? direction.toLowerCase() === 'desc' : minus ? true : undefined };
}

/** Returns the items sorted by a value. Those that lack the value come last, in either direction. */
export function sortBy<T>(
  items: T[],
  valueOf: (item: T) => Value | null | undefined,
  descending: boolean,
): T[] {
  const keyed = items.map((item) => ({ item, value: valueOf(item) ?? undefined }));
  keyed.sort(({ value: a }, { value: b }) => {
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    return (a < b ? -1 : a > b ? 1 : 0) * (descending ? -1 : 1);
  });
  return keyed.map(({ item }) => item);
}

export function sortTransactions<T extends { transaction: Transaction; subject: SubjectDetail }>(
  items: T[],
  { key, descending }: Order,
  vocabulary: Vocabulary,
): T[] {
  const field = vocabulary.field(key);
  const valueOf = ({ transaction, subject }: T): Value | undefined => {
    const values = field.values(transaction, subject);
    return field.type === 'route' ? values.join() : values[0];
  };
  return sortBy(items, valueOf, descending ?? field.isCost ?? false);
}
