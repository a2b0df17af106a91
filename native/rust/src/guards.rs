//! The functions that the macros call with their sites, and the guards that those functions return.

#[cfg(probes)]
use crate::recording::is_recording;
use crate::sites::Site;
use crate::switch::{admits, is_muted, is_stopped, mute, unmute};
use crate::{Data, Due};
use core::marker::PhantomData;
use core::mem::ManuallyDrop;

/// Whether a transaction is being recorded, which is decided when it begins.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    Idle,
    /// The transaction is left out, because of `sample` or `stop`.
    Muted,
    /// The transaction is recorded. This is the site that began it, and the next site ends it.
    Recorded(Site),
}

impl Fate {
    #[inline(always)]
    pub(crate) fn begin(site: Site, due: Option<impl Due>) -> Self {
        if !site.is_on() {
            Self::Idle
        } else if admits(site) {
            match due {
                Some(due) => site.hit_at(due.monotonic_ns()),
                None => site.hit(),
            }
            Self::Recorded(site)
        } else {
            mute(site);
            Self::Muted
        }
    }

    /// Ends the transaction by hitting its `nth` site.
    #[inline(always)]
    pub(crate) fn end(self, nth: usize) {
        match self {
            Self::Idle => {}
            Self::Muted => unmute(),
            Self::Recorded(site) => site.nth(nth).hit(),
        }
    }

    /// Suspends the transaction. Returns its id, or 0 if it is not recorded.
    #[inline(always)]
    pub(crate) fn suspend(self, site: Site) -> u64 {
        match self {
            Self::Recorded(_) => return site.suspend(),
            Self::Muted => unmute(),
            Self::Idle => {}
        }
        0
    }

    #[inline(always)]
    pub(crate) fn resume(self, site: Site, id: u64) {
        match self {
            Self::Recorded(_) => site.hit_with(id.into()),
            Self::Muted => mute(site),
            Self::Idle => {}
        }
    }
}

/// Holds a value only if probes are compiled in. Otherwise it has size zero, and adds nothing to a struct or a future.
#[derive(Clone, Copy)]
pub(crate) struct Kept<T: Copy>(#[cfg(probes)] T, PhantomData<T>);

impl<T: Copy> Kept<T> {
    #[cfg(probes)]
    #[inline(always)]
    pub(crate) fn new(value: T) -> Self {
        Self(value, PhantomData)
    }

    #[cfg(not(probes))]
    #[inline(always)]
    pub(crate) fn new(_value: T) -> Self {
        Self(PhantomData)
    }

    #[inline(always)]
    pub(crate) fn get(self) -> Option<T> {
        #[cfg(probes)]
        return Some(self.0);
        #[cfg(not(probes))]
        return None;
    }
}

/// An open transaction, which ends when this value is dropped. To move it to another thread, use
/// [`suspend!`](crate::suspend).
#[must_use = "it ends at once unless it is kept: write `let _txn = …`"]
pub struct Txn(Kept<Fate>, PhantomData<*const ()>);

impl Txn {
    /// Ends the transaction now.
    #[inline(always)]
    pub fn end(self) {}
}

#[cfg(probes)]
impl Drop for Txn {
    #[inline(always)]
    fn drop(&mut self) {
        if is_recording() {
            self.0 .0.end(1);
        }
    }
}

/// A suspended transaction. If it is dropped without being resumed, it is counted as unfinished. Each clone that is
/// resumed becomes one branch of the transaction.
#[must_use = "it never ends unless it is resumed"]
#[derive(Clone)]
pub struct Suspended(Kept<(Fate, u64)>);

/// An open scope or pause, which ends when this is dropped.
#[must_use = "it ends at once unless it is kept: write `let _guard = …`"]
pub struct Guard(Kept<Option<Site>>, PhantomData<*const ()>);

impl Guard {
    #[inline(always)]
    fn open(site: Site, is_wanted: impl Fn() -> bool) -> Self {
        let is_recorded = site.is_on() && is_wanted();
        if is_recorded {
            site.hit();
        }
        Self(Kept::new(is_recorded.then(|| site.nth(1))), PhantomData)
    }

    /// Ends the scope or pause now.
    #[inline(always)]
    pub fn end(self) {}
}

#[cfg(probes)]
impl Drop for Guard {
    #[inline(always)]
    fn drop(&mut self) {
        if let (true, Some(site)) = (is_recording(), self.0 .0) {
            site.hit();
        }
    }
}

#[inline(always)]
#[doc(hidden)]
pub fn begin(site: Site) -> Txn {
    Txn(Kept::new(Fate::begin(site, None::<u64>)), PhantomData)
}

#[inline(always)]
#[doc(hidden)]
pub fn begin_at(site: Site, due: impl Due) -> Txn {
    Txn(Kept::new(Fate::begin(site, Some(due))), PhantomData)
}

#[inline(always)]
#[doc(hidden)]
pub fn probe(site: Site) {
    if site.is_on() && !is_muted(site) {
        site.hit();
    }
}

#[inline(always)]
#[doc(hidden)]
pub fn probe_with(site: Site, value: impl Data) {
    if site.is_on() && !is_muted(site) {
        site.hit_with(value.bits());
    }
}

#[inline(always)]
#[doc(hidden)]
pub fn enter(site: Site) -> Guard {
    Guard::open(site, || !is_muted(site) && !is_stopped())
}

#[inline(always)]
#[doc(hidden)]
pub fn pause(site: Site) -> Guard {
    Guard::open(site, || true)
}

#[inline(always)]
#[doc(hidden)]
pub fn suspend(site: Site, txn: Txn) -> Suspended {
    let mut fate = ManuallyDrop::new(txn).0.get().unwrap_or(Fate::Idle);
    // If the suspend probe is switched off, the transaction cannot be followed further, so it ends here.
    if !site.is_on() {
        fate.end(1);
        fate = Fate::Idle;
    }
    Suspended(Kept::new((fate, fate.suspend(site))))
}

#[inline(always)]
#[doc(hidden)]
pub fn resume(site: Site, suspended: Suspended) -> Txn {
    let (fate, id) = suspended.0.get().filter(|_| site.is_on()).unwrap_or((Fate::Idle, 0));
    fate.resume(site, id);
    Txn(Kept::new(fate), PhantomData)
}
