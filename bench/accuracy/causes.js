// Measures whether Tailgate names the cause of a planted slowdown: whether it lists the slowed function first, and
// whether `bisect` finds the right commit.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { PROJECT, tailgate } from '../shared.js';
import { buildCrates } from './harnesses.js';
import { objectsOf } from './programs.js';
import { THRESHOLDS, gateVersions, newRepository } from './trials.js';

const SOURCES = path.join(PROJECT, 'bench/accuracy/causes');
const BOOK = path.join(PROJECT, 'examples/orderbook');
const COMMITS = 64;

/** Returns a file's text for the base and for head. Head has `code` inserted after `mark`. */
function planted(file, mark, code) {
  const text = readFileSync(file, 'utf8');
  if (!text.includes(mark)) throw new Error(`${file} has no ${mark}`);
  return [text, text.replace(mark, () => `${mark}\n${code}\n`)];
}

const spin = (rounds) => `for (int k = 0; k < ${rounds}; k++) __asm__ __volatile__("");`;
const rarely = (every, code) => `static __thread unsigned calls; if (++calls % ${every} == 0) ${code}`;
const spinInRust = (rounds) => `for k in 0..${rounds}u32 { black_box(k); }`;

const CC = 'cc -O2 -g $TAILGATE_CFLAGS';
const withProbes = (run) => ({
  build: `${CC} ${SOURCES}/main.c -x c version -x none $TAILGATE_LIBS -o app`,
  run,
});
const asCommand = (run) => ({
  build: `${CC} -DTAILGATE_DISABLE ${SOURCES}/main.c -x c version -pthread -o app`,
  run,
  format: 'command',
});
const IN_LIBRARY = {
  build: `${CC} -shared -fPIC -x c version -o libfeed.so; ${CC} ${SOURCES}/main.c -L. -lfeed -Wl,-rpath,'$ORIGIN' $TAILGATE_LIBS -o app`,
  run: './app',
};
const UNDER_GOOGLE = {
  build: `${CC} -c -x c version -o feed.o; c++ -O2 -g ${SOURCES}/google.cpp feed.o -lbenchmark -o app`,
  run: './app --benchmark_min_time=0.05',
};

function casesIn(results) {
  const feed = (target, name, code) => ({
    target,
    name,
    versions: () => planted(`${SOURCES}/feed.c`, `/* ${name} */`, code),
  });
  const book = (name, mark, code) => ({
    target: {
      build: `c++ -O2 -g -std=c++17 $TAILGATE_CFLAGS -I${BOOK} -x c++ version -x none $TAILGATE_LIBS -o app`,
      run: './app --orders 50000',
    },
    name,
    versions: () => planted(`${BOOK}/book.cpp`, mark, code),
  });
  const rust = (name, code, crate, flags = '') => ({
    target: {
      build: `rustc --edition 2021 -O -Cdebuginfo=line-tables-only $TAILGATE_RUSTFLAGS --crate-name app --cfg ${crate} -L ${results.folder}/harnesses/release/deps --extern ${crate} version -o app`,
      run: `./app ${flags}`,
    },
    name,
    versions() {
      // This builds the crates that the case links with.
      buildCrates(results);
      return planted(`${SOURCES}/quotes.rs`, `/* ${name} */`, code);
    },
  });
  // Compiling SQLite takes a minute, so slowdowns of the real programs are planted in the compiler's assembly, which
  // has no debug information.
  const real = (program, name, rounds, every = 1) => ({
    target: { build: 'c++ $(cat version) $TAILGATE_LIBS -o app', run: './app' },
    name,
    versions() {
      const objects = objectsOf(results.folder, program);
      const sources = objects.map((object) => object.replace(/o$/, 's'));
      const at = sources.findIndex((source) => readFileSync(source, 'latin1').includes(`\n${name}:\n`));
      const code = `.local calls; .comm calls, 4; decl calls(%rip); jg 2f; movl $${every}, calls(%rip)
        movl $${rounds}, -8(%rsp); 1: decl -8(%rsp); jnz 1b; 2:`;
      const object = path.join(results.folder, 'programs', `${name}.o`);
      execFileSync('cc', ['-c', '-x', 'assembler', '-', '-o', object], {
        input: planted(sources[at], `\n${name}:`, code)[1],
      });
      return [objects, objects.with(at, object)].map((list) => list.join('\n'));
    },
  });
  const tail = (each) => ({ ...each, statistic: 'p99' });
  return {
    'C, inlined': feed(withProbes('./app'), 'decode', spin(8)),
    'C, in the C library': feed(
      withProbes('./app'),
      'checksum',
      'if (sum % 8 == 0) snprintf(packet + 16, 32, "%lu", sum);',
    ),
    'C, in a shared library': feed(IN_LIBRARY, 'lookup', spin(8)),
    'C, two threads, tail': tail(feed(withProbes('./app 2'), 'lookup', rarely(5000, spin(20_000)))),
    'C++, allocating': book(
      'Book::rest',
      'void rest(const Message& order) {',
      'static std::string note; note = std::to_string(order.id) + " rests on the book";',
    ),
    'C++, inlined': book('Book::crosses', 'bool crosses(const Message& order) const {', spin(60)),
    'C++, a tail under 2 µs': tail(book('Book::cancel', 'void cancel(OrderId id) {', rarely(25, spin(2000)))),
    'Rust, inlined': rust('next_symbol', spinInRust(8), 'tailgate'),
    'Rust, tail': tail(
      rust('update', `if self.draw >> 20 & 4095 == 0 { ${spinInRust(10_000)} }`, 'tailgate'),
    ),
    Command: feed(asCommand('./app'), 'lookup', spin(8)),
    'Command, a pipeline': feed(asCommand('./app 2 | cat; ./app'), 'tidy', spin(2000)),
    'Google Benchmark': feed(UNDER_GOOGLE, 'checksum', spin(8)),
    Criterion: rust('update', spinInRust(10), 'criterion', '--bench'),
    Go: {
      target: {
        build: 'cp version route_test.go',
        run: 'go test route_test.go -bench . -benchtime 100ms',
        format: 'go',
      },
      name: 'forward',
      versions: () =>
        planted(
          `${SOURCES}/route_test.go`,
          '/* forward */',
          'for k := uint64(0); k < 12; k++ { total = total*3 + k }',
        ),
    },
    SQLite: real('sqlite', 'sqlite3_reset', 200),
    'SQLite, tail': tail(real('sqlite', 'sqlite3_bind_int', 50_000, 1250)),
    zstd: real('zstd', 'ZSTD_decompressDCtx', 500),
    'zstd, tail': tail(real('zstd', 'ZSTD_compressCCtx', 200_000, 1250)),
    Lua: real('lua', 'lua_getglobal', 100),
    'Lua, tail': tail(real('lua', 'luaL_checklstring', 50_000, 1250)),
  };
}

