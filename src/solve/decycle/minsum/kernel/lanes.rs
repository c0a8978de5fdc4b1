//! One value for each removal time, for each node of a group: the kernel's arithmetic.
//!
//! Loops here are plain, since a closure would be compiled without the vector instructions.
#![allow(unsafe_code)]

use super::cells::SharedCells;
use super::codec::{Codec, WIDE_WORDS};
use super::prices::FRACTION_BITS;
use super::register::Register;

/// The most nodes in a group.
pub(super) const MAX_GROUP: usize = 8;

/// Register w holds word w of each node's cell. `add` and `sub` saturate.
#[derive(Clone, Copy)]
pub(super) struct Lanes<V, const WORDS: usize, const WIDE: bool>([V; WORDS]);

/// Evaluates `$value` for each word in turn.
macro_rules! each_word {
    (|$word:ident| $value:expr) => {{
        let (mut registers, mut $word) = ([V::splat(0); WORDS], 0);
        while $word < WORDS {
            registers[$word] = $value;
            $word += 1;
        }
        Lanes(registers)
    }};
}

macro_rules! by_lane {
    ($($name:ident),*) => {$(
        #[inline(always)]
        pub fn $name(self, other: Self) -> Self {
            each_word!(|word| self.0[word].$name::<WIDE>(other.0[word]))
        }
    )*};
}

impl<V: Register, const WORDS: usize, const WIDE: bool> Lanes<V, WORDS, WIDE> {
    /// Only the form of its lanes counts, so that one word of a cell can be worked on alone.
    const CODEC: Codec = Codec::of(if WIDE { WIDE_WORDS } else { 1 });
    const BITS: u32 = Self::CODEC.lane_bits;

    by_lane!(add, sub, min, max);

    #[inline(always)]
    pub fn zero() -> Self {
        Self::in_every_word(V::splat(0))
    }

    /// The same cell for every node.
    #[inline(always)]
    pub fn splat(cell: [u64; WORDS]) -> Self {
        each_word!(|word| V::splat(cell[word]))
    }

    /// # Safety
    /// The `indices` must be within `cells`, and no other thread may use them.
    #[inline(always)]
    pub unsafe fn load(cells: SharedCells<[u64; WORDS]>, indices: &[u32; MAX_GROUP]) -> Self {
        // SAFETY: the caller has promised it.
        let word_of = |node: usize, word: usize| unsafe { cells.get(indices[node])[word] };
        let mut lanes = Self::zero();
        if WORDS == 1 {
            lanes.0[0] = V::from_pairs(|pair| [word_of(2 * pair, 0), word_of(2 * pair + 1, 0)]);
        }
        for (index, registers) in lanes.0.as_chunks_mut::<2>().0.iter_mut().enumerate() {
            // SAFETY: as above.
            let pair_of = |node: usize| unsafe { cells.pair(indices[node], index) };
            *registers = V::from_pairs(|pair| pair_of(2 * pair))
                .transpose(V::from_pairs(|pair| pair_of(2 * pair + 1)))
                .into();
        }
        lanes
    }

    /// # Safety
    /// As for [`load`](Self::load).
    #[inline(always)]
    pub unsafe fn store(self, cells: SharedCells<[u64; WORDS]>, indices: &[u32; MAX_GROUP]) {
        if WORDS == 1 {
            // SAFETY: the caller has promised it.
            self.0[0].for_each_pair(|pair, [even, odd]| unsafe {
                cells.set(indices[2 * pair], [even; WORDS]);
                cells.set(indices[2 * pair + 1], [odd; WORDS]);
            });
        }
        for (index, &[first, second]) in self.0.as_chunks::<2>().0.iter().enumerate() {
            let (even, odd) = first.transpose(second);
            // SAFETY: as above.
            unsafe {
                even.for_each_pair(|pair, words| cells.set_pair(indices[2 * pair], index, words));
                odd.for_each_pair(|pair, words| {
                    cells.set_pair(indices[2 * pair + 1], index, words)
                });
            }
        }
    }

    /// Each node's word of `register` as every word of its cell.
    #[inline(always)]
    pub fn in_every_word(register: V) -> Self {
        Self([register; WORDS])
    }

