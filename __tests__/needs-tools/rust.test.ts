import { cpSync } from 'node:fs';
import { expectSchedule } from '../support/changes.js';
import { gate, recorded, resultOf, statsOf, tailgate } from '../support/cli.js';
import { PROJECT, folderWith, git, read, repositoryWith, sh, write } from '../support/files.js';
import { BRIEF, EVERY_STATISTIC, config, lineOf, orders } from '../support/programs.js';
import { CRATE, PRELUDE, manifest } from '../support/rust.js';

const LONG_MS = 900_000;
let target;
beforeAll(() => (target = folderWith()));

/** Returns the files of a Rust project. The tests share one target folder, so that dependencies are built once. */
function crate(source, settings = {}) {
  const build = `touch src/main.rs; cargo build -q --release --target-dir ${target} --features tailgate/enabled,tailgate/metrics; cp ${target}/release/app .`;
  return {
    'Cargo.toml': manifest(),
    'src/main.rs': PRELUDE + source,
    '.gitignore': 'app\n',
    'tailgate.yml': config({ target: { build }, ...settings }),
  };
}

const between = (value, low, high) => value >= low * 1000 && value < high * 1000;

test(
  'the crate passes its own tests, with probes and without, and can be packaged',
  () => {
    const env = { CARGO_TARGET_DIR: folderWith(), CARGO_PROFILE_DEV_DEBUG: '0', CARGO_INCREMENTAL: '0' };
    expect(sh(CRATE, 'cargo test --all-features 2>&1', env)).toMatch(
      /mistakes_do_not_compile \.\.\. ok[^]*live_percentiles \.\.\. ok/,
    );
    sh(CRATE, 'cargo test -q --doc', env);
    expect(sh(CRATE, 'cargo package --allow-dirty --all-features 2>&1', env)).toMatch(/Verifying tailgate v/);
  },
  LONG_MS,
);

test(
  'a tokio service is gated, and a planted slowdown is placed in its segment and line',
  async () => {
    const repository = repositoryWith({ '.gitignore': 'target\n' });
    cpSync(`${PROJECT}/examples/service`, repository, {
      recursive: true,
      filter: (file) => !file.endsWith('/target'),
    });
    write(repository, { 'Cargo.toml': read(repository, 'Cargo.toml').replace('../../native/rust', CRATE) });
    sh(repository, 'git add --all');
    git(repository, 'commit', '--message', 'Add the service');
    git(repository, 'apply', 'slower.patch');
    const report = await gate(repository, { ...BRIEF, TAILGATE_MEASURE_TIME: EVERY_STATISTIC.time });

    const of = (metric, segment) =>
      report.results.find(
        (each) =>
          each.name === 'Quote' &&
          each.metric === metric &&
          each.segment === segment &&
          /^(p50|mean)$/.test(each.statistic) &&
          (metric !== 'time' || each.statistic === 'p50'),
      );
    expect([report.status, of('time', null).verdict, of('busy', null).verdict]).toEqual([
      1,
      'regressed',
      'regressed',
    ]);
    expect(of('time', 'Reply')).toMatchObject({
      verdict: 'regressed',
      location: { file: 'src/main.rs', line: lineOf(read(repository, 'src/main.rs'), 'probe!("Reply"') },
    });
    expect([resultOf(report, 'Update').gated, report.categories.map(({ name }) => name)]).toEqual([
      false,
      ['Reads', 'Writes'],
    ]);
  },
  LONG_MS,
);

test(
  'a transaction and a future count from when they were due',
  async () => {
    const source = `
    fn main() {
      use std::future::Future;
      for _ in 0..50 {
        let due = std::time::Instant::now();
        spin(300);
        tailgate::txn!("Order", at = due).end();
        let future = std::pin::pin!(tailgate::future!("Request", at = due, async {}));
        spin(300);
        let _ = future.poll(&mut std::task::Context::from_waker(std::task::Waker::noop()));
      }
    }`;
    const { row } = await recorded(crate(source));
    const waits = ['Order', 'Request'].map((name) => row(name, 'waiting to start'));
    expect(waits.map(({ count, p50 }) => [count, Math.floor(p50 / 290e3)])).toEqual([
      [50, 1],
      [50, 2],
    ]);
  },
  LONG_MS,
);

