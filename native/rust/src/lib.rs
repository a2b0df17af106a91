#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

mod bench;
mod data;
mod due;
mod future;
mod guards;
mod macros;
#[cfg(feature = "metrics")]
pub mod metrics;
mod operation;
#[cfg(probes)]
mod recording;
#[cfg_attr(not(probes), path = "no_sites.rs")]
mod sites;
mod switch;
#[cfg(any(probes, feature = "metrics"))]
mod table;

pub use data::Data;
pub use due::Due;
pub use future::Timed;
pub use guards::{Guard, Suspended, Txn};
pub use operation::{Category, Operation};
pub use switch::{sample, start, stop};
#[cfg(feature = "macros")]
pub use tailgate_macros::{scoped, transaction, Operation};

/// The items that the macros' expansions use. They may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::bench::{bench, time};
    pub use crate::future::{timed, timed_at};
    pub use crate::guards::{begin, begin_at, enter, pause, probe, probe_with, resume, suspend};
    #[cfg(probes)]
    pub use crate::recording::is_recording;
    pub use crate::sites::*;
}
