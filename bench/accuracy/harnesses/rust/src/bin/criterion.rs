use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for (at, steps) in kinds::numbers().into_iter().enumerate() {
        let mut work = kinds::Work::new(steps, 0);
        criterion.bench_function(&format!("Request{at}"), |bencher| bencher.iter(|| work.transaction()));
    }
}
