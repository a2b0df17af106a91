// Reads the text of `cargo bench` with Rust's built-in harness, and of Criterion with `--output-format bencher`.
import { suiteNamedBy } from '../cargo.js';
import { GAP, NUMBER, figureOf, numberOf, printed } from '../numbers.js';
import type { HarnessFormat, Row } from '../row.js';

const TEST = new RegExp(String.raw`^test (.+?)${GAP}\.\.\.(?: (.*))?$`);
const RESULT = new RegExp(
  String.raw`bench:\s+(${NUMBER}) (\S+) \(\+/- (${NUMBER})\)(?: = (${NUMBER}) (\S+))?`,
);
/** libtest's +/- is the whole range of its samples, which is about this many standard deviations. */
const RANGE = 4;

export const libtest: HarnessFormat = {
  detect: ({ text }) => /^test .* \.\.\. /m.test(text) && /\bbench:\s/.test(text),
  resultLine: /^test (.+?) +\.\.\. .*\bbench:|\bbench: +\d/,

  read(input) {
    const rows: Row[] = [];
    let group: string | undefined;
    /**
     * Names are unique in a suite. If no heading names the suite, results with the same name count as repeats only when
     * they are on adjacent lines. `stretch` numbers each such block of lines.
     */
    let [stretch, lastLine] = [0, -1];
    let waiting: { name: string; line: number } | undefined;
    for (const [line, text] of input.linesFor(rows)) {
      group = suiteNamedBy(text) ?? group;
      const [, name, rest = text] = TEST.exec(text) ?? [];
      if (name) waiting = { name, line };
      if (!waiting) continue;
      const [, value, unit = '', range, rate, rateUnit = ''] = RESULT.exec(rest) ?? [];
      if (value) {
        const main = figureOf(printed(value), unit, numberOf(range) / RANGE);
        if (waiting.line !== lastLine + 1 || rows.at(-1)?.name !== waiting.name) stretch++;
        lastLine = line;
        const more = rate ? [{ metric: rateUnit, unit: rateUnit, values: [numberOf(rate)] }] : [];
        rows.push({
          name: waiting.name,
          group,
          repeats: group ?? String(stretch),
          figures: [{ ...main, better: unit.endsWith('/s') ? 'higher' : 'lower' }, ...more],
        });
      } else if (/^bench:/.test(rest)) {
        throw input.cutShort(line);
      } else if (/^FAILED/.test(rest)) {
        rows.push({ name: waiting.name, group, outcome: 'failed' });
      } else if (!/^(ok|ignored)\b/.test(rest)) {
        continue;
      }
      for (const each of [waiting.line, line]) input.take(each);
      waiting = undefined;
    }
    if (waiting) throw input.cutShort(waiting.line);
    return rows;
  },
};
