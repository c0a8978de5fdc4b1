//! The neighbour lists of a window of nodes, or of all once the graph is pinned.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::file::Home;
use super::{Graph, Node, NodeSet, Section};
use crate::base::error::Result;
use crate::base::parallel::map_with_buffers;
use crate::storage::{Context, Lease, platform};

/// The nodes in one unit of parallel work.
pub(super) const BLOCK_NODES: usize = 1024;

/// The most blocks that a core takes at once.
pub(super) const BLOCKS_A_JOB: usize = 4;

/// How many rows early a scan starts to load what they lead to.
pub(crate) const LOOKAHEAD_ROWS: usize = 12;

/// The rows whose cache misses overlap.
pub(crate) const BATCH_ROWS: usize = 32;

/// The neighbour lists of a range of nodes. Each list ascends.
pub(crate) struct Rows<'graph> {
    nodes: Range<Node>,
    pub(super) offsets: &'graph [u64],
    /// The ends of the arcs from `first_arc` on.
    neighbours: &'graph [Node],
    first_arc: usize,
    /// If it is set, the other rows may hold anything.
    #[cfg(debug_assertions)]
    wanted: Option<&'graph NodeSet>,
}

impl<'graph> Rows<'graph> {
    fn new(nodes: Range<Node>, offsets: &'graph [u64], neighbours: &'graph [Node]) -> Self {
        Self {
            nodes,
            offsets,
            neighbours,
            first_arc: 0,
            #[cfg(debug_assertions)]
            wanted: None,
        }
    }

    /// The same rows, read from a copy of their `neighbours` that begins at `first_arc`.
    pub(super) fn with_neighbours(&self, neighbours: &'graph [Node], first_arc: usize) -> Self {
        Self { neighbours, first_arc, ..self.part(self.nodes()) }
    }

    /// The same rows, of which tests may read only the `wanted` ones.
    #[cfg(debug_assertions)]
    pub(super) fn only(&self, wanted: Option<&'graph NodeSet>) -> Self {
        Self { wanted, ..self.part(self.nodes()) }
    }

    /// The nodes whose rows may be read. Any other row would stay resident, off the ledger.
    pub fn nodes(&self) -> Range<Node> {
        self.nodes.clone()
    }

    /// The rows of some of these `nodes`.
    pub fn part(&self, nodes: Range<Node>) -> Self {
        Self { nodes, ..*self }
    }

    /// Where the row of `node` lies among all arcs: the index into any per-arc side array.
    #[inline(always)]
    pub fn arcs(&self, node: Node) -> Range<usize> {
        debug_assert!(self.nodes.contains(&node));
        self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize
    }

    #[inline(always)]
    pub fn neighbours(&self, node: Node) -> &'graph [Node] {
        #[cfg(debug_assertions)]
        assert!(self.wanted.is_none_or(|set| set.contains(node)), "the scan did not want this row");
        let Range { start, end } = self.arcs(node);
        &self.neighbours[start - self.first_arc..end - self.first_arc]
    }

    #[inline(always)]
    pub fn degree(&self, node: Node) -> usize {
        self.arcs(node).len()
    }

    /// Starts loading the rows of the nodes a little way into `upcoming`.
    #[inline(always)]
    pub fn prefetch(&self, upcoming: &[Node]) {
        if let [_, _, near, _, far, ..] = *upcoming {
            platform::prefetch(self.offsets, far as usize);
            let arc = self.offsets[near as usize] as usize;
            platform::prefetch(self.neighbours, arc.wrapping_sub(self.first_arc));
        }
    }

    /// The rows of `nodes`, end to end.
    #[inline]
    pub fn joined(&self, nodes: &[Node]) -> Vec<Node> {
        let mut ends = Vec::with_capacity(nodes.iter().map(|&node| self.degree(node)).sum());
        nodes.iter().for_each(|&node| ends.extend_from_slice(self.neighbours(node)));
        ends
    }

    /// Visits each node of `kept` in `block` with all its neighbours, whose membership of `kept` is
    /// in the cache by then.
    #[inline(always)]
    pub fn for_each_kept(
        &self,
        kept: &NodeSet,
        block: Range<Node>,
        mut visit: impl FnMut(Node, &[Node]),
    ) {
        let mut ahead = kept.within(block.clone()).map(|node| self.neighbours(node));
        ahead.by_ref().take(LOOKAHEAD_ROWS).for_each(|row| kept.prefetch(row));
        for node in kept.within(block) {
            kept.prefetch(ahead.next().unwrap_or_default());
            visit(node, self.neighbours(node));
        }
    }

    /// Visits the nodes of `wanted` in `block` with their neighbours, a few at a time.
    #[inline]
    pub fn for_each_batch(
        &self,
        wanted: &NodeSet,
        block: Range<Node>,
        mut visit: impl FnMut(&[(Node, &'graph [Node])]),
    ) {
        let mut batch = [(0, &[][..]); BATCH_ROWS];
        let mut nodes = wanted.within(block);
        loop {
            let mut count = 0;
            for (place, node) in batch.iter_mut().zip(&mut nodes) {
                (*place, count) = ((node, self.neighbours(node)), count + 1);
                platform::prefetch(place.1, 0);
            }
            if count == 0 {
                return;
            }
            visit(&batch[..count]);
        }
    }

    /// The nodes in blocks for all cores. The blocks do not depend on the thread count.
    pub fn blocks(&self) -> impl Iterator<Item = Range<Node>> + use<> {
        let end = self.nodes.end;
        self.nodes()
            .step_by(BLOCK_NODES)
            .map(move |start| start..end.min(start + BLOCK_NODES as Node))
    }

    /// What all cores `map` the blocks to, in their order. A job has a few blocks, and buffers of its own.
    pub fn map_blocks<Buffers: Default, Mapped: Send>(
        &self,
        map: impl Fn(&mut Buffers, Range<Node>) -> Mapped + Sync,
    ) -> Vec<Mapped> {
        map_with_buffers(self.blocks(), BLOCKS_A_JOB, map)
    }
}

/// All the rows of a graph, resident and on the ledger.
pub(crate) struct Pinned<'graph> {
    graph: &'graph Graph,
    rows: Rows<'graph>,
    lease: Arc<Lease>,
}

impl<'graph> Deref for Pinned<'graph> {
    type Target = Rows<'graph>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.rows
    }
}

