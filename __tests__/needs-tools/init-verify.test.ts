// Tests what `init` finds in projects of each kind, and that it writes only what it has seen work.
import { readdirSync } from 'node:fs';
import { parse } from 'yaml';
import { expectRefusal, gate, tailgate } from '../support/cli.js';
import { commit, git, read, repositoryWith, write } from '../support/files.js';
import { PRELUDE } from '../support/programs.js';

const PLAIN = PRELUDE.replace('#include <tailgate.h>', '');
const GOOGLE =
  '#include <benchmark/benchmark.h>\nstatic void Work(benchmark::State& s) { for (auto _ : s) benchmark::ClobberMemory(); }\nBENCHMARK(Work);\nBENCHMARK_MAIN();';
/** The package managers need the machine's certificates. */
const ONLINE = { NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS };

async function init(files, ...flags) {
  const repository = repositoryWith(files);
  const result = await tailgate(
    repository,
    ['init', '--yes', '--action', 'org/tailgate@v1', ...flags],
    ONLINE,
  );
  const text = result.status === 0 ? read(repository, 'tailgate.yml') : '';
  return { ...result, repository, text, targets: parse(text)?.targets };
}

async function expectReadmeSkipped({ repository, targets }) {
  commit(repository);
  expect(git(repository, 'show', '--name-only', '--format=').trim().split('\n')).toEqual([
    '.github/workflows/tailgate.yml',
    'tailgate.yml',
  ]);
  git(repository, 'branch', 'before');
  write(repository, { 'README.md': 'New' });
  expect((await gate(repository, ONLINE, ['--base', 'before'])).skipped).toEqual(Object.keys(targets));
}

