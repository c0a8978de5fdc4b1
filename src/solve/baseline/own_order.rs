//! The set of a published method in that method's order, so that its curve is the method's own.

use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::problem::Problem;
use crate::solve::decycle;
use crate::storage::{Array, Context, Stack};

/// The members of `set`: those of `first` in its order, and then the others in node order. Min-Sum
/// chooses its nodes all at once, and its authors' program lists them in node order too.
pub(crate) fn listed(cx: &Context, set: &NodeSet, first: &[Node]) -> Result<Array<Node>> {
    let early = NodeSet::of(cx, set.nodes(), first)?;
    let nodes = first.iter().copied().filter(|&node| set.contains(node));
    let nodes = nodes.chain(set.iter().filter(|&node| !early.contains(node)));
    Array::collect(&cx.memory, set.count(), nodes)
}

/// CoreHD's `set` as it left the 2-core, and then the nodes that broke trees. Checkpoints hold only
/// sets, so the 2-core is taken apart once more.
pub(crate) fn as_corehd_removes(
    problem: &Problem,
    set: &NodeSet,
    seed: u64,
) -> Result<Array<Node>> {
    let mut first = Stack::new(problem.cx, set.count())?;
    decycle::cut_cycles(problem, seed, &mut problem.no_nodes()?, |node| {
        if set.contains(node) {
            first.push(node);
        }
    })?;
    listed(problem.cx, set, &first)
}
