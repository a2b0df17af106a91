// Tests the probes under every compiler, linker, architecture and sanitizer that the docs name.
import { gate, recorded, resultOf, statsOf, tailgate } from '../support/cli.js';
import { NATIVE, folderWith, repositoryWith, sh } from '../support/files.js';
import { compile, withServer } from '../support/live.js';
import { EVERY_MACRO, PRELUDE, config, program, server } from '../support/programs.js';

const STRICT = '-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror';
const QEMU = 'qemu-aarch64 -L /usr/aarch64-linux-gnu ';
const TOOLCHAINS = {
  gcc: { cc: 'gcc', cxx: 'g++', runner: '' },
  clang: { cc: 'clang', cxx: 'clang++ -fuse-ld=lld', runner: '' },
  'arm64 gcc': { cc: 'aarch64-linux-gnu-gcc', cxx: 'aarch64-linux-gnu-g++', runner: QEMU },
  'arm64 clang': {
    cc: 'clang --target=aarch64-linux-gnu',
    cxx: 'clang++ --target=aarch64-linux-gnu -fuse-ld=lld',
    runner: QEMU,
  },
};

/** A header that both C++ files include. Each gets a copy of its functions, and the linker keeps only one. */
const SHARED = `#include <tailgate.h>
inline int inlined(int x) { TG_PROBE(Inline); return x + 1; }
template <typename T> __attribute__((noinline)) T generic(T x) { TG_SCOPE(Template); return x + 1; }
int other(int);`;
const SOURCES = {
  'shared.hpp': SHARED,
  'work.c': `#define _POSIX_C_SOURCE 200809L
#include <time.h>
#include <tailgate.h>
${EVERY_MACRO}long due;
int step(int x) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  due = now.tv_sec * 1000000000 + now.tv_nsec - 10000000000;
  return x + 1;
}
`,
  'other.cpp':
    '#include "shared.hpp"\nint other(int x) { return inlined(generic(x)); }\nvoid never_called() { TG_PROBE(Dead); }',
  'main.cpp': `#include "shared.hpp"
    extern "C" int work(int);
    static struct Early { Early() { TG_TXN_SCOPE(Constructor); } } early;
    int main() {
      int x = 0;
      for (int i = 0; i < 100; i++) {
        x = work(x);
        try {
          TG_TXN_SCOPE(Request);
          x = other(inlined(generic(x)));
          [&] { TG_PROBE(Lambda); if (generic(0.5) > i % 3) throw i; }();
        } catch (int) {}
      }
      return x != 900;
    }`,
};
const COUNTS = [
  'Constructor 1',
  'Dated 100',
  'Inner 100',
  'Lookup 100',
  'Order 100',
  'Request 100',
  'Template 300',
];

async function expectEverything(files, build, run) {
  const { rows, row, profile } = await recorded({
    ...files,
    'tailgate.yml': config({ target: { build, run } }),
  });
  expect(
    rows
      .filter(({ segment }) => segment === null)
      .map(({ name, count }) => `${name} ${count}`)
      .sort(),
  ).toEqual(COUNTS);
  expect(row('Request').routes.map(({ route }) => route)).toEqual([['Inline', 'Inline', 'Lambda']]);
  expect(row('Order').routes.map(({ route }) => route)).toEqual([['Match', 'Fill', 'Queued', 'Worker']]);
  expect(row('Dated', 'waiting to start').p50 / 1e10).toBeCloseTo(1, 1);
  expect(profile.incidents).toEqual([]);
}

