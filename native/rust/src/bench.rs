use crate::sites::{each_batch, Site};
use core::hint::black_box;
use core::time::Duration;

#[inline(always)]
#[doc(hidden)]
pub fn bench<T>(name: &str, site: Site, mut body: impl FnMut() -> T) {
    each_batch(name, |batch, is_timed| {
        let _txn = is_timed.then(|| crate::guards::begin(site));
        for _ in 0..batch {
            black_box(body());
        }
    });
}

/// Starts a timer, and returns a closure that gives the elapsed time. Without `std`, that time is zero.
#[inline(always)]
pub fn time() -> impl FnOnce() -> Duration {
    #[cfg(feature = "std")]
    let start = std::time::Instant::now();
    move || {
        #[cfg(feature = "std")]
        return start.elapsed();
        #[cfg(not(feature = "std"))]
        return Duration::ZERO;
    }
}
