// Each pair such as `[3, 0]` is a site's kind and format, as numbered in native/include/tailgate/probes.h.
// Each name is a string literal or an `Operation`.
// The attribute macros use the `@function` forms, which tell apart two functions of the same name.

/// Begins a transaction, which ends when the result is dropped.
///
/// Do not keep the result across an `.await`: use [`future!`](crate::future) instead.
///
/// With `at`, the transaction counts from the moment when it was [`Due`](crate::Due), and the wait is its first segment.
///
/// ```
/// let arrived = std::time::Instant::now();
/// let _txn = tailgate::txn!("Order", at = arrived);
/// ```
#[macro_export]
macro_rules! txn {
    (@function $name:literal) => {
        $crate::__private::begin($crate::__sites!(function $name, [3, 0], [4, 0]))
    };
    ($name:expr $(,)?) => {
        $crate::__private::begin($crate::__sites!($name, [3, 0], [4, 0]))
    };
    ($name:expr, at = $due:expr $(,)?) => {
        $crate::__private::begin_at($crate::__sites!($name, [3, 4], [4, 0]), $due)
    };
}

/// Opens a segment, and records any values that are given. The values may have up to 16 bytes in all.
#[macro_export]
macro_rules! probe {
    ($name:expr $(,)?) => {
        $crate::__private::probe($crate::__sites!($name, [0, 0]))
    };
    ($name:expr, $value:expr $(,)?) => {
        $crate::__data_probe!($name, $value)
    };
    ($name:expr, $($value:expr),+ $(,)?) => {
        $crate::__data_probe!($name, ($($value),+))
    };
}

/// Times the code until the result is dropped, inside or outside a transaction. Scopes nest.
#[macro_export]
macro_rules! scope {
    (@function $name:literal) => {
        $crate::__private::enter($crate::__sites!(function $name, [5, 0], [6, 0]))
    };
    ($name:expr $(,)?) => {
        $crate::__private::enter($crate::__sites!($name, [5, 0], [6, 0]))
    };
}

/// Pauses the timing of every transaction and scope that is open on this thread, until the result is dropped.
///
/// ```
/// let _txn = tailgate::txn!("Order");
/// let paused = tailgate::pause!();
/// println!("This is left out.");
/// paused.end();
/// ```
#[macro_export]
macro_rules! pause {
    () => {
        $crate::__private::pause($crate::__sites!("pause", [10, 0], [11, 0]))
    };
}

/// Suspends the thread's innermost transaction. The time until it is resumed is a segment with the given name.
///
/// ```
/// let txn = tailgate::txn!("Order");
/// let queued = tailgate::suspend!("Queued", txn);
/// let worker = std::thread::spawn(move || {
///     let _txn = tailgate::resume!("Worker", queued);
/// });
/// worker.join().unwrap();
/// ```
#[macro_export]
macro_rules! suspend {
    ($name:expr, $txn:expr $(,)?) => {
        $crate::__private::suspend($crate::__sites!($name, [8, 1]), $txn)
    };
}

/// Resumes a suspended transaction, on any thread. To fan it out, give each branch a clone of it.
#[macro_export]
macro_rules! resume {
    ($name:expr, $suspended:expr $(,)?) => {
        $crate::__private::resume($crate::__sites!($name, [9, 1]), $suspended)
    };
}

/// Makes a future one transaction, from its first poll to its last, on any executor. `at` works as in
/// [`txn!`](crate::txn), and comes before the future.
///
/// ```
/// async fn handle() {
///     tailgate::future!("Request", async {
///         std::future::ready(()).await;
///         tailgate::probe!("Reply");
///     })
///     .await
/// }
/// ```
#[macro_export]
macro_rules! future {
    (@function $name:literal, $future:expr) => {
        $crate::__private::timed($crate::__sites!(function $name, [3, 2], [4, 0], [8, 3], [9, 3], [13, 0]), $future)
    };
    ($name:expr, at = $due:expr, $future:expr $(,)?) => {
        $crate::__private::timed_at($crate::__sites!($name, [3, 6], [4, 0], [8, 3], [9, 3], [13, 0]), $due, $future)
    };
    ($name:expr, $future:expr $(,)?) => {
        $crate::__private::timed($crate::__sites!($name, [3, 2], [4, 0], [8, 3], [9, 3], [13, 0]), $future)
    };
}

/// Repeats its body as a micro-benchmark. The body's result is not optimised away, but you must pass its inputs through
/// `black_box` yourself.
///
/// Without the feature `enabled`, the body runs once.
///
/// ```
/// use std::hint::black_box;
/// tailgate::bench!("parse", { black_box("1234").parse::<u32>() });
/// ```
#[macro_export]
macro_rules! bench {
    ($name:expr, $body:expr $(,)?) => {
        $crate::__private::bench(
            $crate::Operation::name(&$name),
            $crate::__sites!($name, [3, 0], [4, 0]),
            || $body,
        )
    };
}

/// Returns an expression's value and how long it took. Without the feature `std`, the time is zero.
///
/// ```
/// let (sum, took) = tailgate::time!((1..=100).sum::<u32>());
/// assert_eq!(sum, 5050);
/// println!("{took:?}");
/// ```
#[macro_export]
macro_rules! time {
    ($body:expr $(,)?) => {{
        let stop = $crate::__private::time();
        (::core::hint::black_box($body), stop())
    }};
}
