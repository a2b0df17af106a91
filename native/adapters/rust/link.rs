//! The line from a Rust harness to Tailgate. docs/adapters.md describes the protocol.
// SPDX-License-Identifier: Apache-2.0
use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

/// One benchmark that has been announced. Dropping it says that the benchmark is done.
pub(crate) struct Link {
    requests: File,
    replies: File,
    /// The size of the next batch. It is 0 unless the benchmark takes turns.
    pub(crate) iterations: u64,
    /// How much longer to measure for. It starts at zero for a benchmark that is not wanted.
    pub(crate) left: Duration,
}

pub(crate) fn folder() -> Option<PathBuf> {
    std::env::var_os("TAILGATE_ADAPTER").map(PathBuf::from)
}

impl Link {
    /// Announces a benchmark. Returns `None` if Tailgate is not listening.
    pub(crate) fn begin(name: &str) -> Option<Link> {
        let folder = folder()?;
        let mut link = Link {
            requests: OpenOptions::new().write(true).open(folder.join("requests")).ok()?,
            replies: File::open(folder.join("replies")).ok()?,
            iterations: 0,
            left: Duration::from_nanos(0),
        };
        link.ask(&format!("benchmark {} {}", std::process::id(), name.replace('\n', " ")));
        Some(link)
    }

    /// Reports a batch, and waits for the next turn.
    pub(crate) fn ran(&mut self, iterations: u64, nanos: f64) {
        self.ask(&format!("ran {} {:.0}", iterations, nanos));
    }

    fn ask(&mut self, line: &str) {
        let mut reply = [b' '; 64];
        if self.requests.write_all(format!("{}\n", line).as_bytes()).is_ok() {
            self.replies.read_exact(&mut reply).ok();
        }
        let reply = String::from_utf8_lossy(&reply);
        let mut numbers = reply.split_whitespace().flat_map(str::parse);
        self.iterations = numbers.next().unwrap_or(0);
        self.left = Duration::from_nanos(numbers.nth(1).unwrap_or(0));
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        self.ask("done");
    }
}
