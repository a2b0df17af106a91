// Parses CSV and similar tables, as a program or a spreadsheet saves them.
import { parse } from 'csv-parse/sync';
import { messageOf } from '../common/errors.js';
import type { Input } from './input.js';
import { printed } from './numbers.js';
import type { Printed } from './row.js';
import { MOST_CELLS, MOST_RESULTS } from './size.js';

const DELIMITERS = [',', ';', '\t'];
const MOST_COLUMNS = 1000;
const MOST_LINES_ABOVE = 100;

export interface Column {
  /** The column's title in lower case, without its unit. */
  title: string;
  /** The unit in a title such as `time (ms)`, `time [ms]` or `time_ms`. */
  unit?: string;
  written: string;
}

export interface Header {
  line: number;
  delimiter: string;
  /** True if the tool puts quotes around each cell without escaping the quotes inside it. */
  hasRawQuotes?: boolean;
}

export interface TableRow {
  cells: string[];
  line: number;
}

function columnOf(cell: string): Column {
  const written = cell.trim();
  const found = (/[)\]]$/.test(written) ? /[([](.+).$/s : /[_ ](ps|ns|[uµμ]s|ms|s)$/i).exec(
    written.slice(0, 1000),
  );
  const unit = found && !/[)\]]$/.test(written) ? found[1]?.toLowerCase() : found?.[1];
  return { title: written.slice(0, found?.index).trimEnd().toLowerCase(), unit, written };
}

