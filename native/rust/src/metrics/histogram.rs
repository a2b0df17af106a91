use crate::switch::is_stopped;
use crate::Category;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::OnceLock;
use std::time::Duration;

/// The largest relative error of a percentile, for durations of up to 73 minutes. The count, minimum, mean and maximum
/// are exact, unless a reset happens while a duration is being recorded.
pub const PRECISION: f64 = 1.0 / 128.0;

/// Each power of two is split into 2^BITS buckets. A percentile is reported as the middle of its bucket.
const BITS: u32 = 6;
const LONGEST_NS: u64 = (1 << 42) - 1;
const BUCKETS: usize = bucket_of(LONGEST_NS) + 1;
/// The number of shards in a histogram. Threads are spread over the shards, so that they seldom share a cache line.
const SHARDS: usize = 8;

const fn bucket_of(ns: u64) -> usize {
    let shift = (ns | 1 << BITS).ilog2() - BITS;
    ((shift as u64) << BITS) as usize + (ns >> shift) as usize
}

fn middle_of(bucket: usize) -> f64 {
    let shift = (bucket >> BITS).saturating_sub(1);
    let low = ((bucket - (shift << BITS)) as u64) << shift;
    low as f64 + ((1u64 << shift) - 1) as f64 / 2.0
}

#[repr(align(128))]
struct Shard {
    sum: AtomicU64,
    min: AtomicU64,
    max: AtomicU64,
    counts: [AtomicU64; BUCKETS],
}

/// A histogram of the durations of one name. It takes 19 kB for each thread that records, and at most 8 times that.
pub struct Histogram {
    category: Option<Category>,
    shards: [OnceLock<Box<Shard>>; SHARDS],
}

/// The statistics of one histogram at the time of a snapshot.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Stats {
    pub name: String,
    pub category: Option<Category>,
    pub count: u64,
    pub sum: Duration,
    pub min: Duration,
    pub mean: Duration,
    pub p50: Duration,
    pub p90: Duration,
    pub p95: Duration,
    pub p99: Duration,
    pub p99_9: Duration,
    pub max: Duration,
    /// The middle of each bucket in use, in ns, and its count.
    pub(super) buckets: Vec<(f64, u64)>,
}

fn own_shard() -> usize {
    static THREADS: AtomicUsize = AtomicUsize::new(0);
    thread_local!(static SHARD: usize = THREADS.fetch_add(1, Relaxed) % SHARDS);
    SHARD.with(|shard| *shard)
}

impl Histogram {
    pub(super) fn new(category: Option<Category>) -> Self {
        Self { category, shards: [const { OnceLock::new() }; SHARDS] }
    }

    /// Adds one duration, without taking a lock. Only a thread's first call can allocate.
    #[inline]
    pub fn record(&self, duration: Duration) {
        if !is_stopped() {
            self.add(duration);
        }
    }

    #[inline]
    pub(super) fn add(&self, duration: Duration) {
        let ns = u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX);
        let shard = self.shards[own_shard()].get_or_init(|| {
            let counts = [const { AtomicU64::new(0) }; BUCKETS];
            Box::new(Shard {
                sum: AtomicU64::new(0),
                min: AtomicU64::new(u64::MAX),
                max: AtomicU64::new(0),
                counts,
            })
        });
        if ns < shard.min.load(Relaxed) {
            shard.min.fetch_min(ns, Relaxed);
        }
        if ns > shard.max.load(Relaxed) {
            shard.max.fetch_max(ns, Relaxed);
        }
        shard.sum.fetch_add(ns, Relaxed);
        shard.counts[bucket_of(ns.min(LONGEST_NS))].fetch_add(1, Relaxed);
    }

    /// Returns the histogram's statistics, or `None` if it is empty. If `empties` is true, it also resets the
    /// histogram.
    pub(super) fn stats(&self, name: String, empties: bool) -> Option<Stats> {
        let read = |cell: &AtomicU64, empty: u64| {
            if empties {
                cell.swap(empty, Relaxed)
            } else {
                cell.load(Relaxed)
            }
        };
        let shards: Vec<_> = self.shards.iter().filter_map(OnceLock::get).collect();
        let buckets: Vec<_> = (0..BUCKETS)
            .map(|bucket| {
                (middle_of(bucket), shards.iter().map(|shard| read(&shard.counts[bucket], 0)).sum::<u64>())
            })
            .filter(|&(_, count)| count > 0)
            .collect();
        let (lowest, highest) = (buckets.first()?.0, buckets.last()?.0);
        let count: u64 = buckets.iter().map(|&(_, count)| count).sum();
        let sum = shards.iter().fold(0u64, |sum, shard| sum.saturating_add(read(&shard.sum, 0)));
        // A concurrent reset may have cleared the minimum and maximum but left a duration's count. So the lowest and
        // highest buckets in use bound the minimum and maximum.
        let min = shards
            .iter()
            .map(|shard| read(&shard.min, u64::MAX))
            .min()?
            .min((lowest * (1.0 + PRECISION)) as u64);
        let max = shards
            .iter()
            .map(|shard| read(&shard.max, 0))
            .max()?
            .max((highest * (1.0 - PRECISION)) as u64)
            .max(min);

        let at = |thousandths: u64| {
            let mut left = (count * thousandths).div_ceil(1000);
            let found = buckets.iter().find(|&&(_, count)| {
                left = left.saturating_sub(count);
                left == 0
            });
            Duration::from_nanos(
                (found.map_or(highest, |&(middle, _)| middle).round() as u64).clamp(min, max),
            )
        };
        let [sum, min, mean, max] = [sum, min, (sum / count).clamp(min, max), max].map(Duration::from_nanos);
        let [p50, p90, p95, p99, p99_9] = [500, 900, 950, 990, 999].map(at);
        Some(Stats {
            name,
            category: self.category,
            count,
            sum,
            min,
            mean,
            p50,
            p90,
            p95,
            p99,
            p99_9,
            max,
            buckets,
        })
    }
}
