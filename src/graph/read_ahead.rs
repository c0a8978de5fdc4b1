//! A thread that brings the rows of a scan into the page cache before they are wanted.
//!
//! It maps nothing, so how far it is ahead does not count against the memory. It also makes one
//! stream of requests in file order, whatever order the cores then read a window in.

use std::sync::mpsc::sync_channel;

use super::scan::first_wanted;
use super::{Graph, Node, NodeSet, Section};
use crate::base::error::Result;
use crate::storage::{Context, ReadAhead, limits, platform};

/// Wanted rows closer than this are fetched in one read.
const GAP_BYTES: u64 = 128 << 10;

/// The nodes whose offsets are read at once, and the most bytes of rows in one step.
const STEP_NODES: usize = 1 << 16;
const STEP_BYTES: u64 = 2 << 20;

/// The reader leads by two windows of the scan and this many steps.
const LEAD_STEPS: usize = 8;

/// A graph of so few windows is left to the system's own reading.
const FEW_WINDOWS: u64 = 4;

/// Rows leave the cache in steps of this many bytes. The last step stays, as it may still be mapped.
const EVICTED_BYTES: u64 = 16 << 20;

impl Graph {
    /// For a scan that is the last to want the rows: a function that drops those before an arc from the
    /// page cache, if it cannot hold them all anyway. They would otherwise push out the scratch files.
    pub(crate) fn evictor(&self) -> impl FnMut(usize) + Send {
        let is_too_large = self.adjacency_bytes() > limits::cache_room();
        let (file, rows) = self.section(Section::Neighbours);
        let mut start = rows.start;
        move |arc| {
            let steps = (rows.start + (arc * size_of::<Node>()) as u64) / EVICTED_BYTES;
            let end = steps.saturating_sub(1) * EVICTED_BYTES;
            if is_too_large && end > start {
                platform::evict(file.handle(), std::mem::replace(&mut start, end)..end);
            }
        }
    }

    /// For a graph that is not read for a while: drops as much of it from the page cache as other data
    /// of `bytes` needs. The system would keep the rows instead, since they have been read more often.
    pub(crate) fn make_room_for(&self, bytes: u64) {
        if self.is_streaming() {
            let lacking = (self.adjacency_bytes() + bytes).saturating_sub(limits::cache_room());
            platform::evict(self.file().handle(), 0..lacking.min(self.adjacency_bytes()));
        }
    }

    /// Runs a `scan` of the `wanted` rows in windows of `bytes`. It is given a function that waits
    /// until the rows before a node have been fetched.
    pub(super) fn reading_ahead(
        &self,
        cx: &Context,
        wanted: Option<&NodeSet>,
        bytes: usize,
        scan: impl FnOnce(&mut dyn FnMut(Node)) -> Result<()>,
    ) -> Result<()> {
        let is_small = self.adjacency_bytes() <= FEW_WINDOWS * cx.window_bytes.max(1 << 20) as u64;
        if is_small || !self.is_streaming() {
            return scan(&mut |_| {});
        }
        std::thread::scope(|scope| {
            let (report, reports) = sync_channel(2 * bytes / STEP_BYTES as usize + LEAD_STEPS);
            // Without the thread, or after a failed read, the scan faults its pages in by itself.
            let read = move || self.fetch_rows(wanted, |reached| report.send(reached).is_ok());
            let _ = std::thread::Builder::new().spawn_scoped(scope, read);
            let mut reached = 0;
            scan(&mut move |node| {
                while reached < node {
                    reached = reports.recv().unwrap_or(Node::MAX);
                }
            })
        })
    }

    /// Tells `goes_on` the node that it has reached after each step.
    fn fetch_rows(&self, wanted: Option<&NodeSet>, goes_on: impl Fn(Node) -> bool) -> Option<()> {
        let [(file, of_offsets), (_, of_rows)] =
            [Section::Offsets, Section::Neighbours].map(|section| self.section(section));
        let [offset_reader, reader] = [(); 2].map(|()| ReadAhead::new(file, self.mapping()));
        let (first_of, nodes) = (|range| first_wanted(wanted, range), self.nodes() as Node);
        let place = |node: Node| of_offsets.start + 8 * u64::from(node);
        let read = |offsets: &mut [u64], first| {
            file.read_at(bytemuck::cast_slice_mut(offsets), place(first)).ok()
        };
        let (mut offsets, mut end) = (vec![0u64; STEP_NODES + 1], 0);
        while let Some(first) = first_of(end..nodes) {
            end = nodes.min(first + STEP_NODES as Node);
            offset_reader.fetch(place(first)..place(end + 1));
            read(&mut offsets[..1], first).and_then(|()| read(&mut offsets[1..2], end))?;
            let rows = of_rows.start + 4 * offsets[0]..of_rows.start + 4 * offsets[1];
            let count = wanted.map_or(STEP_NODES, |set| set.count_within(&(first..end)));
            // Rows that fit one step and leave no gap worth skipping need no copy of their offsets.
            let is_dense = rows.end - rows.start <= STEP_BYTES.min(count as u64 * GAP_BYTES / 8);
            if is_dense || reader.has(&rows) {
                reader.fetch(rows);
                goes_on(end).then_some(())?;
                continue;
            }
            let offsets = &mut offsets[..=(end - first) as usize];
            read(offsets, first)?;
            let position = |node: Node| of_rows.start + 4 * offsets[(node - first) as usize];
            // The first node after `from` whose row ends more than `bytes` after the start of that one's.
            let beyond = |from: Node, bytes: u64| {
                let later = &offsets[(from - first) as usize..];
                from + later[1..].partition_point(|&end| end <= later[0].saturating_add(bytes / 4))
                    as Node
            };
            let mut next = first;
            while let Some(start) = first_of(next..end) {
                let step_end = beyond(start, STEP_BYTES).max(start + 1);
                next = start + 1;
                // A run goes on for as long as there is a wanted row within the gap.
                while next < step_end {
                    let reach = beyond(next, GAP_BYTES).min(step_end);
                    if first_of(next..reach).is_none() {
                        break;
                    }
                    next = reach;
                }
                reader.fetch(position(start)..position(next));
                if next == step_end && !goes_on(next) {
                    return None;
                }
            }
            goes_on(end).then_some(())?;
        }
        Some(())
    }
}
