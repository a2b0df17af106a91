// Tests that sampling under a real harness names the function that got slower.
import { gate } from '../support/cli.js';
import { repositoryWith, write } from '../support/files.js';
import { FEW_PAIRS, config } from '../support/programs.js';

describe('the function that a benchmark gained is named, and not that of another benchmark or of the harness,', () => {
  const HARNESSES = {
    'Google Benchmark': (more) => ({
      target: {
        build: 'c++ -O2 -g b.cpp -lbenchmark -lbenchmark_main -pthread -o app',
        run: './app --benchmark_min_time=0.02',
      },
      'b.cpp': `#include <benchmark/benchmark.h>
        #define WORK(name) static void name(long rounds) { for (long k = 0; k < rounds; k++) asm volatile(""); }
        WORK(usual)\nWORK(rehash)\nWORK(other)
        static void slow(benchmark::State& state) { for (auto _ : state) usual(2000), rehash(${more}); }
        static void same(benchmark::State& state) { for (auto _ : state) other(2000); }
        BENCHMARK(slow); BENCHMARK(same);`,
    }),
    // `go test` links a program for each run, strips it, and deletes it.
    'go test': (more, directive = '') => ({
      target: { build: undefined, run: 'go test -bench . -benchtime 2000x', format: 'go' },
      'go.mod': 'module app\ngo 1.19\n',
      'a_test.go': `package app\nimport "testing"\nvar sum uint64
        func usual(n int) { for i := 0; i < n; i++ { sum = sum*3 + 1 } }${directive}
        func rehash(n int) { for i := 0; i < n; i++ { sum = sum*5 + 1 } }
        func Benchmark_slow(b *testing.B) { for i := 0; i < b.N; i++ { usual(2000); rehash(${more}) } }\n`,
    }),
    'go test, with no inlining': (more) => HARNESSES['go test'](more, '\n//go:noinline'),
  };

  test.each([
    ['Google Benchmark', { name: 'rehash', file: 'b.cpp', line: 4 }, /slow;rehash$/],
    // Go saves no frame pointer in a function that calls nothing. That is the benchmark in one case, and `rehash` in the next.
    ['go test', { name: 'app.rehash', file: 'a_test.go', line: 5 }, /^app\.Benchmark_slow;app\.rehash$/],
    [
      'go test, with no inlining',
      { name: 'app.rehash', file: 'a_test.go', line: 6 },
      /^app\.Benchmark_slow;app\.rehash$/,
    ],
  ])('under %s', async (harness, expected, callers) => {
    const { target, ...files } = HARNESSES[harness](0);
    const settings = {
      target: { artifacts: [], ...target },
      thresholds: { '*slow*': { p50: '100%' }, p50: 'off', p99: 'off' },
      measure: { ...FEW_PAIRS, explain: '3s' },
    };
    const repository = repositoryWith({ ...files, 'tailgate.yml': config(settings) });
    write(repository, { ...HARNESSES[harness](20_000), target: '' });
    const { results, details } = await gate(repository);
    const { base, head, functions } = results.find(({ gated }) => gated);
    expect(functions[0]).toMatchObject(expected);
    const [busiest] = details[0].flames[0].stacks.toSorted((a, b) => b.head - a.head);
    expect(busiest.frames.join(';')).toMatch(callers);
    expect(functions[0].head / (head - base)).toBeGreaterThan(0.7);
    expect(functions.map(({ name }) => name).join()).not.toMatch(/other|link/);
  });
});
