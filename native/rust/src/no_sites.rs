//! Replaces `sites.rs` when probes are not compiled in. A site is then never on, so the compiler removes all the code
//! that depends on one.

use crate::Operation;

/// A placeholder for a site. It is never on.
#[derive(Clone, Copy)]
pub struct Site;

impl Site {
    #[inline(always)]
    pub(crate) fn nth(self, _index: usize) -> Self {
        self
    }

    #[inline(always)]
    pub(crate) fn is_on(self) -> bool {
        false
    }

    #[inline(always)]
    pub(crate) fn hit(self) {}

    #[inline(always)]
    pub(crate) fn hit_with(self, _bits: u128) {}

    #[inline(always)]
    pub(crate) fn hit_at(self, _due_ns: u64) {}

    #[inline(always)]
    pub(crate) fn suspend(self) -> u64 {
        0
    }
}

/// Does nothing, but makes the compiler check that a macro's name is a string or another `Operation`.
#[inline(always)]
pub fn check(_name: &impl Operation) {}

#[inline(always)]
pub(crate) fn each_batch(_name: &str, mut run: impl FnMut(u64, bool)) {
    run(1, false);
}

#[doc(hidden)]
#[macro_export]
macro_rules! __sites {
    (function $name:literal, $($role:tt),+) => {
        $crate::__private::Site
    };
    ($name:expr, $($role:tt),+) => {{
        if false {
            $crate::__private::check(&$name);
        }
        $crate::__private::Site
    }};
}

#[doc(hidden)]
#[macro_export]
macro_rules! __data_probe {
    ($name:expr, $value:expr) => {
        if false {
            $crate::__private::probe_with($crate::__sites!($name, []), $value);
        }
    };
}

#[cfg(feature = "metrics")]
pub(crate) fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    work()
}
