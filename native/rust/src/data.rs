/// A value that a probe can carry: a number, a `bool`, a `char`, or a tuple of those with at most 16 bytes in all.
pub trait Data: Copy {
    /// The format of each value, one byte each, starting at the lowest byte. As in the C header, a format is the
    /// value's size, plus a flag if it is signed or floating-point.
    #[doc(hidden)]
    const FORMATS: u128;

    #[doc(hidden)]
    fn bits(self) -> u128;
}

const SIZE: u128 = 31;
const SIGNED: u128 = 32;
const REAL: u128 = 64;

macro_rules! data {
    ($flag:expr, $bits:expr, $($type:ty),*) => {$(
        impl Data for $type {
            const FORMATS: u128 = size_of::<$type>() as u128 + $flag;

            #[inline(always)]
            fn bits(self) -> u128 {
                $bits(self) as u128
            }
        }
    )*};
}

data!(0, core::convert::identity, u8, u16, u32, u64, u128, usize, bool, char);
data!(SIGNED, core::convert::identity, i8, i16, i32, i64, i128, isize);
data!(REAL, f32::to_bits, f32);
data!(REAL, f64::to_bits, f64);

impl Data for () {
    const FORMATS: u128 = 0;

    fn bits(self) -> u128 {
        0
    }
}

/// Returns how many bytes the values of these formats take.
const fn size_of_all(formats: u128) -> u32 {
    if formats == 0 {
        return 0;
    }
    (formats & SIZE) as u32 + size_of_all(formats >> 8)
}

/// Returns the formats in `first`, followed by those in `rest`.
const fn joined(first: u128, rest: u128) -> u128 {
    assert!(
        size_of_all(first) + size_of_all(rest) <= 16,
        "the values of a probe may have at most 16 bytes in all"
    );
    first | rest.wrapping_shl(8 * (16 - first.leading_zeros() / 8))
}

/// Implements `Data` for the tuple of all these types, and for each shorter one.
macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[allow(non_snake_case)]
        impl<$first: Data, $($rest: Data),*> Data for ($first, $($rest,)*) {
            const FORMATS: u128 = joined($first::FORMATS, <($($rest,)*)>::FORMATS);

            #[inline(always)]
            fn bits(self) -> u128 {
                let ($first, $($rest,)*) = self;
                let width = const { 8 * size_of_all($first::FORMATS) };
                let own = $first.bits() & !u128::MAX.checked_shl(width).unwrap_or(0);
                own | ($($rest,)*).bits().checked_shl(width).unwrap_or(0)
            }
        }
        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L M N O P);
