//! What the kernel needs of a vector register, and the version for any processor.

use bytemuck::{Pod, cast};
use wide::{u8x16, u16x8, u64x2};

/// 128 bits: two words.
pub(super) type TwoWords = [u64; 2];

/// A row of 64-bit words, one for each node of a group. With `WIDE` a word is four 16-bit lanes,
/// else eight 8-bit lanes. Lanes are unsigned and saturate.
pub(super) trait Register: Copy {
    const WORDS: usize;

    fn splat(word: u64) -> Self;
    fn from_pairs(pair: impl Fn(usize) -> TwoWords) -> Self;
    fn for_each_pair(self, visit: impl FnMut(usize, TwoWords));
    /// Swaps the second word of each pair of `self` with the first word of that pair of `other`.
    fn transpose(self, other: Self) -> (Self, Self);

    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    /// These two act on whole words.
    fn wrapping_add(self, other: Self) -> Self;
    fn wrapping_sub(self, other: Self) -> Self;
    /// Shifts each word towards its higher lanes.
    fn shift_up(self, bits: u32) -> Self;
    fn shift_down(self, bits: u32) -> Self;

    fn add<const WIDE: bool>(self, other: Self) -> Self;
    fn sub<const WIDE: bool>(self, other: Self) -> Self;
    fn min<const WIDE: bool>(self, other: Self) -> Self;
    fn max<const WIDE: bool>(self, other: Self) -> Self;

    /// Takes a value for each word, and puts it in all its lanes.
    #[inline(always)]
    fn spread_each<const WIDE: bool>(values: &[u16]) -> Self {
        Self::from_pairs(|pair| [values[2 * pair].into(), values[2 * pair + 1].into()])
            .spread_first::<WIDE>()
    }

    #[inline(always)]
    fn to_first_lanes<const WIDE: bool>(self, values: &mut [u16]) {
        let first = |word: u64| if WIDE { word as u16 } else { u16::from(word as u8) };
        self.for_each_pair(|pair, words| {
            values[2 * pair..][..2].copy_from_slice(&words.map(first))
        });
    }

    /// Like [`shift_down`](Self::shift_down), with the highest value in the lanes that come free.
    #[inline(always)]
    fn shift_down_filling(self, bits: u32) -> Self {
        self.shift_down(bits).or(Self::splat(!(u64::MAX >> bits)))
    }

    /// A shift for a minimum with `self`: the lanes that come free may as well keep their value.
    #[inline(always)]
    fn slide_down<const WIDE: bool>(self, bits: u32) -> Self {
        self.shift_down_filling(bits)
    }

    /// The first lane of each word in all its lanes.
    #[inline(always)]
    fn spread_first<const WIDE: bool>(self) -> Self {
        let mut spread = self.and(Self::splat(if WIDE { 0xffff } else { 0xff }));
        if !WIDE {
            spread = spread.or(spread.shift_up(8));
        }
        spread = spread.or(spread.shift_up(16));
        spread.or(spread.shift_up(32))
    }
}

/// 128 bits in the vector instructions that every processor of the target has: SSE2, NEON or
/// WebAssembly's.
#[derive(Clone, Copy)]
pub(super) struct Portable(u64x2);

impl Portable {
    #[inline(always)]
    fn combine<T: Pod>(self, other: Self, operation: impl Fn(T, T) -> T) -> Self {
        Self(cast(operation(cast(self.0), cast(other.0))))
    }
}

macro_rules! by_lane {
    ($($name:ident => $method:ident),*) => {$(
        #[inline(always)]
        fn $name<const WIDE: bool>(self, other: Self) -> Self {
            if WIDE { self.combine(other, u16x8::$method) } else { self.combine(other, u8x16::$method) }
        }
    )*};
}

impl Register for Portable {
    const WORDS: usize = 2;

    by_lane!(add => saturating_add, sub => saturating_sub, min => min, max => max);

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self(u64x2::splat(word))
    }

    #[inline(always)]
    fn from_pairs(pair: impl Fn(usize) -> TwoWords) -> Self {
        Self(cast(pair(0)))
    }

    #[inline(always)]
    fn for_each_pair(self, mut visit: impl FnMut(usize, TwoWords)) {
        visit(0, cast(self.0));
    }

    #[inline(always)]
    fn transpose(self, other: Self) -> (Self, Self) {
        let ([a, b], [c, d]): (TwoWords, TwoWords) = (cast(self.0), cast(other.0));
        (Self(cast([a, c])), Self(cast([b, d])))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    #[inline(always)]
    fn wrapping_sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }

    #[inline(always)]
    fn shift_up(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }

    #[inline(always)]
    fn shift_down(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }
}
