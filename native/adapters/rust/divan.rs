//! The adapter for Divan. It hands over between Divan's own samples. divan.sed puts the calls to it into Divan's source.
// SPDX-License-Identifier: Apache-2.0
use crate::tailgate_link::Link;
use std::sync::Mutex;
use std::time::{Duration, Instant};

/// A slow benchmark gets this many samples, however little time it has.
const FEWEST_SAMPLES: u64 = 5;

/// The names from the root of Divan's tree to the current benchmark.
static PATH: Mutex<Vec<String>> = Mutex::new(Vec::new());

pub(crate) fn name(depth: usize, name: &str) {
    if let Ok(mut path) = PATH.lock() {
        path.truncate(depth);
        path.push(name.to_owned());
    }
}

pub(crate) struct Turns {
    link: Option<Link>,
    is_skipped: bool,
    /// The user has set the number of samples, so it stands.
    is_counted: bool,
    samples: u64,
    in_batch: u64,
    started: Instant,
}

impl Turns {
    pub(crate) fn begin(is_test: bool, sample_count: Option<u32>) -> Turns {
        let name = PATH.lock().ok().filter(|_| !is_test).map(|path| path.join("::"));
        let link = name.and_then(|name| Link::begin(&name));
        let is_skipped = matches!(&link, Some(link) if link.left == Duration::ZERO);
        let is_counted = sample_count.is_some();
        Turns { link, is_skipped, is_counted, samples: 0, in_batch: 0, started: Instant::now() }
    }

    /// Hands over if the batch is full. Returns whether to take another sample, or `None` to leave that to Divan.
    pub(crate) fn before_sample(&mut self, is_tuning: bool) -> Option<bool> {
        let link = self.link.as_mut().filter(|_| !is_tuning)?;
        if link.iterations > 0 && self.in_batch >= link.iterations {
            link.ran(self.in_batch, self.started.elapsed().as_nanos() as f64);
            (self.in_batch, self.started) = (0, Instant::now());
        }
        self.in_batch += 1;
        self.samples += 1;
        let is_over =
            if link.iterations > 0 { link.left.is_zero() } else { self.started.elapsed() > link.left };
        if self.is_skipped {
            Some(self.samples == 1)
        } else if self.is_counted || self.samples <= FEWEST_SAMPLES {
            None
        } else if is_over || link.iterations > 0 {
            Some(!is_over)
        } else {
            None
        }
    }
}
