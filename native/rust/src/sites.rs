//! The runtime's sites, and the calls that record a hit. All of the crate's contact with C is here.

use crate::recording::is_recording;
use crate::table::{key_of, Table};
use crate::{Data, Operation};
use core::any::type_name;
use core::ffi::{c_char, c_int};
use core::ptr::NonNull;
use core::sync::atomic::{AtomicU32, Ordering::Acquire, Ordering::Relaxed};
use std::ffi::CString;

/// The C runtime's `struct tg_site`. The runtime writes to it, so Rust reads only `target` and `is_on`.
#[repr(C, align(64))]
struct Raw([AtomicU32; 16]);

const TARGET: usize = 8;
const IS_ON: usize = 9;
const NOTE: u8 = 14;

extern "C" {
    static tailgate_rust_module: u8;
    fn tailgate_hit_v1(site: *const Raw);
    fn tailgate_hit_with_v1(site: *const Raw, low: u64, high: u64);
    fn tailgate_hit_at_v1(site: *const Raw, due_ns: u64);
    fn tailgate_suspend_v1(site: *const Raw) -> u64;
    fn tailgate_add_sites_v1(
        name: *const c_char,
        file: *const c_char,
        line: u32,
        roles: *const u8,
        count: usize,
    ) -> *mut Raw;
    fn tailgate_next_batch_v1(bench: *mut RawBench) -> c_int;
    fn tailgate_check_allocator_v1(allocate_and_free: extern "C" fn());
    fn tailgate_uncount_v1(change: i32);
    fn clock_gettime(clock: c_int, time: *mut [u64; 2]) -> c_int;
}

/// A constructor that lets the runtime check whether it sees the global allocator's allocations. The check is made only
/// in a run that counts allocations.
#[used]
#[link_section = ".init_array"]
static CHECK_ALLOCATOR: extern "C" fn() = {
    extern "C" fn allocate_and_free() {
        drop(core::hint::black_box(Box::new([0u8; 24])));
    }
    extern "C" fn check() {
        // SAFETY: the runtime only calls the function that it is given.
        unsafe { tailgate_check_allocator_v1(allocate_and_free) }
    }
    check
};

/// Runs `work` without counting its allocations against the open transaction, because they are Tailgate's own.
pub(crate) fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: the call only changes a thread-local counter.
    unsafe { tailgate_uncount_v1(1) };
    let result = work();
    // SAFETY: the call only changes a thread-local counter.
    unsafe { tailgate_uncount_v1(-1) };
    result
}

#[used]
// SAFETY: the static is a constant, and is never read.
static MODULE: &u8 = unsafe { &tailgate_rust_module };

/// A pointer to the first of the sites that one macro call has made. Sites are never freed. While nothing is being
/// recorded, a macro gives `Site::NONE` instead.
#[derive(Clone, Copy)]
pub struct Site(Option<NonNull<Raw>>);

// SAFETY: a site is never freed, and the runtime lets any thread hit it.
unsafe impl Send for Site {}
// SAFETY: a site is never freed, and the runtime lets any thread hit it.
unsafe impl Sync for Site {}

impl Site {
    /// # Safety
    /// `address` must point to sites that `__static_sites!` has laid out, and to as many as the result's user needs.
    #[inline(always)]
    pub unsafe fn at(address: *mut u8) -> Self {
        // SAFETY: the address of a site is not null.
        Self(Some(unsafe { NonNull::new_unchecked(address.cast()) }))
    }

    /// A placeholder for a site. It is never on.
    pub const NONE: Self = Self(None);

    #[inline(always)]
    pub(crate) fn nth(self, index: usize) -> Self {
        // SAFETY: each macro makes as many sites as the function that receives them uses.
        Self(self.0.map(|first| unsafe { first.add(index) }))
    }

    #[inline(always)]
    fn raw(self) -> *const Raw {
        self.0.map_or(core::ptr::null(), |site| site.as_ptr())
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        self.raw() as usize
    }

    #[inline(always)]
    pub(crate) fn is_on(self) -> bool {
        // SAFETY: the site is alive, and the runtime stores this word atomically.
        self.0.is_some_and(|site| unsafe { site.as_ref() }.0[IS_ON].load(Acquire) != 0)
    }

    /// Returns the number of the recording that switched this site on.
    #[inline(always)]
    pub(crate) fn recording(self) -> u32 {
        // SAFETY: the site is alive.
        self.0.map_or(0, |site| unsafe { site.as_ref() }.0[TARGET].load(Relaxed) >> 8)
    }

    #[inline(always)]
    pub(crate) fn hit(self) {
        if self.is_on() {
            // SAFETY: the runtime has filled in a site that is on.
            unsafe { tailgate_hit_v1(self.raw()) }
        }
    }

