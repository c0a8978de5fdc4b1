//! How messages are stored.
//!
//! A cell is one, two or four words of byte lanes, for depths up to 7, 15 and 31, or for uneven
//! costs eight words of 16-bit lanes. Lane i of word w is removal time i × words + w, so that
//! running minima over time mostly run between words. In a message, the low half of a lane is L
//! and the high half is D, in whole steps.

/// The form of a cell of so many words.
#[derive(Clone, Copy)]
pub(crate) struct Codec {
    pub words: usize,
    pub lane_bits: u32,
    /// The steps in the typical cost of a removal.
    pub typical_cost: u8,
    /// The cap on reinforcement, in sixteenths of a step.
    pub ceiling: i32,
}

pub(crate) const WIDE_WORDS: usize = 8;

impl Codec {
    pub const fn of(words: usize) -> Self {
        match words {
            WIDE_WORDS => Self { words, lane_bits: 16, typical_cost: 16, ceiling: 16_000 },
            _ => Self { words, lane_bits: 8, typical_cost: 8, ceiling: 256 },
        }
    }

    /// The smallest that serves.
    pub fn choose(depth: u8, has_costs: bool) -> Self {
        Self::of(if has_costs {
            WIDE_WORDS
        } else {
            (usize::from(depth) / 8 + 1).next_power_of_two()
        })
    }

    pub const fn highest(self) -> u64 {
        (1 << self.lane_bits) - 1
    }

    /// The most steps that L or D can hold.
    pub const fn clamp(self) -> u64 {
        (1 << (self.lane_bits / 2)) - 1
    }

    /// A word with `value` in every lane.
    pub const fn in_every_lane(self, value: u64) -> u64 {
        value * (u64::MAX / self.highest())
    }

    pub fn times(self) -> usize {
        self.words * (u64::BITS / self.lane_bits) as usize
    }

    /// The cell with `value(time)` in each lane, asked for in order of time.
    pub fn cell<const WORDS: usize>(self, mut value: impl FnMut(usize) -> u64) -> [u64; WORDS] {
        let mut cell = [0; WORDS];
        (0..self.times()).for_each(|time| {
            cell[time % WORDS] |= value(time) << ((time / WORDS) as u32 * self.lane_bits)
        });
        cell
    }

    #[cfg(test)]
    pub fn lane(self, cell: &[u64], time: usize) -> u64 {
        cell[time % self.words] >> ((time / self.words) as u32 * self.lane_bits) & self.highest()
    }
}
