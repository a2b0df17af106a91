// Tests how the comment and the terminal sum up many results, and what they tell the reader to do next.
import { marked } from 'marked';
import { formatValue } from '../../../src/common/units.js';
import { renderMarkdown } from '../../../src/report/markdown.js';
import { sharedPartOf } from '../../../src/report/shared-names.js';
import { renderTerminal } from '../../../src/report/terminal.js';
import { undecided } from '../../../src/report/undecided.js';
import { times } from '../../support/random.js';
import { report, result, segment } from '../../support/reports.js';

const SCREEN = { colour: false, width: 140 };
const START = 'tests/benchmarks/test_parser.py::test_';
const CHANGES = { regressed: 0.2, improved: -0.2, unchanged: -0.02, inconclusive: 0.01, new: null };
const gain = (name) => ({ name, file: 'a.py', line: 3, base: 10, head: 90 });

function suiteOf(counts) {
  const results = Object.entries(counts).flatMap(([verdict, count]) =>
    times(count, (index) =>
      result({
        ...{ name: `${START}${verdict}[${index}]`, kind: 'benchmark', statistic: 'p50', location: null },
        ...{ verdict, change: CHANGES[verdict], threshold: 0.03 },
        functions: verdict === 'regressed' ? ['f', 'g', 'h'].map(gain) : undefined,
      }),
    ),
  );
  const rates = results.map((each) => ({
    ...each,
    metric: 'MB/s',
    statistic: 'mean',
    gated: false,
    functions: undefined,
  }));
  const warnings = [...undecided(results), ...times(4, (index) => `Warning ${index}.`)];
  return report([...results, ...rates.filter(({ verdict }) => verdict !== 'regressed')], {
    warnings,
    config: 'tailgate.yml',
  });
}

/** Returns the lines that a reader sees before opening any fold. */
const seenIn = (markdown) =>
  markdown
    .replace(/<\/summary>[^]*?<\/details>/g, '')
    .split('\n')
    .filter(Boolean);

test.each([
  [
    { regressed: 9, improved: 9, unchanged: 9, inconclusive: 9 },
    '🔴 9 slower · 🟢 9 faster · ⚪ 9 within threshold · 🟡 9 undecided',
  ],
  [{ regressed: 36 }, '🔴 36 slower · 0 faster · 0 within threshold · 0 undecided · geometric mean +20%'],
  [{ regressed: 3, inconclusive: 33 }, '🟡 33 undecided'],
  [{ new: 36 }, '🔵 36 new'],
])('a suite of %j is counted, and takes at most 25 lines', (counts, words) => {
  const markdown = renderMarkdown(suiteOf(counts));
  const seen = seenIn(markdown);
  expect([seen[1], seen.length <= 25]).toEqual([expect.stringContaining(words), true]);
  expect(seen.filter((line) => /undecided, |inconclusive/.test(line))).toHaveLength(
    counts.inconclusive ? 1 : 0,
  );
  expect(markdown.match(/\] \| p50/g)).toHaveLength(36);
});

test('the terminal has the same order, and no row for what did not change', () => {
  const text = renderTerminal(
    suiteOf({ regressed: 1, improved: 1, unchanged: 17, inconclusive: 17 }),
    SCREEN,
  );
  expect(text).toMatch(
    /^FAIL .*\n\n1 slower · 1 faster · 17 within threshold · 17 undecided.*\n\n.*\nregressed.*\nimproved.*\n\n[^]*\n17 results undecided[^]*To reproduce it/,
  );
  expect(text).not.toMatch(/is inconclusive|unchanged/);
});

test('5,000 results of every kind fit in a comment, with the next steps', () => {
  const text = renderMarkdown(
    suiteOf({ regressed: 1250, improved: 1250, unchanged: 1250, inconclusive: 1250 }),
  );
  expect([text.length < 65_000, text]).toEqual([true, expect.stringContaining('Next steps')]);
});

