// Tests the adapter for Google Benchmark, on Debian's version and on conda-forge's newest.
import { CONDA, expectAdapted, figureOf, gateSuite } from '../support/suites.js';

test.each([
  ["Debian's", '', { run: './app' }],
  [
    'the newest',
    `-I${CONDA}/include -L${CONDA}/lib -Wl,-rpath,${CONDA}/lib`,
    { run: './app --benchmark_out=out.json', output: 'out.json' },
  ],
])('%s version runs in slices, with its names and its counters', async (_version, flags, target) => {
  const build = `c++ -O1 -w suite.cpp ${flags} -lbenchmark -pthread -o app`;
  const report = await gateSuite('google', { build, ...target });
  expectAdapted(
    report,
    ['planted', 'set_up', 'sizes/100', 'sizes/200', 'threads/real_time/threads:2'],
    'set_up',
  );
  expect(figureOf(report, 'sizes/100', 'hops')).toMatchObject({ base: 7, head: expect.closeTo(7) });
});
