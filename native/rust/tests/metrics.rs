//! Compares live percentiles with exact ones. The histograms are global, so all the checks run in one test.
#![cfg(feature = "metrics")]

use std::time::Duration;
use tailgate::{metrics, Category, Operation};

#[derive(Operation)]
enum Op {
    #[operation(category = Category::new("Late", "Listed second", 2))]
    Alpha,
    #[operation(category = Category::new("Early", "Listed first", 1))]
    Omega,
}

/// Returns `count` pseudo-random durations, distributed log-uniformly from 1 ns to `2^octaves` ns.
fn seeded(mut seed: u64, count: usize, octaves: f64) -> Vec<u64> {
    let mut next = || {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((seed >> 11) as f64 / (1u64 << 53) as f64 * octaves).exp2() as u64
    };
    (0..count).map(|_| next()).collect()
}

fn percentiles_are_within_the_precision() {
    for seed in 0..200 {
        let mut values = seeded(seed, 1 + 37 * seed as usize, 1.0 + (seed % 41) as f64);
        values.iter().for_each(|&ns| metrics::record("Seeded", Duration::from_nanos(ns)));
        values.sort_unstable();
        let snapshot = metrics::reset();
        let stats = snapshot.get("Seeded").unwrap();
        let exact = [
            values.len() as u64,
            values[0],
            values.iter().sum::<u64>() / values.len() as u64,
            values[values.len() - 1],
        ];
        assert_eq!(
            [
                stats.count,
                stats.min.as_nanos() as u64,
                stats.mean.as_nanos() as u64,
                stats.max.as_nanos() as u64
            ],
            exact
        );
        for (thousandths, found) in
            [(500, stats.p50), (900, stats.p90), (950, stats.p95), (990, stats.p99), (999, stats.p99_9)]
        {
            let exact = values[(values.len() * thousandths).div_ceil(1000) - 1] as f64;
            assert!(
                (found.as_nanos() as f64 / exact - 1.0).abs() <= metrics::PRECISION,
                "{found:?} for {exact}"
            );
        }
    }
}

fn resets_lose_nothing_of_many_threads() {
    let count = || metrics::reset().get("Alpha").map_or(0, |stats| stats.count);
    let record = || (0..50_000).for_each(|ns| metrics::record(Op::Alpha, Duration::from_nanos(ns)));
    let threads: Vec<_> = (0..12).map(|_| std::thread::spawn(record)).collect();
    let mut total = 0;
    while !threads.iter().all(|thread| thread.is_finished()) {
        total += count();
    }
    threads.into_iter().for_each(|thread| thread.join().unwrap());
    assert_eq!(total + count(), 600_000);
}

fn a_timer_leaves_out_its_pauses_and_the_switch_stops_it() {
    let mut timer = metrics::time("Paused");
    timer.pause();
    let before = timer.elapsed();
    std::thread::sleep(Duration::from_millis(2));
    assert_eq!(timer.elapsed(), before);
    timer.resume();
    std::thread::sleep(Duration::from_millis(2));
    drop(timer);
    tailgate::stop();
    drop(metrics::time("Paused"));
    tailgate::start();
    let snapshot = metrics::reset();
    let stats = snapshot.get("Paused").unwrap();
    assert!(stats.count == 1 && stats.min >= before + Duration::from_millis(2));
}

fn exports_go_by_category_and_keep_names_as_text() {
    let time = Duration::from_micros(1500);
    metrics::record(Op::Alpha, time);
    metrics::record(Op::Omega, time);
    metrics::named("a\"b\\\n", None).record(time);
    let snapshot = metrics::reset();
    let table = snapshot.to_string();
    let starts: Vec<_> = table.lines().filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(starts, ["Name", "[Early]", "Omega", "[Late]", "Alpha", "[Other]", "a\"b\\\u{fffd}"]);
    let text = snapshot.to_prometheus();
    assert!(text.contains(
        "tailgate_duration_seconds{operation=\"Omega\",category=\"Early\",quantile=\"0.99\"} 0.0015\n"
    ));
    assert!(text.ends_with("tailgate_duration_seconds_count{operation=\"a\\\"b\\\\\\n\",category=\"\"} 1\n"));
}

fn names_are_bounded() {
    (0..3000).for_each(|number| metrics::named(&format!("user {number}"), None).record(Duration::ZERO));
    let snapshot = metrics::reset();
    assert!(snapshot.iter().count() <= metrics::MOST_NAMES + 1);
    assert_eq!(snapshot.iter().map(|stats| stats.count).sum::<u64>(), 3000);
}

#[test]
fn live_percentiles() {
    percentiles_are_within_the_precision();
    resets_lose_nothing_of_many_threads();
    a_timer_leaves_out_its_pauses_and_the_switch_stops_it();
    exports_go_by_category_and_keep_names_as_text();
    names_are_bounded();
}
