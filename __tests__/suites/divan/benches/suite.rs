use std::hint::black_box;

#[global_allocator]
static ALLOCATOR: divan::AllocProfiler = divan::AllocProfiler::system();

const STEPS: u64 = 100;

fn work(count: u64) -> u64 {
    (0..10 * black_box(count)).fold(0, |x: u64, i| x.wrapping_mul(x).wrapping_add(i))
}

#[divan::bench]
fn planted() -> u64 {
    work(STEPS)
}

#[divan::bench]
fn batched(bencher: divan::Bencher) {
    bencher.with_inputs(|| work(2000)).bench_values(|_| work(100));
}

#[divan::bench(args = [100, 200])]
fn sizes(size: u64) -> Box<u64> {
    Box::new(work(size))
}

#[divan::bench(threads = [2])]
fn threads() -> u64 {
    work(100)
}

fn main() {
    divan::main();
}
