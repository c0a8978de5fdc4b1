//! The Min-Sum update, for a group: as many nodes of one degree as a register has words.
//!
//! It follows the paper's "more efficient implementation" of equations (12a) to (12f). A
//! message is the paper's L and D = max(L − R, 0), since R only ever appears in M = −max D.
//! Messages are shifted so that R(0) = 0, which makes h⁰(0) the node's price. Reinforcement acts on
//! that price alone, so from time 1 on, h⁰ and L never rise. The minimum of h⁰ over earlier times is
//! then the lower of the price and its previous value.
#![allow(unsafe_code)]

use std::array::from_fn;

use super::cells::SharedCells;
use super::entry::Entry;
use super::lanes::{Lanes, MAX_GROUP};
use super::register::Register;
use super::tile::Sweep;

/// How many arcs ahead a slot is prefetched.
pub(super) const LOOKAHEAD: usize = 64;

/// Runs `$body` for each `$index` below `$count`, which is at most 8. The compiler would not unroll
/// a loop this long. A debug build keeps the loop, since the copies would take a third of its time to compile.
macro_rules! unrolled {
    ($index:ident < $count:ident, $body:block) => {
        #[cfg(debug_assertions)]
        for $index in 0..$count {
            $body
        }
        #[cfg(not(debug_assertions))]
        unrolled!($index < $count, $body, 0 1 2 3 4 5 6 7);
    };
    ($index:ident < $count:ident, $body:block, $($value:literal)*) => {$(
        if const { $value < $count } {
            let $index: usize = const { if $value < $count { $value } else { 0 } };
            $body
        }
    )*};
}

/// The nodes of a tile that are still to be updated.
pub(super) struct Nodes<'a> {
    pub entries: &'a [Entry],
    pub arcs: &'a [u32],
    /// A node's price, which its update replaces with the steps that keeping it costs.
    pub costs: &'a mut [u16],
}

impl<'a> Nodes<'a> {
    /// Moves past the first `count` nodes, and returns their costs.
    #[inline(always)]
    fn take(&mut self, count: usize, degree: usize) -> &'a mut [u16] {
        (self.entries, self.arcs) = (&self.entries[count..], &self.arcs[count * degree..]);
        self.costs.split_off_mut(..count).unwrap_or_default()
    }
}

/// What the groups of a tile share. Each outgoing message takes the slot of the incoming one.
pub(super) struct GroupUpdate<'a, V, const WORDS: usize, const WIDE: bool> {
    cells: SharedCells<'a, [u64; WORDS]>,
    barrier: Lanes<V, WORDS, WIDE>,
    tilt: Lanes<V, WORDS, WIDE>,
}

impl<'a, V: Register, const WORDS: usize, const WIDE: bool> GroupUpdate<'a, V, WORDS, WIDE> {
    #[inline(always)]
    pub fn new(sweep: &Sweep<WORDS>, cells: SharedCells<'a, [u64; WORDS]>) -> Self {
        Self { cells, barrier: Lanes::splat(sweep.barrier), tilt: Lanes::splat(sweep.tilt) }
    }

    /// Updates the leading nodes of one degree, up to a full group.
    ///
    /// # Safety
    /// The arcs of `nodes` must be those of the tile whose cells these are.
    #[inline(always)]
    pub unsafe fn update_next(&self, nodes: &mut Nodes) {
        let Some(degree) = nodes.entries.first().map(|entry| entry.degree()) else { return };
        let alike = nodes.entries.iter().take(V::WORDS).take_while(|next| next.degree() == degree);
        let (arcs, count) = (nodes.arcs, alike.count());
        let costs = nodes.take(count, degree);
        // A short group is filled up with copies of its last node, which write the same values.
        let members: [usize; MAX_GROUP] = from_fn(|place| (place % V::WORDS).min(count - 1));
        let rows: [&[u32]; MAX_GROUP] = from_fn(|place| &arcs[members[place] * degree..][..degree]);
        let slots = |arc: usize| -> [u32; MAX_GROUP] { from_fn(|place| rows[place][arc]) };

        // The two largest D are the paper's −M and −Q.
        let (mut sum, mut largest, mut second) = (self.barrier, Lanes::zero(), Lanes::zero());
        for arc in 0..degree {
            // SAFETY: the tile vouches for its slots.
            let (l, d) = unsafe { Lanes::load(self.cells, &slots(arc)) }.unpack();
            (sum, largest, second) = (sum.add(l), largest.max(d), second.max(largest.min(d)));
        }
        let filled = &mut from_fn::<_, MAX_GROUP, _>(|place| costs[members[place]])[..V::WORDS];
        let price = self.price(filled);
        sum.minus(largest).least_from().first().to_first_lanes::<WIDE>(filled);
        members.iter().zip(filled).for_each(|(&member, &mut cost)| costs[member] = cost);

        for arc in 0..degree {
            self.prefetch(arcs.get(LOOKAHEAD + arc * count..).unwrap_or_default());
            let slots = slots(arc);
            // SAFETY: as above.
            let (l, d) = unsafe { Lanes::load(self.cells, &slots) }.unpack();
            let h0 = sum.minus(l);
            // Only the largest D exceeds the second, and without it the second is the largest.
            let h1 = h0.minus(largest.minus(d.sub(second))).least_from();
            let message = Self::message(price, h0, h1.after().min(h0), h1.overall());
            // SAFETY: as above.
            unsafe { message.store(self.cells, &slots) };
        }
    }

