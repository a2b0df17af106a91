//! The forms in which a transaction can say when it was due.

/// The moment when a transaction was due, such as a packet's arrival or a timetable's slot. It is an `Instant`, or a
/// `u64` of nanoseconds on `CLOCK_MONOTONIC`.
pub trait Due {
    /// Returns the moment in nanoseconds on `CLOCK_MONOTONIC`.
    fn monotonic_ns(self) -> u64;
}

/// Without probes the moment is ignored. The crate may then lack `std`, and could not name `Instant`, so any type will do.
#[cfg(not(probes))]
impl<T> Due for T {
    #[inline(always)]
    fn monotonic_ns(self) -> u64 {
        0
    }
}

#[cfg(probes)]
impl Due for u64 {
    #[inline(always)]
    fn monotonic_ns(self) -> u64 {
        self
    }
}

#[cfg(probes)]
impl Due for std::time::Instant {
    /// On Linux an `Instant` is a reading of that clock, but does not show it. So one moment is read in both forms.
    #[inline]
    fn monotonic_ns(self) -> u64 {
        use crate::sites::monotonic_ns;
        static ORIGIN: std::sync::OnceLock<(std::time::Instant, u64)> = std::sync::OnceLock::new();
        let &(origin, origin_ns) = ORIGIN.get_or_init(|| {
            // The quickest of several tries is kept, so that an interrupt cannot separate the readings.
            let tries = [(); 8].map(|()| (monotonic_ns(), Self::now(), monotonic_ns()));
            let (before, now, after) =
                tries.into_iter().min_by_key(|(before, _, after)| after - before).unwrap_or(tries[0]);
            (now, before + (after - before) / 2)
        });
        match self.checked_duration_since(origin) {
            Some(since) => origin_ns + since.as_nanos() as u64,
            None => origin_ns.saturating_sub((origin - self).as_nanos() as u64),
        }
    }
}
