//! Reading the degrees of all nodes, which takes the offsets and no row.

use std::ops::Range;

use bytemuck::Pod;
use parking_lot::Mutex;

use super::{Graph, Node, NodeSet, Rows, Section};
use crate::base::error::Result;
use crate::storage::{Array, Context};

impl Graph {
    /// Visits each node with its degree, in order, without reading a row.
    pub(crate) fn scan_degrees(
        &self,
        cx: &Context,
        mut visit: impl FnMut(Node, usize),
    ) -> Result<()> {
        self.scan_offsets(cx, |rows| rows.nodes().for_each(|node| visit(node, rows.degree(node))))
    }

    /// The `value` of each node's degree.
    pub(crate) fn map_degrees<T: Pod>(
        &self,
        cx: &Context,
        value: impl Fn(usize) -> T,
    ) -> Result<Array<T>> {
        let mut values = Array::zeroed(&cx.memory, self.nodes())?;
        self.scan_degrees(cx, |node, degree| values[node as usize] = value(degree))?;
        Ok(values)
    }

    /// The `value` of each of the `nodes` with its degree, in order.
    pub(crate) fn map_degrees_of<T: Pod>(
        &self,
        cx: &Context,
        nodes: &NodeSet,
        value: impl Fn(Node, usize) -> T,
    ) -> Result<Array<T>> {
        let (mut values, mut next) = (Array::zeroed(&cx.memory, nodes.count())?, 0);
        self.scan_offsets(cx, |rows| {
            for node in nodes.within(rows.nodes()) {
                (values[next], next) = (value(node, rows.degree(node)), next + 1);
            }
        })?;
        Ok(values)
    }

    /// Visits blocks of nodes on all cores, in no fixed order. Only their degrees may be read.
    pub(crate) fn par_scan_degrees(
        &self,
        cx: &Context,
        visit: impl Fn(&Rows, Range<Node>) + Sync,
    ) -> Result<()> {
        self.scan_offsets(cx, |rows| _ = rows.map_blocks(|(): &mut (), block| visit(rows, block)))
    }

    /// Visits windows of which only the degrees may be read.
    fn scan_offsets(&self, cx: &Context, mut visit: impl FnMut(&Rows)) -> Result<()> {
        let step = (cx.window_bytes / size_of::<u64>()).max(1);
        (0..self.nodes()).step_by(step).try_for_each(|start| {
            let rows = self.rows(start as Node..self.nodes().min(start + step) as Node);
            visit(&rows);
            if self.is_streaming() {
                self.mapping().release(self.header.range(Section::Offsets));
            }
            cx.check_interrupt()
        })
    }

    /// The total degree of `nodes`.
    pub(crate) fn arcs_of(&self, cx: &Context, nodes: &NodeSet) -> Result<u64> {
        let of_node = |node, degree| [degree as u64 * u64::from(nodes.contains(node))];
        self.sum_over_degrees(cx, of_node).map(|[arcs]| arcs)
    }

    /// The totals of the `terms` of each node and its degree, on all cores.
    pub(crate) fn sum_over_degrees<const TERMS: usize>(
        &self,
        cx: &Context,
        terms: impl Fn(Node, usize) -> [u64; TERMS] + Sync,
    ) -> Result<[u64; TERMS]> {
        let add = |a: [u64; TERMS], b: [u64; TERMS]| std::array::from_fn(|term| a[term] + b[term]);
        let totals = Mutex::new([0; TERMS]);
        self.par_scan_degrees(cx, |rows, block| {
            let sums = block.map(|node| terms(node, rows.degree(node))).fold([0; TERMS], add);
            let totals = &mut *totals.lock();
            *totals = add(*totals, sums);
        })?;
        Ok(totals.into_inner())
    }

    /// The totals of `bins` bins, to one of which each node and its degree add an `amount`.
    pub(crate) fn tally_degrees(
        &self,
        cx: &Context,
        bins: usize,
        amount: impl Fn(Node, usize) -> (usize, u64) + Sync,
    ) -> Result<Vec<u64>> {
        // Most degrees are low, so a core keeps only those bins to itself.
        const OWN_BINS: usize = 256;
        let totals = Mutex::new(vec![0; bins]);
        self.scan_offsets(cx, |rows| {
            rows.map_blocks(|(): &mut (), block| {
                let (mut own, mut others) = ([0; OWN_BINS], Vec::new());
                for (bin, amount) in block.map(|node| amount(node, rows.degree(node))) {
                    match own.get_mut(bin) {
                        Some(total) => *total += amount,
                        None => others.push((bin, amount)),
                    }
                }
                let totals = &mut *totals.lock();
                totals.iter_mut().zip(own).for_each(|(total, amount)| *total += amount);
                others.into_iter().for_each(|(bin, amount)| totals[bin] += amount);
            });
        })?;
        Ok(totals.into_inner())
    }

    /// For each of `degrees`, the nodes with more neighbours than that.
    pub(crate) fn nodes_above(&self, cx: &Context, degrees: [usize; 2]) -> Result<[NodeSet; 2]> {
        let mut sets = [NodeSet::new(cx, self.nodes())?, NodeSet::new(cx, self.nodes())?];
        let shared = sets.each_mut().map(NodeSet::shared);
        self.par_scan_degrees(cx, |rows, block| {
            for (set, degree) in shared.iter().zip(degrees) {
                let above = block.clone().filter(|&node| rows.degree(node) > degree);
                above.for_each(|node| set.insert(node));
            }
        })?;
        Ok(sets)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{self, Sample};

    #[test]
    fn low_and_high_degrees_are_tallied_as_a_plain_loop_does() {
        let spokes = (1..3000).flat_map(|node| (0..node % 400).map(move |hub| (node + 400, hub)));
        let (cx, sample) = (testing::context_with_windows(9000), Sample::from_edges(3400, spokes));
        let (graph, mut expected) = (sample.graph(&cx), vec![0; 3000]);
        (0..).zip(&sample.adjacency).for_each(|(node, row)| expected[row.len()] += node);
        let tally = graph.tally_degrees(&cx, 3000, |node, degree| (degree, node.into()));
        assert_eq!(tally.unwrap(), expected);
        let degrees = [300, 7];
        for (set, degree) in graph.nodes_above(&cx, degrees).unwrap().iter().zip(degrees) {
            let above = (0..3400).filter(|&node| sample.adjacency[node as usize].len() > degree);
            assert!(set.iter().eq(above));
        }
    }
}
