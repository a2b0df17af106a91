import { parse as parseCsv } from 'csv-parse/sync';
import { expectRefusal, recorded, tailgate } from '../../support/cli.js';
import { exchange } from '../../support/explored.js';
import { project } from '../../support/programs.js';

let folder;
beforeAll(async () => ({ folder } = await recorded(project(exchange(), { counters: ['page-faults'] }))));

const run = (command, words, env) => tailgate(folder, [command, 'profile.json', ...words], env);
const json = async (command, ...words) =>
  JSON.parse((await run(command, [...words, '--format', 'json'])).stdout);

test('txns finds every planted stall, in the order that is asked for', async () => {
  const stalls = await json(
    'txns',
    '--where',
    'duration > 20ms and route has Fill and not warm-up',
    '--sort',
    'position',
  );
  const positions = stalls.map(({ position }) => position);
  expect(positions).toEqual(positions.toSorted((a, b) => a - b));
  // There are 40 stalls, but 4 of them fall in the warm-up, which is the first tenth.
  expect(positions.filter((position) => position % 500 === 499).length).toBeGreaterThanOrEqual(36);
  expect(stalls.every(({ position, hits }) => hits.at(-2).data === String(position % 10_000))).toBe(true);

  const byRoute = await json('txns', '--where', 'name = Order', '--by', 'route', '--limit', '2');
  expect(byRoute.map(({ route }) => route.join()).sort()).toEqual([
    'Match',
    'Match',
    'Match,Fill',
    'Match,Fill',
  ]);
});

test('stats follow the filter and the groups, and say when they are estimates', async () => {
  const routes = (await json('stats', '--by', 'route')).map(({ route, count, sample }) => [
    route.join(),
    count,
    sample,
  ]);
  expect(routes).toEqual([
    ['Match', 18_000, undefined],
    ['Match,Fill', 2000, undefined],
  ]);

  const [filled] = await json('stats', '--where', 'route has Fill');
  // About 90 sampled transactions take this route, so the estimated count has a standard error of 11%.
  expect(Math.abs(filled.count / 2000 - 1)).toBeLessThan(0.55);
  expect([filled.p50 > 23_000, filled.p50 < 1e6, filled.sample > 50]).toEqual([true, true, true]);

  const threads = await json('stats', '--where', 'name = Order', '--by', 'thread');
  expect(threads.map(({ thread }) => thread)).toEqual([0, 1]);
  expect(Math.abs(threads[0].count + threads[1].count - 20_000)).toBeLessThanOrEqual(1);
  expect((await json('stats', '--sort', 'p50', '--limit', '1'))[0].segment).toBe('Fill');
  expect((await run('stats', ['--where', 'thread = 0'])).stdout).toMatch(/estimates.* p50 may be/);
});

test('one transaction is drawn beside the typical one, with its counters if it has any', async () => {
  const [{ id }] = await json('txns', '--where', 'data.Fill = 9999');
  expect((await run('txns', ['--id', String(id)])).stdout).toMatch(
    /\n {2}Match → Fill .*\n {4}Lookup \(scope\) .*\n {6}Hash \(scope\) .*\n {2}Fill → end \[9999\] +[\d.]+ ms +[\d.]+ µs +█+\n/,
  );
  const [counted] = await json('txns', '--sort', 'counter.page-faults');
  expect((await run('txns', ['--id', String(counted.id)])).stdout).toMatch(/Typical +page-faults/);
  expectRefusal(await run('txns', ['--id', '999999']), 'no transaction with the id');
  expectRefusal(await run('stats', ['--where', 'duration > 5']), 'a time with its unit');
});

test.each([60, 80])('tables fit %d columns, and stats draws a histogram', async (columns) => {
  const outputs = await Promise.all(
    [['stats'], ['txns'], ['txns', '--id', '1']].map(([command, ...words]) =>
      run(command, words, { COLUMNS: columns }),
    ),
  );
  for (const { stdout } of outputs)
    expect(Math.max(...stdout.split('\n').map((line) => line.length))).toBeLessThanOrEqual(columns);
  expect(outputs[0].stdout).toMatch(/p50 .* p99 [^]*\nOrder .*█/);
});

test('transactions export as CSV, and as a trace whose slices nest', async () => {
  const all = await json('txns');
  const rows = parseCsv((await run('txns', ['--format', 'csv'])).stdout, { columns: true });
  expect(rows.map(({ duration }) => Number(duration))).toEqual(all.map(({ duration }) => duration));

  const slices = JSON.parse((await run('txns', ['--format', 'trace'])).stdout).traceEvents.filter(
    ({ ph }) => ph === 'X',
  );
  expect(slices.filter(({ args }) => args.id)).toHaveLength(all.length);
  const open = {};
  for (const { tid, ts, dur } of slices) {
    const [from, to] = [Math.round(1000 * ts), Math.round(1000 * (ts + dur))];
    open[tid] = (open[tid] ?? []).filter((end) => end > from);
    expect(to).toBeLessThanOrEqual(Math.min(...open[tid]));
    open[tid].push(to);
  }
});
