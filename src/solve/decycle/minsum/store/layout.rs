//! Gives each edge a slot, grouped in blocks by the pair of chunks that the edge joins.
//!
//! The state is a row of cells. Each chunk owns a stretch of it: its fields, then a block for
//! each later chunk. A block is ordered by the earlier chunk's node and then the later one's, which
//! each of the two can work out from its own rows.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::colouring::{ChunkId, ChunkSize, Colouring};
use super::residence::{Address, Residence, fields_in};
use crate::base::error::Result;
use crate::base::parallel::{join, map_jobs, map_with_buffers};
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::solve::decycle::minsum::kernel::{Entry, TILE_NODES};
use crate::storage::{Array, Context, Lease, platform};

/// The most units of parallel work in a chunk. Each keeps a count for every chunk.
const PIECES: usize = 64;

pub(crate) struct Chunk {
    pub size: ChunkSize,
    pub topology: Address,
    pub stretch: Address,
    pub stretch_cells: usize,
    /// The cells at the start of its stretch that hold its fields, padding included.
    pub field_cells: usize,
    /// The index in memory at which its stretch starts during an update.
    pub first_field: usize,
    /// The cells of the file that it updates: its own stretch, then its blocks in the stretches of
    /// earlier chunks. Its window holds them end to end.
    pub runs: Vec<Range<u64>>,
    /// Where each tile's arcs start, and where the last one's end.
    pub tile_arcs: Vec<usize>,
    _tables: Lease,
}

impl Chunk {
    /// Its topology, from the `resident` ones or from the `buffer` that it was read into.
    pub fn topology_in<'a>(&self, resident: &'a [u32], buffer: &'a [u32]) -> &'a [u32] {
        match self.topology {
            Address::Memory(start) => &resident[start..][..self.size.words()],
            Address::Disk(_) => &buffer[..self.size.words()],
        }
    }

    /// Where its stretch is during an update.
    pub fn stretch_in_memory(&self) -> Range<usize> {
        self.first_field..self.first_field + self.stretch_cells
    }

    /// The run that is its stretch, if that is on disk.
    pub fn stretch_on_disk(&self) -> &[Range<u64>] {
        &self.runs[..matches!(self.stretch, Address::Disk(_)).into()]
    }

    pub fn cells_on_disk(&self) -> usize {
        self.runs.iter().map(|run| (run.end - run.start) as usize).sum()
    }
}

pub(crate) struct Layout {
    pub chunks: Vec<Chunk>,
    /// The chunks of each colour.
    pub colours: Vec<Range<usize>>,
    pub residence: Residence,
}

impl Layout {
    /// Hands the topology of each chunk in turn to `keep`. `cost` gives a node's cost in steps.
    pub fn build<C>(
        cx: &Context,
        graph: &Graph,
        colouring: Colouring,
        residence: Residence,
        cost: &(dyn Fn(Node) -> u8 + Sync),
        mut keep: impl FnMut(&Chunk, &[u32]) -> Result<()> + Send,
    ) -> Result<Self> {
        let mut builder = ChunkBuilder::new(cx, &colouring, residence, fields_in::<C>())?;
        let mut topology = Array::zeroed(&cx.memory, colouring.largest(ChunkSize::words))?;
        let mut keep_last = |chunks: &[Chunk], topology: &[u32]| {
            chunks.last().map_or(Ok(()), |chunk| keep(chunk, &topology[..chunk.size.words()]))
        };
        let mut chunks = Vec::with_capacity(colouring.sizes.len());
        for colour in &colouring.colours {
            let members = NodeSet::from_fn(cx, graph.nodes(), |node| {
                colour.contains(&colouring.chunk_of[node as usize].into())
            })?;
            let (mut nodes, mut arcs) = (0, 0);
            let gather = |(): &mut (), rows: &Rows, block: Range<Node>| {
                let nodes = members.list(block);
                let entry = |&node: &Node| Entry::new(node, rows.degree(node), cost(node));
                (Vec::from_iter(nodes.iter().map(entry)), rows.joined(&nodes))
            };
            graph.map_blocks(cx, Some(&members), gather, |(entries, neighbours)| {
                let (mut entries, mut neighbours) = (&entries[..], &neighbours[..]);
                while !entries.is_empty() {
                    let size = colouring.sizes[chunks.len()];
                    let (node_count, arc_count) = (
                        entries.len().min(size.nodes - nodes),
                        neighbours.len().min(size.arcs - arcs),
                    );
                    builder.entries[nodes..][..node_count].copy_from_slice(&entries[..node_count]);
                    builder.arcs[arcs..][..arc_count].copy_from_slice(&neighbours[..arc_count]);
                    (entries, neighbours) = (&entries[node_count..], &neighbours[arc_count..]);
                    (nodes, arcs) = (nodes + node_count, arcs + arc_count);
                    if nodes == size.nodes {
                        let total = colouring.sizes.len() as u64;
                        cx.advance("lay out messages", chunks.len() as u64, total)?;
                        // The chunk before is kept only now, as that may wait for the disk.
                        let (kept, chunk) = join(
                            || keep_last(&chunks, &topology),
                            || builder.place_chunk(cx, chunks.len()),
                        );
                        let mut chunk = kept.and(chunk)?;
                        chunk.tile_arcs = builder.sort_tiles(chunk.size, &mut topology);
                        chunks.push(chunk);
                        (nodes, arcs) = (0, 0);
                    }
                }
                Ok(())
            })?;
        }
        keep_last(&chunks, &topology)?;
        Ok(Self { chunks, colours: colouring.colours.clone(), residence: builder.residence })
    }

