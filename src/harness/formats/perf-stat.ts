// The lines of `perf stat -x`: a count, its unit, its event, with -r its relative error, and how long it was counted for.
import { printed } from '../numbers.js';
import type { Figure, HarnessFormat, Row } from '../row.js';
import { rowsFrom } from '../table.js';

const COUNT = String.raw`(?:\d[\d.,]{0,30}|<not (?:supported|counted)>)`;
/** With -I, -A and the like, a time or a CPU comes before the count. */
const LINE = new RegExp(
  String.raw`^(.{0,60}?)${COUNT}([,;\t|:])[A-Za-z]{0,8}\2[A-Za-z][^\n]{0,200}?\2(?:[\d.,]{1,9}%\2)?\d+\2\d+[.,]\d\d(?:\2|$)`,
  'm',
);
/** The first of these that was counted is the main figure. */
const MAIN = [/^duration_time/, /^(task|cpu)-clock/, /cycles/, /instructions/];

export const perfStat: HarnessFormat = {
  detect: ({ text }) => LINE.test(text.slice(0, 10_000)) || LINE.test(text.slice(-10_000)),
  read(input) {
    const first = input.lines.findIndex((text) => LINE.test(text.slice(0, 1000)));
    if (first < 0) return [];
    const [, before, delimiter = ','] = LINE.exec(input.lines[first] ?? '') ?? [];
    if (before?.trim() || /^\s*\d+\.\d{9}\D/.test(input.lines[first] ?? ''))
      throw input.fault(
        first,
        'its counts are split by time or by CPU. Run perf stat without -I, -A and --per-core or the like',
      );

    const runs: Map<string, Figure>[] = [];
    for (const { cells, line } of rowsFrom(input, { line: first, delimiter })) {
      const [count = '', unit = '', ...rest] = cells;
      if (!new RegExp(`^${COUNT}$`).test(count)) continue;
      // The terms of a raw event have commas too.
      const end = rest.findIndex((cell, at) => at > 0 && /^[\d.,]+%?$/.test(cell));
      if (end < 0 || rest.length < end + 2) throw input.cutShort(line);
      const [event, percent] = [rest.slice(0, end).join(delimiter), /^(.*)%$/.exec(rest[end] ?? '')?.[1]];
      if (/^\d/.test(unit))
        throw input.fault(
          line,
          'its decimal commas cannot be told from its separators. Run perf stat with -x\\; or LC_ALL=C',
        );
      // With --append, the same events come again.
      if (runs.at(-1)?.has(event) ?? true) runs.push(new Map());
      const { value, rounding } = printed(count.replace(',', '.'));
      const error = (value * Number(percent?.replace(',', '.'))) / 100;
      runs.at(-1)?.set(event, {
        metric: event,
        unit,
        values: [value],
        rounding: unit === 'msec' ? rounding : undefined,
        error,
        better: 'lower',
      });
      input.take(line);
    }
    return runs.map(rowOf);
  },
};

function rowOf(events: Map<string, Figure>): Row {
  const counted = [...events.values()].filter(({ values }) => !values.some(Number.isNaN));
  const main =
    MAIN.map((pattern) => counted.find(({ metric = '' }) => pattern.test(metric))).find(Boolean) ??
    counted[0];
  if (!main?.metric) return { name: [...events.keys()].join(', '), outcome: 'failed' };
  // It is named for its main figure, so that no other event is ever compared with it.
  const figure = { ...main, metric: undefined, unit: main.unit || main.metric };
  return { name: main.metric, figures: [figure, ...counted.filter((each) => each !== main)] };
}
