//! Decides which transactions are recorded.

use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// The sampling interval: one transaction in this many is recorded. The top bit is the `STOPPED` flag, so that the
/// usual case, 1, takes one comparison.
static EVERY: AtomicU32 = AtomicU32::new(1);
const STOPPED: u32 = 1 << 31;

/// Stops all recording, including live percentiles. Transactions, scopes and timers that are open still complete.
#[inline]
pub fn stop() {
    change(|every| every | STOPPED);
}

/// Undoes [`stop`].
#[inline]
pub fn start() {
    change(|every| every & !STOPPED);
}

/// Records only one transaction in `every`, counted for each name on each thread. Live percentiles are not sampled.
#[inline]
pub fn sample(every: u32) {
    change(|old| old & STOPPED | every.clamp(1, STOPPED - 1));
}

#[inline]
fn change(_to: impl Fn(u32) -> u32) {
    #[cfg(any(probes, feature = "metrics"))]
    let _ = EVERY.fetch_update(Relaxed, Relaxed, |old| Some(_to(old)));
}

#[inline(always)]
pub(crate) fn is_stopped() -> bool {
    EVERY.load(Relaxed) & STOPPED != 0
}

#[cfg(probes)]
pub(crate) use threads::*;

#[cfg(probes)]
mod threads {
    use super::{Relaxed, EVERY, STOPPED};
    use crate::sites::Site;
    use std::cell::{Cell, RefCell};
    use std::collections::BTreeMap;

    thread_local! {
        /// The number of open transactions that are not being recorded. Probes inside them must record nothing.
        static MUTED: Cell<u32> = const { Cell::new(0) };
        /// The recording that `MUTED` belongs to. A transaction that is open when Tailgate detaches is never subtracted
        /// from `MUTED`, so the count is not valid in a later recording.
        static MUTED_IN: Cell<u32> = const { Cell::new(0) };
        /// The number of transactions that each site has yet to skip. With one shared count, one of two names that
        /// alternate might never be sampled.
        static SKIPS: RefCell<BTreeMap<usize, u32>> = const { RefCell::new(BTreeMap::new()) };
    }

    #[inline(always)]
    pub(crate) fn is_muted(site: Site) -> bool {
        MUTED.get() != 0 && MUTED_IN.get() == site.recording()
    }

    #[inline]
    pub(crate) fn mute(site: Site) {
        let before = if MUTED_IN.replace(site.recording()) == site.recording() { MUTED.get() } else { 0 };
        MUTED.set(before + 1);
    }

    #[inline]
    pub(crate) fn unmute() {
        MUTED.set(MUTED.get().saturating_sub(1));
    }

    /// Returns whether the transaction that this site would begin is to be recorded.
    #[inline(always)]
    pub(crate) fn admits(site: Site) -> bool {
        let every = EVERY.load(Relaxed);
        !is_muted(site) && (every == 1 || is_sampled(site.address(), every))
    }

    #[cold]
    fn is_sampled(site: usize, every: u32) -> bool {
        let count_down = |all: &RefCell<BTreeMap<usize, u32>>| {
            // The map may already be borrowed, because a probe in the allocator can re-enter this function.
            let Ok(mut all) = all.try_borrow_mut() else { return false };
            let skips = all.entry(site).or_insert(0);
            let left = (*skips).min(every - 1);
            *skips = left.checked_sub(1).unwrap_or(every - 1);
            left == 0
        };
        every & STOPPED == 0 && SKIPS.try_with(count_down).unwrap_or(false)
    }
}

#[cfg(not(probes))]
pub(crate) use nothing::*;

#[cfg(not(probes))]
mod nothing {
    use crate::sites::Site;

    #[inline(always)]
    pub(crate) fn is_muted(_site: Site) -> bool {
        false
    }

    #[inline(always)]
    pub(crate) fn mute(_site: Site) {}

    #[inline(always)]
    pub(crate) fn unmute() {}

    #[inline(always)]
    pub(crate) fn admits(_site: Site) -> bool {
        false
    }
}
