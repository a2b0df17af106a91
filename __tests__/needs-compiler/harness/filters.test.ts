import { filterCommand } from '../../../src/harness/filters.js';

test.each([
  ['go', 'go test -bench=. ./...', ['BenchmarkA-8'], `go test -bench '^(BenchmarkA-8|BenchmarkA)$' ./...`],
  [
    'go',
    `./a.test -test.bench 'A|B' -test.benchmem | tee log`,
    ['BenchmarkA/n=1.5-2'],
    String.raw`./a.test -test.bench '^(BenchmarkA)$/^(n=1\.5-2|n=1\.5)$' -test.benchmem | tee log`,
  ],
  ['go', 'make bench', ['BenchmarkA'], undefined],
  [
    'google-benchmark',
    './b --benchmark_filter="a b" -v',
    ['a<int>/8', 'b'],
    `./b --benchmark_filter='^(a<int>/8|b)$' -v`,
  ],
  ['criterion', 'cargo bench', ['fib (20)'], String.raw`cargo bench -- '^(fib \(20\))$'`],
  [
    'criterion',
    'cargo bench -- --noplot 2>&1 | tee log',
    ['a'],
    `cargo bench -- --noplot '^(a)$' 2>&1 | tee log`,
  ],
  ['criterion', './b --bench\n', ["it's; $(x)"], String.raw`./b --bench '^(it'\''s; \$\(x\))$'` + '\n'],
  ['criterion', 'cd b && cargo bench', ['a'], undefined],
  ['libtest', 'cargo +nightly bench', ['a::b', 'c'], 'cargo +nightly bench -- a::b c'],
  ['benchmark.js', 'node suite.js', ['a'], undefined],
])('%s: %s', (format, run, names, expected) => {
  expect(filterCommand(format, run, names)?.run).toBe(expected);
});
