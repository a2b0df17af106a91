fn names() -> Vec<String> {
    (0..kinds::numbers().len()).map(|at| format!("Request{at}")).collect()
}

#[divan::bench(args = names())]
fn work(bencher: divan::Bencher, name: &str) {
    let at = names().iter().position(|each| each == name).unwrap();
    let mut work = kinds::Work::new(kinds::numbers()[at], 0);
    bencher.bench_local(|| work.transaction());
}

fn main() {
    divan::main();
}
