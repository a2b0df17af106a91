//! The line from a Rust harness to Tailgate. docs/adapters.md describes the protocol.
// SPDX-License-Identifier: Apache-2.0
use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

/// A set of CPUs, with one bit for each.
type Cpus = [u64; 16];

extern "C" {
    fn sched_getaffinity(thread: i32, size: usize, cpus: *mut Cpus) -> i32;
    fn sched_setaffinity(thread: i32, size: usize, cpus: *const Cpus) -> i32;
}

/// Calls `wait` on the CPU that both sides share, and then gives the thread its own CPUs back.
fn on_shared_cpu(wait: impl FnOnce()) {
    let cpu: Option<usize> = std::env::var("TAILGATE_CPU").ok().and_then(|text| text.parse().ok());
    let (mut allowed, mut shared, size) = (Cpus::default(), Cpus::default(), std::mem::size_of::<Cpus>());
    // SAFETY: Each call gets a set of the size that it is told.
    let move_to = |cpus: &Cpus| unsafe { sched_setaffinity(0, size, cpus) == 0 };
    unsafe { sched_getaffinity(0, size, &mut allowed) };
    if let Some(cpu) = cpu.filter(|&cpu| cpu < 8 * size) {
        shared[cpu / 64] = allowed[cpu / 64] & 1 << (cpu % 64);
    }
    let is_moved = move_to(&shared);
    wait();
    if is_moved {
        move_to(&allowed);
    }
}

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
            on_shared_cpu(|| drop(self.replies.read_exact(&mut reply)));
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