    /// Does what [`update_next`](Self::update_next) does, for all full groups of the leading nodes.
    /// They have `DEGREE`, and the sweep uses all times.
    ///
    /// # Safety
    /// As for `update_next`.
    #[inline(always)]
    pub unsafe fn update_all_full<const DEGREE: usize>(&self, nodes: &mut Nodes) {
        let count = nodes.entries.partition_point(|entry| entry.degree() <= DEGREE);
        let mut arcs = nodes.arcs;
        for costs in nodes.take(count / V::WORDS * V::WORDS, DEGREE).chunks_exact_mut(V::WORDS) {
            let rows = &arcs[..V::WORDS * DEGREE];
            let ahead = arcs.get(LOOKAHEAD..LOOKAHEAD + rows.len()).unwrap_or(rows);
            arcs = &arcs[rows.len()..];
            let slots = |arc: usize| -> [u32; MAX_GROUP] {
                from_fn(|place| rows[place % V::WORDS * DEGREE + arc])
            };
            let mut incoming = [Lanes::zero(); DEGREE];
            unrolled!(arc < DEGREE, {
                // SAFETY: the tile vouches for its slots.
                incoming[arc] = unsafe { Lanes::load(self.cells, &slots(arc)) };
            });

            let (h, h0, h1) = Self::sums(&incoming);
            let price = self.price(costs);
            unrolled!(arc < DEGREE, {
                // Spread over the arcs, since a burst of prefetches stalls.
                self.prefetch(&ahead[arc * V::WORDS..]);
                let (h0, h1) = (h0[arc], h1[arc].least_from());
                // Before the last time, h⁰ is never below the next h¹.
                let r = h1.after().min_in_last_word(h0);
                let message = Self::message(price, h0, r, h1.overall());
                // SAFETY: as above.
                unsafe { message.store(self.cells, &slots(arc)) };
            });
            h.least_from().first().to_first_lanes::<WIDE>(costs);
        }
    }

    /// h¹ from all the messages, and for each arc h⁰ and h¹ from the others. It goes word by word,
    /// which needs few registers at a time.
    #[inline(always)]
    #[allow(clippy::type_complexity)]
    fn sums<const DEGREE: usize>(
        incoming: &[Lanes<V, WORDS, WIDE>; DEGREE],
    ) -> (Lanes<V, WORDS, WIDE>, [Lanes<V, WORDS, WIDE>; DEGREE], [Lanes<V, WORDS, WIDE>; DEGREE])
    {
        let mut h = Lanes::zero();
        let (mut h0, mut h1) = ([h; DEGREE], [h; DEGREE]);
        unrolled!(step < WORDS, {
            let word = WORDS - 1 - step;
            let (mut sum, mut largest) =
                (Lanes::<V, WORDS, WIDE>::time_0().word(word), Lanes::zero());
            let mut held = [(largest, largest, largest); DEGREE];
            unrolled!(arc < DEGREE, {
                let (l, d) = incoming[arc].word(word).unpack();
                held[arc] = (l, d, largest);
                (sum, largest) = (sum.plus(l), largest.max(d));
            });
            h.set_word(word, sum.minus(largest));
            let (mut largest_later, mut last_d) = (Lanes::zero(), Lanes::zero());
            unrolled!(step < DEGREE, {
                let arc = DEGREE - 1 - step;
                let (l, d, largest_earlier) = held[arc];
                largest_later = largest_later.max(std::mem::replace(&mut last_d, d));
                h0[arc].set_word(word, sum.minus(l));
                h1[arc].set_word(word, sum.minus(l).minus(largest_earlier.max(largest_later)));
            });
        });
        (h, h0, h1)
    }

    /// The prices at each time, in whole steps.
    #[inline(always)]
    fn price(&self, costs: &[u16]) -> Lanes<V, WORDS, WIDE> {
        let prices = V::spread_each::<WIDE>(costs);
        Lanes::in_every_word(prices).add(self.tilt).whole_steps()
    }

    /// Equation (12a), and the shift by R(0), which is the lower of the price and the `least` h¹.
    #[inline(always)]
    fn message(
        price: Lanes<V, WORDS, WIDE>,
        h0: Lanes<V, WORDS, WIDE>,
        r: Lanes<V, WORDS, WIDE>,
        least: V,
    ) -> Lanes<V, WORDS, WIDE> {
        let (mut l, least) = (price.min(h0.previous()), Lanes::in_every_word(least));
        // A price in a byte lane is never above the clamp.
        if WIDE {
            l = l.min(least.add(Lanes::clamp()));
        }
        // Where the price is the lower, both differences saturate to 0.
        Lanes::pack(l.sub(least), l.sub(r))
    }

    /// Fetches the slots of the first arcs, one for each node of a group.
    #[inline(always)]
    fn prefetch(&self, arcs: &[u32]) {
        if let Some(slots) = arcs.get(..V::WORDS) {
            slots.iter().for_each(|&slot| self.cells.prefetch(slot));
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_copies_of_a_release_build_count_as_the_loop_does() {
        fn indices<const COUNT: usize>() -> bool {
            let mut seen = Vec::new();
            unrolled!(index < COUNT, { seen.push(index) }, 0 1 2 3 4 5 6 7);
            seen.into_iter().eq(0..COUNT)
        }
        assert!(indices::<1>() && indices::<3>() && indices::<8>());
    }
}
