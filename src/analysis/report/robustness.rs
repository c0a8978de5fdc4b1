//! The largest component along a removal order, by a replay that shares nothing with the search.

use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet, Rewind, SizedComponents, for_each_row_in_order};
use crate::problem::{Costs, ExactSizes};
use crate::storage::Context;

/// The largest component after each removal in `order`, times the cost of that removal, summed. It
/// counts in nodes of the mean size.
pub(crate) fn area(
    cx: &Context,
    graph: &Graph,
    costs: &Costs,
    sizes: &ExactSizes,
    order: &[Node],
) -> Result<f64> {
    let mut area = 0.0;
    rewind(cx, graph, sizes, order, |node, largest| {
        area += f64::from(costs.of(node)) * largest as f64
    })?;
    Ok(area * (graph.nodes() as f64 / sizes.total().max(1) as f64))
}

/// The removals in `order` after which no component is above `bound` ticks. All of them must suffice.
pub(crate) fn needed(
    cx: &Context,
    graph: &Graph,
    sizes: &ExactSizes,
    order: &[Node],
    bound: u64,
) -> Result<usize> {
    let mut within = 0;
    let whole =
        rewind(cx, graph, sizes, order, |_, largest| within += usize::from(largest <= bound))?;
    Ok(order.len() + 1 - within - usize::from(whole <= bound))
}

/// Visits each node with the largest component after its removal, the last first. Returns the
/// largest component of the whole graph.
fn rewind(
    cx: &Context,
    graph: &Graph,
    sizes: &ExactSizes,
    order: &[Node],
    mut visit: impl FnMut(Node, u64),
) -> Result<u64> {
    let removed = NodeSet::of(cx, graph.nodes(), order)?;
    let components = SizedComponents::without(cx, graph, sizes.ticks(), &removed)?;
    let (mut largest, mut done) =
        (components.roots(&removed).map(|(_, size)| size).max().unwrap_or(0), 0);
    let mut rewind = Rewind { components, removed };
    for_each_row_in_order(cx, graph, order.iter().rev().copied(), |node, row| {
        visit(node, largest);
        (largest, done) = (largest.max(rewind.restore(node, row, |_| {})), done + 1);
        if done % (1 << 16) == 0 {
            cx.advance("measure the curve", done, order.len() as u64)
        } else {
            Ok(())
        }
    })?;
    Ok(largest)
}
