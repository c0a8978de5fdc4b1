//! Reading adjacency: window by window in node order, or at random once the graph is pinned.

use std::ops::{Deref, Range};
use std::sync::Arc;

use rayon::prelude::*;

use super::{Graph, Node, NodeSet, Section};
use crate::base::error::Result;
use crate::storage::{Context, Lease, platform};

/// Wanted rows closer than this are fetched in one read.
const PREFETCH_GAP_BYTES: usize = 128 << 10;

/// A window with more wanted rows than this is fetched whole.
const DENSE_ROWS: usize = 1024;

/// The nodes in one unit of parallel work.
pub(super) const BLOCK_NODES: usize = 1024;

/// The rows whose cache misses overlap.
const BATCH_ROWS: usize = 32;
const LOOKAHEAD_ROWS: usize = 12;

/// The arcs of a row that [`Graph::for_each_row_with`] prefetches for. The rest is the visitor's.
pub(crate) const PREFETCHED_ARCS: usize = 32;

/// The neighbour lists of a range of nodes. Each list ascends.
pub(crate) struct Rows<'graph> {
    nodes: Range<Node>,
    offsets: &'graph [u64],
    neighbours: &'graph [Node],
}

impl<'graph> Rows<'graph> {
    /// The nodes whose rows may be read. Any other row would stay resident, off the ledger.
    pub fn nodes(&self) -> Range<Node> {
        self.nodes.clone()
    }

    /// Where the row of `node` lies among all arcs: the index into any per-arc side array.
    #[inline(always)]
    pub fn arcs(&self, node: Node) -> Range<usize> {
        debug_assert!(self.nodes.contains(&node));
        self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize
    }

    #[inline(always)]
    pub fn neighbours(&self, node: Node) -> &'graph [Node] {
        &self.neighbours[self.arcs(node)]
    }

    #[inline(always)]
    pub fn degree(&self, node: Node) -> usize {
        self.arcs(node).len()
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

    /// The nodes in blocks for all cores. The blocks do not depend on the thread count.
    pub fn blocks(&self) -> impl IndexedParallelIterator<Item = Range<Node>> + use<> {
        let end = self.nodes.end;
        self.nodes()
            .into_par_iter()
            .step_by(BLOCK_NODES)
            .map(move |start| start..end.min(start + BLOCK_NODES as Node))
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
            self.graph.mapping.release(0..self.graph.adjacency_bytes() as usize);
        }
    }
}

