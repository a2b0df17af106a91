// Reads the output of `perf stat -x`. Each line has a count, its unit, its event, its relative error (with -r), and the
// time for which it was counted.
import { printed } from '../numbers.js';
import type { Figure, HarnessFormat, Row } from '../row.js';
import { rowsFrom } from '../table.js';

const COUNT = String.raw`(?:\d[\d.,]{0,30}|<not (?:supported|counted)>)`;
/** Matches a line of counts. Options such as -I and -A put a time or a CPU before the count. */
const LINE = new RegExp(
  String.raw`^(.{0,60}?)${COUNT}([,;\t|:])[A-Za-z]{0,8}\2[A-Za-z][^\n]{0,200}?\2(?:[\d.,]{1,9}%\2)?\d+\2\d+[.,]\d\d(?:\2|$)`,
  'm',
);
/** Events in order of preference. The first that was counted is the main figure. */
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
      // A raw event's name may contain commas, so the name is taken to end at the next numeric cell.
      const end = rest.findIndex((cell, at) => at > 0 && /^[\d.,]+%?$/.test(cell));
      if (end < 0 || rest.length < end + 2) throw input.cutShort(line);
      const [event, percent] = [rest.slice(0, end).join(delimiter), /^(.*)%$/.exec(rest[end] ?? '')?.[1]];
      if (/^\d/.test(unit))
        throw input.fault(
          line,
          'its decimal commas cannot be told from its separators. Run perf stat with -x\\; or LC_ALL=C',
        );
      // An event that comes again starts a new run, as happens with --append.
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
  // The row is named after its main event, so that it is never compared with a different event.
  const figure = { ...main, metric: undefined, unit: main.unit || main.metric };
  return { name: main.metric, figures: [figure, ...counted.filter((each) => each !== main)] };
}
