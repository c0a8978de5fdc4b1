//! The parts beside a node that tries to return, and which of them it joins.

use crate::base::random::Rng;
use crate::solve::tally::Tally;

#[derive(Default)]
pub(super) struct Neighbourhood {
    /// What it takes to part from each.
    pub tally: Tally,
    /// A part's rank above its index in the tally.
    ranked: Vec<u64>,
    is_joined: Vec<bool>,
}

impl Neighbourhood {
    /// Ranks the parts by what it takes to part from them, for each unit of their `size`. Each rises by a
    /// random share of up to `jitter`.
    #[inline]
    pub fn rank(&mut self, size: impl Fn(u32) -> u32, jitter: f32, rng: &mut Rng) {
        self.ranked.clear();
        self.ranked.extend(self.tally.entries().iter().zip(0..).map(|(entry, index)| {
            let factor = 1.0 + (rng.word() >> 48) as f32 * (jitter / 65536.0);
            let merit = entry.amount.max(f32::MIN_POSITIVE) * factor / size(entry.part) as f32;
            u64::from(!merit.to_bits()) << 32 | index
        }));
        self.ranked.sort_unstable();
    }

    /// Asks whether the node `joins` each part in turn, which comes with its index and amount in the tally.
    #[inline]
    pub fn choose(&mut self, mut joins: impl FnMut(usize, u32, f32) -> bool) {
        self.is_joined.resize(self.ranked.len(), false);
        for index in self.ranked.iter().map(|&key| key as u32 as usize) {
            let entry = self.tally.entries()[index];
            self.is_joined[index] = joins(index, entry.part, entry.amount);
        }
    }

    pub fn joined(&self) -> impl Iterator<Item = u32> {
        let entries = self.tally.entries().iter().zip(&self.is_joined);
        entries.filter_map(|(entry, &is_joined)| is_joined.then_some(entry.part))
    }

    /// Whether the node parts from all its neighbours in `part`.
    #[inline]
    pub fn leaves(&self, part: u32) -> bool {
        self.tally.position(part).is_none_or(|index| !self.is_joined[index])
    }
}