export function functionCells(results) {
  return Object.entries(casesIn(results)).map(
    ([workload, { target, name, versions, statistic = 'p50' }]) => ({
      workload,
      row: 'a slower function',
      full: 2,
      prepare() {
        const texts = versions();
        return () => {
          const thresholds = { [statistic]: THRESHOLDS[statistic] };
          const { failed, changes, explained } = gateVersions(target, texts, thresholds, { explain: '3s' });
          const first = explained?.functions[0]?.name;
          // Rust and Go put a function's module or package before its name.
          const isRight =
            first === name || [`::${name}`, `.${name}`].some((ending) => first?.endsWith(ending));
          return { failed, change: explained?.change ?? changes[statistic], first, isRight };
        };
      },
    }),
  );
}

/**
 * Makes a repository to bisect. Each commit resizes some dead code.
 * One commit adds 5% to the work, and two others do not compile.
 */
function plantHistory(seed) {
  const draw = (what, limit) =>
    createHash('sha256').update(`${seed} ${what}`).digest().readUInt32LE() % limit;
  const positions = Array.from({ length: COMMITS }, (_none, at) => at + 1);
  const culprit = 1 + draw('culprit', COMMITS);
  const broken = positions
    .filter((at) => at !== culprit && at !== COMMITS)
    .sort((a, b) => draw(`broken ${a}`, 1e6) - draw(`broken ${b}`, 1e6))
    .slice(0, 2);
  const { folder, git } = newRepository();
  writeFileSync(
    path.join(folder, 'tailgate.yml'),
    JSON.stringify({ targets: { app: withProbes('./app') }, measure: { time: '10s' } }),
  );
  const commits = [0, ...positions].map((at) => {
    const dead = `__attribute__((used)) static void dead(void) { __asm__(".skip ${1 + draw(at, 4096)}"); }\n`;
    const source = readFileSync(`${SOURCES}/feed.c`, 'utf8').replace(
      'STEPS = 100',
      `STEPS = ${at < culprit ? 100 : 105}`,
    );
    writeFileSync(path.join(folder, 'version'), (broken.includes(at) ? '#error broken\n' : dead) + source);
    git('add', '.');
    git('commit', '--quiet', '--allow-empty', '--no-gpg-sign', '--message', `Commit ${at}`);
    return git('rev-parse', 'HEAD').toString().trim();
  });
  return { folder, good: commits[0], culprit: commits[culprit] };
}

export function bisectionCells() {
  const prepare = (sweep) => {
    const { folder, good, culprit } = plantHistory(sweep);
    return () => {
      const startedMs = performance.now();
      const { outcome, commit, steps } = JSON.parse(tailgate(folder, ['bisect', good, '--format', 'json']));
      return { outcome, isRight: commit === culprit, seconds: (performance.now() - startedMs) / 1000, steps };
    };
  };
  return [{ workload: 'feed', row: 'a slower commit', full: 6, prepare }];
}