/** Returns the first line whose columns satisfy `fits`. A title or other output may come before that line. */
export function findHeader({ text }: Input, fits: (columns: Column[]) => boolean): Header | undefined {
  for (const [line, written] of text.split('\n', MOST_LINES_ABOVE).entries()) {
    if (/^\s*[{[]\s*["{[]/.test(written)) continue;
    const delimiter = DELIMITERS.find((each) => {
      const cells = written.split(each, MOST_COLUMNS);
      return cells.length > 1 && fits(cells.map((cell) => columnOf(cell.replaceAll('"', ''))));
    });
    if (delimiter) return { line, delimiter };
  }
  return undefined;
}

/** Returns the rows from a line onwards. Empty rows are skipped, and so are rows with one cell, such as log lines. */
export function rowsFrom(input: Input, { line: first, delimiter, hasRawQuotes }: Header): TableRow[] {
  const text = input.lines.slice(first).join('\n');
  let count = 0;
  for (let at = text.indexOf(delimiter); at >= 0; at = text.indexOf(delimiter, at + 1))
    if (++count > MOST_CELLS) throw input.tooLarge(MOST_CELLS, 'cell');
  const rows: TableRow[] = [];
  try {
    parse(text, {
      ...{ delimiter, trim: true, skip_empty_lines: true, relax_column_count: true, relax_quotes: true },
      quote: hasRawQuotes ? null : '"',
      // Parsing stops after the header and one row more than the limit, which is enough to detect too many rows.
      to: MOST_RESULTS + 2,
      on_record(written: string[], { lines }) {
        const cells = hasRawQuotes ? written.map((cell) => cell.replace(/^"(.*)"$/s, '$1')) : written;
        if (cells.length > 1 && cells.some(Boolean)) rows.push({ cells, line: first + lines - 1 });
        // A line with no delimiter is a log line, unless it ends in a number. Then it may be a damaged row.
        else if (/^\S+[;,\t ]+[\d.]+$/.test(cells[0]?.slice(0, 1000) ?? ''))
          input.notes.add(
            `${input.label}:${first + lines}: this line looks like a result, and was not read.`,
          );
        return null;
      },
    });
  } catch (error) {
    throw input.fault(first + ((error as { lines?: number }).lines ?? 1) - 1, messageOf(error));
  }
  input.requireFew(rows.slice(1));
  return rows;
}

export class Table {
  readonly columns: Column[];
  readonly rows: TableRow[];
  private readonly decimalMarks = new Map<number, string | undefined>();

  constructor(
    private readonly input: Input,
    private readonly header: Header,
    /** The decimal mark to assume if no cell shows which is used. If it is undefined, an ambiguous cell is an error. */
    private readonly usualMark = header.delimiter === ';' ? undefined : '.',
  ) {
    const [top, ...body] = rowsFrom(input, header);
    if (top && top.cells.length > MOST_COLUMNS)
      throw input.fault(header.line, `it has more than ${MOST_COLUMNS} columns`);
    this.columns = top?.cells.map(columnOf) ?? [];
    // A file that was appended to repeats its header, so copies of the header are dropped.
    this.rows = body.filter(({ cells }) => cells.some((cell, at) => cell !== top?.cells[at]));
  }

  /** Returns the position of the first of these titles that the table has, or -1. */
  at(...titles: string[]): number {
    return (
      titles
        .map((title) => this.columns.findIndex((column) => column.title === title))
        .find((at) => at >= 0) ?? -1
    );
  }

  /** Refuses a row that lacks one of these columns, or has more cells than the header. */
  requireCells(...needed: number[]): void {
    const { length } = this.columns;
    for (const { cells, line } of this.rows)
      if (cells.length <= Math.max(...needed) || cells.slice(length).some(Boolean))
        throw this.input.fault(line, `this row has ${cells.length} cells, and the header ${length}`);
  }

  /**
   * Returns a cell's number and any unit after it. The value is NaN for a cell with no digit or with a spreadsheet
   * error.
   */
  figure({ cells, line }: TableRow, at: number): Printed & { unit?: string } {
    const cell = cells[at] ?? '';
    if (!/\d/.test(cell) || cell.startsWith('#')) return { value: NaN };
    const { digits, unit } = splitUnit(cell);
    const isTabbedComma = this.header.delimiter === '\t' && digits.includes(',');
    const mark =
      decimalMarkOf(digits) ?? this.decimalMark(at) ?? (isTabbedComma ? undefined : this.usualMark);
    if (mark === undefined && isAmbiguous(digits))
      throw this.input.fault(
        line,
        `"${cell}" is ambiguous: its separator could mark decimals or thousands. Write it with no thousands separator, and not with exactly three decimals`,
      );
    const figure = printed(
      mark === ',' ? digits.replaceAll('.', '').replace(',', '.') : digits.replaceAll(',', ''),
    );
    if (Number.isNaN(figure.value))
      throw this.input.fault(
        line,
        `"${cell}" in the column "${this.columns[at]?.written ?? ''}" is not a number`,
      );
    return { ...figure, unit };
  }

  /** Returns the number in a cell, or NaN if it cannot be read. It suits columns that are shown but not gated. */
  valueOrNaN(row: TableRow, at: number): number {
    try {
      return this.figure(row, at).value;
    } catch {
      return NaN;
    }
  }

  /** Returns a column's decimal mark, from the first cell in which it is unambiguous. */
  private decimalMark(at: number): string | undefined {
    if (!this.decimalMarks.has(at))
      this.decimalMarks.set(
        at,
        this.rows.map(({ cells }) => decimalMarkOf(splitUnit(cells[at] ?? '').digits)).find(Boolean),
      );
    return this.decimalMarks.get(at);
  }
}

function splitUnit(cell: string): { digits: string; unit?: string } {
  const [, number = cell, unit] =
    /^((?:[-+−.,\d].*)?\d)\s*([^\d\s.,][^\d]*)$/.exec(cell.slice(0, 1000)) ?? [];
  return { digits: number.replace(/[\s'’]/g, ''), unit };
}

/** Returns whether a number's only mark could be either a decimal mark or a thousands separator, as in 1,234. */
function isAmbiguous(digits: string): boolean {
  return /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(digits);
}

function decimalMarkOf(digits: string): string | undefined {
  const marks = digits.match(/[.,]/g) ?? [];
  if (isAmbiguous(digits) || marks.length === 0) return undefined;
  const isRepeated = marks.length > 1 && new Set(marks).size === 1;
  return isRepeated ? (marks[0] === '.' ? ',' : '.') : marks.at(-1);
}
