//! Shares out the memory among the chunks' stretches and topologies. The rest goes on disk.
//!
//! The cells in memory are one array: the resident stretches, which are updated in place, and then
//! a window for each chunk in flight, into which its cells on disk are read.

use std::ops::Range;

use super::colouring::{ChunkSize, Colouring};
use super::placement::{Placement, TABLE_BYTES, chunks_in_flight};
use crate::solve::decycle::minsum::kernel::TILE_NODES;
use crate::solve::decycle::minsum::kernel::prices::Field;
use crate::storage::Context;
use crate::storage::platform::DIRECT_ALIGNMENT;

const WORD_BYTES: usize = size_of::<u32>();

/// Topologies on disk start on a page.
pub(crate) const PAGE_WORDS: usize = DIRECT_ALIGNMENT / WORD_BYTES;

/// Where some cells or words start.
#[derive(Clone, Copy)]
pub(crate) enum Address {
    Memory(usize),
    Disk(u64),
}

impl Address {
    pub fn after(self, length: usize) -> Self {
        match self {
            Self::Memory(start) => Self::Memory(start + length),
            Self::Disk(start) => Self::Disk(start + length as u64),
        }
    }
}

/// Places pieces in turn. Those in memory are spread evenly, so that the disk works throughout.
pub(crate) struct Quota {
    /// The most that memory may take, of at most `total`.
    pub allowed: usize,
    total: usize,
    placed: usize,
    disk_align: usize,
    pub in_memory: usize,
    pub on_disk: u64,
}

impl Quota {
    fn new(allowed: usize, total: usize, disk_align: usize) -> Self {
        let allowed = allowed.min(total);
        Self { allowed, total, placed: 0, disk_align, in_memory: 0, on_disk: 0 }
    }

    pub fn place(&mut self, length: usize) -> Address {
        self.placed += length;
        let share = self.allowed as u128 * self.placed as u128 / self.total.max(1) as u128;
        if self.in_memory + length <= share as usize {
            self.in_memory += length;
            return Address::Memory(self.in_memory - length);
        }
        let start = self.on_disk;
        self.on_disk += length.next_multiple_of(self.disk_align) as u64;
        Address::Disk(start)
    }
}

pub(crate) struct Residence {
    pub cells: Quota,
    pub topology: Quota,
    /// Fields and blocks are padded to a multiple of this many cells.
    align: usize,
    window_cells: usize,
    /// The chunks that are in flight at once, each in a window of its own.
    pub windows: usize,
}

impl Residence {
    /// Cells come first, since a sweep moves them four times and a topology once.
    pub fn plan<C>(cx: &Context, colouring: &Colouring, placement: Placement) -> Self {
        let (sizes, page) = (&colouring.sizes, DIRECT_ALIGNMENT / size_of::<C>());
        // Whole pages, unless the blocks are so short that padding would swamp them.
        let is_paged = placement.on_disk && placement.chunk_cells / sizes.len().max(1) >= 16 * page;
        let align = if is_paged { page } else { 1 };
        let sum = |measure: &dyn Fn(ChunkSize) -> usize| sizes.iter().copied().map(measure).sum();
        let blocks = |size: ChunkSize| size.arcs.min(sizes.len());
        let field_cells =
            |size: ChunkSize| size.nodes.div_ceil(fields_in::<C>()).next_multiple_of(align);
        let block_cells = |size: ChunkSize| size.arcs + blocks(size) * (align - 1);
        // Two chunks share each block.
        let most_cells: usize = sum(&|size| 2 * field_cells(size) + block_cells(size)) / 2;
        let words: usize = sum(&ChunkSize::words);
        let windows = chunks_in_flight(placement.side_by_side);
        let quotas = |cells, topology, window_cells| Self {
            cells: Quota::new(cells, most_cells, 1),
            topology: Quota::new(topology, words, PAGE_WORDS),
            align,
            window_cells,
            windows,
        };
        if !placement.on_disk {
            return quotas(most_cells, words, 0);
        }

        let tables: usize = sum(&|size| 8 * (blocks(size) + size.nodes / TILE_NODES + 4));
        let available = cx.memory.available().saturating_sub(TABLE_BYTES) as usize;
        let available = available.saturating_sub(tables);
        let buffers = windows * (colouring.largest(ChunkSize::words) + PAGE_WORDS);
        // The colouring is gone by the time of the sweeps, and leaves room for the margins.
        let spare = (available + colouring.chunk_of.len()).saturating_sub(buffers * WORD_BYTES);
        let most_resident = usize::try_from(placement.resident_bytes).unwrap_or(usize::MAX);
        let nameable = u32::MAX as usize;
        let left = spare.min(most_resident).checked_sub(most_cells * size_of::<C>());
        if let Some(left) = left.filter(|_| most_cells <= nameable) {
            let topology = left.min(available.saturating_sub(building_bytes(colouring)));
            return quotas(most_cells, topology / WORD_BYTES, 0);
        }
        let window_cells =
            colouring.largest(|size| field_cells(size) + block_cells(size)) / align * align;
        let resident = (spare / size_of::<C>()).min(nameable);
        let resident = resident.saturating_sub(windows * window_cells);
        quotas(resident.min(most_resident / size_of::<C>()) / align * align, 0, window_cells)
    }

    pub fn is_paged(&self) -> bool {
        self.align > 1
    }

    /// The cells that a run of `cells` takes up.
    pub fn padded(&self, cells: usize) -> usize {
        cells.next_multiple_of(self.align)
    }

    /// Chunks take the windows in turn.
    pub fn window(&self, chunk: usize) -> Range<usize> {
        let start = self.cells.allowed + chunk % self.windows * self.window_cells;
        start..start + self.window_cells
    }

    /// The length of the array in memory.
    pub fn array_cells(&self) -> usize {
        self.window(self.windows - 1).end
    }
}

/// The most that building a layout holds beside the colouring and the tables.
fn building_bytes(colouring: &Colouring) -> usize {
    let arrays =
        16 * colouring.largest(|size| size.nodes) + 18 * colouring.largest(|size| size.arcs);
    arrays + colouring.chunk_of.len().div_ceil(8)
}

/// How many fields a cell holds.
pub(crate) const fn fields_in<C>() -> usize {
    size_of::<C>() / size_of::<Field>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;

    #[test]
    fn a_quota_is_filled_evenly_and_never_exceeded() {
        for seed in 0..100 {
            let mut rng = Rng::new(seed);
            let lengths: Vec<usize> = (0..200).map(|_| 1 + rng.below(50)).collect();
            let total: usize = lengths.iter().sum();
            let allowed = [total, rng.below(total)][rng.below(2)];
            let (mut quota, mut placed) = (Quota::new(allowed, total, 1), 0);
            for length in lengths {
                quota.place(length);
                placed += length;
                let share = allowed * placed / total;
                assert!(quota.in_memory <= share && share < quota.in_memory + 51, "seed {seed}");
                assert_eq!(quota.in_memory + quota.on_disk as usize, placed);
            }
        }
    }
}
