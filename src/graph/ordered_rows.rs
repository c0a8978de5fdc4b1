//! Rows in any order, without random access to a graph that does not fit.

use rayon::prelude::*;

use super::{Graph, Node, NodeSet};
use crate::base::error::Result;
use crate::storage::{Array, Context};

/// A node of the list, its place in the sorted copy, and the end of its row in the buffer.
const BYTES_PER_LISTED_NODE: u64 = 4 + 4 + 8;

/// Visits each of `nodes`, which are distinct, with its neighbours. It takes whatever memory is
/// left, so `visit` must lease none.
pub(crate) fn for_each_row_in_order(
    cx: &Context,
    graph: &Graph,
    mut nodes: impl ExactSizeIterator<Item = Node>,
    mut visit: impl FnMut(Node, &[Node]) -> Result<()>,
) -> Result<()> {
    if let Some(rows) = graph.pin(cx, 0)? {
        let mut work = 0;
        return nodes.try_for_each(|node| {
            let row = rows.neighbours(node);
            cx.watch(&mut work, 1 + row.len() as u64)?;
            visit(node, row)
        });
    }
    let mut wanted = NodeSet::new(cx, graph.nodes())?;
    while nodes.len() > 0 {
        let room = (cx.memory.available() / 2 / BYTES_PER_LISTED_NODE).max(1) as usize;
        let mut list = Array::zeroed(&cx.memory, room.min(nodes.len()))?;
        list.iter_mut().zip(&mut nodes).for_each(|(slot, node)| *slot = node);
        Fetcher { cx, graph, wanted: &mut wanted }.visit_all(&list, &mut visit)?;
    }
    Ok(())
}

struct Fetcher<'a> {
    cx: &'a Context,
    graph: &'a Graph,
    /// Empty between scans.
    wanted: &'a mut NodeSet,
}

impl Fetcher<'_> {
    /// One scan measures the rows. Then each run of rows that fits the buffer takes one more.
    fn visit_all(
        &mut self,
        list: &[Node],
        visit: &mut impl FnMut(Node, &[Node]) -> Result<()>,
    ) -> Result<()> {
        let memory = &self.cx.memory;
        let mut places = Array::zeroed(memory, list.len())?;
        let mut starts = Array::<u64>::zeroed(memory, list.len() + 1)?;
        self.scan(list, &mut places, |place, row| {
            starts[place + 1] = row.len() as u64;
            Ok(())
        })?;
        (0..list.len()).for_each(|place| starts[place + 1] += starts[place]);

        let capacity = starts[list.len()].min(memory.available() / size_of::<Node>() as u64);
        let mut buffer = Array::<Node>::zeroed(memory, capacity as usize)?;
        let (mut list, mut starts) = (list, &starts[..]);
        while let Some(&first) = list.first() {
            let count = starts[1..].partition_point(|&end| end - starts[0] <= capacity).max(1);
            let run = &list[..count];
            let span = |at: usize| {
                (starts[at] - starts[0]) as usize..(starts[at + 1] - starts[0]) as usize
            };
            if count == 1 {
                // This row may be longer than the buffer.
                self.scan(run, &mut places, |_, row| visit(first, row))?;
            } else {
                self.scan(run, &mut places, |place, row| {
                    buffer[span(place)].copy_from_slice(row);
                    Ok(())
                })?;
                run.iter()
                    .enumerate()
                    .try_for_each(|(at, &node)| visit(node, &buffer[span(at)]))?;
            }
            (list, starts) = (&list[count..], &starts[count..]);
        }
        Ok(())
    }

    /// Visits the rows of `list` in file order, each with its place in the list.
    fn scan(
        &mut self,
        list: &[Node],
        places: &mut [u32],
        mut visit: impl FnMut(usize, &[Node]) -> Result<()>,
    ) -> Result<()> {
        let places = &mut places[..list.len()];
        places.iter_mut().zip(0..).for_each(|(slot, place)| *slot = place);
        places.par_sort_unstable_by_key(|&place| list[place as usize]);
        list.iter().for_each(|&node| self.wanted.insert(node));
        let mut places = places.iter();
        self.graph.scan_only(self.cx, self.wanted, |rows| {
            let mut members = self.wanted.within(rows.nodes()).zip(&mut places);
            members.try_for_each(|(node, &place)| visit(place as usize, rows.neighbours(node)))
        })?;
        list.iter().for_each(|&node| self.wanted.remove(node));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing::{self, Sample};

    #[test]
    fn rows_come_in_the_order_asked_for_in_any_budget() {
        for (seed, room) in (0..60).zip([80, 200, 1000, 1 << 20].into_iter().cycle()) {
            let cx = testing::context_with_windows(128);
            let sample = Sample::random(seed, 150);
            let graph = sample.graph(&cx);
            let mut order: Vec<Node> = sample.random_set(&cx, seed, 0.7).iter().collect();
            Rng::new(seed).shuffle(&mut order);
            let _rest = cx.memory.lease(cx.memory.available() - room).unwrap();
            let mut seen = Vec::new();
            for_each_row_in_order(&cx, &graph, order.iter().copied(), |node, row| {
                assert_eq!(row, sample.adjacency[node as usize]);
                seen.push(node);
                Ok(())
            })
            .unwrap();
            assert_eq!(seen, order);
        }
    }
}
