//! The kernel's unit of work.
#![allow(unsafe_code)]

use super::cells::SharedCells;
use super::codec::Codec;
use super::entry::Entry;
use super::prices;

/// The most nodes in a tile.
pub(crate) const TILE_NODES: usize = 1024;

/// What all nodes share in one sweep.
pub(crate) struct Sweep<const WORDS: usize> {
    /// τγ, in units of 2⁻¹⁶.
    pub strength: u16,
    /// With a node's id, this gives its noise.
    pub key: u64,
    /// The highest value at time 0 and beyond the depth, and 0 between.
    pub barrier: [u64; WORDS],
    /// The [tilt](prices::tilt) at each time.
    pub tilt: [u64; WORDS],
    /// Whether the depth is the last time that a cell has.
    pub uses_all_times: bool,
}

impl<const WORDS: usize> Sweep<WORDS> {
    pub fn new(depth: u8, strength: u16, key: u64) -> Self {
        let codec = Codec::of(WORDS);
        let is_in_use = |time| (1..=depth.into()).contains(&time);
        Self {
            strength,
            key,
            barrier: codec.cell(|time| if is_in_use(time) { 0 } else { codec.highest() }),
            tilt: codec.cell(|time| prices::tilt(time, depth)),
            uses_all_times: is_in_use(codec.times() - 1),
        }
    }
}

/// A run of nodes of one colour: one thread's unit of work.
pub(crate) struct Tile<'a, C> {
    /// In order of degree, except among degrees above 31.
    pub(super) entries: &'a [Entry],
    /// For each arc of each entry in turn, the index of its edge's slot.
    pub(super) arcs: &'a [u32],
    /// The index of the cell at which the entries' fields start.
    pub(super) first_field: u32,
    pub(super) cells: SharedCells<'a, C>,
}

impl<'a, C> Tile<'a, C> {
    /// # Safety
    /// Every slot in `arcs` must be within `cells`. While the tile lives, no other thread may use
    /// those cells or the fields of the `entries`.
    pub unsafe fn new(
        entries: &'a [Entry],
        arcs: &'a [u32],
        first_field: u32,
        cells: SharedCells<'a, C>,
    ) -> Self {
        Self { entries, arcs, first_field, cells }
    }
}
