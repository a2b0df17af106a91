// Tests the gate on slowdowns that a robust statistic would hide, planted in real processes.
import { renderMarkdown } from '../../src/report/markdown.js';
import { gateChange } from '../support/changes.js';
import { resultOf } from '../support/cli.js';
import { folderWith } from '../support/files.js';
import { FEW_PAIRS, countingRuns, program } from '../support/programs.js';

/** Returns a program whose orders take `ns`, a C expression that may use `run` and the order's number `i`. */
const ordersOf = (ns, { count = 2000, inside = '' } = {}) =>
  program(`${countingRuns(`${folderWith()}/runs`)}
    long last = now();
    REPEAT(${count}) { TG_TXN_SCOPE(Order); spin(${ns}); ${inside} }`);

async function gateShape(head, settings = {}, base = ordersOf(3000)) {
  const report = await gateChange(base, head, { measure: { time: '90s' }, ...settings });
  const [headline, ...rest] = renderMarkdown(report).split('<details>')[0].split('\n');
  return { ...report, headline, unfolded: rest.join('\n') };
}

test.each([
  ['one run in five is three times as slow', 'run % 5 == 0 ? 9000 : 3000'],
  ['the usual run is faster, and one in five is far slower', 'run % 5 == 0 ? 9000 : 1500'],
])('the gate fails, and says how often, when %s', async (_shape, ns) => {
  const report = await gateShape(ordersOf(ns));
  const { verdict, change, slowRuns } = resultOf(report, 'Order');
  expect([report.status, verdict, change > 1]).toEqual([1, 'regressed', true]);
  expect(slowRuns.share).toBeCloseTo(0.2, 0.8);
  expect(report.headline).toMatch(/❌ Action needed. In \d\d% of runs, Order is [\d,]+% slower at p50/);
});

test('the gate fails when only the tail of one run in five is slower', async () => {
  const head = ordersOf('run % 5 == 0 && i % 20 == 0 ? 500000 : 3000');
  const report = await gateShape(head, { thresholds: { p99: '1000%' } });
  expect(resultOf(report, 'Order', 'p99')).toMatchObject({ verdict: 'regressed', slowRuns: {} });
});

test('the gate fails when runs get slow only after the first dozen', async () => {
  expect((await gateShape(ordersOf('run > 14 ? 9000 : 3000'))).status).toBe(1);
});

test("a stall on a timer fails a gate on the mean, although it runs out in the other side's turn", async () => {
  const inside = 'if (now() - last > 270000) { spin(60000); last = now(); }';
  const [base, head] = ['if (now() < last) abort();', inside].map((each) =>
    ordersOf(3000, { count: 5000, inside: each }),
  );
  const report = await gateShape(head, { thresholds: { mean: '8%' } }, base);
  expect([report.status, resultOf(report, 'Order', 'mean').verdict]).toEqual([1, 'regressed']);
});

// A percentile is gated here, because outside load moves a mean as far as this slowdown does.
test.each(['alternate', 'lockstep'])(
  'a slowdown early in the run fails under %s, and is named so',
  async (schedule) => {
    const settings = { thresholds: { p95: '100%' }, measure: { schedule, time: '20s' } };
    const report = await gateShape(ordersOf('i < 150 ? 60000 : 3000'), settings);
    expect(report.headline).toMatch(/❌ Action needed. Order is [\d,]+% slower at p95, early in the run/);
  },
);

test('measure.warm-up leaves the start of a run out', async () => {
  const settings = { thresholds: { p95: '300%' }, measure: { 'warm-up': '10%', ...FEW_PAIRS } };
  const report = await gateShape(ordersOf('i < 150 ? 60000 : 3000'), settings);
  expect([report.status, resultOf(report, 'Order', 'p95').head < 30000]).toEqual([0, true]);
});

test('a stall that only lockstep causes is not held against head', async () => {
  // Each turn of the other side is a wait, after which head stalls for many transactions. Alone, it seldom waits.
  const inside =
    'static int slow; if (now() - last > 100000 && i > 0) slow = 40; if (slow-- > 0) spin(9000); last = now();';
  const report = await gateShape(ordersOf(3000, { inside }), {
    measure: { schedule: 'lockstep', time: '5s' },
    thresholds: { p90: '50%' },
  });
  expect([report.status, resultOf(report, 'Order', 'p90').decidedBy]).toEqual([0, 'plain']);
});

test.each([
  [
    'one order in 400 stalls',
    'i % 400 == 0 ? 2000000 : 3000',
    /at p99\.9|in its (max|stddev|mean)/,
    /\| p99\.9 \|/,
  ],
  [
    'a fifth of the orders are slower',
    'i % 5 == 0 ? 30000 : 3000',
    /at p9|in its (mean|stddev)/,
    /\| p90 \|/,
  ],
])(
  'a gate on p50 passes, and its headline names what got slower, when %s',
  async (_shape, ns, where, row) => {
    const report = await gateShape(ordersOf(ns));
    expect(report.status).toBe(0);
    expect(report.headline).toMatch(
      /⚠️ Worth a look. No gate failed, but Order (is [\d,]+% slower|does).*which is not gated/,
    );
    expect(report.headline).toMatch(where);
    expect(report.unfolded).toMatch(row);
  },
);
