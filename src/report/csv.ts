import { stringify } from 'csv-stringify/sync';
import type { Report } from './schema.js';

/**
 * Returns the records as CSV. Text that a spreadsheet would take for a formula gets a leading apostrophe. Output that
 * is not all ASCII starts with a byte order mark, which tells Excel that it is UTF-8.
 */
export function csvOf(columns: string[], records: object[]): string {
  const cell = (value: unknown): unknown =>
    Array.isArray(value) ? value.join(' ') : typeof value === 'boolean' ? String(value) : value;
  const rows = records.map((record) =>
    columns.map((column) => cell((record as Record<string, unknown>)[column])),
  );
  // Spreadsheets that split on semicolons or tabs must not find a formula inside a cell either.
  const text = stringify([columns, ...rows], { escape_formulas: true, quoted_match: /[;\t\r\n]|^\s/ });
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

const COLUMNS = [
  ...[
    'target',
    'name',
    'segment',
    'until',
    'metric',
    'statistic',
    'unit',
    'base',
    'head',
    'change',
    'low',
    'high',
  ],
  ...['budget', 'verdict', 'gated', 'file', 'line', 'reference'],
];

export function renderCsv({ results, references }: Report): string {
  const all = [{ name: '', results }, ...references].flatMap(({ name: reference, results: own }) =>
    own.map((result) => ({
      ...result,
      ...result.location,
      low: result.interval?.[0],
      high: result.interval?.[1],
      reference,
    })),
  );
  return csvOf(COLUMNS, all);
}
