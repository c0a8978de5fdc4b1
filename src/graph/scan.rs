//! Reading the rows in node order, a window at a time.

use std::ops::Range;

use rayon::prelude::*;

use super::compressed::{CHUNK_ARCS, CompressedArcs};
use super::{Graph, Node, NodeSet, Rows, Section};
use crate::base::error::Result;
use crate::base::parallel::join;
use crate::storage::{Context, Lease, platform};

/// A wide window is at most this many windows, which is enough blocks for dozens of cores.
const WIDEST: u64 = 16;

/// A window with its copy and that of the one before it takes at most this many times its bytes.
const WINDOWS_WITH_COPIES: u64 = 8;

impl Graph {
    /// Visits every row, window by window, reading ahead and releasing behind.
    pub(crate) fn scan(
        &self,
        cx: &Context,
        mut visit: impl FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        self.scan_windows(cx, None, cx.window_bytes, &mut visit)
    }

    /// Like [`scan`](Self::scan) for a caller that reads only the rows of `wanted`: windows
    /// without one are skipped, and only those rows are read ahead.
    pub(crate) fn scan_only(
        &self,
        cx: &Context,
        wanted: &NodeSet,
        mut visit: impl FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        self.scan_windows(cx, Some(wanted), cx.window_bytes, &mut visit)
    }

    /// A scan whose windows grow with the memory that is left. So `visit` must lease none, and its
    /// result must not depend on where a window ends.
    pub(crate) fn scan_widely(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        mut visit: impl FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        let (bytes, _lease) = self.widen(cx);
        self.scan_windows(cx, wanted, bytes, &mut visit)
    }

    /// Visits the blocks of a wide scan on all cores, in no fixed order.
    pub(crate) fn par_scan<Buffers: Default>(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        visit: impl Fn(&mut Buffers, &Rows, Range<Node>) + Sync,
    ) -> Result<()> {
        self.scan_widely(cx, wanted, |rows| {
            rows.map_blocks(|buffers, block| visit(buffers, rows, block));
            Ok(())
        })
    }

    /// A wide scan for a `visit` that makes a copy of each window, or something as large. It is told
    /// whether there is a next window, and room to keep the copy until its end.
    pub(super) fn scan_with_copies(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        mut visit: impl FnMut(&Rows, bool) -> Result<()>,
    ) -> Result<()> {
        let (narrow, half) = (cx.window_bytes as u64, cx.memory.available() / 2);
        let wide = (half / WINDOWS_WITH_COPIES).min(WIDEST / 2 * narrow);
        let is_wide = wide >= narrow && self.adjacency_bytes() > narrow;
        let lease = is_wide.then(|| cx.memory.lease(WINDOWS_WITH_COPIES * wide).ok()).flatten();
        let bytes = if lease.is_some() { wide } else { narrow };
        self.scan_windows(cx, wanted, bytes as usize, &mut |rows| {
            let has_next = first_wanted(wanted, rows.nodes().end..self.nodes() as Node).is_some();
            visit(rows, lease.is_some() && has_next)
        })?;
        if lease.is_some() && first_wanted(wanted, 0..self.nodes() as Node).is_some() {
            platform::return_freed_memory();
        }
        Ok(())
    }