test(
  'every macro records what it says',
  async () => {
    const source = `
    fn order(n: u32) -> Result<(), ()> {
      let _txn = tailgate::txn!("Order");
      tailgate::probe!("Match", -(n as i32));
      { let _lookup = tailgate::scope!("Lookup"); spin(20); }
      let paused = tailgate::pause!(); spin(1000); paused.end();
      if n % 3 == 1 { Err(())?; }
      if n % 3 == 2 { std::panic::resume_unwind(Box::new(())); }
      Ok(())
    }
    #[tailgate::transaction] fn whole<T: Copy>(x: T) -> T { inner(); x }
    #[tailgate::scoped("Inner")] fn inner() {}
    fn main() {
      for n in 0..90 { let _ = std::panic::catch_unwind(|| order(n)); whole(n); whole(1.5); }
      for op in [Op::Read, Op::Write(1), Op::Decode { bytes: 2 }] { for _ in 0..30 { let _txn = tailgate::txn!(op); tailgate::probe!(Op::Read, 2.5f32); } }
      for _ in 0..20 {
        let queued = tailgate::suspend!("Queued", tailgate::txn!("Handed"));
        spin(200);
        std::thread::spawn(|| tailgate::resume!("Worker", queued).end()).join().unwrap();
      }
      tailgate::sample(10);
      for _ in 0..1000 { tailgate::txn!("Even").end(); let _odd = tailgate::txn!("Odd"); tailgate::probe!("Inside"); }
      tailgate::sample(1);
      let outer = tailgate::txn!("Outer");
      tailgate::stop();
      { let _txn = tailgate::txn!("Stopped"); tailgate::probe!("Silent"); let _scope = tailgate::scope!("Unseen"); }
      tailgate::start();
      outer.end();
    }`;
    const { row, rows, profile, folder, stderr } = await recorded(crate(source));
    const counts = Object.fromEntries(
      rows.filter(({ segment }) => segment === null).map(({ name, count }) => [name, count]),
    );
    expect(counts).toEqual({
      Parse: 30,
      Read: 30,
      Write: 30,
      Order: 90,
      Lookup: 90,
      whole: 180,
      Inner: 180,
      Handed: 20,
      Even: 100,
      Odd: 100,
      Outer: 1,
    });
    expect([stderr.includes('warning'), row('Outer').routes[0].route]).toEqual([false, []]);
    expect([between(row('Order').p50, 20, 500), row('Handed', 'Queued').min > 200_000]).toEqual([true, true]);
    expect([rows[0].name, row('Read').category]).toEqual([
      'Parse',
      { name: 'IO', description: 'Disk and network', priority: 2 },
    ]);
    expect(row('Read').location).toEqual({ file: 'src/main.rs', line: lineOf(PRELUDE + source, 'txn!(op)') });
    const dataOf = (name) =>
      profile.series.find((each) => each.name === name).samples.uniform.map(({ hits }) => hits[1].data);
    expect([dataOf('Order'), dataOf('Write')]).toEqual([
      expect.arrayContaining(['0', '-89']),
      expect.arrayContaining(['2.5']),
    ]);
    expect((await tailgate(folder, ['probes', 'app'])).stdout).toMatch(/\nMatch +data +src\/main.rs:\d+\n/);
  },
  LONG_MS,
);

test(
  'namesakes are told apart, a probe has several values, and a transaction fans out',
  async () => {
    const source = `
    #[derive(Operation)] enum Db { Read, Write }
    #[derive(Operation)] enum Cache { Read }
    mod quotes { #[tailgate::transaction] pub fn handle() {} }
    mod orders { #[tailgate::transaction] pub fn handle() {} }
    fn timed(operation: impl Operation) { tailgate::txn!(operation).end(); }
    fn main() {
      for _ in 0..10 { timed(Db::Read); quotes::handle(); tailgate::metrics::record(Db::Read, Duration::ZERO); }
      for _ in 0..30 { timed(Cache::Read); orders::handle(); tailgate::metrics::record(Cache::Read, Duration::ZERO); }
      assert_eq!(tailgate::metrics::snapshot().get("Cache::Read").unwrap().count, 30);
      let txn = tailgate::txn!(Db::Write);
      tailgate::probe!("Fill", -3i16, 2.5f32, true, u64::MAX);
      tailgate::probe!(Cache::Read, -1i8, 7u8);
      let queued = tailgate::suspend!("Queued", txn);
      for branch in [queued.clone(), queued] { std::thread::spawn(|| tailgate::resume!("Worker", branch).end()).join().unwrap(); }
    }`;
    const { rows, profile, stderr } = await recorded(crate(source));
    expect(
      Object.fromEntries(
        rows.filter(({ segment }) => segment === null).map(({ name, count }) => [name, count]),
      ),
    ).toEqual({
      'Db::Read': 10,
      'Cache::Read': 30,
      'quotes::handle': 10,
      'orders::handle': 30,
      Write: 1,
      'Write > Worker': 2,
    });
    const { hits } = profile.series.find(({ name }) => name === 'Write').samples.slowest[0];
    expect(hits.flatMap(({ data }) => data ?? [])).toEqual([`-3, 2.5, 1, ${2n ** 64n - 1n}`, '-1, 7']);
    expect(stderr).not.toContain('warning');
  },
  LONG_MS,
);

