//! One core's additions to totals that all cores share.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Enough for the few large totals to keep their places among the many small ones.
const SLOTS: usize = 1 << 10;

/// Amounts for the same total wait here and are added together, or all cores would fight over the
/// large totals. The totals are complete once every adder has been dropped.
pub(crate) struct Adder<'a> {
    totals: &'a [AtomicU32],
    most: u32,
    /// The index of a total, and the amount that it is owed.
    waiting: [(u32, u32); SLOTS],
}

impl<'a> Adder<'a> {
    /// No total rises above `most`.
    pub fn new(totals: &'a [AtomicU32], most: u32) -> Self {
        Self { totals, most, waiting: [(0, 0); SLOTS] }
    }

    #[inline]
    pub fn add(&mut self, index: u32, amount: u64) {
        let slot = index as usize % SLOTS;
        if self.waiting[slot].0 != index {
            self.settle(slot);
            self.waiting[slot] = (index, 0);
        }
        let owed = &mut self.waiting[slot].1;
        *owed = owed.saturating_add(amount.try_into().unwrap_or(u32::MAX));
    }

    #[inline]
    fn settle(&self, slot: usize) {
        if let (index, owed @ 1..) = self.waiting[slot] {
            let _ = self.totals[index as usize].fetch_update(Relaxed, Relaxed, |total| {
                (total < self.most).then(|| total.saturating_add(owed).min(self.most))
            });
        }
    }
}

impl Drop for Adder<'_> {
    fn drop(&mut self) {
        (0..SLOTS).for_each(|slot| self.settle(slot));
    }
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;
    use crate::base::random::Rng;

    #[test]
    fn totals_are_the_plain_sums_up_to_the_limit() {
        for (most, largest) in [(u32::MAX, 9), (20, 9), (u32::MAX, 1 << 33)] {
            let (mut rng, mut sums) = (Rng::new(1), vec![0; 3 * SLOTS]);
            let mut draw = |_| (rng.below(3 * SLOTS) as u32, rng.word() % largest);
            let amounts: Vec<_> = (0..12 * SLOTS).map(&mut draw).collect();
            amounts.iter().for_each(|&(index, amount)| sums[index as usize] += amount);
            let totals: Vec<_> = sums.iter().map(|_| AtomicU32::new(0)).collect();
            amounts.par_chunks(4 * SLOTS).for_each(|share| {
                let mut adder = Adder::new(&totals, most);
                share.iter().for_each(|&(index, amount)| adder.add(index, amount));
            });
            let expected = sums.iter().map(|&sum| sum.min(most.into()) as u32);
            assert!(totals.into_iter().map(AtomicU32::into_inner).eq(expected));
        }
    }
}
