//! One graph of the hierarchy, with a size on each node and a weight on each edge.

use crate::base::error::Result;
use crate::graph::{Graph, GraphWriter, Node, NodeSet, Rows};
use crate::storage::{Array, Context, DataFile, SectionWriter};

/// The most passes that one contraction makes. More arcs than that would not fit as weights.
const MAX_PASSES: u64 = 2;

/// The cluster that an arc leads to, and the bits of its weight.
type Crossing = [u32; 2];

#[derive(Clone, Copy)]
pub(super) enum Level<'a> {
    /// The input. An edge weighs the smaller `share` of its ends.
    Input {
        graph: &'a Graph,
        shares: &'a [f32],
    },
    Coarse(&'a Coarse),
}

pub(super) struct Coarse {
    graph: Graph,
    sizes: Array<u32>,
    weights: Array<f32>,
}

impl Level<'_> {
    pub fn graph(&self) -> &Graph {
        match self {
            Self::Input { graph, .. } => graph,
            Self::Coarse(coarse) => &coarse.graph,
        }
    }

    /// The input nodes that `node` stands for.
    #[inline(always)]
    pub fn size(&self, node: Node) -> u32 {
        match self {
            Self::Input { .. } => 1,
            Self::Coarse(coarse) => coarse.sizes[node as usize],
        }
    }

    /// Visits the neighbours of `node` whose edges weigh anything.
    #[inline(always)]
    pub fn for_each_edge(&self, rows: &Rows, node: Node, mut visit: impl FnMut(Node, f32)) {
        let row = rows.neighbours(node);
        match self {
            Self::Input { shares, .. } => {
                for &other in row {
                    let weight = shares[node as usize].min(shares[other as usize]);
                    if weight > 0.0 {
                        visit(other, weight);
                    }
                }
            }
            Self::Coarse(coarse) => {
                let edges = row.iter().zip(&coarse.weights[rows.arcs(node)]);
                edges.for_each(|(&other, &weight)| visit(other, weight));
            }
        }
    }

    /// The graph of the clusters, which are numbered from 0 to `count`, unless it has too many arcs
    /// for `room` bytes. They are gathered for as many clusters at a time as fit, one pass each.
    pub fn contract(
        &self,
        cx: &Context,
        clusters: &[u32],
        count: usize,
        room: u64,
    ) -> Result<Option<Coarse>> {
        let (sizes, mut cursors) = self.measure(cx, clusters, count)?;
        let total = cursors.iter().map(|&arcs| u64::from(arcs)).sum::<u64>();
        let longest = cursors.iter().copied().max().unwrap_or(0);
        let capacity = total.min(room / size_of::<Crossing>() as u64).min(u32::MAX.into());
        if total > MAX_PASSES * capacity || u64::from(longest) > capacity || longest == u32::MAX {
            return Ok(None);
        }
        let mut buffer = Array::<Crossing>::zeroed(&cx.memory, capacity as usize)?;
        let mut writer = CoarseWriter::new(cx, count)?;
        let mut first = 0;
        while first < count {
            let (mut end, mut filled) = (first, 0);
            while end < count && u64::from(filled) + u64::from(cursors[end]) <= capacity {
                filled += std::mem::replace(&mut cursors[end], filled);
                end += 1;
            }
            let is_wanted = |node: Node| (first..end).contains(&(clusters[node as usize] as usize));
            let wanted = NodeSet::from_fn(cx, clusters.len(), is_wanted)?;
            self.for_each_crossing(cx, clusters, &wanted, |node, to, weight| {
                let cursor = &mut cursors[clusters[node as usize] as usize];
                buffer[*cursor as usize] = [to, weight.to_bits()];
                *cursor += 1;
            })?;
            let mut start = 0;
            for &stop in &cursors[first..end] {
                writer.push_row(&mut buffer[start..stop as usize])?;
                start = stop as usize;
            }
            first = end;
        }
        drop((buffer, cursors));
        writer.finish(cx, sizes).map(Some)
    }

    /// The size of each cluster, and the number of arcs that leave it.
    fn measure(
        &self,
        cx: &Context,
        clusters: &[u32],
        count: usize,
    ) -> Result<(Array<u32>, Array<u32>)> {
        let mut sizes = Array::<u32>::zeroed(&cx.memory, count)?;
        for (node, &cluster) in clusters.iter().enumerate() {
            sizes[cluster as usize] += self.size(node as Node);
        }
        let mut arcs = Array::<u32>::zeroed(&cx.memory, count)?;
        let all = NodeSet::new(cx, clusters.len())?.complement()?;
        self.for_each_crossing(cx, clusters, &all, |node, _, _| {
            let arcs = &mut arcs[clusters[node as usize] as usize];
            *arcs = arcs.saturating_add(1);
        })?;
        Ok((sizes, arcs))
    }

    /// Visits each arc from a `wanted` node to another cluster: the node, that cluster, the weight.
    pub fn for_each_crossing(
        &self,
        cx: &Context,
        clusters: &[u32],
        wanted: &NodeSet,
        mut visit: impl FnMut(Node, u32, f32),
    ) -> Result<()> {
        self.graph().scan_only(cx, wanted, |rows| {
            for node in wanted.within(rows.nodes()) {
                let from = clusters[node as usize];
                self.for_each_edge(rows, node, |other, weight| {
                    if clusters[other as usize] != from {
                        visit(node, clusters[other as usize], weight);
                    }
                });
            }
            Ok(())
        })
    }
}

impl Coarse {
    /// What the level holds while it is pinned.
    pub fn bytes(&self) -> u64 {
        self.graph.adjacency_bytes()
            + (self.sizes.bytes().len() + self.weights.bytes().len()) as u64
    }
}

/// The weights wait in a file until their number is known.
struct CoarseWriter {
    graph: GraphWriter,
    weight_file: DataFile,
    weights: SectionWriter,
}

impl CoarseWriter {
    fn new(cx: &Context, nodes: usize) -> Result<Self> {
        let graph = GraphWriter::new(cx.scratch.file()?, nodes)?;
        Ok(Self { graph, weight_file: cx.scratch.file()?, weights: SectionWriter::new(0) })
    }

    /// Sums the arcs that lead to the same cluster.
    fn push_row(&mut self, row: &mut [Crossing]) -> Result<()> {
        row.sort_unstable_by_key(|&[to, weight]| u64::from(to) << 32 | u64::from(weight));
        for arcs in row.chunk_by(|a, b| a[0] == b[0]) {
            let weight: f32 = arcs.iter().map(|&[_, weight]| f32::from_bits(weight)).sum();
            self.graph.extend_row(&arcs[0][..1])?;
            self.weights.write(&self.weight_file, &weight.to_ne_bytes())?;
        }
        self.graph.end_row()
    }

    fn finish(self, cx: &Context, sizes: Array<u32>) -> Result<Coarse> {
        let (bytes, _) = self.weights.finish(&self.weight_file)?;
        let mut weights = Array::zeroed(&cx.memory, bytes as usize / size_of::<f32>())?;
        self.weight_file.read_at(weights.bytes_mut(), 0)?;
        Ok(Coarse { graph: self.graph.finish()?, sizes, weights })
    }
}
