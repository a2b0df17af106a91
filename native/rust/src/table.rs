//! A map that only grows, and that is read without a lock.

use crate::sites::uncounted;
use std::sync::OnceLock;

/// Identifies a name and its type by their addresses, which is fast. The same text at two addresses just gets two
/// entries.
pub(crate) type Key = (usize, usize, usize);

pub(crate) fn key_of(name: &'static str, type_name: &'static str) -> Key {
    (name.as_ptr() as usize, name.len(), type_name.as_ptr() as usize)
}

struct Entry<T> {
    key: Key,
    value: T,
    next: OnceLock<Box<Entry<T>>>,
}

pub(crate) struct Table<T, const BUCKETS: usize>([OnceLock<Box<Entry<T>>>; BUCKETS]);

impl<T: Copy, const BUCKETS: usize> Table<T, BUCKETS> {
    pub(crate) const fn new() -> Self {
        Self([const { OnceLock::new() }; BUCKETS])
    }

    #[inline]
    pub(crate) fn get(&self, key: Key, make: impl Fn() -> T) -> T {
        let hash = (key.0 as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        let mut slot = &self.0[hash as usize % BUCKETS];
        loop {
            let entry = slot
                .get_or_init(|| uncounted(|| Box::new(Entry { key, value: make(), next: OnceLock::new() })));
            if entry.key == key {
                return entry.value;
            }
            slot = &entry.next;
        }
    }
}
