// Reads the table of `redis-benchmark --csv`, and of Valkey's equivalent.
import { latencyOf, throughputOf, type Distribution } from '../load.js';
import { figureOf, printed } from '../numbers.js';
import type { HarnessFormat, Row } from '../row.js';
import { Table, findHeader, rowsFrom, type Column } from '../table.js';

/** Matches a row from before Redis 6.2, which prints no header, and only a command and its rate in each row. */
const OLD_ROW = /^"[A-Z][A-Z_]+[^"\n]*","\d+\.\d\d"$/m;

/** Matches a quote inside a cell. redis-benchmark does not escape the quotes in a command. */
const INNER_QUOTE = /[^",;\t\s]"[^",;\t\n]/;

const titleOf = ({ title }: Column): string => title.replaceAll(' ', '_');
const isHeader = (columns: Column[]): boolean =>
  ['test', 'rps', 'p50_latency'].every((wanted) => columns.some((column) => titleOf(column) === wanted));

/** The tool's histogram has buckets of 8 µs or more, so each figure but the mean may be off by half of that, in ms. */
const BUCKET_ROUNDING = 0.004;

function inBuckets({ mean, ...rest }: Distribution): Distribution {
  const entries = Object.entries(rest).map(([name, figure]) => [
    name,
    { ...figure, rounding: Math.max(figure.rounding ?? 0, BUCKET_ROUNDING) },
  ]);
  return { ...(Object.fromEntries(entries) as Distribution), ...(mean && { mean }) };
}

export const redisBenchmark: HarnessFormat = {
  detect: (input) =>
    findHeader(input, isHeader) !== undefined || OLD_ROW.test(input.text.split('\n', 1)[0] ?? ''),
  read(input) {
    const header = findHeader(input, isHeader);
    if (!header)
      return rowsFrom(input, { line: 0, delimiter: ',' }).map(({ cells: [name = '', rate] }) => ({
        name,
        figures: [figureOf(printed(rate), 'req/s')],
      }));

    const decimalMark = header.delimiter !== ',' && /\d,\d{3}"?\s*$/m.test(input.text) ? ',' : '.';
    const table = new Table(input, { ...header, hasRawQuotes: INNER_QUOTE.test(input.text) }, decimalMark);
    const at = (title: string): number => table.columns.findIndex((column) => titleOf(column) === title);
    // If quotes are unescaped, a comma in a command splits its name into several cells, which are rejoined here.
    for (const { cells } of table.rows) {
      const extra = cells.length - table.columns.length;
      if (extra > 0)
        cells.unshift(
          cells
            .splice(0, extra + 1)
            .join(header.delimiter)
            .replace(/^"|"$/g, ''),
        );
    }
    table.requireCells(table.columns.length - 1);
    return table.rows.map((row): Row => {
      return {
        name: row.cells[at('test')]?.trim() ?? '',
        figures: [
          latencyOf(inBuckets(table.distribution(row)), 'ms'),
          throughputOf(table.figure(row, at('rps')).value),
        ],
      };
    });
  },
};