    /// Maps the blocks of a scan on all cores, and hands the results to `take` in order. If there
    /// is memory for it, `take` works on one window while the other cores map the next.
    pub(crate) fn map_blocks<Buffers: Default, Mapped: Send>(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        map: impl Fn(&mut Buffers, &Rows, Range<Node>) -> Mapped + Sync,
        mut take: impl FnMut(Mapped) -> Result<()> + Send,
    ) -> Result<()> {
        let mut waiting = Vec::new();
        self.scan_with_copies(cx, wanted, |rows, may_wait| {
            let map = |buffers: &mut Buffers, block| map(buffers, rows, block);
            let (taken, mapped) =
                join(|| waiting.drain(..).try_for_each(&mut take), || rows.map_blocks(map));
            waiting = mapped;
            taken?;
            if may_wait { Ok(()) } else { waiting.drain(..).try_for_each(&mut take) }
        })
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

    /// The same a few rows at a time, for a visitor that prefetches what they lead to.
    pub(crate) fn for_each_batch(
        &self,
        cx: &Context,
        wanted: &NodeSet,
        mut visit: impl FnMut(&[(Node, &[Node])]),
    ) -> Result<()> {
        self.scan_only(cx, wanted, |rows| {
            rows.for_each_batch(wanted, rows.nodes(), &mut visit);
            Ok(())
        })
    }

    /// The bytes of a wide window, and the lease on them, which takes at most half of what is left.
    pub(super) fn widen(&self, cx: &Context) -> (usize, Option<Lease>) {
        let narrow = cx.window_bytes as u64;
        if !self.is_streaming() {
            return ((WIDEST * narrow) as usize, None);
        }
        let more = (cx.memory.available() / 2).min((WIDEST - 1) * narrow);
        let lease = cx.memory.lease(more).ok();
        ((narrow + lease.as_ref().map_or(0, |_| more)) as usize, lease)
    }

    pub(super) fn is_streaming(&self) -> bool {
        self.residence.lock().strong_count() == 0
    }

    fn scan_windows(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        bytes: usize,
        visit: &mut dyn FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        let mut watched = |rows: &Rows| {
            #[cfg(debug_assertions)]
            let rows = &rows.only(wanted);
            let outcome = visit(rows);
            self.require_unchanged(cx).and(outcome)
        };
        // A scan of all rows can check them on its way, which spares reading the file twice.
        if wanted.is_none() && self.intact.get().is_none() {
            self.check_all_but_rows(cx)?;
            return self.scan_and_check(cx, bytes, &mut watched);
        }
        self.check(cx)?;
        let compression = self.compression.lock().upgrade().filter(|_| self.is_streaming());
        let copy = compression.as_ref().map(|it| it.for_scan(cx, self, wanted)).transpose()?;
        match copy.flatten() {
            Some(copy) => self.scan_copy(cx, copy, wanted, bytes, &mut watched),
            None => self.scan_unwatched(cx, wanted, bytes, &mut watched),
        }
    }

    /// The buffer for a window's neighbours takes the place of their mapped pages.
    fn scan_copy(
        &self,
        cx: &Context,
        copy: &CompressedArcs,
        wanted: Option<&NodeSet>,
        bytes: usize,
        visit: &mut dyn FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        let arcs = (bytes / size_of::<Node>()).max(self.max_degree()) + 2 * CHUNK_ARCS;
        let mut buffer = platform::map_zeroed(arcs * size_of::<Node>())?;
        for window in self.windows(wanted, bytes) {
            let decoded = copy.decode(&window, wanted, bytemuck::cast_slice_mut(&mut buffer));
            let outcome = cx.check_interrupt().and_then(|()| visit(&decoded?));
            self.mapping().release(self.header.range(Section::Offsets));
            outcome?;
        }
        Ok(())
    }

    /// A scan that does not look whether the file has changed.
    pub(super) fn scan_unwatched(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        bytes: usize,
        visit: &mut dyn FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        let streaming = self.is_streaming();
        self.reading_ahead(cx, wanted, bytes, |wait_for| {
            for window in self.windows(wanted, bytes) {
                wait_for(window.nodes().end);
                let outcome = cx.check_interrupt().and_then(|()| visit(&window));
                if streaming {
                    self.release(&window);
                }
                outcome?;
            }
            Ok(())
        })
    }

    fn release(&self, window: &Rows) {
        const PIECE_BYTES: usize = 8 << 20;
        let Range { start, end } = self.neighbour_bytes(window.nodes());
        let pieces = (start..end).step_by(PIECE_BYTES).map(|at| at..end.min(at + PIECE_BYTES));
        // Finding the end of the window has touched offsets beyond it.
        let pieces: Vec<_> = pieces.chain([self.header.range(Section::Offsets)]).collect();
        pieces.into_par_iter().with_min_len(2).for_each(|piece| self.mapping().release(piece));
    }

    /// Each window is found only when it is asked for, since that touches its offsets.
    fn windows(&self, wanted: Option<&NodeSet>, bytes: usize) -> impl Iterator<Item = Rows<'_>> {
        let mut start = 0;
        std::iter::from_fn(move || {
            self.next_window(start, wanted, bytes).inspect(|it| start = it.nodes().end)
        })
    }

    /// The longest run of rows within `bytes`, a quarter of them for offsets, from the first wanted
    /// node that is not before `start`.
    fn next_window(&self, start: Node, wanted: Option<&NodeSet>, bytes: usize) -> Option<Rows<'_>> {
        let start = first_wanted(wanted, start..self.nodes() as Node)?;
        let offsets = &self.rows(0..0).offsets[start as usize..];
        let ends = &offsets[1..offsets.len().min(2 + bytes / 4 / size_of::<u64>())];
        let arc_limit = offsets[0] + (bytes / 4 * 3 / size_of::<Node>()) as u64;
        Some(self.rows(start..start + ends.partition_point(|&end| end <= arc_limit).max(1) as Node))
    }

    pub(super) fn neighbour_bytes(&self, nodes: Range<Node>) -> Range<usize> {
        let (first, offsets) =
            (self.header.range(Section::Neighbours).start, self.rows(0..0).offsets);
        let position = |node: Node| first + offsets[node as usize] as usize * size_of::<Node>();
        position(nodes.start)..position(nodes.end)
    }
}

/// The first node of `range` that is `wanted`, where `None` stands for all.
pub(super) fn first_wanted(wanted: Option<&NodeSet>, mut range: Range<Node>) -> Option<Node> {
    if let Some(set) = wanted { set.within(range).next() } else { range.next() }
}

#[cfg(test)]
mod tests {
    use super::*;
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

    #[test]
    fn blocks_come_in_order_from_a_graph_that_is_read_ahead_with_any_memory() {
        let sample = Sample::erdos_renyi(1, 300_000, 4.0);
        for (share, room) in [(1.0, 1 << 30), (0.3, 0), (1e-4, 1 << 30)] {
            let cx = testing::context_with_windows(1 << 17);
            let (graph, wanted) = (sample.graph(&cx), sample.random_set(&cx, 1, share));
            let _rest = cx.memory.lease(cx.memory.available().saturating_sub(room));
            let mut seen = Vec::new();
            let copy = |(): &mut (), rows: &Rows, block| -> Vec<Node> {
                wanted.within(block).flat_map(|node| rows.neighbours(node)).copied().collect()
            };
            let take = |arcs| {
                seen.extend::<Vec<_>>(arcs);
                Ok(())
            };
            graph.map_blocks(&cx, Some(&wanted), copy, take).unwrap();
            assert!(
                seen.iter().eq(wanted.iter().flat_map(|node| &sample.adjacency[node as usize]))
            );

            // A scan that stops early must not wait for the reader.
            let stopped = graph.scan_only(&cx, &wanted, |rows| {
                if rows.nodes().start > 1000 {
                    cx.interrupt.trigger();
                }
                Ok(())
            });
            assert!(stopped.is_err());
        }
    }
}
