//! A random permutation that is computed, not stored.

use crate::base::random::{derive, mix};

/// A Feistel network on the next power of two, applied again while it lands out of range.
pub(super) struct Permutation {
    size: u64,
    low_bits: u32,
    high_mask: u64,
    /// Two for each double round.
    keys: Vec<[u64; 2]>,
}

impl Permutation {
    /// A permutation of `0..size`.
    pub fn new(size: u64, key: u64) -> Self {
        let bits = size.next_power_of_two().ilog2().max(4);
        // Narrow halves need more rounds to look random.
        let double_rounds = if bits < 20 { 6 } else { 2 };
        let keys = (0..double_rounds).map(|round| [0, 1].map(|half| derive(key, 2 * round + half)));
        let low_bits = bits / 2;
        Self { size, low_bits, high_mask: (1 << (bits - low_bits)) - 1, keys: keys.collect() }
    }

    #[inline(always)]
    pub fn get(&self, index: u64) -> u64 {
        self.walk(index, |mut high, mut low| {
            for [first, second] in &self.keys {
                high ^= mix(low ^ first) & self.high_mask;
                low ^= mix(high ^ second) & self.low_mask();
            }
            (high, low)
        })
    }

    #[inline(always)]
    pub fn index_of(&self, value: u64) -> u64 {
        self.walk(value, |mut high, mut low| {
            for [first, second] in self.keys.iter().rev() {
                low ^= mix(high ^ second) & self.low_mask();
                high ^= mix(low ^ first) & self.high_mask;
            }
            (high, low)
        })
    }

    #[inline(always)]
    fn walk(&self, mut value: u64, step: impl Fn(u64, u64) -> (u64, u64)) -> u64 {
        loop {
            let (high, low) = step(value >> self.low_bits, value & self.low_mask());
            value = high << self.low_bits | low;
            if value < self.size {
                return value;
            }
        }
    }

    #[inline(always)]
    fn low_mask(&self) -> u64 {
        (1 << self.low_bits) - 1
    }
}
