// Criterion's own text.
import { suiteNamedBy } from '../cargo.js';
import { isLog } from '../input.js';
import { NUMBER, errorBetween, figureOf, printedIn } from '../numbers.js';
import type { Figure, HarnessFormat, Row } from '../row.js';
import { unitOf } from '../units.js';

const ESTIMATE = new RegExp(
  String.raw`^\[\s*${String.raw`(${NUMBER}) (\S+)\s+`.repeat(2)}(${NUMBER}) (\S+?)\]`,
);
/** A longer name gets a line of its own. */
const LONGEST_BESIDE = 23;
const OWN_LINES = /^(\s|Found \d+ outliers|Warning: |Gnuplot |Benchmarking |running \d|test )/;

export const criterion: HarnessFormat = {
  detect: ({ text }) => /(^|\s)time: {3}\[/m.test(text) || /^Benchmarking .*: Warming up/m.test(text),
  resultLine: /(?:^|\s)time: +\[[^%]*$/,

  read(input) {
    const rows: Row[] = [];
    /** With standard error, the name is announced. Without, it is the last line that could be one. */
    let announced: string | undefined, candidate: string | undefined;
    let announcedLine = 0;
    /** Names are unique in a suite, so a namesake under the same heading is from another run of it. */
    let group: string | undefined;
    for (const [line, text] of input.linesFor(rows)) {
      group = suiteNamedBy(text) ?? group;
      const progress = /^Benchmarking (.+): (?:Warming up|Analyzing)/.exec(text)?.[1];
      if (progress) [announced, announcedLine] = [progress, line];
      if (/^thread .* panicked at/.test(text) && announced) {
        rows.push({ name: announced, group, outcome: 'failed' });
        announced = undefined;
      }
      const [, before = '', kind, estimate = ''] = /^(|.*\s)(time|thrpt):\s+(\[.*)$/.exec(text) ?? [];
      if (!kind) {
        const isName = text !== '' && !OWN_LINES.test(text) && !isLog(text);
        if (isName && (text.length > LONGEST_BESIDE || (candidate ?? '').length <= LONGEST_BESIDE))
          candidate = text.trimEnd();
        continue;
      }
      // Under "change:", the same words head percentages.
      if (estimate.includes('%')) continue;
      const figure = figureIn(estimate);
      const name = before.trim() || (announced ?? candidate);
      if (!figure || (kind === 'time' && !name)) throw input.cutShort(line);
      if (kind === 'time' && name)
        rows.push({ name, group, repeats: group, figures: [{ ...figure, better: 'lower' }] });
      else rows.at(-1)?.figures?.push({ ...figure, metric: 'throughput' });
      input.take(line);
      announced = candidate = undefined;
    }
    if (announced) throw input.cutShort(announcedLine);
    return rows;
  },
};

/** Each end of the interval may have another unit. */
function figureIn(estimate: string): Figure | undefined {
  const parts = ESTIMATE.exec(estimate);
  if (!parts) return undefined;
  const at = (index: number) => printedIn(parts[index], parts[index + 1]);
  return figureOf(at(3), unitOf(parts[4] ?? '').name, errorBetween(at(1).value, at(5).value));
}
