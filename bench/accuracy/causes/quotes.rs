//! A cache of quotes, timed by probes or Criterion. ../causes.js plants a slowdown at a comment that names a function.
use std::collections::HashMap;
use std::hint::black_box;

#[derive(Default)]
struct Quotes {
    draw: u64,
    prices: HashMap<u64, u64>,
}

impl Quotes {
    fn next_symbol(&mut self) -> u64 {
        self.draw = self.draw.wrapping_mul(6364136223846793005).wrapping_add(1);
        /* next_symbol */
        self.draw >> 54
    }

    fn update(&mut self, symbol: u64) -> u64 {
        /* update */
        let price = self.prices.entry(symbol).or_default();
        *price += 1;
        *price
    }

    fn handle(&mut self) {
        for _ in 0..100 {
            let symbol = self.next_symbol();
            black_box(self.update(symbol));
        }
    }
}

#[cfg(not(criterion))]
fn main() {
    let mut quotes = Quotes::default();
    for _ in 0..5000 {
        let _txn = tailgate::txn!("Quote");
        quotes.handle();
    }
}

#[cfg(criterion)]
fn main() {
    let mut quotes = Quotes::default();
    criterion::Criterion::default()
        .configure_from_args()
        .bench_function("Quote", |bencher| bencher.iter(|| quotes.handle()))
        .bench_function("Symbol", |bencher| bencher.iter(|| black_box(3u64).pow(black_box(9))));
}
