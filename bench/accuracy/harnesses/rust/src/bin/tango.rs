use tango_bench::{benchmark_fn, tango_benchmarks, IntoBenchmarks};

/// Both sides run in one folder, so each takes its steps from the name of its executable.
fn benchmarks() -> impl IntoBenchmarks {
    let executable = std::env::current_exe().unwrap();
    let steps = executable.extension().unwrap().to_str().unwrap().parse().unwrap();
    [benchmark_fn("Request0", move |bencher| {
        let mut work = kinds::Work::new(steps, 0);
        bencher.iter(move || work.transaction())
    })]
}

tango_benchmarks!(benchmarks());