test(
  'an idle probe is a NOP, and with the feature no-patch it changes no code',
  async () => {
    const files = crate(`#[inline(never)] fn probed() { tailgate::probe!("Match"); }
      fn main() { let _txn = tailgate::txn!("Order"); probed(); }`);
    const idleCode = async (features) => {
      const settings = files['tailgate.yml'].replace('tailgate/enabled', features);
      const { folder, row } = await recorded({ ...files, 'tailgate.yml': settings });
      expect(row('Order', 'Match').count).toBe(1);
      const code = sh(
        folder,
        `objdump -dC --no-show-raw-insn --no-addresses app | grep -A 40 '^<app::probed'`,
      );
      return /^<app::probed[^>]*>:\n([^]*?\tret)/m.exec(code)[1].match(/(?<=^\t)\w+/gm);
    };
    // Inline assembly can jump to a label only from Rust 1.87 on, and an idle probe needs that to be a NOP.
    if (Number(sh('.', 'rustc --version').split('.')[1]) >= 87)
      expect(await idleCode('tailgate/enabled')).toEqual([expect.stringMatching(/^nop/), 'ret']);
    expect((await idleCode('tailgate/enabled,tailgate/no-patch')).join()).not.toContain('nop');
  },
  LONG_MS,
);

test(
  'futures that interleave, nest and change threads are each one transaction, with busy time and cancellations',
  async () => {
    const source = `
    #[tailgate::transaction("Inner")] async fn inner() -> Result<u8, Box<dyn std::error::Error + Send + Sync>> { spin(50); wait().await; Ok("1".parse()?) }
    #[tailgate::transaction] fn boxed() -> std::pin::Pin<Box<dyn Future<Output = ()>>> { Box::pin(async move { spin(100) }) }
    async fn request() { spin(50); tailgate::probe!("Ask"); wait().await; inner().await.unwrap(); tailgate::probe!("Reply"); spin(50); }
    fn main() {
      for _ in 0..30 {
        let mut all: Vec<_> = (0..3).map(|_| Box::pin(tailgate::future!("Request", request()))).collect();
        for _ in 0..2 { for one in &mut all { assert!(!poll(one.as_mut())); } spin(1000); }
        all.pop();
        poll(pin!(boxed()));
        std::thread::spawn(move || all.iter_mut().for_each(|one| assert!(poll(one.as_mut())))).join().unwrap();
        poll(pin!(tailgate::future!(Op::Read, async { spin(10) })));
      }
    }`;
    const { row, stderr } = await recorded(crate(source, { counters: ['page-faults'] }));
    expect(row('Request')).toMatchObject({
      count: 60,
      cancelled: 30,
      unfinished: 0,
      unmatched: 0,
      routes: [{ route: ['Ask', 'Inner', 'after Inner', 'Reply'] }],
    });
    expect(row('Inner')).toMatchObject({ count: 60, cancelled: 30, unfinished: 0 });
    expect([
      row('Request').min > 2e6,
      between(row('Request').busy.p50, 150, 1000),
      row('Request', 'Ask').min > 1e6,
    ]).toEqual([true, true, true]);
    expect(row('boxed').min).toBeGreaterThan(100_000);
    expect(row('Read').busy.p50).toBe(row('Read').p50);
    expect(row('Request', 'Reply').counters['page-faults']).toBeLessThan(1);
    expect(stderr).toContain('Request was cancelled 30 times');
  },
  LONG_MS,
);

test(
  'a micro-benchmark runs in lockstep under a threshold for its category, and prints when alone',
  async () => {
    const source = (length) =>
      `fn main() { tailgate::bench!(Op::Read, { (0..${length}).fold(3u64, |x, _| std::hint::black_box(x.wrapping_mul(x))) }); }`;
    const repository = repositoryWith(
      crate(source(5), { thresholds: { p50: 'off', p99: 'off', 'category:IO': { p50: '25%' } } }),
    );
    write(repository, { 'src/main.rs': PRELUDE + source(25) });
    const report = await gate(repository);
    expect(resultOf(report, 'Read')).toMatchObject({
      verdict: 'regressed',
      gated: true,
      category: 'IO',
      batch: expect.any(Number),
    });
    expectSchedule(report, 'lockstep');
    expect(sh(repository, './app')).toMatch(/^Read: .* p50 [\d.]+ ns/);
  },
  LONG_MS,
);