test('a benchmark behind a CMake option is found, and one that fails is left out with its reason', async () => {
  const { targets, text, stderr } = await init({
    'CMakeLists.txt': `cmake_minimum_required(VERSION 3.16)\nproject(P CXX)\nadd_executable(example example.cpp)
      option(P_BUILD_BENCH "" OFF)
      if(P_BUILD_BENCH)
        find_package(benchmark REQUIRED)
        foreach(name speed broken)
          add_executable(\${name} \${name}.cpp)
          target_link_libraries(\${name} benchmark::benchmark)
        endforeach()
      endif()`,
    'example.cpp': 'int main() {}',
    'speed.cpp': GOOGLE,
    'broken.cpp':
      '// <benchmark/benchmark.h>\nextern "C" int puts(const char *);\nint main() { puts("usage: broken FILE"); return 1; }',
  });
  expect(Object.keys(targets)).toEqual(['speed']);
  expect(targets.speed).toMatchObject({
    build: expect.stringMatching(/ -g'[^]*-DP_BUILD_BENCH=ON/),
    artifacts: ['.tailgate-build/cmake/speed'],
  });
  expect(stderr).toMatch(/speed: .* 1 benchmark, about \d+ s a gate/);
  expect(text).toMatch(/# This target is left out[^]*usage: broken FILE[^]*# broken:/);
});

test("Meson's benchmark is found behind its option, in a package of a monorepo", async () => {
  const found = await init({
    'libs/a/meson.build': `project('a', 'cpp')\nif get_option('benchmarks')\n  executable('speed', 'speed.cpp', dependencies: dependency('benchmark'))\nendif\n`,
    'libs/a/meson_options.txt': `option('benchmarks', type: 'boolean', value: false)\n`,
    'libs/a/speed.cpp': GOOGLE,
  });
  expect(found.targets.speed).toMatchObject({ cwd: 'libs/a', format: 'google-benchmark' });
  await expectReadmeSkipped(found);
});

test("Bazel's benchmark is proposed, and --no-verify builds nothing", async () => {
  const { targets, stderr } = await init(
    {
      'MODULE.bazel': '',
      'a/BUILD':
        'cc_binary(\n    name = "speed",\n    srcs = ["speed.cc"],\n    deps = ["@google_benchmark//:benchmark"],\n)\n',
      'a/speed.cc': GOOGLE,
    },
    '--no-verify',
  );
  expect(targets.speed).toMatchObject({
    build: expect.stringContaining('//a:speed'),
    format: 'google-benchmark',
  });
  expect(stderr).not.toContain('Building');
});

test('a command that runs for a fixed time is never written', async () => {
  const found = await init({
    Makefile: 'bench: bench.c\n\t$(CC) $^ -o $@\n',
    'bench.c': `${PLAIN}int main(void) { spin(600e6); }`,
  });
  expectRefusal(found, /Left out bench. .* runs for a fixed time/, /--no-verify/);
  expect(readdirSync(found.repository)).not.toContain('tailgate.yml');
});

test.each([
  [
    'only prints its usage',
    {
      Makefile: 'a: a.c\n\t$(CC) $^ -o $@\n',
      'a.c': `${PLAIN}int main(void) { usleep(9000); puts("Usage: a FILE"); }`,
    },
    /only prints its usage/,
  ],
  [
    "uses a release of the repository's Go module",
    {
      'go.mod': 'module a.test/m\n',
      'b/go.mod': 'module b\nrequire a.test/m v1.0.0\n',
      'b/b_test.go': 'func BenchmarkA(b *testing.B) {}',
    },
    /published a.test\/m.*"replace"/,
  ],
  [
    "uses a release of the repository's npm package",
    {
      'package.json': '{"name": "m"}',
      'b/package.json': '{"dependencies": {"m": "^1"}}',
      'b/b.js': "require('benchmark');",
    },
    /published m.*"file:\.\."/,
  ],
  [
    'needs what only an earlier build made',
    { 'package.json': '{"scripts": {"bench": "node dist/a.js"}}', '.gitignore': 'dist\n', 'dist/a.js': '' },
    /Cannot find module/,
  ],
])('a target that %s is left out', async (_case, files, reason) => {
  expectRefusal(await init(files), reason);
});

test('a server becomes a service', async () => {
  const { targets } = await init({
    Makefile: 'web: web.c\n\t$(CC) $^ -o $@\n',
    'web.c': `${PLAIN}#include <netinet/in.h>
      int main(int count, char **words) {
        if (count != 3 || strcmp(words[1], "--port")) return 1;
        struct sockaddr_in address = {AF_INET, htons(atoi(words[2])), {htonl(INADDR_LOOPBACK)}};
        int server = socket(AF_INET, SOCK_STREAM, 0);
        signal(SIGPIPE, SIG_IGN);
        if (bind(server, (void *)&address, sizeof address) || listen(server, 9)) return 1;
        for (char text[999];;) {
          int client = accept(server, 0, 0);
          if (read(client, text, sizeof text) > 0) dprintf(client, "HTTP/1.1 200 OK\\r\\nConnection: close\\r\\nContent-Length: 0\\r\\n\\r\\n");
          close(client);
        }
      }`,
  });
  expect(targets.web).toMatchObject({ service: './web --port $TAILGATE_PORT', format: 'wrk' });
});

test("Go's allocations are gated, and a benchmark that fails is left out", async () => {
  const found = await init({
    'go.mod': 'module example.test/m\n\ngo 1.20\n',
    'm_test.go':
      'package m\nimport "testing"\nfunc BenchmarkWork(b *testing.B) { for i := 0; i < b.N; i++ {} }\nfunc BenchmarkBad(b *testing.B) { b.Fatal("no database") }\n',
  });
  expect(Object.values(found.targets)).toMatchObject([{ thresholds: { 'allocs/op': '2%' } }]);
  expect(found.text).toMatch(/Some benchmarks are left out[^]*BenchmarkBad/);
  await expectReadmeSkipped(found);
});

test("a harness's script with no name of its own is read, and each side installs its own packages", async () => {
  const found = await init({
    'package.json': JSON.stringify({ type: 'module', devDependencies: { mitata: '^1' } }),
    '.gitignore': 'node_modules\n',
    'test/speed.js':
      "import { bench, run } from 'mitata';\nbench('work', () => JSON.parse('[1]'));\nawait run();\n",
  });
  expect(found.targets.speed).toMatchObject({
    build: expect.stringContaining('npm install'),
    format: 'auto',
  });
  await expectReadmeSkipped(found);
});

test("a Python package gets the repository's own copy of a package that it needs", async () => {
  const manifest = (name, needs) => `[project]\nname = "${name}"\nversion = "1"\ndependencies = [${needs}]\n`;
  const { targets } = await init(
    {
      'api/pyproject.toml': manifest('my_api', ''),
      'sdk/pyproject.toml': manifest('my-sdk', '"My.Api == 1", "six"'),
      'sdk/benchmark-requirements.txt': '',
      'sdk/bench/test_a.py': 'def test_a(benchmark): pass\n',
    },
    '--no-verify',
  );
  expect(targets.sdk.build).toContain('-e ./sdk -e ./api -r sdk/benchmark-requirements.txt');
});

test("JMH's benchmarks run on this tree's code, from a module that the top project does not list", async () => {
  const pom = (name, dependencies = []) => `<project><modelVersion>4.0.0</modelVersion>
    <groupId>test</groupId><artifactId>${name}</artifactId><version>1-SNAPSHOT</version>
    <properties><maven.compiler.source>8</maven.compiler.source><maven.compiler.target>8</maven.compiler.target></properties>
    <dependencies>${dependencies.map((each) => `<dependency><groupId>${each[0]}</groupId><artifactId>${each[1]}</artifactId><version>${each[2]}</version></dependency>`).join('')}</dependencies></project>`;
  const jmh = ['jmh-core', 'jmh-generator-annprocess'].map((name) => ['org.openjdk.jmh', name, '1.37']);
  const found = await init({
    '.gitignore': 'target\n',
    'pom.xml': pom('core'),
    'src/main/java/p/Core.java':
      'package p; public class Core { public static Object work() { return new int[9]; } }',
    'speed/pom.xml': pom('speed', [['test', 'core', '1-SNAPSHOT'], ...jmh]),
    'speed/src/main/java/p/Speed.java':
      'package p; import org.openjdk.jmh.annotations.*; public class Speed { @Benchmark public Object work() { return Core.work(); } }',
  });
  expect(Object.keys(found.targets.speed.thresholds)).toEqual(['gc.alloc.rate.norm']);
  await expectReadmeSkipped(found);
}, 400_000);