test('the start that names share is given once, and a result within its threshold says so', () => {
  const text = renderMarkdown(suiteOf({ improved: 2, unchanged: 2 }));
  expect(text).toMatch(/\| tests\/benchmarks\/test_parser.py::test\\_… \|[^]*\| 🟢 \| improved\\\[0/);
  expect(text).toMatch(/2 results within threshold<[^]*?-2% \|.*\| within 3% \|[^]*4 results not gated</);
});

test.each([
  [
    ['BenchmarkCRC32/size=1', 'BenchmarkCRC32/size=15'],
    ['size=1', 'size=15'],
  ],
  [
    ['BenchmarkCRC32/a', 'BenchmarkCRC32/'],
    ['BenchmarkCRC32/a', 'BenchmarkCRC32/'],
  ],
  [
    ['BenchmarkCRC32/a', 'BenchmarkCRC32/a'],
    ['BenchmarkCRC32/a', 'BenchmarkCRC32/a'],
  ],
  [
    ['a/b', 'a/c'],
    ['a/b', 'a/c'],
  ],
])('%j are shown as %j', (names, shown) => {
  expect(names.map(sharedPartOf(names).shorten)).toEqual(shown);
});

test('a nearly empty segment gains an amount, and a rate takes the next unit', () => {
  const grown = { ...segment('Match', 88, 0.99), base: 0.2, head: 531, change: 2654, interval: null };
  expect(renderMarkdown(report([result(), grown]))).toContain('| 531 ns | +531 ns |');
  expect(formatValue(2150, 'MB/s')).toBe('2.15 GB/s');
});

describe('the next steps', () => {
  const targets = (...names) => names.map((name) => ({ ...report([]).targets[0], name }));
  const stepsOf = (more, results = [result()]) =>
    renderMarkdown(report(results, { config: 'tailgate.yml', ...more })).split('**Next steps.** ')[1];
  const drift = { name: 'c', purpose: 'drift', commit: 'c'.repeat(40), stored: false, results: [result()] };

  test.each([
    [{}, '`tailgate run --base aaaaaaaaaaaa`'],
    [{ acceptLabel: 'slower' }, 'the label `slower`'],
    [
      { config: 'ci/a b.yml', environment: 'ci', targets: targets('book', 'feed') },
      "`tailgate run --base aaaaaaaaaaaa --config 'ci/a b.yml' --env ci --target book`",
    ],
    [{ base: { commit: null, name: 'old', isTarget: true } }, '`tailgate run --against old --target book`'],
    [{ results: [], references: [drift] }, '`tailgate run --base cccccccccccc`'],
    [{ config: 'a`; echo; `b' }, "`` tailgate run --base aaaaaaaaaaaa --config 'a`; echo; `b' ``"],
    [{ config: undefined }, "put the step's commands into a tailgate.yml"],
  ])('of %j have %s', (more, words) => expect(stepsOf(more)).toContain(words));

  test('are absent from a pass', () => {
    expect(stepsOf({ verdict: 'pass' }, [result({ verdict: 'unchanged' })])).toBeUndefined();
  });

  test("keep a target's name as text", () => {
    const target = '`<img src=x> $(id)';
    const html = marked.parse(stepsOf({ targets: targets(target, 'b') }, [result({ target })]));
    expect([html.includes('<img'), html]).toEqual([false, expect.stringContaining('--target')]);
  });
});

test('under an action from a repository, the help is a link', () => {
  const own = {
    GITHUB_SERVER_URL: 'https://host',
    GITHUB_ACTION_REPOSITORY: 'a/tailgate',
    GITHUB_ACTION_REF: 'v1',
  };
  const replaced = Object.assign(process.env, own);
  const text = renderMarkdown(report([result()]));
  for (const name of Object.keys(own)) Reflect.deleteProperty(replaced, name);
  expect(text).toContain('(https://host/a/tailgate/blob/v1/docs/troubleshooting.md#the-gate-failed)');
  expect(renderTerminal(report([result()]), SCREEN)).toMatch(
    /help: file:\/\/.*troubleshooting.md#the-gate-failed/,
  );
});