describe.each(Object.entries(TOOLCHAINS))('%s', (_name, { cc, cxx, runner }) => {
  const objects = (flags) =>
    `${cc} -std=c11 ${STRICT} ${flags} $TAILGATE_CFLAGS -c work.c $TAILGATE_DIR/tailgate.c`;
  const cpp = (flags) => `${cxx} -std=c++11 ${STRICT} ${flags} $TAILGATE_CFLAGS`;

  test('an injected delay', async () => {
    const report = await gate(
      repositoryWith({
        'app.c': program(
          'REPEAT(500) { TG_TXN_SCOPE(Order); spin(500); TG_DATA_PROBE(Fill, 7); spin(500); }',
        ),
        'tailgate.yml': config({
          target: {
            build: `${cc} -O2 $TAILGATE_CFLAGS app.c $TAILGATE_DIR/tailgate.c -pthread -o app`,
            run: `${runner}./app`,
          },
        }),
      }),
      {},
      ['--base', 'HEAD', '--inject', 'Fill=200us'],
    );
    expect(resultOf(report, 'Order').change).toBeGreaterThan(5);
    expect(resultOf(report, 'Order', 'p50', 'Fill').share).toBeGreaterThan(0.9);
  });

  test.each([
    ['no optimisation', '-O0', ''],
    ['PIE, stripped', '-O2 -fPIE', '-pie -s'],
    [
      'no PIE, and --gc-sections',
      '-Os -fno-pie -ffunction-sections -fdata-sections',
      '-no-pie -Wl,--gc-sections',
    ],
    ['LTO', '-O3 -flto', '-Wl,--gc-sections'],
    ['static linking', '-O2', '-static -Wl,--fatal-warnings'],
    ['probes that branch', '-O2 -DTAILGATE_NO_PATCH', ''],
  ])('%s', async (_case, flags, linking) => {
    await expectEverything(
      SOURCES,
      `${objects(flags)}; ${cpp(flags)} main.cpp other.cpp work.o tailgate.o -pthread ${linking} -o app`,
      `${runner}./app`,
    );
  });

  test('a shared library that links no runtime, and a dlopened one with a hidden runtime of its own', async () => {
    const loader = `#include <dlfcn.h>
      extern "C" int work(int x) {
        void *plugin = dlopen("./plugin.so", RTLD_NOW | RTLD_LOCAL);
        x = reinterpret_cast<int (*)(int)>(dlsym(plugin, "work"))(x);
        return x + dlclose(plugin);
      }`;
    const build = `${objects('-O2 -fPIC')}; ${cc} -shared work.o tailgate.o -Wl,-Bsymbolic -o plugin.so
      ${cpp('-O2 -fPIC')} -shared other.cpp -o libother.so
      ${cpp('-O2')} main.cpp loader.cpp tailgate.o -L. -lother -Wl,-rpath,'$ORIGIN' -pthread -ldl -o app`;
    await expectEverything({ ...SOURCES, 'loader.cpp': loader }, build, `${runner}./app`);
  });

  test('the ring wraps and fills, with every register kept', async () => {
    const source = program(`double sum = 0;
      REPEAT(400000) { double x = (double)i; TG_TXN_SCOPE(Order); sum += x; for (long n = 0; n < (i == 9 ? 200000 : 1); n++) { TG_SCOPE(Step); } }
      if (sum != 79999800000.0) return 1;`);
    const build = `${cc} -O2 $TAILGATE_CFLAGS app.c $TAILGATE_DIR/tailgate.c -pthread -o app`;
    const { row } = await recorded({
      'app.c': source,
      'tailgate.yml': config({ target: { build, run: `${runner}./app` } }),
    });
    expect(row('Order')).toMatchObject({ count: 400000, truncated: 1 });
  });

  test.each(['c -std=c17', 'c++ -std=c++20'])('the header is clean as %s, also disabled', (language) => {
    const ignored = 'void ignore(void) { TG_ALLOW_ATTACH(); TG_AWAIT_ATTACH(); TG_TXN_SUSPEND(Lost); }\n';
    const folder = folderWith({ 'work.c': SOURCES['work.c'] + ignored });
    for (const flag of ['', '-DTAILGATE_DISABLE'])
      expect(sh(folder, `${cc} -x ${language} ${STRICT} ${flag} -I'${NATIVE}/include' -c work.c 2>&1`)).toBe(
        '',
      );
  });
});

