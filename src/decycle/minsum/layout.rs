//! Gives each edge a slot, grouped in blocks by the pair of chunks that the edge joins.
//!
//! The state is one array of cells. Each chunk owns a stretch of it: its fields, then a block for
//! each later chunk. A block is ordered by the earlier chunk's node and then the later one's, which
//! each of the two can work out from its own rows.

use std::ops::Range;

use rayon::prelude::*;

use super::colouring::{ChunkId, Colouring};
use super::prices::Field;
use super::tile::{Entry, TILE_NODES};
use crate::context::Context;
use crate::error::Result;
use crate::graph::{Graph, Node, NodeSet};
use crate::storage::{Array, Lease};

/// What building a layout holds for each cell of a chunk.
pub(super) const BUILD_BYTES_PER_CELL: u64 = 26;

/// How a chunk's arcs name their slots.
#[derive(Clone, Copy)]
pub(super) enum Addressing {
    /// By their place in the whole state, which is in memory.
    Whole,
    /// By their place in a buffer that holds the chunk's runs end to end. Each run is padded to a
    /// multiple of `align` cells.
    Gathered { align: usize },
}

impl Addressing {
    /// The cells that a run of `cells` takes up.
    pub fn padded(self, cells: usize) -> usize {
        match self {
            Self::Whole => cells,
            Self::Gathered { align } => cells.next_multiple_of(align),
        }
    }
}

pub(super) struct Chunk {
    pub nodes: usize,
    /// The cells at the start of its stretch that hold its fields, padding included.
    pub field_cells: usize,
    /// The cells that the chunk updates. The first run is its own stretch; the others are its
    /// blocks in the stretches of earlier chunks.
    pub runs: Vec<Range<u64>>,
    /// Where each tile's arcs start, and where the last one's end.
    pub tile_arcs: Vec<usize>,
    _tables: Lease,
}

impl Chunk {
    pub fn arcs(&self) -> usize {
        self.tile_arcs[self.tile_arcs.len() - 1]
    }

    /// The length of its topology in words: the entries, then the arcs.
    pub fn words(&self) -> usize {
        2 * self.nodes + self.arcs()
    }

    pub fn cells(&self) -> usize {
        self.runs.iter().map(|run| (run.end - run.start) as usize).sum()
    }
}

pub(super) struct Layout {
    pub chunks: Vec<Chunk>,
    /// The chunks of each colour.
    pub colours: Vec<Range<usize>>,
    /// The length of the state.
    pub cells: u64,
    pub addressing: Addressing,
}

impl Layout {
    /// Hands the topology of each chunk in turn to `keep`. `cost` gives a node's cost in steps.
    pub fn build<C>(
        cx: &Context,
        graph: &Graph,
        colouring: Colouring,
        addressing: Addressing,
        cost: &dyn Fn(Node) -> u8,
        mut keep: impl FnMut(&[u32]) -> Result<()>,
    ) -> Result<Self> {
        let mut builder = Builder::new(cx, &colouring, addressing, fields_in::<C>())?;
        let mut chunks = Vec::with_capacity(colouring.sizes.len());
        for colour in &colouring.colours {
            let members = NodeSet::from_fn(cx, graph.nodes(), |node| {
                colour.contains(&colouring.chunk_of[node as usize].into())
            })?;
            let (mut nodes, mut arcs) = (0, 0);
            graph.scan_only(cx, &members, |rows| {
                for node in members.within(rows.nodes()) {
                    let row = rows.neighbours(node);
                    builder.entries[nodes] = Entry::new(node, row.len(), cost(node));
                    builder.arcs[arcs..arcs + row.len()].copy_from_slice(row);
                    (nodes, arcs) = (nodes + 1, arcs + row.len());
                    if nodes == colouring.sizes[chunks.len()].nodes {
                        cx.advance(
                            "lay out messages",
                            chunks.len() as u64,
                            colouring.sizes.len() as u64,
                        )?;
                        let chunk = builder.finish_chunk(cx, chunks.len())?;
                        keep(&builder.topology[..chunk.words()])?;
                        chunks.push(chunk);
                        (nodes, arcs) = (0, 0);
                    }
                }
                Ok(())
            })?;
        }
        Ok(Self { chunks, cells: builder.cells, colours: colouring.colours.clone(), addressing })
    }
}