test(
  'Rust and C in one program give one transaction',
  async () => {
    const files = crate(
      `extern "C" { fn work(); } fn main() { for _ in 0..50 { let _txn = tailgate::txn!("Mixed"); unsafe { work() }; tailgate::probe!("Back"); } }`,
    );
    const { row } = await recorded({
      ...files,
      'src/main.rs': files['src/main.rs'].replace('#![forbid(unsafe_code)]', ''),
      'Cargo.toml': `${manifest()}[build-dependencies]\ncc = "1"\n`,
      'build.rs':
        'fn main() { cc::Build::new().file("work.c").include(std::env::var("DEP_TAILGATE_INCLUDE").unwrap()).compile("work"); }',
      'work.c': orders({ count: 1 }).replace('int main(void)', 'int work(void)'),
    });
    expect(row('Mixed').routes).toMatchObject([
      { count: 50, route: ['Order', 'Match', 'after Order', 'Back'] },
    ]);
  },
  LONG_MS,
);

test(
  'compare reads snapshots of live percentiles, and says that the threshold alone decides',
  async () => {
    const source = `fn main() {
    let us: u64 = std::env::args().nth(1).unwrap().parse().unwrap();
    for n in 1..=1000 { tailgate::metrics::record(Op::Read, Duration::from_micros(us * n)); tailgate::metrics::named("a\\"\\n", None).record(Duration::from_nanos(n)); }
    print!("{}", tailgate::metrics::snapshot().to_json());
  }`;
    const files = crate(source);
    const folder = folderWith(files);
    sh(
      folder,
      `cargo build -q --release --target-dir ${target} --features tailgate/enabled,tailgate/metrics; for us in 2 3; do ${target}/release/app $us > $us.json; done`,
    );
    const { status, stdout } = await tailgate(folder, ['compare', '2.json', '3.json', '--format', 'json']);
    const report = JSON.parse(stdout);
    expect([status, resultOf(report, 'a"\n').verdict]).toEqual([1, 'unchanged']);
    expect(resultOf(report, 'Read')).toMatchObject({
      verdict: 'regressed',
      change: expect.closeTo(0.5, 1),
      interval: null,
      category: 'IO',
    });
    expect(report.warnings.join()).toContain('the threshold alone decides');
    const rows = JSON.parse((await tailgate(folder, ['stats', '2.json', '--format', 'json'])).stdout);
    expect([rows[0].count, rows[0].p50 / 1e6]).toEqual([1000, expect.closeTo(1, 1)]);
  },
  LONG_MS,
);

describe('without the feature', () => {
  const library = (probe) => `#![no_std]
    use core::{future::Future, pin::pin, task::{Context, Poll}};
    #[derive(tailgate::Operation)] pub enum Op { Read(u32) }
    extern "C" { fn step(x: u32) -> u32; }
    fn check(x: u32) -> Option<u32> { let x = unsafe { step(x) }; (x > 3).then_some(x) }
    #[no_mangle] pub fn work(x: u32) -> Option<u32> {
      ${probe('let txn = tailgate::txn!("Order"); tailgate::stop(); tailgate::sample(x);')}
      let x = check(x)?;
      ${probe('tailgate::probe!("Match", check(x).unwrap()); let _scope = tailgate::scope!(Op::Read(check(x)?)); let _paused = tailgate::pause!();')}
      ${probe('let _txn = tailgate::resume!("Worker", tailgate::suspend!("Queued", txn));')}
      check(x + 1)
    }
    #[no_mangle] pub fn polled(x: u32, context: &mut Context) -> Poll<Option<u32>> {
      pin!(${probe('tailgate::future!("Request", ')} async move { check(x) } ${probe(')')}).poll(context)
    }`;
  const assemblyOf = (source) => {
    const folder = folderWith({ 'Cargo.toml': manifest('[lib]\npath = "lib.rs"'), 'lib.rs': source });
    sh(
      folder,
      `cargo rustc -q --release --target-dir ${target} -- --emit asm=${folder}/app.s -C codegen-units=1`,
    );
    return read(folder, 'app.s')
      .split('\n')
      .filter((line) => /^\t[a-z]/.test(line));
  };

  test(
    'the machine code is that of a program with no probes, in no_std',
    () => {
      const plain = assemblyOf(library(() => ''));
      expect(plain.length).toBeGreaterThan(20);
      expect(assemblyOf(library((text) => text))).toEqual(plain);
    },
    LONG_MS,
  );

  test.each([
    ['tailgate::txn!(Op::Raed(1)).end()', 'no variant'],
    ['tailgate::probe!(7)', 'Operation'],
    ['tailgate::probe!("Fill", "text")', 'Data'],
  ])(
    '%s still does not compile',
    (code, cause) => {
      expect(() => assemblyOf(`${library(() => '')} pub fn wrong() { ${code}; }`)).toThrow(cause);
    },
    LONG_MS,
  );
});

