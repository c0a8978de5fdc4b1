//! Where the messages live: in scratch files, or in memory when the budget holds them all.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::atomic::Ordering;

use bytemuck::Pod;
use rayon::prelude::*;

use super::cells::SharedCells;
use super::colouring::Colouring;
use super::layout::{Addressing, BUILD_BYTES_PER_CELL, Chunk, Layout, fields_in};
use super::prices::Field;
use super::tile::{Entry, TILE_NODES, Tile};
use crate::context::Context;
use crate::error::{AtPath, Result};
use crate::graph::{Graph, Node};
use crate::storage::platform::{self, DIRECT_ALIGNMENT};
use crate::storage::{Array, DataFile, Spill, overlap};

/// Chunks of one colour that are under way at once, so that one is read and one written while
/// another is updated.
const CHUNKS_IN_FLIGHT: usize = 3;

/// In memory, each thread gets chunks of its own: within one, threads fight over cache lines. An
/// interrupt waits for this many.
const CHUNKS_A_THREAD: usize = 16;

/// In memory, a chunk this small stays in the processor's cache.
const CACHED_CHUNK_CELLS: usize = 1 << 18;

/// Larger ones leave the cores waiting for the first and the last of each colour.
const LARGE_CHUNK_CELLS: usize = 1 << 21;

/// More chunks make the blocks between them too short to read quickly, unless they are large.
const PREFERRED_CHUNKS: usize = 64;
const PREFERRED_LARGE_CHUNKS: usize = 192;

/// Left free for the tables of runs and tiles.
const TABLE_BYTES: u64 = 2 << 20;

/// How the state is cut and where it goes. It follows the budget, and never changes a result.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub chunk_cells: usize,
    pub on_disk: bool,
    /// Of a state on disk, this much stays in memory if the budget allows.
    pub resident_bytes: u64,
}

impl Placement {
    pub fn choose<C>(cx: &Context, graph: &Graph, field_bytes: usize) -> Self {
        let (nodes, edges) = (graph.nodes() as u64, graph.edges());
        let cells = (nodes + 2 * edges) as usize;
        let chunk_cells = (cells / PREFERRED_CHUNKS).clamp(CACHED_CHUNK_CELLS, LARGE_CHUNK_CELLS);
        let chunk_cells = chunk_cells.max(cells / PREFERRED_LARGE_CHUNKS);
        // The colouring or the margins, and room for the tables.
        let available = cx.memory.available().saturating_sub(3 * nodes + TABLE_BYTES);
        let building = BUILD_BYTES_PER_CELL * chunk_cells.max(graph.max_degree()).min(cells) as u64;
        if state_bytes(nodes, edges, size_of::<C>(), field_bytes) + building <= available
            && nodes + edges <= u32::MAX.into()
        {
            return Self { chunk_cells, on_disk: false, resident_bytes: 0 };
        }
        let affordable =
            available as usize / 4 * 3 / CHUNKS_IN_FLIGHT / (size_of::<C>() + size_of::<Entry>());
        Self {
            chunk_cells: chunk_cells.min(affordable).min(1 << 30),
            on_disk: true,
            resident_bytes: u64::MAX,
        }
    }

    /// The state is saved as it is laid out, so a snapshot serves only the same placement.
    pub fn snapshot_name(self, kind: &str) -> String {
        format!("{kind}-{}-{}", self.chunk_cells, if self.on_disk { "disk" } else { "memory" })
    }
}

/// The messages, the fields and the topology.
pub(super) fn state_bytes(nodes: u64, edges: u64, cell_bytes: usize, field_bytes: usize) -> u64 {
    let topology = (nodes + edges) * size_of::<Entry>() as u64;
    edges * cell_bytes as u64 + nodes * field_bytes as u64 + topology
}

/// A chunk with its topology at hand.
pub(super) struct Loaded<'a> {
    chunk: &'a Chunk,
    entries: &'a [Entry],
    arcs: &'a [u32],
    /// Where the chunk's fields start among the cells that `arcs` index.
    first_field: usize,
}

impl<'a> Loaded<'a> {
    fn new(chunk: &'a Chunk, topology: &'a [u32], first_field: usize) -> Self {
        let (entries, arcs) = topology[..chunk.words()].split_at(2 * chunk.nodes);
        Self { chunk, entries: bytemuck::cast_slice(entries), arcs, first_field }
    }

    /// The slots that this chunk is the first to use in a sweep.
    pub fn own_slots(&self) -> Range<usize> {
        let own = &self.chunk.runs[0];
        self.first_field + self.chunk.field_cells..self.first_field + (own.end - own.start) as usize
    }

    pub fn tiles<C: Copy + Send>(
        &self,
        cells: SharedCells<'a, C>,
    ) -> impl ParallelIterator<Item = Tile<'a, C>> {
        self.entries.par_chunks(TILE_NODES).enumerate().map(move |(index, entries)| Tile {
            entries,
            arcs: &self.arcs[self.chunk.tile_arcs[index]..self.chunk.tile_arcs[index + 1]],
            first_field: (self.first_field + index * TILE_NODES / fields_in::<C>()) as u32,
            cells,
        })
    }
}