impl Drop for Pinned<'_> {
    fn drop(&mut self) {
        if Arc::strong_count(&self.lease) == 1 {
            self.graph.mapping().release(0..self.graph.adjacency_bytes() as usize);
        }
    }
}

impl Graph {
    /// Keeps the whole graph resident for random access, if that leaves `spare_bytes` of the
    /// budget. Pinning a pinned graph is free, and scans of a pinned graph release nothing.
    pub(crate) fn pin(&self, cx: &Context, spare_bytes: u64) -> Result<Option<Pinned<'_>>> {
        let fits = || self.adjacency_bytes().saturating_add(spare_bytes) <= cx.memory.available();
        if self.intact.get().is_none() {
            if !fits() {
                return Ok(None);
            }
            self.check(cx)?;
        }
        let mut residence = self.residence.lock();
        let lease = residence.upgrade().or_else(|| {
            fits().then(|| cx.memory.lease(self.adjacency_bytes()).ok().map(Arc::new))?
        });
        Ok(lease.map(|lease| {
            *residence = Arc::downgrade(&lease);
            Pinned { graph: self, rows: self.rows(0..self.nodes() as Node), lease }
        }))
    }

    /// A window holds at least one whole row, so a job leases this much for the longest.
    pub(crate) fn longest_row_bytes(&self) -> u64 {
        (self.max_degree() * size_of::<Node>()) as u64
    }

    /// The first `most` neighbours of `node` in a file. It maps nothing, and is meant for a few rows.
    pub(crate) fn read_row(&self, cx: &Context, node: Node, most: usize) -> Result<Vec<Node>> {
        self.check_once(cx)?;
        let ((file, offsets), mut ends) = (self.section(Section::Offsets), [0u64; 2]);
        file.read_at(bytemuck::bytes_of_mut(&mut ends), offsets.start + 8 * u64::from(node))?;
        self.read_arcs(ends[0], (ends[1].saturating_sub(ends[0]) as usize).min(most))
    }

    /// The end of the arc that the random `word` picks, if there is any arc.
    pub(crate) fn read_arc(&self, cx: &Context, word: u64) -> Result<Option<Node>> {
        self.check_once(cx)?;
        let arc = word.checked_rem(self.header.arcs);
        arc.map(|arc| Ok(self.read_arcs(arc, 1)?[0])).transpose()
    }

    pub(super) fn read_arcs(&self, first: u64, count: usize) -> Result<Vec<Node>> {
        let ((file, arcs), mut ends) = (self.section(Section::Neighbours), vec![0; count]);
        file.read_at(bytemuck::cast_slice_mut(&mut ends), arcs.start + 4 * first).map(|()| ends)
    }

    /// All the rows, if the graph is pinned. They may be read for as long as it stays so.
    pub(crate) fn pinned_rows(&self) -> Option<Rows<'_>> {
        (!self.is_streaming()).then(|| self.rows(0..self.nodes() as Node))
    }

    /// All the rows of a graph that is in memory.
    #[inline(always)]
    pub(crate) fn own_rows(&self) -> Rows<'_> {
        let Home::Memory { offsets, neighbours, .. } = &self.home else {
            unreachable!("a graph in a file must be scanned or pinned")
        };
        Rows::new(0..self.header.nodes as Node, offsets, neighbours)
    }

    pub(super) fn rows(&self, nodes: Range<Node>) -> Rows<'_> {
        let Home::File { mapping, .. } = &self.home else { return self.own_rows().part(nodes) };
        let section = |section| &mapping.bytes()[self.header.range(section)];
        Rows::new(
            nodes,
            bytemuck::cast_slice(section(Section::Offsets)),
            bytemuck::cast_slice(section(Section::Neighbours)),
        )
    }
}
