//! The AVX2 and AVX-512 registers.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::cast;

use super::register::{Register, TwoWords};
use super::tile::{Sweep, Tile};
use super::update_tile;

#[target_feature(enable = "avx2")]
pub(super) fn update_avx2<const WORDS: usize, const WIDE: bool>(
    sweep: &Sweep<WORDS>,
    tile: Tile<[u64; WORDS]>,
) {
    update_tile::<Avx2, WORDS, WIDE>(sweep, tile);
}

#[target_feature(enable = "avx512bw")]
pub(super) fn update_avx512<const WORDS: usize, const WIDE: bool>(
    sweep: &Sweep<WORDS>,
    tile: Tile<[u64; WORDS]>,
) {
    update_tile::<Avx512, WORDS, WIDE>(sweep, tile);
}

#[derive(Clone, Copy)]
struct Avx2(__m256i);

#[derive(Clone, Copy)]
struct Avx512(__m512i);

/// For a byte shuffle that acts alike on both words of a pair: the source of each byte, given
/// those of the first word.
const fn in_both_words(sources: u64) -> TwoWords {
    [sources, sources + 0x0808_0808_0808_0808]
}

/// The sources that fill a word with its first lane.
const fn first_lane(is_wide: bool) -> u64 {
    if is_wide { 0x0100_0100_0100_0100 } else { 0 }
}

/// The sources that leave a word as it is.
const UNMOVED: u64 = 0x0706_0504_0302_0100;

/// Runs intrinsics that touch no memory.
macro_rules! simd {
    ($($body:tt)*) => {
        // SAFETY: the register types are private to this file, and used only under the entry
        // points above, which enable their instructions.
        unsafe { $($body)* }
    };
}

/// The methods of [`Register`] that are one intrinsic each.
macro_rules! methods {
    (
        binary: $($binary:ident => $intrinsic:ident),*;
        shifts: $($shift:ident => $shift_intrinsic:ident),*;
        by_lane: $($by_lane:ident => $narrow:ident $wide:ident),*;
        shuffle: $shuffle:ident;
    ) => {
        #[inline(always)]
        fn slide_down<const WIDE: bool>(self, bits: u32) -> Self {
            // A move of whole 16-bit lanes would be compiled to two shuffles.
            let free = if !WIDE && bits == 16 { 0x0707_0707_0707_0707 } else { UNMOVED };
            let sources = in_both_words(UNMOVED >> bits | free & !(u64::MAX >> bits));
            Self(simd!($shuffle(self.0, Self::from_pairs(|_| sources).0)))
        }
        #[inline(always)]
        fn spread_first<const WIDE: bool>(self) -> Self {
            let sources = in_both_words(first_lane(WIDE));
            Self(simd!($shuffle(self.0, Self::from_pairs(|_| sources).0)))
        }
        #[inline(always)]
        fn spread_each<const WIDE: bool>(values: &[u16]) -> Self {
            let all: TwoWords = cast(from_fn::<u16, 8, _>(|place| values[place % Self::WORDS]));
            let sources = |word: usize| first_lane(WIDE) + 0x0202_0202_0202_0202 * word as u64;
            let sources = Self::from_pairs(|pair| [sources(2 * pair), sources(2 * pair + 1)]);
            Self(simd!($shuffle(Self::from_pairs(|_| all).0, sources.0)))
        }
        #[inline(always)]
        fn to_first_lanes<const WIDE: bool>(self, values: &mut [u16]) {
            let sources = if WIDE { 0x0908_0100 } else { 0x8008_8000 };
            let packed = Self(simd!($shuffle(self.0, Self::splat(sources).0)));
            packed.for_each_pair(|pair, words| {
                values[2 * pair..][..2].copy_from_slice(&cast::<u32, [u16; 2]>(words[0] as u32))
            });
        }
        $(#[inline(always)]
        fn $binary(self, other: Self) -> Self {
            Self(simd!($intrinsic(self.0, other.0)))
        })*
        $(#[inline(always)]
        fn $shift(self, bits: u32) -> Self {
            Self(simd!($shift_intrinsic(self.0, cast([u64::from(bits), 0]))))
        })*
        $(#[inline(always)]
        fn $by_lane<const WIDE: bool>(self, other: Self) -> Self {
            Self(simd!(if WIDE { $wide(self.0, other.0) } else { $narrow(self.0, other.0) }))
        })*
    };
}