/// How many fields a cell holds.
pub(super) const fn fields_in<C>() -> usize {
    size_of::<C>() / size_of::<Field>()
}

struct Builder<'a> {
    colouring: &'a Colouring,
    addressing: Addressing,
    fields_a_cell: usize,
    /// The current chunk in node order. `arcs` holds neighbours until they are turned into slots.
    entries: Array<Entry>,
    arcs: Array<u32>,
    far_chunks: Array<ChunkId>,
    /// The neighbour and the position of each arc into an earlier chunk.
    backward: Array<u64>,
    topology: Array<u32>,
    /// For each finished chunk, where its block for the next chunk starts.
    next_block: Vec<u64>,
    cells: u64,
}

impl<'a> Builder<'a> {
    fn new(
        cx: &Context,
        colouring: &'a Colouring,
        addressing: Addressing,
        fields_a_cell: usize,
    ) -> Result<Self> {
        let largest = |measure: fn(usize, usize) -> usize| {
            colouring.sizes.iter().map(|size| measure(size.nodes, size.arcs)).max().unwrap_or(0)
        };
        let arcs = largest(|_, arcs| arcs);
        Ok(Self {
            colouring,
            addressing,
            fields_a_cell,
            entries: Array::zeroed(&cx.memory, largest(|nodes, _| nodes))?,
            arcs: Array::zeroed(&cx.memory, arcs)?,
            far_chunks: Array::zeroed(&cx.memory, arcs)?,
            backward: Array::zeroed(&cx.memory, arcs)?,
            topology: Array::zeroed(&cx.memory, largest(|nodes, arcs| 2 * nodes + arcs))?,
            next_block: Vec::new(),
            cells: 0,
        })
    }

    fn finish_chunk(&mut self, cx: &Context, chunk: usize) -> Result<Chunk> {
        let size = self.colouring.sizes[chunk];
        let chunk_of = &*self.colouring.chunk_of;
        let no_arcs = || vec![0; self.colouring.sizes.len()];
        let pieces =
            self.far_chunks[..size.arcs].par_chunks_mut(1 << 15).zip(self.arcs.par_chunks(1 << 15));
        let counts = pieces.map(|(far_chunks, arcs)| {
            far_chunks
                .iter_mut()
                .zip(arcs)
                .for_each(|(far, &other)| *far = chunk_of[other as usize]);
            let mut counts = no_arcs();
            far_chunks.iter().for_each(|&far| counts[far as usize] += 1);
            counts
        });
        let counts = counts.reduce(no_arcs, |a, b| a.iter().zip(b).map(|(a, b)| a + b).collect());

        let field_cells = self.addressing.padded(size.nodes.div_ceil(self.fields_a_cell));
        let (runs, block_starts) = self.place_blocks(chunk, field_cells, &counts);
        self.assign_slots(chunk, &counts, block_starts);
        let tile_arcs = self.sort_tiles(chunk);
        let tables =
            cx.memory.lease((size_of_val(&runs[..]) + size_of_val(&tile_arcs[..])) as u64)?;
        Ok(Chunk { nodes: size.nodes, field_cells, runs, tile_arcs, _tables: tables })
    }

