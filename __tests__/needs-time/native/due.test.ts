// Tests transactions that count from when they were due, and programs that fall behind a timetable.
import { expectRefusal, gate, recorded, resultOf, tailgate } from '../../support/cli.js';
import { folderWith, repositoryWith, write } from '../../support/files.js';
import { FEW_PAIRS, program, project } from '../../support/programs.js';

const WAITING = 'waiting to start';
const [PLAIN, DATED] = ['TG_TXN_BEGIN(Order)', 'TG_TXN_BEGIN_AT(Order, due)'];

/** Returns a program with an order every 100 µs. Two of them stall for `stallNs`, and those behind them queue. */
const paced = (begin, stallNs = 2000) =>
  program(`const long start = now();
    REPEAT(2000) {
      const long due = start + i * 100000;
      while (now() < due) {}
      ${begin}; spin(i % 1000 == 100 ? ${stallNs} : 2000); TG_TXN_END(Order);
    }`);

test.each([
  ['alone', '', 'TG_TXN_END(Order);'],
  ['inside a scope that never ends', 'TG_SCOPE(Loop);', 'TG_TXN_END(Order);'],
  ['that is suspended', '', 'TG_TXN_RESUME(Worker, TG_TXN_SUSPEND(Queued)); TG_TXN_END(Order);'],
])(
  'the wait of a transaction %s is its first segment, however long the program idles',
  async (_how, outer, end) => {
    const source = program(`${outer}
    REPEAT(300) {
      usleep(i % 100 == 10 ? 300000 : 100);
      TG_TXN_BEGIN_AT(Order, now() - 50000); spin(10000); ${end}
    }`);
    const { row, rows, profile } = await recorded(project(source));
    const wait = row('Order', WAITING);
    expect(rows.find(({ name, segment }) => name === 'Order' && segment !== null).segment).toBe(WAITING);
    expect([wait.count, wait.min > 49_500, wait.p50 < 51_000]).toEqual([300, true, true]);
    expect(Math.abs(row('Order').p50 - wait.p50 - 10_000)).toBeLessThan(2000);
    const [sample] = profile.series.find(({ samples }) => samples?.uniform[0]?.waitNs).samples.uniform;
    expect([sample.hits[0].atNs, sample.hits.at(-1).atNs]).toEqual([sample.waitNs, sample.durationNs]);
  },
);

test('the backlog that preparing a buffer causes is not charged to the transactions', async () => {
  const source = program(
    'const long due = now(); REPEAT(20) { TG_TXN_BEGIN_AT(Order, due); TG_TXN_END(Order); }',
  );
  const { profile } = await recorded(project(source), { runs: 9 });
  // A buffer takes over a millisecond to prepare. The least disturbed run shows that none of it is left.
  expect(Math.min(...profile.series[0].readings.map(({ values }) => values.max))).toBeLessThan(300_000);
});

test('a transaction that begins early has waited for no time', async () => {
  const { row } = await recorded(
    project(program('REPEAT(99) { TG_TXN_BEGIN_AT(Order, now() + 500000000); TG_TXN_END(Order); }')),
  );
  expect(row('Order', WAITING).max).toBe(0);
});

test('a time on another clock is refused', async () => {
  const folder = folderWith(
    project(program('TG_TXN_BEGIN_AT(Order, time(0) * 1000000000L); TG_TXN_END(Order);')),
  );
  expectRefusal(
    await tailgate(folder, ['record', '--out', '-']),
    /Order says that it was due .* after it began.*CLOCK_MONOTONIC/,
  );
});

async function gateOf(base, head, thresholds) {
  const folder = repositoryWith(project(base, { thresholds, measure: FEW_PAIRS }));
  write(folder, { 'app.c': head });
  const report = await gate(folder);
  write(folder, { 'report.json': JSON.stringify(report) });
  const { stdout } = await tailgate(folder, ['report', 'report.json', '--format', 'markdown']);
  return { report, headline: stdout.split('\n')[0] };
}

test('a stall that makes orders queue fails at p99, nearly all of it waiting to start', async () => {
  const { report, headline } = await gateOf(paced(DATED), paced(DATED, 200e6), { p99: '100%' });
  expect([report.status, report.targets[0].schedule]).toEqual([1, 'alternate']);
  expect(headline).toMatch(
    /❌ Action needed. Order is .* slower at p99, nearly all of it waiting to start \(app\.c:\d+\)/,
  );
});

test('with the plain begin probe that stall gets no green tick, and a pointer to the other probe', async () => {
  const { report, headline } = await gateOf(paced(PLAIN), paced(PLAIN, 70e6), { p50: '100%' });
  expect(report.status).toBe(0);
  expect(headline).toMatch(/⚠️ .*head falls behind its timetable.*TG.?_TXN.?_BEGIN.?_AT/);
});

test('a change that only adopts the probe is compared without the wait', async () => {
  const source = (begin) =>
    program(`REPEAT(500) { const long due = now() - 100000; ${begin}; spin(5000); TG_TXN_END(Order); }`);
  const { report } = await gateOf(source(PLAIN), source(DATED), { p50: '100%' });
  expect([
    report.status,
    resultOf(report, 'Order').head < 10_000,
    resultOf(report, 'Order', 'p50', WAITING).verdict,
  ]).toEqual([0, true, 'new']);
});

test('p99.99 is given from 100,000 transactions on, and is inconclusive with fewer', async () => {
  const source = (count) =>
    program(
      `REPEAT(${count}) { TG_TXN_BEGIN(Order); if (i % 5000 == 0) spin(20000000); TG_TXN_END(Order); }`,
    );
  const [many, few] = [await recorded(project(source(100_000))), await recorded(project(source(9000)))];
  expect([
    many.row('Order')['p99.99'] > 19e6,
    many.row('Order')['p99.9'] < 10e6,
    'p99.99' in few.row('Order'),
  ]).toEqual([true, true, false]);
  const { report } = await gateOf(source(10), `${source(10)}\n`, { 'p99.99': '10%' });
  expect(report.warnings.join()).toContain(
    'Order p99.99 is inconclusive: it takes 100,000 transactions in one run',
  );
});
