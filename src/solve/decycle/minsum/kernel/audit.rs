//! Tries the vector kernels against the portable one before a job trusts them. A processor, its
//! microcode or an emulator may get an instruction wrong that no test has run there.
#![allow(unsafe_code)]

use std::sync::OnceLock;

use super::codec::{Codec, WIDE_WORDS};
use super::prices::Field;
use super::{Entry, SharedCells, Sweep, Tile, update};
use crate::base::random::Rng;
use crate::presets::InstructionSet;
use crate::storage::Context;

/// Each degree that has code of its own, and one that has not, for a full register of nodes and one more.
const DEGREES: std::ops::RangeInclusive<usize> = 2..=7;
const NODES_OF_A_DEGREE: usize = 9;

/// The fastest instructions up to `wanted` that give what the portable kernel does.
pub(crate) fn trusted_instructions(cx: &Context, wanted: Option<InstructionSet>) -> InstructionSet {
    static FAULTY: OnceLock<Vec<InstructionSet>> = OnceLock::new();
    let faulty = FAULTY.get_or_init(|| {
        let expected = results(InstructionSet::Portable);
        InstructionSet::available()
            .into_iter()
            .skip(1)
            .filter(|&set| results(set) != expected)
            .collect()
    });
    let (chosen, warning) = choose(InstructionSet::available(), wanted, faulty);
    warning.into_iter().for_each(|warning| cx.note(&warning));
    chosen
}

fn choose(
    mut sets: Vec<InstructionSet>,
    wanted: Option<InstructionSet>,
    faulty: &[InstructionSet],
) -> (InstructionSet, Option<String>) {
    while sets.pop_if(|set| wanted.is_some_and(|wanted| wanted != *set)).is_some() {}
    let chosen =
        sets.iter().copied().rfind(|set| !faulty.contains(set)).unwrap_or(InstructionSet::Portable);
    let warning = sets.last().filter(|&&first| first != chosen).map(|first| {
        format!("warning: the {first:?} kernel gives wrong results on this processor, so {chosen:?} is used; please report this")
    });
    (chosen, warning)
}

fn results(set: InstructionSet) -> Vec<u64> {
    [sweep::<1>(set), sweep::<2>(set), sweep::<4>(set), sweep::<WIDE_WORDS>(set)].concat()
}

/// The cells after one update of a random tile.
fn sweep<const WORDS: usize>(set: InstructionSet) -> Vec<u64> {
    let (codec, rng) = (Codec::of(WORDS), &mut Rng::new(1));
    let degrees = DEGREES.flat_map(|degree| [degree; NODES_OF_A_DEGREE]);
    let entries: Vec<Entry> = (0..)
        .zip(degrees)
        .map(|(node, degree)| Entry::new(node, degree, codec.typical_cost))
        .collect();
    let arcs: Vec<u32> = (0..entries.iter().map(|entry| entry.degree() as u32).sum()).collect();
    let steps = codec.in_every_lane(7 | 7 << (codec.lane_bits / 2));
    let mut cells: Vec<[u64; WORDS]> =
        arcs.iter().map(|_| std::array::from_fn(|_| rng.word() & steps)).collect();
    cells.resize(arcs.len() + (size_of::<Field>() * entries.len()).div_ceil(8 * WORDS), [0; WORDS]);
    // SAFETY: each arc has a cell of its own, the fields follow those, and no other thread has any.
    let tile =
        unsafe { Tile::new(&entries, &arcs, arcs.len() as u32, SharedCells::new(&mut cells)) };
    update(set, &Sweep::new(codec.times() as u8 - 1, 1 << 14, rng.word()), tile);
    cells.into_flattened()
}

#[cfg(test)]
mod tests {
    use super::InstructionSet::{Avx2, Avx512, Portable};
    use super::*;

    #[test]
    fn every_kernel_of_this_processor_passes() {
        assert!(
            InstructionSet::available().into_iter().all(|set| results(set) == results(Portable))
        );
    }

    #[test]
    fn a_faulty_kernel_gives_way_to_the_next_with_a_warning() {
        let all = || vec![Portable, Avx2, Avx512];
        assert_eq!(choose(all(), None, &[]), (Avx512, None));
        assert_eq!(choose(all(), Some(Avx2), &[Avx512]), (Avx2, None));
        let (chosen, warning) = choose(all(), None, &[Avx512]);
        assert!(chosen == Avx2 && warning.unwrap().contains("Avx512"));
    }
}
