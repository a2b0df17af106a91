// Tests that `init --yes` on a fresh project writes a config that catches a slowdown, with no edits.
import { gate, tailgate } from '../support/cli.js';
import { NATIVE, commit, folderWith, git, read, repositoryWith, sh, write } from '../support/files.js';
import { BRIEF, PRELUDE } from '../support/programs.js';

/** Runs `init` on a project and gates a slowdown of it. `file` must contain 20000, the ns that its work spins for. */
async function slowed(files, file, prepare = '') {
  const repository = repositoryWith({ '.gitignore': '/engine\n*.[ao]\n', ...files });
  if (prepare)
    sh(
      repository,
      `${prepare} && git add --all && git -c user.name=T -c user.email=t@example.com commit -qm Lock`,
    );
  const { status, stderr } = await tailgate(repository, ['init', '--yes', '--action', 'org/tailgate@v1']);
  expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
  commit(repository);
  write(repository, { [file]: read(repository, file).replace('20000', '100000') });
  const report = await gate(repository, { ...BRIEF, TAILGATE_MEASURE_TIME: '20s' });
  expect(report.status).toBe(1);
  expect(git(repository, 'status', '--porcelain')).toMatch(/^ ?M \S+\s*$/);
  const regressed = report.results.filter(
    ({ gated, verdict, change }) => gated && verdict === 'regressed' && change > 0.5,
  );
  return { ...report, caught: [...new Set(regressed.map(({ target, name }) => `${target}: ${name}`))] };
}

const PLAIN = PRELUDE.replace('#include <tailgate.h>', '');
const C = {
  'src/work.c': `${PRELUDE}void work(void) { TG_TXN_SCOPE(Order); spin(20000); }`,
  'src/main.c': 'void work(void);\nint main(void) { for (int i = 0; i < 1000; i++) work(); }',
  'src/test.c': 'void work(void);\nint main(void) { work(); }',
  'src/tool.c': 'int main(void) {}',
};
const cmake = (lines) => `cmake_minimum_required(VERSION 3.16)\nproject(P C CXX)\n${lines}`;
const PROGRAMS = `add_executable(engine src/main.c)\nadd_executable(unit_tests src/test.c)\nadd_executable(tool src/tool.c)
target_link_libraries(engine work)\ntarget_link_libraries(unit_tests work)\n`;

test.each([
  [
    'CMake, with probes that it does not link yet',
    { 'CMakeLists.txt': cmake(`add_library(work SHARED src/work.c)\n${PROGRAMS}`) },
    'engine: Order',
  ],
  [
    'CMake, with find_package',
    {
      'CMakeLists.txt': cmake(
        `find_package(Tailgate REQUIRED)\nadd_library(work src/work.c)\ntarget_link_libraries(work tailgate::tailgate)\n${PROGRAMS}`,
      ),
    },
    'engine: Order',
  ],
  [
    'CMake, with Google Benchmark',
    {
      'CMakeLists.txt': cmake(
        'find_package(benchmark REQUIRED)\nadd_executable(speed src/work.c src/b.cpp)\ntarget_link_libraries(speed benchmark::benchmark_main)',
      ),
      'src/work.c': `${PLAIN}void work(void) { spin(20000); }`,
      'src/b.cpp':
        '#include <benchmark/benchmark.h>\nextern "C" void work();\nstatic void Work(benchmark::State& s) { for (auto _ : s) work(); }\nBENCHMARK(Work);',
    },
    'speed: Work',
  ],
  [
    'Make, with flags of its own',
    {
      Makefile:
        'CC = gcc\nCFLAGS = -O2\nall: tool engine\ntool: src/tool.c\n\t$(CC) $^ -o $@\nlibwork.a: src/work.o\n\tar rcs $@ $^\nengine: src/main.o libwork.a\n\t$(CC) -o $@ $< -L. -lwork\n',
    },
    'engine: Order',
  ],
  [
    'Make, with no probe',
    {
      Makefile: 'engine: src/main.c src/work.c\n\t$(CC) -O2 $^ -o $@\n',
      'src/work.c': `${PLAIN}void work(void) { spin(20000); }`,
    },
    'engine: engine',
  ],
])('%s', async (_case, files, caught) => {
  const report = await slowed({ ...C, ...files }, 'src/work.c');
  expect([report.caught, report.targets.length]).toEqual([[caught], 1]);
});

