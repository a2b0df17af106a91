//! Measures the cost of timing an empty block with Tailgate, other crates and bare clocks. Run `npm run bench:rust`.

use std::arch::x86_64::_rdtsc;
use std::hint::black_box;
use std::sync::Barrier;
use std::time::Instant;

const BATCH: u32 = 2048;
const BATCHES: usize = 301;

#[derive(Debug, tailgate::Operation)]
enum Op {
    Block,
}

impl quantum_pulse::Operation for Op {}

type Way<'a> = (&'static str, &'a (dyn Fn() -> f64 + Sync));

/// Calls `pass` BATCH times, and returns the mean ns per call.
#[inline(never)]
fn batch(pass: impl Fn()) -> f64 {
    let start = Instant::now();
    (0..BATCH).for_each(|_| pass());
    start.elapsed().as_nanos() as f64 / f64::from(BATCH)
}

/// Prints each way's median cost. The ways alternate by batch to meet the same noise, and the threads stay in step.
fn race(title: &str, threads: usize, ways: &[Way]) {
    let barrier = Barrier::new(threads);
    let run = || {
        let mut times = vec![Vec::new(); ways.len()];
        for _ in 0..BATCHES {
            for (way, own) in ways.iter().zip(&mut times) {
                barrier.wait();
                own.push(way.1());
            }
        }
        times
    };
    let mut times = std::thread::scope(|scope| {
        (1..threads).for_each(|_| drop(scope.spawn(run)));
        run()
    });
    times.iter_mut().for_each(|own| own.sort_by(f64::total_cmp));
    println!("{title}");
    for ((name, _), own) in ways.iter().zip(&times) {
        let median = own[BATCHES / 2];
        println!("  {name:32} {median:7.1} ns  {:5.2}", median / times[0][BATCHES / 2]);
    }
}

fn ticks() -> u64 {
    // SAFETY: every x86-64 CPU has the instruction.
    unsafe { _rdtsc() }
}

fn main() {
    let watch = benchmark::Watch::new();
    let pulse = || batch(|| quantum_pulse::profile!(Op::Block, { black_box(()) }));
    let stopwatch = || batch(|| benchmark::stopwatch!(watch, "Block", { black_box(()) }));
    let peers: [Way; 2] = [("quantum-pulse profile!", &pulse), ("benchmark stopwatch!", &stopwatch)];

    if std::env::args().any(|word| word == "live") {
        let timer = || batch(|| drop(tailgate::metrics::time(Op::Block)));
        for threads in [1, 2] {
            race(
                &format!("Live percentiles, on {threads}:"),
                threads,
                &[("tailgate::metrics::time", &timer), peers[0], peers[1]],
            );
        }
        return;
    }
    let ways: [Way; 7] = [
        ("two bare rdtsc", &|| batch(|| _ = black_box((ticks(), ticks())))),
        ("tailgate::txn!", &|| batch(|| tailgate::txn!("Literal").end())),
        ("tailgate::txn!, typed", &|| batch(|| tailgate::txn!(black_box(Op::Block)).end())),
        ("Instant::now and elapsed", &|| batch(|| _ = black_box(Instant::now().elapsed()))),
        ("benchmark time!", &|| batch(|| _ = black_box(benchmark::time!(black_box(()))))),
        peers[0],
        peers[1],
    ];
    race("A timed block:", 1, &ways);
}
