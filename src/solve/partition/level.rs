//! One graph of the hierarchy, with a size on each node and a weight on each edge.

use super::shares::WEIGHTS;
use crate::graph::{Graph, Node, Rows};
use crate::problem::Sizes;
use crate::storage::platform;

/// The arcs of a row that are prefetched for. In a longer one the misses overlap by themselves.
const PREFETCHED_ARCS: usize = 16;

#[derive(Clone, Copy)]
pub(crate) enum Level<'a> {
    /// An edge weighs the smaller share of its ends.
    Input { graph: &'a Graph, sizes: &'a Sizes, shares: &'a [u8] },
    /// Each edge weighs 1.
    Plain { graph: &'a Graph, sizes: &'a Sizes },
    /// A row holds the node's size, and then each neighbour with the bits of its edge's weight. The
    /// sizes and weights thus stream from disk with the rows.
    Coarse(&'a Graph),
}

impl<'a> Level<'a> {
    pub fn graph(&self) -> &'a Graph {
        match *self {
            Self::Input { graph, .. } | Self::Plain { graph, .. } | Self::Coarse(graph) => graph,
        }
    }

    #[inline(always)]
    pub fn size(&self, rows: &Rows, node: Node) -> u32 {
        match self {
            Self::Input { sizes, .. } | Self::Plain { sizes, .. } => sizes.of(node),
            Self::Coarse(_) => rows.neighbours(node)[0],
        }
    }

    /// The most edges that [`for_each_edge`](Self::for_each_edge) visits.
    #[inline(always)]
    pub fn degree(&self, rows: &Rows, node: Node) -> usize {
        match self {
            Self::Input { shares, .. } if shares[node as usize] == 0 => 0,
            Self::Input { .. } | Self::Plain { .. } => rows.degree(node),
            Self::Coarse(_) => rows.degree(node) / 2,
        }
    }

    /// Visits the neighbours of `node` whose edges weigh anything.
    #[inline(always)]
    pub fn for_each_edge(&self, rows: &Rows, node: Node, mut visit: impl FnMut(Node, f32)) {
        let row = rows.neighbours(node);
        match self {
            Self::Input { shares, .. } => {
                let (own, weights) = (shares[node as usize], &*WEIGHTS);
                for &other in &row[..self.degree(rows, node)] {
                    let share = own.min(shares[other as usize]);
                    if share > 0 {
                        visit(other, weights[usize::from(share)]);
                    }
                }
            }
            Self::Plain { .. } => row.iter().for_each(|&other| visit(other, 1.0)),
            Self::Coarse(_) => for_each_pair(&row[1..], visit),
        }
    }

    /// Starts loading what visiting the edges of `node` and their `labels` will read.
    #[inline(always)]
    pub fn prefetch(&self, rows: &Rows, node: Node, labels: &[u32]) {
        let row = rows.neighbours(node).iter();
        match self {
            Self::Input { shares, .. } => row.take(PREFETCHED_ARCS).for_each(|&other| {
                platform::prefetch(shares, other as usize);
                platform::prefetch(labels, other as usize);
            }),
            Self::Plain { .. } => row
                .take(PREFETCHED_ARCS)
                .for_each(|&other| platform::prefetch(labels, other as usize)),
            Self::Coarse(_) => (row.skip(1).step_by(2).take(PREFETCHED_ARCS))
                .for_each(|&other| platform::prefetch(labels, other as usize)),
        }
    }
}

/// Visits the neighbours and weights that alternate in `words`.
#[inline(always)]
pub(super) fn for_each_pair(words: &[u32], mut visit: impl FnMut(Node, f32)) {
    words.as_chunks().0.iter().for_each(|&[other, weight]| visit(other, f32::from_bits(weight)));
}
