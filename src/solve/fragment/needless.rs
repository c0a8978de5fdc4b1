//! The last word on a set, in the user's exact sizes: a node that achieves nothing returns.

use crate::base::error::Result;
use crate::graph::{NodeSet, SizedComponents, meet_components};
use crate::problem::{ExactSizes, Problem};

/// Puts back the nodes of `removed` that fit `bound` ticks. Without a bound, they must leave both the
/// largest component and the connected pairs as they are.
pub(crate) fn drop_needless(
    problem: &Problem,
    sizes: &ExactSizes,
    bound: Option<u64>,
    removed: &mut NodeSet,
) -> Result<()> {
    let Problem { cx, graph, .. } = *problem;
    let mut components = SizedComponents::without(cx, graph, sizes.ticks(), removed)?;
    let largest = || components.roots(removed).map(|(_, size)| size).max().unwrap_or(0);
    let (most, mut counted) = (bound.unwrap_or_else(largest), problem.no_nodes()?);
    graph.for_each_row(cx, &removed.try_clone()?, |node, row| {
        let kept = || row.iter().copied().filter(|&other| !removed.contains(other));
        let (mut size, mut pairs) = (sizes.of(node), 0.0);
        meet_components(&mut components, &mut counted, kept(), |more, is_repeat| {
            if !is_repeat {
                (size, pairs) = (size + more, pairs + sizes.pairs(more));
            }
            size <= most
        });
        if size <= most && (bound.is_some() || sizes.pairs(size) <= pairs) {
            kept().for_each(|other| _ = components.join(node, other));
            removed.remove(node);
        }
    })
}