impl Register for Avx2 {
    const WORDS: usize = 4;

    methods! {
        binary: and => _mm256_and_si256, or => _mm256_or_si256, wrapping_add => _mm256_add_epi64,
            wrapping_sub => _mm256_sub_epi64;
        shifts: shift_up => _mm256_sll_epi64, shift_down => _mm256_srl_epi64;
        by_lane: add => _mm256_adds_epu8 _mm256_adds_epu16, sub => _mm256_subs_epu8 _mm256_subs_epu16,
            min => _mm256_min_epu8 _mm256_min_epu16, max => _mm256_max_epu8 _mm256_max_epu16;
        shuffle: _mm256_shuffle_epi8;
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self(cast([word; 4]))
    }

    #[inline(always)]
    fn from_pairs(pair: impl Fn(usize) -> TwoWords) -> Self {
        let (low, high) = (cast(pair(0)), cast(pair(1)));
        Self(simd!(_mm256_set_m128i(high, low)))
    }

    #[inline(always)]
    fn for_each_pair(self, mut visit: impl FnMut(usize, TwoWords)) {
        visit(0, cast(simd!(_mm256_castsi256_si128(self.0))));
        visit(1, cast(simd!(_mm256_extracti128_si256::<1>(self.0))));
    }

    #[inline(always)]
    fn transpose(self, other: Self) -> (Self, Self) {
        simd!((
            Self(_mm256_unpacklo_epi64(self.0, other.0)),
            Self(_mm256_unpackhi_epi64(self.0, other.0))
        ))
    }
}

impl Register for Avx512 {
    const WORDS: usize = 8;

    methods! {
        binary: and => _mm512_and_si512, or => _mm512_or_si512, wrapping_add => _mm512_add_epi64,
            wrapping_sub => _mm512_sub_epi64;
        shifts: shift_up => _mm512_sll_epi64, shift_down => _mm512_srl_epi64;
        by_lane: add => _mm512_adds_epu8 _mm512_adds_epu16, sub => _mm512_subs_epu8 _mm512_subs_epu16,
            min => _mm512_min_epu8 _mm512_min_epu16, max => _mm512_max_epu8 _mm512_max_epu16;
        shuffle: _mm512_shuffle_epi8;
    }

    #[inline(always)]
    fn splat(word: u64) -> Self {
        Self(simd!(_mm512_set1_epi64(word as i64)))
    }

    #[inline(always)]
    fn from_pairs(pair: impl Fn(usize) -> TwoWords) -> Self {
        let (a, b, c, d) = (cast(pair(0)), cast(pair(1)), cast(pair(2)), cast(pair(3)));
        Self(simd!(_mm512_inserti64x4::<1>(
            _mm512_castsi256_si512(_mm256_set_m128i(b, a)),
            _mm256_set_m128i(d, c)
        )))
    }

    #[inline(always)]
    fn for_each_pair(self, mut visit: impl FnMut(usize, TwoWords)) {
        visit(0, cast(simd!(_mm512_castsi512_si128(self.0))));
        visit(1, cast(simd!(_mm512_extracti32x4_epi32::<1>(self.0))));
        visit(2, cast(simd!(_mm512_extracti32x4_epi32::<2>(self.0))));
        visit(3, cast(simd!(_mm512_extracti32x4_epi32::<3>(self.0))));
    }

    #[inline(always)]
    fn transpose(self, other: Self) -> (Self, Self) {
        simd!((
            Self(_mm512_unpacklo_epi64(self.0, other.0)),
            Self(_mm512_unpackhi_epi64(self.0, other.0))
        ))
    }
}
