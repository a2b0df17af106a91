import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { cargoWrapper } from '../../../src/adapters/cargo.js';
import { neededFor, suiteOf } from '../../../src/adapters/names.js';
import { reportedResults } from '../../../src/adapters/reports.js';
import { targetOf } from '../../../src/harness/profile.js';
import { gate } from '../../support/cli.js';
import { expectSchedule } from '../../support/changes.js';
import { PROJECT, folderWith, repositoryWith, sh, write } from '../../support/files.js';
import { FEW_PAIRS, config } from '../../support/programs.js';

const heardOf = (names) => ({ benchmarks: names.map((name) => ({ name, reports: [] })), hasOverlap: false });
const suiteFrom = (format, announced, printed) => {
  const rows = printed.map((name) => ({ name, figures: [{ unit: 'ns', values: [1] }] }));
  return suiteOf(heardOf(announced), targetOf('app', format, rows));
};

test.each([
  ['go', ['BenchmarkA/depth-8', 'BenchmarkB'], ['BenchmarkA/depth-8-4', 'BenchmarkB-4']],
  ['pytest-benchmark', ['t.py::Book::test_a[1]', 't.py::test_b'], ['test_a[1]', 'test_b']],
  ['divan', ['suite::sizes::1', 'suite::sizes::11'], ['sizes::1', 'sizes::11']],
  ['vitest', ['sort', 'merge sort'], ['lists > sort', 'lists > merge sort']],
])('%s: an announced benchmark is needed only for its own result', (format, announced, printed) => {
  const suite = suiteFrom(format, announced, printed);
  expect(suite.undriven).toEqual([]);
  expect(printed.map((name) => announced.filter(neededFor(suite, [name])))).toEqual(
    announced.map((name) => [name]),
  );
});

test('a script that prints names of its own is driven, and none of its benchmarks is skipped', () => {
  const suite = suiteFrom('custom', ['a', 'b'], ['First', 'Second']);
  expect([suite.undriven, ['a', 'b'].filter(neededFor(suite, ['First']))]).toEqual([[], ['a', 'b']]);
});

test("a benchmark's batches are summed, so each iteration counts alike", () => {
  const reports = [
    [1, 1000],
    [999, 10],
  ].map(([weight, ns]) => ({
    harness: 'google-benchmark',
    weight,
    text: JSON.stringify({ benchmarks: [{ name: 'a', real_time: ns, cpu_time: ns }] }),
  }));
  const { rows } = reportedResults({ benchmarks: [{ name: 'a', reports }], undriven: [] }, 'test');
  expect(rows).toMatchObject([
    { name: 'a', figures: [{ values: [expect.closeTo(10.99)] }, { metric: 'cpu-time' }] },
  ]);
});

test("Cargo is made to compile a harness again only if it lacks the adapter, and the user's wrapper is kept", () => {
  const root = folderWith({
    'Cargo.toml': '[dev-dependencies]\ncriterion = "0.5"\n',
    '.cargo/config.toml': '[build]\nrustc-wrapper = "sccache"\n',
    'target/release/deps/criterion-1.d': '/registry/criterion/src/lib.rs',
    'target/release/deps/criterion-2.d': '/adapters/rust/criterion-9/src/lib.rs',
    ...Object.fromEntries(
      ['criterion-1', 'criterion-2', 'serde-1'].map((name) => [`target/release/deps/lib${name}.rlib`, '']),
    ),
  });
  const add = cargoWrapper('/adapters', { workspace: { root }, cwd: root, env: {} }, ['Cargo.toml']);
  const left = ['criterion-1', 'criterion-2', 'serde-1'].filter((name) =>
    existsSync(`${root}/target/release/deps/lib${name}.rlib`),
  );
  expect(left).toEqual(['criterion-2', 'serde-1']);
  expect(add({})).toEqual({ RUSTC_WRAPPER: '/adapters/rust/wrapper.sh', TAILGATE_RUSTC_WRAPPER: 'sccache' });
});

test('a Google Benchmark that is linked statically is driven', async () => {
  // This stand-in has the functions and the flags that the adapter uses.
  const source = (ns) => String.raw`#include <cstdio>
    #include <cstring>
    namespace benchmark {
    struct BenchmarkReporter;
    bool lists; char out[100] = "/dev/stdout";
    void Initialize(int*, char** words) {
      if (strstr(words[1], "list_tests")) lists = strstr(words[1], "true");
      sscanf(words[1], "--benchmark_out=%99s", out);
    }
    size_t RunSpecifiedBenchmarks(BenchmarkReporter*) {
      if (lists) return puts("sort");
      FILE* file = *out == '/' && out[1] == 'p' ? fopen(out, "w") : stdout;
      fprintf(file, "{\"benchmarks\": [{\"name\": \"sort\", \"iterations\": 1000, \"real_time\": ${ns}, \"time_unit\": \"us\"}]}\n");
      return file == stdout || !fclose(file);
    }
    size_t RunSpecifiedBenchmarks() { return RunSpecifiedBenchmarks(nullptr); }
    }
    int main() { benchmark::RunSpecifiedBenchmarks(); }`;
  const repository = repositoryWith({
    'a.cpp': source(10),
    'tailgate.yml': config({ target: { build: 'c++ a.cpp -o app' }, measure: FEW_PAIRS }),
  });
  write(repository, { 'a.cpp': source(30) });
  const report = await gate(repository);
  expectSchedule(report, 'slices', null);
  expect(report.results[0]).toMatchObject({ name: 'sort', verdict: 'regressed', decidedBy: 'interleaved' });
});

test('an adapter waits on the CPU that the sides share, and then has its own CPUs back', async () => {
  const folder = folderWith();
  sh(folder, `cc -shared -fPIC "${PROJECT}/native/adapters/node/reply.c" -o reply.node`);
  const cpusIn = (status) => /Cpus_allowed_list:\s*(.*)/.exec(status)[1];
  const own = cpusIn(readFileSync('/proc/self/status', 'utf8'));
  const shared = /\d+$/.exec(own)[0];
  const script = `require('./reply.node')(0).slice(0, 5) + fs.readFileSync('/proc/self/status')`;
  const child = spawn(process.execPath, ['-p', script], { cwd: folder, env: { TAILGATE_CPU: shared } });
  while (cpusIn(readFileSync(`/proc/${child.pid}/status`, 'utf8')) !== shared) await setTimeout(10);
  child.stdin.end('1 2 3');
  const printed = String(await once(child.stdout, 'data'));
  expect([printed.slice(0, 5), cpusIn(printed)]).toEqual(['1 2 3', own]);
});
