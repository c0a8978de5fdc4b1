//! The set of a published method in that method's order, so that its curve is the method's own.

use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::problem::Problem;
use crate::solve::decycle;
use crate::storage::{Array, Context};

/// The members of `set`: those of `first` in its order, and then the others in node order. Min-Sum
/// chooses its nodes all at once, and its authors' program lists them in node order too.
pub(crate) fn listed(cx: &Context, set: &NodeSet, first: &[Node]) -> Result<Array<Node>> {
    let early = NodeSet::of(cx, set.nodes(), first)?;
    let nodes = first.iter().copied().filter(|&node| set.contains(node));
    let nodes = nodes.chain(set.iter().filter(|&node| !early.contains(node)));
    let mut order = Array::zeroed(&cx.memory, set.count())?;
    order.iter_mut().zip(nodes).for_each(|(slot, node)| *slot = node);
    Ok(order)
}

/// CoreHD's `set` as it left the 2-core, and then the nodes that broke trees. Checkpoints hold only
/// sets, so the 2-core is taken apart once more.
pub(crate) fn as_corehd_removes(
    problem: &Problem,
    set: &NodeSet,
    seed: u64,
) -> Result<Array<Node>> {
    let Problem { cx, graph, costs, .. } = *problem;
    let (mut first, mut count) = (Array::zeroed(&cx.memory, set.count())?, 0);
    let mut removed = NodeSet::new(cx, graph.nodes())?;
    decycle::cut_cycles_and_tell(cx, graph, costs, seed, &mut removed, |node| {
        if set.contains(node) {
            first[count] = node;
            count += 1;
        }
    })?;
    listed(cx, set, &first[..count])
}