pub(super) struct Store<C: Pod + Send + Sync> {
    pub layout: Layout,
    /// Where each chunk's topology starts, in words.
    topology_starts: Vec<usize>,
    place: Place<C>,
}

enum Place<C: Pod + Send + Sync> {
    Memory(Buffer<C>),
    Disk { files: Files, buffers: Vec<Buffer<C>> },
}

struct Buffer<C: Pod + Send + Sync> {
    topology: Array<u32>,
    cells: Array<C>,
}

struct Files {
    topology: DataFile,
    cells: Spill,
}

impl<C: Pod + Send + Sync> Store<C> {
    /// All cells start at 0.
    pub fn new(
        cx: &Context,
        graph: &Graph,
        placement: Placement,
        cost: &dyn Fn(Node) -> u8,
    ) -> Result<Self> {
        let colouring = Colouring::new(cx, graph, placement.chunk_cells)?;
        let (mut topology_starts, mut end) = (Vec::new(), 0);
        let mut append = |words: usize| {
            topology_starts.push(end);
            end += words;
            end - words
        };
        if !placement.on_disk {
            let mut topology =
                Array::zeroed(&cx.memory, 2 * (graph.nodes() + graph.edges() as usize))?;
            let layout =
                Layout::build::<C>(cx, graph, colouring, Addressing::Whole, cost, |words| {
                    let start = append(words.len());
                    topology[start..start + words.len()].copy_from_slice(words);
                    Ok(())
                })?;
            let cells = Array::zeroed(&cx.memory, layout.cells as usize)?;
            return Ok(Self {
                layout,
                topology_starts,
                place: Place::Memory(Buffer { topology, cells }),
            });
        }

        // Whole pages, unless the blocks are so short that padding would swamp them.
        let page = DIRECT_ALIGNMENT / size_of::<C>();
        let is_paged = placement.chunk_cells / colouring.sizes.len().max(1) >= 16 * page;
        let topology = cx.scratch.file()?;
        let addressing = Addressing::Gathered { align: if is_paged { page } else { 1 } };
        let layout = Layout::build::<C>(cx, graph, colouring, addressing, cost, |words| {
            topology.write_at(
                bytemuck::cast_slice(words),
                4 * append(in_whole_pages(words.len())) as u64,
            )
        })?;
        topology.reserve(4 * end as u64)?;
        let largest =
            |measure: fn(&Chunk) -> usize| layout.chunks.iter().map(measure).max().unwrap_or(0);
        let buffers = (0..CHUNKS_IN_FLIGHT).map(|_| {
            let topology = Array::page_aligned(&cx.memory, in_whole_pages(largest(Chunk::words)))?;
            Ok(Buffer { topology, cells: Array::page_aligned(&cx.memory, largest(Chunk::cells))? })
        });
        let buffers = buffers.collect::<Result<_>>()?;
        let bytes = layout.cells * size_of::<C>() as u64;
        let spare = cx.memory.available().saturating_sub(graph.nodes() as u64 + TABLE_BYTES);
        let resident = spare.min(bytes).min(placement.resident_bytes);
        let files = Files { topology, cells: Spill::new(cx, bytes, resident)? };
        // A cache that cannot hold a whole sweep never hits, and only costs copies.
        let mut room = platform::cache_room().saturating_sub(resident) / 4 * 3;
        for file in [&files.topology, files.cells.file()] {
            match room.checked_sub(file.len()?) {
                Some(left) => room = left,
                None if is_paged => platform::bypass_page_cache(file.handle()),
                None => {}
            }
        }
        Ok(Self { layout, topology_starts, place: Place::Disk { files, buffers } })
    }

