//! Each request is one transaction, with two segments: Request and Sort.

const REQUESTS: usize = 20_000;
const ITEMS: usize = 128;

fn handle(seed: &mut u32) -> u32 {
    let _txn = tailgate::txn!("Request");
    let mut items = [0; ITEMS].map(|_| {
        *seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        *seed >> 16
    });
    tailgate::probe!("Sort");
    items.sort_unstable();
    items[ITEMS / 2]
}

fn main() {
    let mut seed = 1; // fixed, so that every run does the same work
    let total: u64 = (0..REQUESTS).map(|_| u64::from(handle(&mut seed))).sum();
    println!("{total}");
}