    /// The length of the state.
    pub fn cells(&self) -> u64 {
        self.chunks.iter().map(|chunk| chunk.stretch_cells as u64).sum()
    }
}

/// A chunk's window, as it fills with runs of the file.
struct Window {
    next: usize,
    runs: Vec<Range<u64>>,
}

impl Window {
    /// Where the `length` cells at `home` are in memory while the chunk is updated.
    fn index_of(&mut self, home: Address, length: usize) -> usize {
        match home {
            Address::Memory(index) => index,
            Address::Disk(start) => {
                self.runs.push(start..start + length as u64);
                self.next += length;
                self.next - length
            }
        }
    }
}

struct ChunkBuilder<'a> {
    colouring: &'a Colouring,
    residence: Residence,
    fields_a_cell: usize,
    /// The current chunk in node order. `arcs` holds neighbours until they are turned into slots.
    entries: Array<Entry>,
    arcs: Array<u32>,
    far_chunks: Array<ChunkId>,
    /// The neighbour and the position of each arc into an earlier chunk.
    backward: Array<u64>,
    /// For each finished chunk, where its block for the next chunk starts.
    next_block: Vec<Address>,
}

impl<'a> ChunkBuilder<'a> {
    fn new(
        cx: &Context,
        colouring: &'a Colouring,
        residence: Residence,
        fields_a_cell: usize,
    ) -> Result<Self> {
        let arcs = colouring.largest(|size| size.arcs);
        Ok(Self {
            colouring,
            residence,
            fields_a_cell,
            entries: Array::zeroed(&cx.memory, colouring.largest(|size| size.nodes))?,
            arcs: Array::zeroed(&cx.memory, arcs)?,
            far_chunks: Array::zeroed(&cx.memory, arcs)?,
            backward: Array::zeroed(&cx.memory, arcs)?,
            next_block: Vec::new(),
        })
    }

