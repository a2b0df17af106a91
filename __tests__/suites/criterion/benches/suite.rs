use criterion::{criterion_group, criterion_main, BatchSize, BenchmarkId, Criterion, Throughput};
use std::hint::black_box;
use std::thread::available_parallelism;

const STEPS: u64 = 100;

fn work(count: u64) -> u64 {
    (0..10 * black_box(count)).fold(0, |x: u64, i| x.wrapping_mul(x).wrapping_add(i))
}

fn benches(criterion: &mut Criterion) {
    let cpus = available_parallelism().ok();
    criterion.bench_function("planted", |b| {
        assert_eq!(available_parallelism().ok(), cpus);
        b.iter(|| work(STEPS))
    });
    criterion.bench_function("batched", |b| b.iter_batched(|| work(2000), |_| work(100), BatchSize::SmallInput));
    let mut group = criterion.benchmark_group("sizes");
    for size in [100, 200] {
        group.throughput(Throughput::Bytes(size));
        group.bench_with_input(BenchmarkId::from_parameter(size), &size, |b, &size| b.iter(|| work(size)));
    }
    group.finish();
}

criterion_group!(all, benches);
criterion_main!(all);
