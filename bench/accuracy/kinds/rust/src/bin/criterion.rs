use criterion::Criterion;
use kinds::Work;

fn main() {
    let mut work = Work::read();
    Criterion::default()
        .configure_from_args()
        .bench_function("Request", |bencher| bencher.iter(|| work.transaction()));
}
