//! Colours the core greedily and cuts each colour into chunks.
//!
//! Nodes of one colour share no edge, so they can be updated in any order, and a sweep in colour
//! order gives the same result however the colours are cut.

use std::ops::Range;

use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node};
use crate::storage::{Array, Context, platform};

pub(crate) type ChunkId = u16;

/// How many rows ahead the colours of neighbours are prefetched.
const LOOKAHEAD: Node = 16;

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
        let mut chunks: Vec<(usize, ChunkSize)> = Vec::new();
        let mut open_chunk: Vec<usize> = Vec::new();
        let mut last_seen_by: Vec<Node> = Vec::new();
        graph.scan(cx, |rows| {
            cx.advance("colour", rows.nodes().start.into(), graph.nodes() as u64)?;
            for node in rows.nodes() {
                let coloured = |row: Node| {
                    let earlier = rows.neighbours(row).iter().take_while(|&&other| other < node);
                    earlier.map(|&other| other as usize)
                };
                if node + LOOKAHEAD < rows.nodes().end {
                    coloured(node + LOOKAHEAD)
                        .for_each(|other| platform::prefetch(&chunk_of, other));
                }
                for other in coloured(node) {
                    last_seen_by[chunks[chunk_of[other] as usize].0] = node;
                }
                let colour = last_seen_by.iter().take_while(|&&seer| seer == node).count();
                if colour == last_seen_by.len() {
                    last_seen_by.push(node);
                    open_chunk.push(usize::MAX);
                }
                let fits = |(_, size): &(usize, ChunkSize)| {
                    size.nodes + size.arcs + rows.degree(node) < chunk_cells
                };
                if !chunks.get(open_chunk[colour]).is_some_and(fits) {
                    open_chunk[colour] = chunks.len();
                    chunks.push((colour, ChunkSize::default()));
                }
                chunk_of[node as usize] =
                    ChunkId::try_from(open_chunk[colour]).map_err(|_| too_dense())?;
                let size = &mut chunks[open_chunk[colour]].1;
                *size = ChunkSize { nodes: size.nodes + 1, arcs: size.arcs + rows.degree(node) };
            }
            Ok(())
        })?;

        let mut order: Vec<usize> = (0..chunks.len()).collect();
        order.sort_by_key(|&chunk| chunks[chunk].0);
        let mut renumbered = vec![0; chunks.len()];
        order.iter().enumerate().for_each(|(new, &old)| renumbered[old] = new as ChunkId);
        chunk_of.iter_mut().for_each(|chunk| *chunk = renumbered[*chunk as usize]);
        let first_of = |colour| order.partition_point(|&chunk| chunks[chunk].0 < colour);
        let colours =
            (0..open_chunk.len()).map(|colour| first_of(colour)..first_of(colour + 1)).collect();
        Ok(Self { chunk_of, sizes: order.iter().map(|&chunk| chunks[chunk].1).collect(), colours })
    }

    pub fn largest(&self, measure: impl Fn(ChunkSize) -> usize) -> usize {
        self.sizes.iter().copied().map(measure).max().unwrap_or(0)
    }
}

fn too_dense() -> Error {
    Error::input("the graph is too dense for Min-Sum; lower --hub-degree or use --method corehd")
}
