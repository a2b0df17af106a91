import { marked } from 'marked';
import { renderMarkdown } from '../../../src/report/markdown.js';
import { undecided } from '../../../src/report/undecided.js';
import { report, result, segment } from '../../support/reports.js';

test('the verdict is line one, regressions come first with their segments, and the unchanged are folded', () => {
  const unchanged = result({ name: 'Quote', verdict: 'unchanged', change: 0.001 });
  const results = [
    unchanged,
    result({ name: 'Cancel', verdict: 'improved', change: -0.5 }),
    result(),
    segment('Order', 80, 0.01),
    segment('Match', 88, 0.99),
  ];
  const text = renderMarkdown(report(results));
  expect(text.split('\n')[0]).toBe(
    '### ❌ Action needed. Order is 27% slower at p99, nearly all of it in Match (book.cpp:88)',
  );
  expect(text).toContain(
    '| 🔴 | Order | p99 | 812 ns | 1.03 µs | **+27%** | +22% to +31% | regressed |\n| | ↳ Match',
  );
  expect(text).toMatch(/regressed[^]*Cancel[^]*<details>[^]*Quote[^]*<\/details>/);
  expect(text).toContain(
    'base aaaaaaa (cached) · head bbbbbbb · EPYC, 8 CPUs · 24 pairs of runs in lockstep',
  );
});

test.each([
  ['the-gate-failed', report([result()])],
  ['the-gate-is-undecided', report([result({ verdict: 'inconclusive' })], { verdict: 'pass' })],
  [undefined, report([result({ verdict: 'unchanged' })], { verdict: 'pass' })],
])('the last line points to the help for %s', (problem, shown) => {
  expect(/`docs\/troubleshooting.md#(.*)`/.exec(renderMarkdown(shown))?.[1]).toBe(problem);
});

test('an undecided statistic is warned of, unless its transaction has failed anyway', () => {
  const open = (name) => result({ name, statistic: 'p50', verdict: 'inconclusive' });
  expect(undecided([result(), open('Order'), open('Quote')])).toEqual([expect.stringMatching(/^Quote p50/)]);
});

test('a segment links to its line', () => {
  const text = renderMarkdown(
    report([result(), segment('Order', 80, 0.4), segment('Match', 88, 0.6)], {
      repositoryUrl: 'https://host/a/b',
    }),
  );
  expect(text).toContain(
    `most of it in Match ([book.cpp:88](https://host/a/b/blob/${'b'.repeat(40)}/src/book.cpp#L88))`,
  );
});

test.each([
  'a|b',
  '<img src=x>',
  '**x** _y_ `z` ~~s~~',
  '[a](http://b) www.b.c',
  'a\\|b\n| c',
  '@team #1 :smile: $x$',
  'std::map<K, V>::at',
  '&amp;',
])('the name %j stays text', (name) => {
  const html = marked.parse(renderMarkdown(report([result({ name })], { warnings: [name] })), { gfm: true });
  const cells = Array.from(html.matchAll(/<td[^>]*>(.*)<\/td>/g), (match) => match[1]);
  const entities = { '&lt;': '<', '&gt;': '>', '&amp;': '&' };
  expect(cells).toHaveLength(8);
  expect(cells[1].replace(/&[^;]+;/g, (entity) => entities[entity]).replaceAll('\u200b', '')).toBe(
    name.replace('\n', '\ufffd'),
  );
  // The change, the next steps and the footer have markup of their own.
  expect(html.replace(/<p><strong>Next steps[^]*/, '').replace('<strong>+27%', '')).not.toMatch(
    /<(a|img|em|strong|code|del)\b|@team|#1|:smile:/,
  );
});

test('5,000 results fit in a comment, worst first, and it says what was cut', () => {
  const results = Array.from({ length: 5000 }, (_result, index) =>
    result({ name: `T${index}`.padEnd(300, 'x'), change: index / 100 }),
  );
  const text = renderMarkdown(report(results));
  expect(text.length).toBeLessThan(65_536);
  expect(text).toMatch(/^### ❌ Action needed. T4999x+ is [^]*4,\d\d\d more results in the JSON report/);
});

describe('the headline of a gate that passes', () => {
  const linesOf = (...results) =>
    renderMarkdown(report(results, { verdict: 'pass' }))
      .split('<details>')[0]
      .split('\n');
  const unchanged = result({ verdict: 'unchanged', change: 0.001 });
  const open = (fields) =>
    result({ verdict: 'inconclusive', change: 0.05, interval: [-0.02, 0.14], ...fields });

  test.each([
    [[unchanged], '✅ No action needed. No latency regression'],
    [
      [open()],
      '⚠️ Worth a look. Undecided: Order is inconclusive at p99, and a change of up to +14% could have been missed',
    ],
    [
      [open(), open({ name: 'Quote', doubt: { sentence: '', change: 1.1 } })],
      '⚠️ Worth a look. Undecided: Quote is inconclusive at p99, and a change of up to +110% could have been missed; 1 more is inconclusive too',
    ],
    [
      [open({ interval: null })],
      '⚠️ Worth a look. Undecided: Order is inconclusive at p99, and a change of any size could have been missed',
    ],
  ])('says no more than was shown (%#)', (results, headline) => {
    expect(linesOf(...results)[0]).toBe(`### ${headline}`);
  });

  test('names an ungated statistic that is slower, and its row is not folded', () => {
    const [headline, ...rest] = linesOf(unchanged, result({ statistic: 'p99.9', gated: false }));
    expect(headline).toBe(
      '### ⚠️ Worth a look. No gate failed, but Order is 27% slower at p99.9 (book.cpp:80), which is not gated',
    );
    expect(rest).toContainEqual(expect.stringMatching(/p99\.9.*regressed, not gated/));
  });
});
