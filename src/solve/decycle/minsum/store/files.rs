//! The scratch files with the part of the state that is not in memory.

use std::ops::Range;

use bytemuck::Pod;

use super::residence::{PAGE_WORDS, Residence};
use crate::base::error::Result;
use crate::storage::{Context, DataFile, limits, platform};

pub(super) struct Files {
    topology: DataFile,
    cells: DataFile,
}

impl Files {
    pub fn new(cx: &Context) -> Result<Self> {
        Ok(Self { topology: cx.scratch.file()?, cells: cx.scratch.file()? })
    }

    /// Gives the files their full length, once every chunk has its place. Cells start at 0.
    pub fn reserve<C>(&self, residence: &Residence) -> Result<()> {
        let resident = residence.array_cells() * size_of::<C>() + 4 * residence.topology.in_memory;
        let lengths = [
            (&self.topology, 4 * residence.topology.on_disk, true),
            (&self.cells, size_of::<C>() as u64 * residence.cells.on_disk, residence.is_paged()),
        ];
        // A cache that cannot hold a whole sweep never hits, and only costs copies.
        let mut room = limits::cache_room().saturating_sub(resident as u64) / 4 * 3;
        for (file, bytes, is_paged) in lengths {
            file.reserve(bytes)?;
            match room.checked_sub(bytes) {
                Some(left) => room = left,
                None if is_paged => platform::bypass_page_cache(file.handle()),
                None => {}
            }
        }
        Ok(())
    }

    pub fn write_topology(&self, start: u64, words: &[u32]) -> Result<()> {
        self.topology.write_at(bytemuck::cast_slice(words), 4 * start)
    }

    /// Reads whole pages, so `buffer` needs room for them.
    pub fn read_topology(&self, start: u64, words: usize, buffer: &mut [u32]) -> Result<()> {
        let pages = &mut buffer[..words.next_multiple_of(PAGE_WORDS)];
        self.topology.read_at(bytemuck::cast_slice_mut(pages), 4 * start)
    }

    /// Reads the `runs` into `cells`, end to end.
    pub fn gather<C: Pod>(&self, runs: &[Range<u64>], mut cells: &mut [C]) -> Result<()> {
        runs.iter().try_for_each(|run| {
            let piece;
            (piece, cells) =
                std::mem::take(&mut cells).split_at_mut((run.end - run.start) as usize);
            self.cells.read_at(bytemuck::cast_slice_mut(piece), run.start * size_of::<C>() as u64)
        })
    }

    pub fn scatter<C: Pod>(&self, runs: &[Range<u64>], mut cells: &[C]) -> Result<()> {
        runs.iter().try_for_each(|run| {
            let piece;
            (piece, cells) = cells.split_at((run.end - run.start) as usize);
            self.cells.write_at(bytemuck::cast_slice(piece), run.start * size_of::<C>() as u64)
        })
    }
}