    #[inline(always)]
    pub(crate) fn hit_with(self, bits: u128) {
        if self.is_on() {
            // SAFETY: the runtime has filled in a site that is on.
            unsafe { tailgate_hit_with_v1(self.raw(), bits as u64, (bits >> 64) as u64) }
        }
    }

    #[inline(always)]
    pub(crate) fn hit_at(self, due_ns: u64) {
        if self.is_on() {
            // SAFETY: the runtime has filled in a site that is on.
            unsafe { tailgate_hit_at_v1(self.raw(), due_ns) }
        }
    }

    /// Records a suspend. Returns the id with which to resume the transaction, or 0 if nothing was recorded.
    #[inline(always)]
    pub(crate) fn suspend(self) -> u64 {
        if !self.is_on() {
            return 0;
        }
        // SAFETY: the runtime has filled in a site that is on.
        unsafe { tailgate_suspend_v1(self.raw()) }
    }
}

/// Returns the time on CLOCK_MONOTONIC, in nanoseconds.
pub(crate) fn monotonic_ns() -> u64 {
    const CLOCK_MONOTONIC: c_int = 1;
    let mut time = [0; 2];
    // SAFETY: probes exist only on 64-bit Linux, where a `timespec` is two such numbers.
    unsafe { clock_gettime(CLOCK_MONOTONIC, &mut time) };
    time[0] * 1_000_000_000 + time[1]
}

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

fn add_sites(name: &str, file: &str, line: u32, roles: &[[u8; 2]]) -> Site {
    let (name, file) = (c_string(name), c_string(file));
    // SAFETY: both texts end in NUL, `roles` has two bytes for each site, and the runtime copies them all.
    let sites = unsafe {
        tailgate_add_sites_v1(name.as_ptr(), file.as_ptr(), line, roles.as_ptr().cast(), roles.len())
    };
    Site(NonNull::new(sites))
}

/// The sites of one macro call whose name is an [`Operation`]. Each name gets its own sites when it is first recorded.
pub struct TypedSites {
    file: &'static str,
    line: u32,
    roles: &'static [[u8; 2]],
    table: Table<Site, 8>,
}

impl TypedSites {
    /// Creates an empty table of sites. `roles` holds the kind and the format of each site that a name needs.
    pub const fn new(file: &'static str, line: u32, roles: &'static [[u8; 2]]) -> Self {
        Self { file, line, roles, table: Table::new() }
    }

    /// Returns the sites of an operation. `T` is the type of a data probe's values, or `()`.
    #[inline(always)]
    pub fn of<O: Operation, T: Data>(&self, operation: &O) -> Site {
        if !is_recording() {
            return Site::NONE;
        }
        // The key includes the types, because one macro call in a generic function serves several types.
        let key = key_of(operation.name(), type_name::<(O, T)>());
        self.table.get(key, || self.add(operation, T::FORMATS))
    }

    #[cold]
    fn add(&self, operation: &dyn Operation, formats: u128) -> Site {
        let name = operation.name();
        // The type is appended to the file's name, so that Tailgate can tell apart operations of the same name.
        let file = format!("{}\t{}", self.file, operation.owner());
        if let Some(category) = operation.category() {
            let note = format!(
                "category\t{name}\t{}\t{}\t{}",
                category.name, category.priority, category.description
            );
            add_sites(&note, &file, 0, &[[NOTE, 0]]);
        }
        let values =
            formats.to_le_bytes().into_iter().filter(|&format| format != 0).map(|format| [NOTE, format]);
        let roles: Vec<_> = self.roles.iter().copied().chain(values).collect();
        add_sites(name, &file, self.line, &roles)
    }
}

/// The C runtime's `struct tg_bench`.
#[repr(C)]
struct RawBench {
    name: *const c_char,
    batch: u64,
    is_timed: u64,
    rest: [u64; 6],
}

/// Calls `run` with the size of each batch, and whether it is to be timed.
#[inline(always)]
pub(crate) fn each_batch(name: &str, mut run: impl FnMut(u64, bool)) {
    let name = c_string(name);
    let mut bench = RawBench { name: name.as_ptr(), batch: 0, is_timed: 0, rest: [0; 6] };
    // SAFETY: `bench` has the C layout, starts zeroed as the runtime requires, and its name outlives the loop.
    while unsafe { tailgate_next_batch_v1(&mut bench) } != 0 {
        run(bench.batch, bench.is_timed != 0);
    }
}

