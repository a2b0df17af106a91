// Reads the tree of results that divan prints.
import { NUMBER, figureOf, numberOf, printed } from '../numbers.js';
import type { Figure, HarnessFormat, Row } from '../row.js';

const HEADER = /^(\S+) +fastest +│ slowest +│ median/m;
const BRANCH = /^((?:[│ ] {2}){0,100})[├╰]─ (.*)$/;
const CELL = new RegExp(String.raw`^\s*(${NUMBER})(?: (\S+))?\s*$`);
/** The number of columns after the name and `fastest`: slowest, median, mean, samples and iters. */
const LATER_COLUMNS = 5;

export const divan: HarnessFormat = {
  detect: ({ text }) => text.includes('│ slowest') && HEADER.test(text),
  resultLine: /│ [\d.]+ [a-zµμ]?s +│/,

  read(input) {
    const rows: Row[] = [];
    let group: string | undefined;
    const path: string[] = [];
    /** The current heading under a benchmark, such as `alloc:`. A count and a size follow it. */
    let heading: string | undefined;
    for (const [line, text] of input.linesFor(rows)) {
      group = HEADER.exec(text)?.[1] ?? group;
      const [, indent, rest] = BRANCH.exec(text) ?? [];
      const cells = (rest ?? text).split('│');
      const [, value, unit = ''] = CELL.exec(cells.at(1 - LATER_COLUMNS) ?? '') ?? [];
      const first = cells.slice(0, -LATER_COLUMNS).join('│').trimEnd();
      if (group === undefined) continue;
      if (indent === undefined) {
        heading = /([a-z][a-z ]{0,20}):$/.exec(first)?.[1] ?? heading;
        if (value && cells.length > LATER_COLUMNS && !/^\S?s$/.test(unit))
          rows.at(-1)?.figures?.push(detailOf(heading, value, unit));
        continue;
      }
      // A name is printed before its benchmark runs, so a crash or a log line can end the line there.
      if (cells.length <= LATER_COLUMNS) throw input.cutShort(line);
      const isIgnored = first.endsWith('(ignored)');
      const own = isIgnored
        ? first.slice(0, -'(ignored)'.length)
        : value
          ? first.split(' ').slice(0, -2).join(' ')
          : first;
      path.splice(indent.length / 3, Infinity, own.trimEnd());
      heading = undefined;
      if (isIgnored || cells.at(1 - LATER_COLUMNS)?.trim() === '') continue;
      if (!value) throw input.cutShort(line);
      rows.push({ name: path.join('::'), group, repeats: group, figures: [figureOf(printed(value), unit)] });
      input.take(line);
    }
    return rows;
  },
};

/** Returns a figure from a line under a benchmark: a counter's rate, or what the allocator did. */
function detailOf(heading: string | undefined, value: string, unit: string): Figure {
  const values = [numberOf(value)];
  if (heading) return { metric: unit ? `${heading} bytes` : heading, unit, values, better: 'lower' };
  return {
    metric: unit.replace(/^[KMGTP]i?(?=.)/, ''),
    unit: unit.replace(/^([KMGT]?)(char\/s|Hz)$/, '$1ops/s'),
    values,
  };
}
