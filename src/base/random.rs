//! Keyed random numbers. A stream depends on its key alone, never on the thread that draws it.

use std::sync::LazyLock;

const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;

/// Scrambles a word: the output function of SplitMix64.
#[inline(always)]
pub(crate) fn mix(word: u64) -> u64 {
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// Derives the key of a sub-stream, such as one sweep of one seed.
#[inline(always)]
pub(crate) fn derive(key: u64, part: u64) -> u64 {
    mix(mix(key.wrapping_add(GOLDEN_RATIO)) ^ part)
}

/// Adding a random one of these to each score and taking the best draws from the Boltzmann distribution.
#[inline]
pub(crate) fn gumbel() -> &'static [f32; 1024] {
    static NOISE: LazyLock<[f32; 1024]> = LazyLock::new(|| {
        std::array::from_fn(|index| -(-((index as f32 + 0.5) / 1024.0).ln()).ln())
    });
    &NOISE
}

/// SplitMix64. It lives here so that no library update can change what a seed gives.
#[derive(Clone, Debug)]
pub(crate) struct Rng(u64);

impl Rng {
    #[inline]
    pub fn new(key: u64) -> Self {
        Self(mix(key))
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(GOLDEN_RATIO);
        mix(self.0)
    }

    /// Hands the next `draws` words to a stream of their own, which another thread can use.
    pub fn split_off(&mut self, draws: usize) -> Self {
        let after = self.0.wrapping_add(GOLDEN_RATIO.wrapping_mul(draws as u64));
        Self(std::mem::replace(&mut self.0, after))
    }

    /// Uniform in `0..bound`.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.word()) * bound as u128) >> 64) as usize
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Between two positive numbers, uniform in its logarithm.
    pub fn log_uniform(&mut self, [least, most]: [f64; 2]) -> f64 {
        least * (most / least).powf(self.unit())
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}