test(
  'it builds as a git dependency, and from the copy that a build is given',
  async () => {
    const origin = repositoryWith({});
    sh(
      PROJECT,
      `git ls-files -co --exclude-standard native | tar -cT - | tar -xC ${origin}; cd ${origin}; git add --all`,
    );
    git(origin, 'commit', '--message', 'Add the crate');
    const files = { 'src/main.rs': 'fn main() { tailgate::txn!("Order").end(); }' };
    const dependency = 'default-features = false, features = ["enabled"]';
    const build = `cargo build -q --target-dir ${target}; cp ${target}/debug/app .`;
    for (const source of [`git = "file://${origin}"`, 'path = "DIR/rust"']) {
      const folder = folderWith({
        ...files,
        'Cargo.toml': manifest('', `${source}, ${dependency}`),
        'tailgate.yml': config({ target: { build: `sed -i "s|DIR|$TAILGATE_DIR|" Cargo.toml; ${build}` } }),
      });
      expect((await tailgate(folder, ['record', '--runs', '1', '--out', 'profile.json'])).status).toBe(0);
      expect((await statsOf(folder)).row('Order').count).toBe(1);
    }
  },
  LONG_MS,
);

test.each(['Match', 'Read'])(
  'a delay is injected at %s',
  async (probe) => {
    const source = `fn main() { for _ in 0..1000 { let _txn = tailgate::txn!(Op::Read); spin(1); tailgate::probe!("Match"); spin(1); } }`;
    const report = await gate(repositoryWith(crate(source)), {}, [
      '--base',
      'HEAD',
      '--inject',
      `${probe}=100us`,
    ]);
    expect(resultOf(report, 'Read').change).toBeGreaterThan(10);
    expect(resultOf(report, 'Read', 'p50', probe).share).toBeGreaterThan(0.9);
  },
  LONG_MS,
);

describe("Rust's global allocator", () => {
  async function gated(before, inside) {
    const source = `${before}\nfn grow() { std::hint::black_box(vec![1u8; 50]); }
      fn main() { for i in 0..5000 { let _txn = tailgate::txn!("Order"); ${inside} } }`;
    const files = crate('', {
      thresholds: { p50: 'off', p99: 'off' },
      budgets: { Order: { allocations: 0 } },
      measure: { explain: '3s' },
    });
    const main = PRELUDE.replace('#![forbid(unsafe_code)]', '') + source;
    const repository = repositoryWith({ ...files, 'src/main.rs': main });
    const { stdout, status } = await tailgate(repository, ['run', '--save', '--format', 'json']);
    const { results, unavailable } = JSON.parse(stdout);
    return { status, unavailable, result: results.find(({ budget }) => budget === 0) };
  }

  test(
    "is counted, but not what the crate allocates for a name's first use",
    async () => {
      const { status, result } = await gated(
        '',
        'if i == 3000 { let _scope = tailgate::scope!(Op::Read); } if i == 4000 { grow(); }',
      );
      expect([status, result.allocators.map(({ count }) => count)]).toEqual([1, [1]]);
      expect(result.allocators[0].frames.find(({ platform }) => !platform).name).toMatch(
        /^app::(grow|main)$/,
      );
    },
    LONG_MS,
  );

  test(
    'is unavailable where it does not call malloc',
    async () => {
      const bump = `use std::{alloc::*, sync::atomic::*};
      static mut POOL: [u128; 1 << 20] = [0; 1 << 20]; static USED: AtomicUsize = AtomicUsize::new(0);
      struct Bump; #[global_allocator] static BUMP: Bump = Bump;
      unsafe impl GlobalAlloc for Bump {
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 { (&raw mut POOL).cast::<u128>().add(USED.fetch_add(layout.size() / 16 + 1, Ordering::Relaxed)).cast() }
        unsafe fn dealloc(&self, _: *mut u8, _: Layout) {} }`;
      const { status, unavailable } = await gated(bump, 'if i == 4000 { grow(); }');
      expect([status, unavailable[0].reason]).toEqual([2, expect.stringContaining('allocator of its own')]);
    },
    LONG_MS,
  );
});