    /// The chunk's runs, and the index that its arcs use for the start of each block.
    fn place_blocks(
        &mut self,
        chunk: usize,
        field_cells: usize,
        counts: &[usize],
    ) -> (Vec<Range<u64>>, Vec<u32>) {
        let is_gathered = matches!(self.addressing, Addressing::Gathered { .. });
        let padded = |cells: usize| self.addressing.padded(cells) as u64;
        let own_start = self.cells;
        self.cells += field_cells as u64;
        self.next_block.push(self.cells);
        let mut starts = vec![0; counts.len()];
        for later in chunk + 1..counts.len() {
            starts[later] = (self.cells - if is_gathered { own_start } else { 0 }) as u32;
            self.cells += padded(counts[later]);
        }
        let mut runs = Vec::from([Range { start: own_start, end: self.cells }]);
        let mut gathered = self.cells - own_start;
        for earlier in (0..chunk).filter(|&earlier| counts[earlier] > 0) {
            let (start, length) = (self.next_block[earlier], padded(counts[earlier]));
            starts[earlier] = if is_gathered { gathered } else { start } as u32;
            runs.push(start..start + length);
            self.next_block[earlier] += length;
            gathered += length;
        }
        runs.shrink_to_fit();
        (runs, starts)
    }

    fn assign_slots(&mut self, chunk: usize, counts: &[usize], mut next_slot: Vec<u32>) {
        let arc_count = self.colouring.sizes[chunk].arcs;
        let mut rest = &mut self.backward[..];
        let mut buckets: Vec<&mut [u64]> =
            counts[..chunk].iter().filter_map(|&count| rest.split_off_mut(..count)).collect();
        let mut filled = vec![0; chunk];
        for (position, (arc, &far)) in
            self.arcs.iter_mut().zip(&self.far_chunks[..arc_count]).enumerate()
        {
            let far = usize::from(far);
            if far < chunk {
                buckets[far][filled[far]] = u64::from(*arc) << 32 | position as u64;
                filled[far] += 1;
            } else {
                *arc = next_slot[far];
                next_slot[far] += 1;
            }
        }
        let arcs = self.arcs.atomic();
        buckets.into_par_iter().zip(next_slot).for_each(|(bucket, first_slot)| {
            bucket.sort_unstable();
            for (&key, slot) in bucket.iter().zip(first_slot..) {
                arcs[key as u32 as usize].store(slot, std::sync::atomic::Ordering::Relaxed);
            }
        });
    }

    /// Writes the topology with each tile's nodes in order of degree, which makes the kernel's
    /// loops predictable.
    fn sort_tiles(&mut self, chunk: usize) -> Vec<usize> {
        let size = self.colouring.sizes[chunk];
        let (sorted_entries, mut sorted_arcs) = self.topology.split_at_mut(2 * size.nodes);
        let sorted_entries: &mut [Entry] = bytemuck::cast_slice_mut(sorted_entries);
        let (mut tile_arcs, mut end, mut tiles) = (vec![0], 0, Vec::new());
        for (entries, sorted) in
            self.entries[..size.nodes].chunks(TILE_NODES).zip(sorted_entries.chunks_mut(TILE_NODES))
        {
            let count: usize = entries.iter().map(|entry| entry.degree()).sum();
            tiles.push((
                entries,
                &self.arcs[end..end + count],
                sorted,
                sorted_arcs.split_off_mut(..count).unwrap_or_default(),
            ));
            end += count;
            tile_arcs.push(end);
        }
        tiles.into_par_iter().for_each(|(entries, arcs, sorted_entries, sorted_arcs)| {
            // A counting sort. High degrees are rare and loop long, so they share a class.
            const CLASSES: usize = 33;
            let class = |entry: &Entry| entry.degree().min(CLASSES - 1);
            let mut next = [(0, 0); CLASSES + 1];
            for entry in entries {
                let (nodes, arcs) = &mut next[class(entry) + 1];
                (*nodes, *arcs) = (*nodes + 1, *arcs + entry.degree());
            }
            for class in 1..CLASSES {
                next[class] =
                    (next[class].0 + next[class - 1].0, next[class].1 + next[class - 1].1);
            }
            let mut arcs = arcs.iter();
            for entry in entries {
                let (node, arc) = &mut next[class(entry)];
                sorted_entries[*node] = *entry;
                sorted_arcs[*arc..*arc + entry.degree()]
                    .iter_mut()
                    .zip(&mut arcs)
                    .for_each(|(to, &from)| *to = from);
                (*node, *arc) = (*node + 1, *arc + entry.degree());
            }
        });
        tile_arcs
    }
}
