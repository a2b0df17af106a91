//! Live percentiles: histograms that a service keeps for itself, with no Tailgate attached.
//!
//! ```
//! use tailgate::metrics;
//!
//! {
//!     let _timer = metrics::time("Order");
//! }
//! metrics::record("Order", std::time::Duration::from_micros(3));
//!
//! let snapshot = metrics::snapshot();
//! assert_eq!(snapshot.get("Order").unwrap().count, 2);
//! println!("{snapshot}");
//! ```

mod export;
mod histogram;

pub use export::Snapshot;
pub use histogram::{Histogram, Stats, PRECISION};

use crate::switch::is_stopped;
use crate::table::{key_of, Table};
use crate::{Category, Operation};
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// The most names that get a histogram of their own. Further names share one, named `(other)`, to bound memory.
pub const MOST_NAMES: usize = 1024;

/// All the histograms. The key is a name, and the type that the name belongs to, if any.
type Registry = BTreeMap<(String, &'static str), &'static Histogram>;

fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> = Mutex::new(BTreeMap::new());
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns the histogram of a name that was made at run time. This takes a lock, so keep the result.
pub fn named(name: &str, category: Option<Category>) -> &'static Histogram {
    registered(name, "", category)
}

fn registered(name: &str, owner: &'static str, category: Option<Category>) -> &'static Histogram {
    let mut all = registry();
    let key = (name.to_owned(), owner);
    let has_room = all.len() < MOST_NAMES || all.contains_key(&key);
    let (key, category) = if has_room { (key, category) } else { (("(other)".to_owned(), ""), None) };
    all.entry(key).or_insert_with(|| Box::leak(Box::new(Histogram::new(category))))
}

/// Returns the histogram of an operation. Only the first call for a name takes a lock.
#[inline]
pub fn histogram(operation: impl Operation) -> &'static Histogram {
    static BY_ADDRESS: Table<&'static Histogram, 256> = Table::new();
    let name = operation.name();
    let key = key_of(name, std::any::type_name_of_val(&operation));
    BY_ADDRESS.get(key, || registered(name, operation.owner(), operation.category()))
}

/// Adds one duration to an operation's histogram.
#[inline]
pub fn record(operation: impl Operation, duration: Duration) {
    histogram(operation).record(duration);
}

/// Times the code until the result is dropped.
#[inline]
pub fn time(operation: impl Operation) -> Timer {
    histogram(operation).time()
}

/// Returns the statistics of everything recorded so far. Other threads may go on recording meanwhile.
pub fn snapshot() -> Snapshot {
    collect(false)
}

/// Empties every histogram, and returns what they held. A duration that is recorded meanwhile appears in either this
/// snapshot or the next.
pub fn reset() -> Snapshot {
    collect(true)
}

fn collect(empties: bool) -> Snapshot {
    let all = registry().clone();
    let stats = all.iter().filter_map(|((name, owner), histogram)| {
        let namesakes = all.range((name.clone(), "")..).take_while(|((other, _), _)| other == name);
        let others: Vec<_> = namesakes.map(|((_, other), _)| *other).filter(|other| other != owner).collect();
        histogram.stats(told_apart(name, owner, &others), empties)
    });
    Snapshot::new(stats.collect())
}

/// Returns `name`, prefixed with its type `owner` if the types in `others` use the same name.
fn told_apart(name: &str, owner: &'static str, others: &[&'static str]) -> String {
    if owner.is_empty() || others.is_empty() {
        return name.to_owned();
    }
    let short = |path: &'static str| path.rsplit("::").next().unwrap_or(path);
    let is_enough = others.iter().all(|other| short(other) != short(owner));
    format!("{}::{name}", if is_enough { short(owner) } else { owner })
}

/// A timer that records its elapsed time when it is dropped. It may be kept across an `.await`.
#[must_use = "it records at once unless it is kept: write `let _timer = …`"]
pub struct Timer {
    /// The histogram to record in, or `None` if recording was stopped when the timer started.
    histogram: Option<&'static Histogram>,
    before: Duration,
    /// When the timer was last started or resumed, or `None` while it is paused.
    since: Option<Instant>,
}

impl Histogram {
    /// Times the code until the result is dropped.
    #[inline]
    pub fn time(&'static self) -> Timer {
        Timer {
            histogram: (!is_stopped()).then_some(self),
            before: Duration::ZERO,
            since: Some(Instant::now()),
        }
    }
}

impl Timer {
    /// Returns the time elapsed so far, not counting pauses.
    #[inline]
    pub fn elapsed(&self) -> Duration {
        self.before + self.since.map_or(Duration::ZERO, |since| since.elapsed())
    }

    /// Leaves out the time until [`resume`](Self::resume).
    pub fn pause(&mut self) {
        (self.before, self.since) = (self.elapsed(), None);
    }

    /// Ends a pause, if there is one.
    pub fn resume(&mut self) {
        self.since.get_or_insert_with(Instant::now);
    }
}

impl Drop for Timer {
    #[inline]
    fn drop(&mut self) {
        if let Some(histogram) = self.histogram {
            histogram.add(self.elapsed());
        }
    }
}
