// Tests the adapter for Go, on the oldest version in wide use and on the installed one.
import { availableParallelism } from 'node:os';
import { FEW_PAIRS } from '../support/programs.js';
import { expectAdapted, figureOf, gateSuite } from '../support/suites.js';

const OLDEST = { PATH: `/usr/lib/go-1.19/bin:${process.env.PATH}`, GOROOT: '' };
const named = (name) => `Benchmark${name}${availableParallelism() > 1 ? `-${availableParallelism()}` : ''}`;
const NAMES = ['Planted', 'SetUp', 'Sizes/size=64', 'Sizes/size=256', 'Parallel'].map(named);

test('Go 1.19 runs in slices, with its names, its allocations and its own metrics', async () => {
  const report = await gateSuite(
    'go',
    { build: 'go test -c -o app', run: './app -test.bench .' },
    { env: OLDEST },
  );
  expectAdapted(report, NAMES, named('SetUp'));
  const figures = ['allocs/op', 'B/op', 'hops/op'].map((metric) =>
    figureOf(report, named('Sizes/size=64'), metric),
  );
  expect(figures).toMatchObject([1, 64, 7].map((value) => ({ base: value, head: value })));
});

test('`go test` keeps its filter, runs B.Loop in slices, and gets a layout for each pair', async () => {
  const run = 'go test -run none -bench "Planted|Loop"';
  const report = await gateSuite('go', { run }, { measure: { ...FEW_PAIRS, layouts: 'auto' } });
  expectAdapted(report, [named('Planted'), named('Loop')], named('Loop'));
  expect(report.targets[0].layouts.count).toBeGreaterThan(3);
});

test('a count of iterations stays exact', async () => {
  const edit = (text) =>
    text.replace('func BenchmarkPlanted(b *testing.B) {', '$& if b.N != 1 && b.N != 3000 { b.FailNow() }');
  const target = { build: 'go test -c -o app', run: './app -test.bench Planted -test.benchtime 3000x' };
  expectAdapted(await gateSuite('go', target, { edit }), [named('Planted')]);
});
