//! Picks the kernel's instructions at run time.
#![allow(unsafe_code)]

use super::codec::WIDE_WORDS;
use super::register::Portable;
use super::tile::{Sweep, Tile};
use super::update_tile;
#[cfg(target_arch = "x86_64")]
use super::x86;
use crate::presets::InstructionSet;

/// Updates every node of `tile`.
pub(crate) fn update<const WORDS: usize>(
    set: InstructionSet,
    sweep: &Sweep<WORDS>,
    tile: Tile<[u64; WORDS]>,
) {
    if const { WORDS == WIDE_WORDS } {
        update_lanes::<WORDS, true>(set, sweep, tile)
    } else {
        update_lanes::<WORDS, false>(set, sweep, tile)
    }
}

fn update_lanes<const WORDS: usize, const WIDE: bool>(
    set: InstructionSet,
    sweep: &Sweep<WORDS>,
    tile: Tile<[u64; WORDS]>,
) {
    match set {
        #[cfg(target_arch = "x86_64")]
        // SAFETY: the guard has found the instructions.
        InstructionSet::Avx512 if set.is_available() => unsafe {
            x86::update_avx512::<WORDS, WIDE>(sweep, tile)
        },
        #[cfg(target_arch = "x86_64")]
        // SAFETY: as above.
        InstructionSet::Avx2 if set.is_available() => unsafe {
            x86::update_avx2::<WORDS, WIDE>(sweep, tile)
        },
        _ => update_tile::<Portable, WORDS, WIDE>(sweep, tile),
    }
}
