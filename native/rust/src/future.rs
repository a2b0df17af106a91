//! Times a future as one transaction. The transaction is suspended between polls, so the future may move between
//! threads, and other futures may run meanwhile.

use crate::sites::Site;
use crate::Due;
use core::future::{Future, IntoFuture};
use core::pin::Pin;
use core::task::{Context, Poll};

/// A future that is timed as one transaction. [`future!`](crate::future) returns it.
#[must_use = "a future does nothing until it is awaited"]
pub struct Timed<F> {
    future: F,
    progress: Progress,
}

#[inline(always)]
#[doc(hidden)]
pub fn timed<F: IntoFuture>(site: Site, future: F) -> Timed<F::IntoFuture> {
    Timed { future: future.into_future(), progress: Progress::new(site, None) }
}

#[inline(always)]
#[doc(hidden)]
pub fn timed_at<F: IntoFuture>(site: Site, due: impl Due, future: F) -> Timed<F::IntoFuture> {
    Timed { future: future.into_future(), progress: Progress::new(site, Some(due.monotonic_ns())) }
}

impl<F: Future> Future for Timed<F> {
    type Output = F::Output;

    #[inline(always)]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<F::Output> {
        // SAFETY: nothing moves `future` out. This type has no Drop, and is Unpin only if the future is.
        let (future, progress) = unsafe {
            let this = self.get_unchecked_mut();
            (Pin::new_unchecked(&mut this.future), &mut this.progress)
        };
        progress.around(|| future.poll(context))
    }
}

#[cfg(not(probes))]
struct Progress;

#[cfg(not(probes))]
impl Progress {
    #[inline(always)]
    fn new(_site: Site, _due_ns: Option<u64>) -> Self {
        Self
    }

    #[inline(always)]
    fn around<T>(&mut self, poll: impl FnOnce() -> Poll<T>) -> Poll<T> {
        poll()
    }
}

#[cfg(probes)]
use recorded::Progress;

#[cfg(probes)]
mod recorded {
    use super::{Poll, Site};
    use crate::guards::Fate;

    /// The indexes of a future's sites. Site 0 begins the transaction.
    const END: usize = 1;
    const SUSPEND: usize = 2;
    const RESUME: usize = 3;
    const CANCEL: usize = 4;

    enum Stage {
        /// The future has not been polled yet. It may say when it was due.
        New(Option<u64>),
        Waiting(Fate, u64),
        Over,
    }

    pub(super) struct Progress {
        site: Site,
        stage: Stage,
    }

    /// Ends the transaction when its future completes or panics.
    struct Ending(Fate);

    impl Drop for Ending {
        #[inline(always)]
        fn drop(&mut self) {
            self.0.end(END);
        }
    }

    impl Progress {
        #[inline(always)]
        pub(super) fn new(site: Site, due_ns: Option<u64>) -> Self {
            Self { site, stage: Stage::New(due_ns) }
        }

        /// Begins or resumes the transaction on this thread.
        #[inline(always)]
        fn take_up(&mut self) -> Fate {
            match core::mem::replace(&mut self.stage, Stage::Over) {
                Stage::New(due_ns) => Fate::begin(self.site, due_ns),
                Stage::Waiting(fate, id) => {
                    fate.resume(self.site.nth(RESUME), id);
                    fate
                }
                Stage::Over => Fate::Idle,
            }
        }

        #[inline(always)]
        pub(super) fn around<T>(&mut self, poll: impl FnOnce() -> Poll<T>) -> Poll<T> {
            let ending = Ending(self.take_up());
            let outcome = poll();
            if outcome.is_pending() {
                self.stage = Stage::Waiting(ending.0, ending.0.suspend(self.site.nth(SUSPEND)));
                core::mem::forget(ending);
            }
            outcome
        }
    }

    impl Drop for Progress {
        #[inline]
        fn drop(&mut self) {
            self.take_up().end(CANCEL);
        }
    }
}
