//! Colours the core greedily and cuts each colour into chunks.
//!
//! Nodes of one colour share no edge, so they can be updated in any order, and a sweep in colour
//! order gives the same result however the colours are cut.

use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::base::parallel::{for_each_piece, join};
use crate::graph::{Graph, Node, Rows};
use crate::storage::{Array, Context, platform};

pub(crate) type ChunkId = u16;

/// How many rows ahead the colours of neighbours are prefetched.
const LOOKAHEAD: Node = 16;

/// The nodes that one core colours while the others look at as many of the next.
const STEP_NODES: Node = 1 << 16;

#[derive(Clone, Copy, Default)]
pub(crate) struct ChunkSize {
    pub nodes: usize,
    pub arcs: usize,
}

impl ChunkSize {
    /// The length of the topology in words: the entries, then the arcs.
    pub fn words(self) -> usize {
        2 * self.nodes + self.arcs
    }
}

pub(crate) struct Colouring {
    /// Chunks are numbered by colour, and within a colour by node.
    pub chunk_of: Array<ChunkId>,
    pub sizes: Vec<ChunkSize>,
    /// The chunks of each colour.
    pub colours: Vec<Range<usize>>,
}

impl Colouring {
    /// A chunk has at most `chunk_cells` nodes and arcs together, or else a single node.
    pub fn new(cx: &Context, graph: &Graph, chunk_cells: usize) -> Result<Self> {
        // Chunks are numbered as they open, and renumbered at the end.
        let mut chunk_of = Array::<ChunkId>::zeroed(&cx.memory, graph.nodes())?;
        let mut painter = Painter { chunk_cells, ..Painter::default() };
        graph.scan_widely(cx, None, |rows| {
            let Range { start, end } = rows.nodes();
            cx.advance("prepare Min-Sum", start.into(), graph.nodes() as u64)?;
            let (mut step, mut outlooks) = (start..start, Vec::new());
            while step.start < end {
                let next = step.end..end.min(step.end + STEP_NODES);
                let (earlier, own) = chunk_of.split_at_mut(step.start as usize);
                let colours: Vec<usize> = painter.chunks.iter().map(|chunk| chunk.0).collect();
                let look = |(): &mut (), block| Outlook::of_block(rows, block, earlier, &colours);
                let (painted, seen) = join(
                    || painter.paint(rows, outlooks.iter().flatten(), earlier, own),
                    || rows.part(next.clone()).map_blocks(look),
                );
                painted?;
                (step, outlooks) = (next, seen);
            }
            Ok(())
        })?;

        let Painter { chunks, open_chunk, .. } = painter;
        let mut order: Vec<usize> = (0..chunks.len()).collect();
        order.sort_by_key(|&chunk| chunks[chunk].0);
        let mut renumbered = vec![0; chunks.len()];
        order.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new as ChunkId);
        for_each_piece(&mut chunk_of, 1 << 16, &|_, chunks| {
            chunks.iter_mut().for_each(|chunk| *chunk = renumbered[*chunk as usize]);
        });
        let first_of = |colour| order.partition_point(|&chunk| chunks[chunk].0 < colour);
        let colours =
            (0..open_chunk.len()).map(|colour| first_of(colour)..first_of(colour + 1)).collect();
        Ok(Self { chunk_of, sizes: order.iter().map(|&chunk| chunks[chunk].1).collect(), colours })
    }

    pub fn largest(&self, measure: impl Fn(ChunkSize) -> usize) -> usize {
        self.sizes.iter().copied().map(measure).max().unwrap_or(0)
    }
}

/// Gives each node in turn the first colour that its earlier neighbours leave, and a chunk of it.
#[derive(Default)]
struct Painter {
    chunk_cells: usize,
    /// The colour and the size of each chunk.
    chunks: Vec<(usize, ChunkSize)>,
    /// For each colour, its latest chunk, and the last node that had a neighbour of it.
    open_chunk: Vec<usize>,
    last_seen_by: Vec<Node>,
}

impl Painter {
    /// Fills `own` with the chunks of the nodes that follow the `earlier` ones, one for each outlook.
    fn paint<'a>(
        &mut self,
        rows: &Rows,
        outlooks: impl Iterator<Item = &'a Outlook>,
        earlier: &[ChunkId],
        own: &mut [ChunkId],
    ) -> Result<()> {
        let Self { chunk_cells, chunks, open_chunk, last_seen_by } = self;
        for (&Outlook { taken, unread }, node) in outlooks.zip(earlier.len() as Node..) {
            let (row, mut colour) = (rows.neighbours(node), taken.trailing_ones() as usize);
            if let Some(unread) = row.get(unread as usize..) {
                for &other in unread.iter().take_while(|&&other| other < node) {
                    let other = other as usize;
                    let chunk = earlier.get(other).unwrap_or_else(|| &own[other - earlier.len()]);
                    last_seen_by[chunks[usize::from(*chunk)].0] = node;
                }
                while last_seen_by.get(colour) == Some(&node)
                    || taken.unbounded_shr(colour as u32) & 1 == 1
                {
                    colour += 1;
                }
            }
            if colour == last_seen_by.len() {
                last_seen_by.push(node);
                open_chunk.push(usize::MAX);
            }
            let fits =
                |(_, size): &(usize, ChunkSize)| size.nodes + size.arcs + row.len() < *chunk_cells;
            if !chunks.get(open_chunk[colour]).is_some_and(fits) {
                open_chunk[colour] = chunks.len();
                chunks.push((colour, ChunkSize::default()));
            }
            own[node as usize - earlier.len()] =
                ChunkId::try_from(open_chunk[colour]).map_err(|_| too_dense())?;
            let size = &mut chunks[open_chunk[colour]].1;
            *size = ChunkSize { nodes: size.nodes + 1, arcs: size.arcs + row.len() };
        }
        Ok(())
    }
}

/// What all cores can tell about a node's earlier neighbours before the last of them are coloured.
struct Outlook {
    /// A bit for each colour that they have.
    taken: u32,
    /// Where in the row those start that are left out, or beyond the row if none is.
    unread: u32,
}

impl Outlook {
    /// `chunk_of` has the nodes that are coloured so far, and `colours` their chunks.
    fn of_block(
        rows: &Rows,
        block: Range<Node>,
        chunk_of: &[ChunkId],
        colours: &[usize],
    ) -> Vec<Self> {
        let (first, end) = (chunk_of.len() as Node, block.end);
        let of_node = |node: Node| {
            for &other in rows.neighbours((node + LOOKAHEAD).min(end - 1)) {
                platform::prefetch(chunk_of, other.min(first) as usize);
            }
            let mut taken = 0;
            let earlier = rows.neighbours(node).iter().take_while(|&&other| other < node);
            for (&other, unread) in earlier.zip(0..) {
                let colour = chunk_of.get(other as usize).map(|&chunk| colours[usize::from(chunk)]);
                match colour.and_then(|colour| 1u32.checked_shl(colour as u32)) {
                    Some(bit) => taken |= bit,
                    None => return Self { taken, unread },
                }
            }
            Self { taken, unread: u32::MAX }
        };
        block.map(of_node).collect()
    }
}

fn too_dense() -> Error {
    Error::input("the graph is too dense for Min-Sum; lower --hub-degree or use --method corehd")
}