    #[inline(always)]
    pub fn word(&self, word: usize) -> Lanes<V, 1, WIDE> {
        Lanes([self.0[word]])
    }

    #[inline(always)]
    pub fn set_word(&mut self, word: usize, value: Lanes<V, 1, WIDE>) {
        self.0[word] = value.0[0];
    }

    /// The highest value at time 0, and 0 at all others.
    #[inline(always)]
    pub fn time_0() -> Self {
        each_word!(|word| V::splat(if word == 0 { Self::CODEC.highest() } else { 0 }))
    }

    /// Like `add` where no lane overflows, and cheaper.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        each_word!(|word| self.0[word].wrapping_add(other.0[word]))
    }

    /// Like `sub` where no lane of `other` is the larger, and cheaper.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        each_word!(|word| self.0[word].wrapping_sub(other.0[word]))
    }

    /// The value at the previous time, and 0 at time 0.
    #[inline(always)]
    pub fn previous(self) -> Self {
        each_word!(|word| match word {
            0 => self.0[WORDS - 1].shift_up(Self::BITS),
            _ => self.0[word - 1],
        })
    }

    /// `self`, but the lower of it and `other` in the word that has the last time.
    #[inline(always)]
    pub fn min_in_last_word(mut self, other: Self) -> Self {
        self.0[WORDS - 1] = self.0[WORDS - 1].min::<WIDE>(other.0[WORDS - 1]);
        self
    }

    #[inline(always)]
    pub fn least_from(self) -> LeastFrom<V, WORDS, WIDE> {
        let mut in_lane = self.0;
        for word in (1..WORDS).rev() {
            in_lane[word - 1] = in_lane[word - 1].min::<WIDE>(in_lane[word]);
        }
        let mut bits = Self::BITS;
        while bits < u64::BITS {
            in_lane[0] = in_lane[0].min::<WIDE>(in_lane[0].slide_down::<WIDE>(bits));
            bits *= 2;
        }
        LeastFrom(in_lane)
    }

    /// Drops the fraction of a price.
    #[inline(always)]
    pub fn whole_steps(self) -> Self {
        let steps = V::splat(Self::CODEC.in_every_lane(Self::CODEC.highest() >> FRACTION_BITS));
        each_word!(|word| self.0[word].shift_down(FRACTION_BITS).and(steps))
    }

    /// The most steps that L or D can hold, in every lane.
    #[inline(always)]
    pub fn clamp() -> Self {
        Self::in_every_word(V::splat(Self::CODEC.in_every_lane(Self::CODEC.clamp())))
    }

    /// The L and D of a stored message.
    #[inline(always)]
    pub fn unpack(self) -> (Self, Self) {
        let low_half = Self::clamp().0[0];
        let l = each_word!(|word| self.0[word].and(low_half));
        (l, each_word!(|word| self.0[word].shift_down(Self::BITS / 2).and(low_half)))
    }

    #[inline(always)]
    pub fn pack(l: Self, d: Self) -> Self {
        each_word!(|word| l.0[word].or(d.0[word].shift_up(Self::BITS / 2)))
    }
}

/// Minima from each time on: over all later times in the first word, and over those in the same
/// lane in the others.
#[derive(Clone, Copy)]
pub(super) struct LeastFrom<V, const WORDS: usize, const WIDE: bool>([V; WORDS]);

impl<V: Register, const WORDS: usize, const WIDE: bool> LeastFrom<V, WORDS, WIDE> {
    /// The minimum over all later times.
    #[inline(always)]
    pub fn after(self) -> Lanes<V, WORDS, WIDE> {
        let later_lanes = self.0[0].shift_down_filling(Lanes::<V, WORDS, WIDE>::BITS);
        each_word!(|word| match word + 1 < WORDS {
            true => later_lanes.min::<WIDE>(self.0[word + 1]),
            false => later_lanes,
        })
    }

    /// The minimum over all times, in the first lane.
    #[inline(always)]
    pub fn first(self) -> V {
        self.0[0]
    }

    /// The minimum over all times, in every lane.
    #[inline(always)]
    pub fn overall(self) -> V {
        self.0[0].spread_first::<WIDE>()
    }
}