test("a Cargo workspace, in which Cargo's graph skips the member that does not use the change", async () => {
  const member = (name, dependency) =>
    `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n[dependencies]\n${dependency}\n`;
  const crate = `tailgate = { path = "${NATIVE}/rust" }`;
  const work = (ns) =>
    `let _txn = tailgate::txn!("Order"); let start = std::time::Instant::now(); while start.elapsed().as_nanos() < ${ns} {}`;
  const files = {
    'Cargo.toml': '[workspace]\nmembers = ["crates/*"]\nresolver = "2"\n',
    '.gitignore': 'target\n',
    'crates/book/Cargo.toml': member('book', crate),
    'crates/book/src/lib.rs': `pub fn work() { ${work(20000)} }`,
    'crates/engine/Cargo.toml': member('engine', 'book = { path = "../book" }'),
    'crates/engine/src/main.rs': 'fn main() { for _ in 0..1000 { book::work() } }',
    'crates/feed/Cargo.toml': member('feed', crate),
    'crates/feed/src/main.rs': `fn main() { for _ in 0..1000 { ${work(500)} } }`,
  };
  const report = await slowed(files, 'crates/book/src/lib.rs', 'cargo generate-lockfile');
  expect([report.caught, report.skipped]).toEqual([['engine: Order'], ['feed']]);
}, 400_000);

test('the Rust template builds against the copy of the action', async () => {
  const folder = folderWith();
  git(folder, 'init');
  await tailgate(folder, ['init', '--yes', '--template', 'rust']);
  expect((await tailgate(folder, ['probes'])).stdout).toMatch(/Request[^]*Sort/);
}, 400_000);

test('a Go module', async () => {
  const files = {
    'go.mod': 'module example.test/m\n\ngo 1.18\n',
    'codec/codec.go':
      'package codec\nimport "time"\nfunc Work() { for s := time.Now(); time.Since(s) < 20000; {} }\n',
    'codec/codec_test.go':
      'package codec\nimport "testing"\nfunc BenchmarkWork(b *testing.B) { for i := 0; i < b.N; i++ { Work() } }\n',
  };
  expect((await slowed(files, 'codec/codec.go')).caught).toEqual([
    expect.stringMatching(/^codec: BenchmarkWork/),
  ]);
}, 400_000);

test('a change of flags alone is built, or else is warned of', async () => {
  const Makefile = 'engine: main.c\n\t$(CC) -DNS=20000 $^ -o $@\n';
  const source = `${PRELUDE}int main(void) { REPEAT(1000) { TG_TXN_SCOPE(Order); spin(NS); } }`;
  const repository = repositoryWith({ Makefile, 'main.c': source, '.gitignore': 'engine\n' });
  await tailgate(repository, ['init', '--yes', '--action', 'org/tailgate@v1']);
  commit(repository);
  await tailgate(repository, ['probes']);
  const written = read(repository, 'tailgate.yml');
  write(repository, {
    Makefile: Makefile.replace('20000', '100000'),
    'tailgate.yml': written.replace(' -B', ''),
  });
  expect((await gate(repository, { ...BRIEF, TAILGATE_MEASURE_TIME: '1s' })).warnings).toContainEqual(
    expect.stringMatching(/left engine untouched, although Makefile/),
  );
  write(repository, { 'tailgate.yml': written });
  const { status, warnings } = await gate(repository, BRIEF);
  expect([status, warnings.join()]).toEqual([1, expect.not.stringContaining('untouched')]);
});