    /// Gives the chunk its places, and its arcs their slots. Its tiles are left to be sorted.
    fn place_chunk(&mut self, cx: &Context, chunk: usize) -> Result<Chunk> {
        let size = self.colouring.sizes[chunk];
        let chunk_of = &*self.colouring.chunk_of;
        let no_arcs = || vec![0; self.colouring.sizes.len()];
        let piece_arcs = size.arcs.div_ceil(PIECES).max(1 << 12);
        let far_chunks = self.far_chunks[..size.arcs].chunks_mut(piece_arcs);
        let mut earlier: Vec<Vec<u32>> =
            map_jobs(far_chunks.zip(self.arcs.chunks(piece_arcs)), |(far_chunks, arcs)| {
                for (index, far) in far_chunks.iter_mut().enumerate() {
                    platform::prefetch(
                        chunk_of,
                        arcs.get(index + 48).map_or(0, |&other| other as usize),
                    );
                    *far = chunk_of[arcs[index] as usize];
                }
                let mut counts = no_arcs();
                far_chunks.iter().for_each(|&far| counts[far as usize] += 1);
                counts
            });
        // Each piece's counts become those of the pieces before it.
        let mut counts = vec![0usize; self.colouring.sizes.len()];
        for piece in &mut earlier {
            for (own, total) in piece.iter_mut().zip(&mut counts) {
                *total += std::mem::replace(own, *total as u32) as usize;
            }
        }

        let field_cells = self.residence.padded(size.nodes.div_ceil(self.fields_a_cell));
        let own_blocks = counts[chunk + 1..].iter().map(|&count| self.residence.padded(count));
        let stretch_cells = field_cells + own_blocks.sum::<usize>();
        let stretch = self.residence.cells.place(stretch_cells);
        self.next_block.push(stretch.after(field_cells));

        let mut window = Window { next: self.residence.window(chunk).start, runs: Vec::new() };
        let first_field = window.index_of(stretch, stretch_cells);
        let block_starts =
            self.place_blocks(chunk, first_field + field_cells, &counts, &mut window);
        self.assign_slots(chunk, &counts, &block_starts, earlier, piece_arcs);
        let mut runs = window.runs;
        runs.shrink_to_fit();
        let tile_bytes = (size.nodes.div_ceil(TILE_NODES) + 1) * size_of::<usize>();
        let tables = cx.memory.lease((size_of_val(&runs[..]) + tile_bytes) as u64)?;
        Ok(Chunk {
            size,
            topology: self.residence.topology.place(size.words()),
            stretch,
            stretch_cells,
            field_cells,
            first_field,
            runs,
            tile_arcs: Vec::new(),
            _tables: tables,
        })
    }

    /// The index that the chunk's arcs use for the start of each block.
    fn place_blocks(
        &mut self,
        chunk: usize,
        mut next_own: usize,
        counts: &[usize],
        window: &mut Window,
    ) -> Vec<u32> {
        let mut starts = vec![0; counts.len()];
        for (far, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let length = self.residence.padded(count);
            if far < chunk {
                starts[far] = window.index_of(self.next_block[far], length) as u32;
                self.next_block[far] = self.next_block[far].after(length);
            } else {
                starts[far] = next_own as u32;
                next_own += length;
            }
        }
        starts
    }

    /// `earlier` has, for each piece of `piece_arcs`, the arcs before it into each chunk.
    fn assign_slots(
        &mut self,
        chunk: usize,
        counts: &[usize],
        block_starts: &[u32],
        earlier: Vec<Vec<u32>>,
        piece_arcs: usize,
    ) {
        let arc_count = self.colouring.sizes[chunk].arcs;
        let ends =
            counts[..chunk].iter().scan(0, |end, count| Some(std::mem::replace(end, *end + count)));
        let (bucket_starts, backward): (Vec<usize>, _) = (ends.collect(), self.backward.atomic());
        let pieces = self.arcs[..arc_count].chunks_mut(piece_arcs);
        let pieces = pieces.zip(self.far_chunks.chunks(piece_arcs)).zip(earlier).enumerate();
        map_jobs(pieces, |(piece, ((arcs, far_chunks), mut filled))| {
            for ((arc, &far), position) in arcs.iter_mut().zip(far_chunks).zip(piece * piece_arcs..)
            {
                let far = usize::from(far);
                if let Some(start) = bucket_starts.get(far) {
                    let key = u64::from(*arc) << 32 | position as u64;
                    backward[start + filled[far] as usize].store(key, Relaxed);
                } else {
                    *arc = block_starts[far] + filled[far];
                }
                filled[far] += 1;
            }
        });
        let mut rest = &mut self.backward[..];
        let buckets: Vec<&mut [u64]> =
            counts[..chunk].iter().filter_map(|&count| rest.split_off_mut(..count)).collect();
        let arcs = self.arcs.atomic();
        map_jobs(buckets.into_iter().zip(block_starts), |(bucket, &first_slot)| {
            bucket.sort_unstable();
            for (&key, slot) in bucket.iter().zip(first_slot..) {
                arcs[key as u32 as usize].store(slot, Relaxed);
            }
        });
    }

    /// Writes the topology with each tile's nodes in order of degree, which makes the kernel's
    /// loops predictable. Returns where each tile's arcs start, and where the last one's end.
    fn sort_tiles(&self, size: ChunkSize, topology: &mut [u32]) -> Vec<usize> {
        let (sorted_entries, mut sorted_arcs) = topology.split_at_mut(2 * size.nodes);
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
        map_with_buffers(tiles, 8, |(): &mut (), (entries, arcs, sorted_entries, sorted_arcs)| {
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
