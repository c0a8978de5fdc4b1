//! Holds the state of the sweeps, and brings each chunk to hand in turn.
#![allow(unsafe_code)]

mod colouring;
mod files;
mod layout;
pub(super) mod placement;
mod residence;

use std::io::{self, Write};
use std::ops::Range;
use std::sync::atomic::Ordering;

use bytemuck::Pod;

use crate::base::error::{AtPath, Error, Result};
use crate::base::parallel::{for_each_job, for_each_piece, map_jobs};
use crate::graph::{Graph, Node};
use crate::solve::decycle::minsum::kernel::prices::Field;
use crate::solve::decycle::minsum::kernel::{Entry, SharedCells, TILE_NODES, Tile};
use crate::storage::{Array, Context, overlap};
use colouring::{ChunkSize, Colouring};
use files::Files;
use layout::{Chunk, Layout};
use placement::Placement;
use residence::fields_in;
use residence::{Address, PAGE_WORDS, Residence};

/// In memory, each thread gets chunks of its own: within one, threads fight over cache lines. An
/// interrupt waits for this many.
const CHUNKS_A_THREAD: usize = 16;

/// The words of a topology that one core copies: a huge page, most of whose time is its first touch.
const COPIED_AT_ONCE: usize = 1 << 19;

/// A chunk with its topology and its cells at hand.
pub(super) struct Loaded<'a, C> {
    chunk: &'a Chunk,
    topology: &'a [u32],
    cells: SharedCells<'a, C>,
}

impl<'a, C: Copy + Send + Sync> Loaded<'a, C> {
    /// Sets the slots that this chunk is the first to use in a sweep, and then has all cores `visit` its tiles.
    pub fn for_each_tile(self, first_message: Option<C>, visit: impl Fn(Tile<'a, C>) + Sync) {
        let Self { chunk, topology, cells } = self;
        if let Some(message) = first_message {
            // SAFETY: no other chunk of this colour uses the stretch, and no tile of it exists yet.
            let stretch = unsafe { cells.exclusive(chunk.stretch_in_memory()) };
            for_each_piece(&mut stretch[chunk.field_cells..], 1 << 14, &|_, slots| {
                slots.fill(message)
            });
        }
        let (entries, arcs) = topology.split_at(2 * chunk.size.nodes);
        let entries: &[Entry] = bytemuck::cast_slice(entries);
        for_each_job(entries.len().div_ceil(TILE_NODES), &|index| {
            let entries = &entries[index * TILE_NODES..entries.len().min((index + 1) * TILE_NODES)];
            let arcs = &arcs[chunk.tile_arcs[index]..chunk.tile_arcs[index + 1]];
            let first_field = (chunk.first_field + index * TILE_NODES / fields_in::<C>()) as u32;
            // SAFETY: `check_slots` has seen every slot. A field belongs to one node and a slot to
            // the two ends of one edge, of which the tiles of one colour have at most one.
            visit(unsafe { Tile::new(entries, arcs, first_field, cells) })
        })
    }
}

pub(super) struct Store<C: Pod> {
    pub layout: Layout,
    cells: Array<C>,
    topology: Array<u32>,
    files: Files,
    /// For the topology of each chunk in flight. There are none if all of the state is in memory.
    buffers: Vec<Array<u32>>,
    side_by_side: usize,
}

impl<C: Pod + Send + Sync> Store<C> {
    /// All cells start at 0.
    pub fn new(
        cx: &Context,
        graph: &Graph,
        placement: Placement,
        cost: &(dyn Fn(Node) -> u8 + Sync),
    ) -> Result<Self> {
        let colouring = Colouring::new(cx, graph, placement.chunk_cells)?;
        let buffer_words = colouring.largest(ChunkSize::words).next_multiple_of(PAGE_WORDS);
        let residence = Residence::plan::<C>(cx, &colouring, placement);
        let mut topology = Array::zeroed(&cx.memory, residence.topology.allowed)?;
        let (files, array_cells) = (Files::new(cx)?, residence.array_cells());
        let layout = Layout::build::<C>(cx, graph, colouring, residence, cost, |chunk, words| {
            check_slots(chunk, words, array_cells)?;
            match chunk.topology {
                Address::Memory(start) => {
                    let copy =
                        |at, place: &mut [u32]| place.copy_from_slice(&words[at..][..place.len()]);
                    for_each_piece(&mut topology[start..][..words.len()], COPIED_AT_ONCE, &copy);
                }
                Address::Disk(start) => files.write_topology(start, words)?,
            }
            Ok(())
        })?;
        let mut buffers = Vec::new();
        if layout.residence.topology.on_disk + layout.residence.cells.on_disk > 0 {
            files.reserve::<C>(&layout.residence)?;
            for _ in 0..layout.residence.windows {
                buffers.push(Array::page_aligned(&cx.memory, buffer_words)?);
            }
        }
        let cells = Array::page_aligned(&cx.memory, array_cells)?;
        Ok(Self { layout, cells, topology, files, buffers, side_by_side: placement.side_by_side })
    }

