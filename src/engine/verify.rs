//! Checks anyone's set.

use super::node_values::{self, check_nodes, check_removed};
use super::{Engine, Outcome};
use crate::base::error::Result;
use crate::graph::{Graph, Removed};
use crate::presets::baselines::MOST_LEFT_BY_A_SPLIT;
use crate::presets::{Bound, NodeSizes};
use crate::problem::ExactSizes;
use crate::problem::verify::{self, Remainder};

impl Engine {
    /// Measures what is left of `graph` without `removed`.
    pub fn verify<'a>(&self, graph: &Graph, removed: impl Into<Removed<'a>>) -> Result<Remainder> {
        self.verify_with_sizes(graph, removed, &NodeSizes::Unit)
    }

    /// Like [`verify`](Self::verify), for nodes of these `sizes`.
    pub fn verify_with_sizes<'a>(
        &self,
        graph: &Graph,
        removed: impl Into<Removed<'a>>,
        sizes: &NodeSizes,
    ) -> Result<Remainder> {
        let removed = removed.into();
        check_removed(graph, removed)?;
        let for_sizes =
            if matches!(sizes, NodeSizes::Unit) { 0 } else { 3 * ExactSizes::BYTES_PER_NODE };
        self.execute_on(graph, 8 + for_sizes, |cx| {
            let sizes = &node_values::sizes(cx, graph, sizes)?;
            let removed = match removed {
                Removed::Nodes(nodes) => nodes,
                Removed::Edges(cut) => return verify::remainder_of_cut(cx, graph, sizes, cut),
            };
            let mut left = verify::remainder(cx, graph, None, sizes, removed)?;
            if left.cycles > 0 {
                left.on_cycle = verify::first_on_cycle(cx, graph, removed)?;
            }
            Ok(left)
        })
    }

    /// `bound` in the units of `sizes`.
    pub fn size_of_bound(&self, graph: &Graph, bound: Bound, sizes: &NodeSizes) -> Result<f64> {
        bound.check(!matches!(sizes, NodeSizes::Unit))?;
        match (bound, sizes) {
            (_, NodeSizes::Unit) => Ok(bound.resolve(graph.nodes()) as f64),
            (Bound::Nodes(count), _) => Ok(count as f64),
            (Bound::Size(size), _) => Ok(size),
            (Bound::Percent(_), _) => {
                self.execute_on(graph, 2 * ExactSizes::BYTES_PER_NODE, |cx| {
                    let sizes = node_values::sizes(cx, graph, sizes)?;
                    Ok(sizes.value(bound.ticks(&sizes)))
                })
            }
        }
    }

    /// Whether the set of `outcome` has split `graph`: whether its largest component has lost a tenth
    /// or more, beyond the removed nodes themselves.
    pub fn is_split_by(&self, graph: &Graph, outcome: &Outcome, sizes: &NodeSizes) -> Result<bool> {
        check_nodes(graph, outcome.removed())?;
        self.execute_on(graph, 8, |cx| {
            let sizes = node_values::sizes(cx, graph, sizes)?;
            let before = verify::remainder(cx, graph, None, &sizes, &[])?.largest_ticks;
            let removed: u64 = outcome.removed().iter().map(|&node| sizes.of(node)).sum();
            let rest = sizes.value(before.saturating_sub(removed));
            Ok(outcome.largest_size <= MOST_LEFT_BY_A_SPLIT * rest
                || outcome.largest_component <= 1)
        })
    }
}