/// Returns the bytes of `text`, followed by a NUL. `N` must be the text's length plus one.
pub const fn terminated<const N: usize>(text: &str) -> [u8; N] {
    let (mut bytes, mut at) = ([0; N], 0);
    while at + 1 < N {
        bytes[at] = text.as_bytes()[at];
        at += 1;
    }
    bytes
}

#[cfg(target_arch = "x86_64")]
#[doc(hidden)]
#[macro_export]
macro_rules! __address_of_sites {
    () => {
        "lea {site}, [rip + 2b]"
    };
}

#[cfg(target_arch = "aarch64")]
#[doc(hidden)]
#[macro_export]
macro_rules! __address_of_sites {
    () => {
        "adrp {site}, 2b\n add {site}, {site}, :lo12:2b"
    };
}

/// Lays sites out as the C header does, but with no stubs. It uses assembly, because Rust cannot express the relative
/// offset of a name. `$owner` is appended to the file's name. One note follows the sites for each non-zero byte of
/// `$formats`.
#[doc(hidden)]
#[macro_export]
macro_rules! __static_sites {
    ($name:expr, $owner:expr, $formats:expr, $([$kind:literal, $own:literal]),+) => {{
        static TAILGATE_NAME: [u8; $name.len() + 1] = $crate::__private::terminated($name);
        const TAILGATE_PLACE: &str = ::core::concat!(::core::file!(), $owner);
        static TAILGATE_FILE: [u8; TAILGATE_PLACE.len() + 1] = $crate::__private::terminated(TAILGATE_PLACE);
        let site: *mut u8;
        // SAFETY: the code only takes the address of the data before it, which is that of whole sites.
        unsafe {
            ::core::arch::asm!(
                ".pushsection tailgate_sites,\"aw\",%progbits",
                ".balign 64",
                "2:",
                $(::core::concat!(
                    ".zero 48\n .long {name} - .\n .long {file} - .\n .long {line}\n",
                    ".byte ", $kind, ", ", $own, ", 0, (", $kind, " == 0 || ", $kind, " == 7) & 1"
                ),)+
                ".irp word, {low}, {high}\n .irp shift, 0, 8, 16, 24, 32, 40, 48, 56",
                ".if (\\word >> \\shift) & 255",
                ".zero 48\n .long {name} - .\n .long {file} - .\n .long 0",
                ".byte 14, (\\word >> \\shift) & 255, 0, 0",
                ".endif\n .endr\n .endr",
                ".popsection",
                $crate::__address_of_sites!(),
                site = out(reg) site,
                name = sym TAILGATE_NAME,
                file = sym TAILGATE_FILE,
                line = const ::core::line!(),
                low = const $formats as u64,
                high = const ($formats as u128 >> 64) as u64,
                options(pure, nomem, nostack, preserves_flags),
            );
            $crate::__private::Site::at(site)
        }
    }};
}

/// Returns the sites for one macro call. Each role is a site's kind and format, as numbered in the C header.
#[doc(hidden)]
#[macro_export]
macro_rules! __sites {
    // The attribute macros use this form for a function that is timed under its own name.
    (function $name:literal, $($role:tt),+) => {
        $crate::__if_recording!($name, ::core::concat!("\t", ::core::module_path!(), "#", ::core::line!()), 0, $($role),+)
    };
    ($name:literal, $($role:tt),+) => {
        $crate::__if_recording!($name, "", 0, $($role),+)
    };
    ($operation:expr, $($role:tt),+) => {
        $crate::__typed_sites!($($role),+).of::<_, ()>(&$operation)
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __if_recording {
    ($($sites:tt)+) => {
        if $crate::__private::is_recording() {
            $crate::__static_sites!($($sites)+)
        } else {
            $crate::__private::Site::NONE
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! __typed_sites {
    ($($role:tt),+) => {{
        static TAILGATE_SITES: $crate::__private::TypedSites =
            $crate::__private::TypedSites::new(::core::file!(), ::core::line!(), &[$($role),+]);
        &TAILGATE_SITES
    }};
}

/// Records a data probe. Its site depends on the value's type, which only a generic function can name.
#[doc(hidden)]
#[macro_export]
macro_rules! __data_probe {
    ($name:literal, $value:expr) => {{
        #[inline(always)]
        fn tailgate_probe<T: $crate::Data>(value: T) {
            $crate::__private::probe_with($crate::__if_recording!($name, "", T::FORMATS, [7, 0]), value);
        }
        tailgate_probe($value)
    }};
    ($operation:expr, $value:expr) => {{
        #[inline(always)]
        fn tailgate_probe<T: $crate::Data>(operation: &impl $crate::Operation, value: T) {
            $crate::__private::probe_with($crate::__typed_sites!([7, 0]).of::<_, T>(operation), value);
        }
        tailgate_probe(&$operation, $value)
    }};
}
