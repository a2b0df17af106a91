// Reads the text of gungraun (formerly iai-callgrind) and of iai.
import { isLog } from '../input.js';
import { NUMBER, numberOf } from '../numbers.js';
import type { Figure, HarnessFormat, Row } from '../row.js';
import { MOST_FIGURES } from '../size.js';

/** Matches a metric and its value. The rest of the line is gungraun's comparison with its previous run. */
const METRIC = new RegExp(String.raw`^ {2}(\w[^:]{0,60}): +(${NUMBER}|N/A)(?:\|.*\)| \(.*\)|\s*$)`);
const TOOL = /^ {2}=+ (\w+) =+/;
/** Metrics in order of preference. The first that a benchmark has is its main figure. */
const MAIN = ['instructions', 'total-bytes'];

export const gungraun: HarnessFormat = {
  detect: ({ text }) => /^ {2}(Instructions|Total bytes): +[\d.]+(\||$| \()/m.test(text),
  resultLine: /^\s+Instructions: +\S/,

  read(input) {
    const rows: Row[] = [];
    let title: string[] = [];
    let figures: Map<string, Figure> | undefined;
    const all: [Row, Map<string, Figure>][] = [];
    /** The metrics that tools other than Cachegrind have given for this benchmark. */
    const ofOtherTools = new Set<string>();
    let [tool, count] = ['', 0];
    for (const [line, text] of input.linesFor(rows)) {
      const [, label, value] = METRIC.exec(text) ?? [];
      tool = TOOL.exec(text)?.[1] ?? tool;
      if (/^\S/.test(text) && !isLog(text)) {
        // A name starts with its module, and its arguments may take more lines.
        title =
          /^\w+::\w/.test(text) || !title[0]?.includes('::') || title.length > 100
            ? [text]
            : [...title, text];
      } else if (label) {
        if (title.length > 0 || !figures) {
          const row = { name: title.join(' ').trim() || 'benchmark' };
          rows.push(row);
          all.push([row, (figures = new Map<string, Figure>())]);
          title = [];
          ofOtherTools.clear();
        }
        const metric = label.toLowerCase().replace(/\s+/g, '-');
        // A later value replaces an earlier one, because the total of several threads or processes comes last.
        // Cachegrind reuses Callgrind's labels, so its metrics get a prefix.
        const key = tool === 'CACHEGRIND' && ofOtherTools.has(metric) ? `cachegrind-${metric}` : metric;
        if (tool !== 'CACHEGRIND') ofOtherTools.add(metric);
        const better = /hit.rate/.test(metric) ? 'higher' : 'lower';
        if (++count > MOST_FIGURES) throw input.tooLarge(MOST_FIGURES, 'figure');
        figures.set(key, {
          metric: key,
          unit: /bytes$/.test(metric) ? 'B' : '',
          values: [numberOf(value)],
          better,
        });
        if (!text.includes('|') && line === input.lines.length - 1 && !text.endsWith(')'))
          throw input.cutShort(line);
        input.take(line);
      } else if (/^ {2}Instructions:/.test(text)) throw input.cutShort(line);
    }
    // A name with no figures after it belongs to a benchmark that crashed.
    const crashed: Row[] = /^\w+::\w/.test(title[0] ?? '')
      ? [{ name: title[0] ?? '', outcome: 'failed' }]
      : [];
    const measured = all.map(([row, own]): Row => {
      const main = MAIN.find((name) => own.has(name)) ?? [...own.keys()][0];
      const asMain = (figure: Figure): Figure => ({
        ...figure,
        metric: undefined,
        unit: figure.unit || (main ?? ''),
      });
      return {
        ...row,
        figures: Array.from(own, ([name, figure]) => (name === main ? asMain(figure) : figure)),
      };
    });
    return [...measured, ...crashed];
  },
};
