// Tests real harnesses, each with one benchmark that head makes five times slower, and one that it leaves alone.
import { gate } from '../support/cli.js';
import { folderWith, repositoryWith, write } from '../support/files.js';
import { config } from '../support/programs.js';

const CPP_SPIN = `#include <chrono>
static void spin(int us) { auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(us); while (std::chrono::steady_clock::now() < end) {} }`;

const PROJECTS = {
  'Google Benchmark': (us) => ({
    target: {
      build: 'c++ -O1 b.cpp -lbenchmark -lbenchmark_main -pthread -o app',
      run: './app --benchmark_min_time=0.01 --benchmark_repetitions=5',
    },
    'b.cpp': `${CPP_SPIN}\n#include <benchmark/benchmark.h>
      static void slow(benchmark::State& state) { for (auto _ : state) spin(${us}); state.SetItemsProcessed(state.iterations()); }
      static void same(benchmark::State& state) { for (auto _ : state) spin(20); }
      BENCHMARK(slow); BENCHMARK(same);`,
  }),
  Criterion: (us, shared) => ({
    target: {
      build: `touch src/main.rs; cargo build -q --target-dir ${shared}; cp ${shared}/debug/app .`,
      run: './app --bench --warm-up-time 0.01 --measurement-time 0.05 --sample-size 10 --nresamples 1001 --noplot',
    },
    'Cargo.toml':
      '[package]\nname = "app"\nversion = "0.1.0"\nedition = "2021"\n[dependencies]\ncriterion = { version = "0.5", default-features = false }\n',
    'src/main.rs': `use std::time::*;
      fn spin(us: u64) { let end = Instant::now() + Duration::from_micros(us); while Instant::now() < end {} }
      fn all(c: &mut criterion::Criterion) {
        c.bench_function("slow, with a name too long to share its line", |b| b.iter(|| spin(${us})));
        c.bench_function("same", |b| b.iter(|| spin(20)));
      }
      criterion::criterion_group!(benches, all); criterion::criterion_main!(benches);`,
  }),
  Go: (us) => ({
    target: {
      build: 'go test -c -o app',
      run: './app -test.bench . -test.benchtime 100x -test.count 5 -test.benchmem',
    },
    'go.mod': 'module app\ngo 1.19\n',
    'a_test.go': `package app\nimport ("testing"; "time")
      func spin(b *testing.B, us time.Duration) { for i := 0; i < b.N; i++ { for start := time.Now(); time.Since(start) < us*time.Microsecond; {} } }
      func Benchmark_slow(b *testing.B) { spin(b, ${us}) }\nfunc Benchmark_same(b *testing.B) { spin(b, 20) }\n`,
  }),
  'pytest-benchmark': (us) => ({
    // The harness would spend most of each run on describing the machine and on finding the clock's precision.
    'conftest.py': `import pytest_benchmark.fixture
pytest_benchmark.fixture.compute_timer_precision = lambda timer: 1e-7
def pytest_benchmark_generate_machine_info(): return {}\n`,
    target: {
      run: '/usr/bin/python3 -m pytest -q -p no:cacheprovider --benchmark-max-time=0.02 --benchmark-json=out.json',
      output: 'out.json',
    },
    'test_a.py': `import time\ndef spin(us):\n  end = time.perf_counter() + us / 1e6\n  while time.perf_counter() < end: pass
def test_slow(benchmark): benchmark(spin, ${us})\ndef test_same(benchmark): benchmark(spin, 20)\n`,
  }),
  hyperfine: (us) => ({
    target: {
      run: "hyperfine -N --runs 3 --export-json out.json -n slow 'sh slow.sh' -n same 'sleep 0.02'",
      output: '*.json',
    },
    'slow.sh': `sleep ${us / 1000}`,
  }),
};

test.each(Object.keys(PROJECTS))(
  '%s is gated',
  async (harness) => {
    const shared = folderWith();
    const { target, ...files } = PROJECTS[harness](20, shared);
    const settings = {
      target: { build: undefined, artifacts: [], ...target },
      thresholds: { p50: '100%' },
      measure: { time: '90s' },
    };
    const repository = repositoryWith({ ...files, 'tailgate.yml': config(settings) });
    write(repository, { ...PROJECTS[harness](100, shared), target: '' });
    const { status, results, targets, stderr } = await gate(repository);
    const verdicts = results
      .filter(({ gated }) => gated)
      .map(({ name, verdict }) => [/slow|same/.exec(name)[0], verdict]);
    expect([status, targets[0].schedule, verdicts]).toEqual([
      1,
      { Go: 'slices', hyperfine: expect.any(String) }[harness] ?? 'turns',
      [
        ['slow', 'regressed'],
        ['same', 'unchanged'],
      ],
    ]);
    if (harness !== 'Go' && harness !== 'hyperfine') expect(stderr).toMatch(/Going on with only \S*same\n/);
  },
  600_000,
);

describe('Go, with its own time for each benchmark,', () => {
  const source = (body) => `package app\nimport ("testing"; "time")\nvar sum uint64\nvar _ = time.Sleep
    func work(steps int) { for i := 0; i < steps; i++ { sum = sum*6364136223846793005 + 1 } }
    func BenchmarkWork(b *testing.B) { b.SetBytes(1000); for i := 0; i < b.N; i++ { ${body} } }\n`;

  async function gateGo(head) {
    const target = { build: 'go test -c -o app', artifacts: [], run: './app -test.bench .' };
    const repository = repositoryWith({
      'go.mod': 'module app\ngo 1.19\n',
      'a_test.go': source('work(100000)'),
      'tailgate.yml': config({ target, thresholds: { p50: '30%' }, measure: { time: '40s' } }),
    });
    write(repository, { 'a_test.go': source(head) });
    const { results, targets } = await gate(repository);
    const [time, rate] = ['time', 'MB/s'].map((name) => results.find(({ metric }) => metric === name));
    return { schedule: targets[0].schedule, time, rate };
  }

  test('takes paced turns, and its figures are those of runs alone', async () => {
    const { schedule, time, rate } = await gateGo('work(300000)');
    expect([schedule, time.verdict]).toEqual(['turns', 'regressed']);
    expect(time.change).toBeGreaterThan(1.4);
    expect(rate.change).toBeLessThan(-0.5);
    // Go derives the rate from the time: 1,000 bytes in t ns are 1e6 / t MB/s.
    expect((time.base * rate.base) / 1e6).toBeCloseTo(1, 1);
  }, 300_000);

  test.each([
    ['head sleeps', 'work(100000); time.Sleep(5*time.Millisecond)', 5e6],
    ['it reports a figure of its own', 'work(300000); b.ReportMetric(1, "worst-ns")', 0],
  ])(
    'runs in plain slices if %s',
    async (_case, head, addedNs) => {
      const { schedule, time } = await gateGo(head);
      expect([schedule, time.verdict]).toEqual(['slices', 'regressed']);
      expect(time.head - time.base).toBeGreaterThan(addedNs / 2);
    },
    300_000,
  );
});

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
      measure: { explain: '3s', layouts: 1 },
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