impl Graph {
    /// Keeps the whole graph resident for random access, if that leaves `spare_bytes` of the
    /// budget. Pinning a pinned graph is free, and scans of a pinned graph release nothing.
    pub(crate) fn pin(&self, cx: &Context, spare_bytes: u64) -> Option<Pinned<'_>> {
        let mut residence = self.residence.lock();
        let lease = residence.upgrade().or_else(|| {
            let fits = self.adjacency_bytes().saturating_add(spare_bytes) <= cx.memory.available();
            fits.then(|| cx.memory.lease(self.adjacency_bytes()).ok().map(Arc::new))?
        })?;
        *residence = Arc::downgrade(&lease);
        Some(Pinned { graph: self, rows: self.rows(0..self.nodes() as Node), lease })
    }

    /// A window holds at least one whole row, so a job leases this much for the longest.
    pub(crate) fn longest_row_bytes(&self) -> u64 {
        (self.max_degree() * size_of::<Node>()) as u64
    }

    /// Visits every row, window by window, reading ahead and releasing behind.
    pub(crate) fn scan(&self, cx: &Context, visit: impl FnMut(&Rows) -> Result<()>) -> Result<()> {
        self.scan_windows(cx, None, visit)
    }

    /// Like [`scan`](Self::scan) for a caller that reads only the rows of `wanted`: windows
    /// without one are skipped, and only those rows are read ahead.
    pub(crate) fn scan_only(
        &self,
        cx: &Context,
        wanted: &NodeSet,
        visit: impl FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        self.scan_windows(cx, Some(wanted), visit)
    }

    /// Visits each node of `wanted` with its neighbours, in node order.
    pub(crate) fn for_each_row(
        &self,
        cx: &Context,
        wanted: &NodeSet,
        mut visit: impl FnMut(Node, &[Node]),
    ) -> Result<()> {
        self.scan_only(cx, wanted, |rows| {
            wanted.within(rows.nodes()).for_each(|node| visit(node, rows.neighbours(node)));
            Ok(())
        })
    }

    /// Like [`for_each_row`](Self::for_each_row) for a visitor that misses the cache at each
    /// neighbour: `prefetch` sees the neighbours a few rows early.
    pub(crate) fn for_each_row_with<State>(
        &self,
        cx: &Context,
        wanted: &NodeSet,
        state: &mut State,
        prefetch: impl Fn(&State, Node),
        mut visit: impl FnMut(&mut State, Node, &[Node]),
    ) -> Result<()> {
        self.for_each_batch(cx, wanted, |batch| {
            for (_, row) in batch {
                row.iter().take(PREFETCHED_ARCS).for_each(|&other| prefetch(state, other));
            }
            batch.iter().for_each(|&(node, row)| visit(state, node, row));
        })
    }

    /// Visits the nodes of `wanted` with their neighbours, a few at a time, in node order.
    pub(crate) fn for_each_batch(
        &self,
        cx: &Context,
        wanted: &NodeSet,
        mut visit: impl FnMut(&[(Node, &[Node])]),
    ) -> Result<()> {
        let mut batch: Vec<(Node, &[Node])> = Vec::with_capacity(BATCH_ROWS);
        let all = self.rows(0..self.nodes() as Node);
        self.scan_only(cx, wanted, |window| {
            let mut rows = wanted.within(window.nodes()).map(|node| (node, all.neighbours(node)));
            loop {
                batch.clear();
                batch.extend(rows.by_ref().take(BATCH_ROWS));
                if batch.is_empty() {
                    return Ok(());
                }
                batch.iter().for_each(|(_, row)| platform::prefetch(row, 0));
                visit(&batch);
            }
        })
    }

    /// Visits the degree of each node in order, without reading a row.
    pub(crate) fn scan_degrees(&self, cx: &Context, mut visit: impl FnMut(usize)) -> Result<()> {
        let step = (cx.window_bytes / size_of::<u64>()).max(1);
        (0..self.nodes()).step_by(step).try_for_each(|start| {
            let rows = self.rows(start as Node..self.nodes().min(start + step) as Node);
            rows.nodes().for_each(|node| visit(rows.degree(node)));
            self.mapping.release(self.header.range(Section::Offsets));
            cx.check_interrupt()
        })
    }

    fn scan_windows(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        mut visit: impl FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        let streaming = self.residence.lock().strong_count() == 0;
        let window_from = |start: Node| {
            let remaining = start..self.nodes() as Node;
            let start =
                wanted.map_or(remaining.clone().next(), |set| set.within(remaining).next())?;
            let window = self.window(start, cx.window_bytes);
            if streaming {
                self.prefetch(&window, wanted);
            }
            Some(window)
        };
        self.require_unchanged(cx)?;
        let mut upcoming = window_from(0);
        while let Some(window) = upcoming {
            upcoming = window_from(window.nodes.end);
            let outcome = cx.check_interrupt().and_then(|()| visit(&window));
            if streaming {
                self.mapping.release(self.neighbour_bytes(window.nodes()));
                // Finding the next window has touched offsets beyond this one.
                self.mapping.release(self.header.range(Section::Offsets));
            }
            self.require_unchanged(cx).and(outcome)?;
        }
        Ok(())
    }

    /// The longest run of rows from `start` within `bytes`, a quarter of them for offsets.
    fn window(&self, start: Node, bytes: usize) -> Rows<'_> {
        let offsets = &self.rows(0..0).offsets[start as usize..];
        let ends = &offsets[1..offsets.len().min(2 + bytes / 4 / size_of::<u64>())];
        let arc_limit = offsets[0] + (bytes / 4 * 3 / size_of::<Node>()) as u64;
        self.rows(start..start + ends.partition_point(|&end| end <= arc_limit).max(1) as Node)
    }

    fn prefetch(&self, window: &Rows, wanted: Option<&NodeSet>) {
        let whole = self.neighbour_bytes(window.nodes());
        let is_sparse = |set: &&NodeSet| set.within(window.nodes()).nth(DENSE_ROWS).is_none();
        let Some(wanted) = wanted.filter(is_sparse) else {
            return self.mapping.prefetch(whole);
        };
        let first = self.header.range(Section::Neighbours).start;
        let mut run = whole.start..whole.start;
        for arcs in wanted.within(window.nodes()).map(|node| window.arcs(node)) {
            let row = first + arcs.start * size_of::<Node>()..first + arcs.end * size_of::<Node>();
            if row.start > run.end + PREFETCH_GAP_BYTES {
                self.mapping.prefetch(std::mem::replace(&mut run, row.clone()));
            }
            run.end = row.end;
        }
        self.mapping.prefetch(run);
    }

    fn neighbour_bytes(&self, nodes: Range<Node>) -> Range<usize> {
        let (first, offsets) =
            (self.header.range(Section::Neighbours).start, self.rows(0..0).offsets);
        let position = |node: Node| first + offsets[node as usize] as usize * size_of::<Node>();
        position(nodes.start)..position(nodes.end)
    }

    fn rows(&self, nodes: Range<Node>) -> Rows<'_> {
        let section = |section| &self.mapping.bytes()[self.header.range(section)];
        Rows {
            nodes,
            offsets: bytemuck::cast_slice(section(Section::Offsets)),
            neighbours: bytemuck::cast_slice(section(Section::Neighbours)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{self, Sample};

    #[test]
    fn windows_of_any_size_show_every_wanted_row_once() {
        for (seed, window_bytes) in (0..40).zip([1, 64, 300, 1 << 20].into_iter().cycle()) {
            let cx = testing::context_with_windows(window_bytes);
            let sample = Sample::random(seed, 150);
            let wanted = sample.random_set(&cx, seed, 0.3);
            let mut seen = Vec::new();
            sample
                .graph(&cx)
                .for_each_row(&cx, &wanted, |node, row| seen.push((node, row.to_vec())))
                .unwrap();
            let expected: Vec<_> =
                wanted.iter().map(|node| (node, sample.adjacency[node as usize].clone())).collect();
            assert_eq!(seen, expected);
        }
    }
}