    /// Lets `update` change the `chunks`, which have one colour, in order until `should_stop`.
    /// Returns the first chunk that was left out.
    pub fn update(
        &mut self,
        chunks: Range<usize>,
        should_stop: &(dyn Fn() -> bool + Sync),
        update: &dyn Fn(&[Loaded], &mut [C]),
    ) -> Result<usize> {
        let mut next = chunks.start;
        let jobs = chunks.take_while(|_| !should_stop()).inspect(|index| next = index + 1);
        let jobs = jobs.map(|index| (&self.layout.chunks[index], self.topology_starts[index]));
        match &mut self.place {
            Place::Memory(Buffer { topology, cells }) => {
                let mut loaded = jobs.map(|(chunk, start)| {
                    Loaded::new(chunk, &topology[start..], chunk.runs[0].start as usize)
                });
                let batch_chunks = CHUNKS_A_THREAD * rayon::current_num_threads();
                loop {
                    let batch: Vec<_> = loaded.by_ref().take(batch_chunks).collect();
                    if batch.is_empty() {
                        break;
                    }
                    update(&batch, cells);
                }
            }
            Place::Disk { files, buffers } => overlap(
                buffers,
                jobs,
                |&(chunk, start), buffer| {
                    files.read_topology(
                        start,
                        &mut buffer.topology[..in_whole_pages(chunk.words())],
                    )?;
                    files.gather(&chunk.runs, &mut buffer.cells)
                },
                |(chunk, _), buffer| {
                    update(&[Loaded::new(chunk, &buffer.topology, 0)], &mut buffer.cells)
                },
                |(chunk, _), buffer| files.scatter(&chunk.runs, &buffer.cells),
            )?,
        }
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
        for (chunk, &start) in self.layout.chunks.iter().zip(&self.topology_starts) {
            let first = chunk.runs[0].start;
            let (topology, fields): (&[u32], &[C]) = match &mut self.place {
                Place::Memory(buffer) => {
                    (&buffer.topology[start..], &buffer.cells[first as usize..])
                }
                Place::Disk { files, buffers } => {
                    let buffer = &mut buffers[0];
                    files.read_topology(
                        start,
                        &mut buffer.topology[..in_whole_pages(2 * chunk.nodes)],
                    )?;
                    files.gather(
                        &[Range { start: first, end: first + chunk.field_cells as u64 }],
                        &mut buffer.cells,
                    )?;
                    (&buffer.topology, &buffer.cells)
                }
            };
            let entries: &[Entry] = bytemuck::cast_slice(&topology[..2 * chunk.nodes]);
            let fields: &[Field] = bytemuck::cast_slice(fields);
            let pairs = entries.par_iter().zip(fields).with_min_len(1 << 13);
            pairs.for_each(|(entry, &field)| {
                shared[entry.node as usize].store(margin(field), Ordering::Relaxed)
            });
        }
        Ok(margins)
    }

    fn bytes(&self) -> u64 {
        self.layout.cells * size_of::<C>() as u64
    }

    /// Each chunk reads its topology and its cells, and writes the cells back.
    pub fn bytes_moved_a_sweep(&self) -> u64 {
        let Place::Disk { files, .. } = &self.place else { return 0 };
        let spilled = |run: &Range<u64>| {
            let bytes = (run.end - run.start) as usize * size_of::<C>();
            files.cells.bytes_on_disk(run.start * size_of::<C>() as u64, bytes)
        };
        let moved =
            |chunk: &Chunk| 4 * chunk.words() + 2 * chunk.runs.iter().map(spilled).sum::<usize>();
        self.layout.chunks.iter().map(|chunk| moved(chunk) as u64).sum()
    }

    pub fn save(&mut self, cx: &Context, out: &mut dyn Write) -> Result<()> {
        self.for_each_piece(|piece, file| {
            file.map_or(Ok(()), |(file, position)| file.read_at(piece, position))?;
            out.write_all(piece).at(cx.scratch.folder())
        })
    }

    /// Has `fill` fill each piece of the state in turn.
    pub fn load(
        &mut self,
        cx: &Context,
        mut fill: impl FnMut(&mut [C]) -> io::Result<()>,
    ) -> Result<()> {
        self.for_each_piece(|piece, file| {
            cx.check_interrupt()?;
            fill(bytemuck::cast_slice_mut(piece)).at(cx.scratch.folder())?;
            file.map_or(Ok(()), |(file, position)| file.write_at(piece, position))
        })
    }

    /// Visits the state as memory, or as a buffer and the place in a file that it stands for.
    fn for_each_piece(
        &mut self,
        mut visit: impl FnMut(&mut [u8], Option<(&Spill, u64)>) -> Result<()>,
    ) -> Result<()> {
        let total = self.bytes();
        match &mut self.place {
            Place::Memory(buffer) => visit(buffer.cells.bytes_mut(), None),
            Place::Disk { files, buffers } => {
                let buffer = buffers[0].cells.bytes_mut();
                (0..total).step_by(buffer.len().max(1)).try_for_each(|position| {
                    let length = buffer.len().min((total - position) as usize);
                    visit(&mut buffer[..length], Some((&files.cells, position)))
                })
            }
        }
    }
}

impl Files {
    fn read_topology(&self, start: usize, words: &mut [u32]) -> Result<()> {
        self.topology.read_at(bytemuck::cast_slice_mut(words), 4 * start as u64)
    }

    fn gather<C: Pod + Send + Sync>(&self, runs: &[Range<u64>], mut cells: &mut [C]) -> Result<()> {
        runs.iter().try_for_each(|run| {
            let piece = cells.split_off_mut(..(run.end - run.start) as usize).unwrap_or_default();
            self.cells.read_at(bytemuck::cast_slice_mut(piece), run.start * size_of::<C>() as u64)
        })
    }

    fn scatter<C: Pod + Send + Sync>(&self, runs: &[Range<u64>], mut cells: &[C]) -> Result<()> {
        runs.iter().try_for_each(|run| {
            let piece = cells.split_off(..(run.end - run.start) as usize).unwrap_or_default();
            self.cells.write_at(bytemuck::cast_slice(piece), run.start * size_of::<C>() as u64)
        })
    }
}

fn in_whole_pages(words: usize) -> usize {
    words.next_multiple_of(DIRECT_ALIGNMENT / size_of::<u32>())
}