test('a program with no probes of its own may load and unload libraries that have them', async () => {
  const files = {
    'plugin.c': `${PRELUDE}void run(void) { TG_TXN_SCOPE(Plugin); }`,
    'host.c': `#include <dlfcn.h>
      int main(void) {
        for (int i = 0; i < 10; i++) {
          void *plugin = dlopen(i % 2 ? "./a.so" : "./b.so", RTLD_NOW);
          ((void (*)(void))dlsym(plugin, "run"))();
          dlclose(plugin);
        }
      }`,
    'tailgate.yml': config({
      target: {
        build:
          'cc -shared -fPIC $TAILGATE_CFLAGS plugin.c $TAILGATE_LIBS -o a.so; cp a.so b.so; cc host.c -ldl -o app',
      },
    }),
  };
  expect((await recorded(files)).row('Plugin').count).toBe(10);
});

describe.each(['address,undefined', 'thread'])('under -fsanitize=%s', (sanitizers) => {
  // These tests use `setarch -R`, since some thread sanitizers cannot start under new kernels' address randomisation.
  const flags = `-O1 -g -fsanitize=${sanitizers} -fno-sanitize-recover=all`;

  test('every macro', async () => {
    const build = `gcc ${flags} $TAILGATE_CFLAGS -c work.c $TAILGATE_DIR/tailgate.c; g++ ${flags} $TAILGATE_CFLAGS main.cpp other.cpp work.o tailgate.o -o app`;
    await expectEverything(SOURCES, build, 'setarch -R ./app');
  });

  test('threads that come and go, wrap, wait, truncate and fork', async () => {
    const source = program(
      `for (int wave = 0; wave < 2; wave++) {
        pthread_t all[4];
        REPEAT(4) pthread_create(&all[i], 0, work, 0);
        REPEAT(4) pthread_join(all[i], 0);
      }
      int status = 0;
      if (fork()) wait(&status); else work(0);
      if (status) return 1;`,
      'static void *work(void *none) { REPEAT(200000) { TG_TXN_SCOPE(Order); for (long n = 0; n < (i ? 1 : 200000); n++) TG_PROBE(Step); } return none; }',
    );
    const build = `gcc ${flags} $TAILGATE_CFLAGS app.c $TAILGATE_DIR/tailgate.c -o app`;
    const { row } = await recorded({
      'app.c': source,
      'tailgate.yml': config({ target: { build, run: 'setarch -R ./app' } }),
    });
    expect(row('Order')).toMatchObject({ count: 1_800_000, truncated: 9 });
  });

  test('lockstep', async () => {
    const build = `gcc ${flags} $TAILGATE_CFLAGS app.c $TAILGATE_DIR/tailgate.c -o app`;
    const files = {
      'app.c': program('REPEAT(5000) { TG_TXN_SCOPE(Order); spin(1000); }'),
      'tailgate.yml': config({
        target: { build, run: 'setarch -R ./app' },
        measure: { time: '1s', schedule: 'lockstep' },
      }),
    };
    const { stdout } = await tailgate(folderWith(files), ['calibrate', '--format', 'json']);
    expect(JSON.parse(stdout).results[0].schedule).toBe('lockstep');
  });

  test('attaching and detaching while threads run at full rate', async () => {
    const folder = compile(server({ setup: 'TG_ALLOW_ATTACH();', between: '' }), `gcc ${flags}`);
    sh(folder, `mv app real; printf '#!/bin/sh\\nexec setarch -R ./real' > app; chmod +x app`);
    await withServer(folder, {}, async ({ pid }) => {
      for (let round = 0; round < 3; round++) {
        expect(
          (await tailgate(folder, ['record', '--pid', pid, '--duration', '200ms', '--out', 'profile.json']))
            .status,
        ).toBe(0);
        expect((await statsOf(folder)).row('Order').count).toBeGreaterThan(0);
      }
    });
  });
});
