// The pairs are a kind and a format, from the C header. Each name is a string literal or an `Operation`.
// The forms with `@function` are for the attributes, so that two functions of one name are told apart.

/// Begins a transaction, which ends when the result is dropped.
///
/// Do not keep it across an `.await`: use [`future!`](crate::future).
#[macro_export]
macro_rules! txn {
    (@function $name:literal) => {
        $crate::__private::begin($crate::__sites!(function $name, [3, 0], [4, 0]))
    };
    ($name:expr $(,)?) => {
        $crate::__private::begin($crate::__sites!($name, [3, 0], [4, 0]))
    };
}

/// Opens a segment, with any values that are given. They may have 16 bytes in all.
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

/// Stops the clock of all that is open on this thread, until the result is dropped.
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

/// Takes the thread's innermost transaction off it. The wait is a segment of this name.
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

/// Takes up a suspended transaction, on any thread. To fan it out, give each branch a clone of it.
#[macro_export]
macro_rules! resume {
    ($name:expr, $suspended:expr $(,)?) => {
        $crate::__private::resume($crate::__sites!($name, [9, 1]), $suspended)
    };
}

/// Makes a future one transaction, from its first poll to its last, on any executor.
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
    ($name:expr, $future:expr $(,)?) => {
        $crate::__private::timed($crate::__sites!($name, [3, 2], [4, 0], [8, 3], [9, 3], [13, 0]), $future)
    };
}

/// Repeats its body, as a micro-benchmark. The body's value is kept from the optimiser. Hide its inputs with `black_box`.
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

/// Gives an expression's value and how long it took. Without `std`, that is zero.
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