    /// Lets `update` change the `chunks`, which have one colour, in order until `should_stop`.
    /// Returns the first chunk that was left out.
    pub fn update(
        &mut self,
        chunks: Range<usize>,
        should_stop: &(dyn Fn() -> bool + Sync),
        update: &(dyn Fn(Loaded<C>) + Sync),
    ) -> Result<usize> {
        let Self { layout, topology, files, buffers, .. } = self;
        let cells = SharedCells::new(&mut self.cells);
        let update = |index: usize, buffer: &[u32]| {
            let chunk = &layout.chunks[index];
            update(Loaded { chunk, topology: chunk.topology_in(topology, buffer), cells })
        };
        let mut next = chunks.start;
        let mut jobs = chunks.take_while(|_| !should_stop()).inspect(|index| next = index + 1);
        if buffers.is_empty() {
            let batch_chunks = CHUNKS_A_THREAD * rayon::current_num_threads();
            loop {
                let batch: Vec<_> = jobs.by_ref().take(batch_chunks).collect();
                if batch.is_empty() {
                    return Ok(next);
                }
                for_each_job(batch.len(), &|at| update(batch[at], &[]));
            }
        }
        // SAFETY: the chunks in flight are consecutive and no more than the windows, so each has
        // its own, and a chunk is not updated while it is read or written.
        let window = |index: usize| unsafe { cells.exclusive(layout.residence.window(index)) };
        overlap(
            buffers,
            self.side_by_side,
            jobs,
            |&index, buffer| {
                let chunk = &layout.chunks[index];
                if let Address::Disk(start) = chunk.topology {
                    files.read_topology(start, chunk.size.words(), buffer)?;
                    check_slots(chunk, buffer, layout.residence.array_cells())?;
                }
                files.gather(&chunk.runs, window(index))
            },
            |&index, buffer| update(index, buffer),
            |&index, _| files.scatter(&layout.chunks[index].runs, window(index)),
        )?;
        Ok(next)
    }

    /// By how much each node prefers removal.
    pub fn margins(
        &mut self,
        cx: &Context,
        nodes: usize,
        margin: impl Fn(Field) -> u8 + Sync,
    ) -> Result<Array<u8>> {
        let mut margins = Array::<u8>::zeroed(&cx.memory, nodes)?;
        let shared = margins.atomic();
        let buffer = self.buffers.first_mut().map_or(&mut [][..], |buffer| buffer);
        for chunk in &self.layout.chunks {
            let entry_words = 2 * chunk.size.nodes;
            if let Address::Disk(start) = chunk.topology {
                self.files.read_topology(start, entry_words, buffer)?;
            }
            let fields = &mut self.cells[chunk.first_field..][..chunk.field_cells];
            if let Address::Disk(start) = chunk.stretch {
                self.files.gather(&[Range { start, end: start + fields.len() as u64 }], fields)?;
            }
            let topology = chunk.topology_in(&self.topology, buffer);
            let entries: &[Entry] = bytemuck::cast_slice(&topology[..entry_words]);
            let fields: &[Field] = bytemuck::cast_slice(fields);
            map_jobs(entries.chunks(1 << 13).zip(fields.chunks(1 << 13)), |(entries, fields)| {
                for (entry, &field) in entries.iter().zip(fields) {
                    shared[entry.node as usize].store(margin(field), Ordering::Relaxed)
                }
            });
        }
        Ok(margins)
    }

    /// Each chunk reads its topology and its cells, and writes the cells back.
    pub fn bytes_moved_a_sweep(&self) -> u64 {
        let cells = self.layout.chunks.iter().map(|chunk| chunk.cells_on_disk() as u64);
        4 * self.layout.residence.topology.on_disk + 2 * size_of::<C>() as u64 * cells.sum::<u64>()
    }

    pub fn save(&mut self, cx: &Context, out: &mut dyn Write) -> Result<()> {
        self.layout.chunks.iter().try_for_each(|chunk| {
            let stretch = &mut self.cells[chunk.stretch_in_memory()];
            self.files.gather(chunk.stretch_on_disk(), stretch)?;
            out.write_all(bytemuck::cast_slice(stretch)).at(cx.scratch.folder())
        })
    }

    /// Has `fill` fill each stretch of the state in turn.
    pub fn load(
        &mut self,
        cx: &Context,
        mut fill: impl FnMut(&mut [C]) -> io::Result<()>,
    ) -> Result<()> {
        self.layout.chunks.iter().try_for_each(|chunk| {
            cx.check_interrupt()?;
            let stretch = &mut self.cells[chunk.stretch_in_memory()];
            fill(stretch).at(cx.scratch.folder())?;
            self.files.scatter(chunk.stretch_on_disk(), stretch)
        })
    }
}

/// The kernel relies on this, and tests no index of a slot.
fn check_slots(chunk: &Chunk, topology: &[u32], array_cells: usize) -> Result<()> {
    let arcs = &topology[2 * chunk.size.nodes..chunk.size.words()];
    match arcs.iter().fold(0, |highest, &slot| slot.max(highest)) as usize {
        highest if highest < array_cells => Ok(()),
        _ => Err(Error::internal("a message's slot is out of range")),
    }
}
