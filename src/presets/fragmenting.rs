//! How finely trees are broken, nodes are put back and a set is ordered.

use super::{Effort, Search};
use crate::graph::Graph;
use crate::problem::Problem;

/// The size to which the trees of a clustered graph are also cut, if that is worth a second
/// reinsertion. Trees this small leave reinsertion more choice.
pub(crate) fn small_tree(problem: &Problem, search: Search) -> Option<u32> {
    let size = (30.0 * problem.sizes.scale.mean) as u32;
    Some(size).filter(|&size| {
        size < problem.bound && search.effort != Effort::Fast && !search.is_overdue()
    })
}

/// The factor by which the threshold of reinsertion rises. Each step is a pass, so large graphs
/// take long ones.
pub(crate) fn reinsertion_growth(graph: &Graph) -> f32 {
    if graph.edges() < 1 << 23 { 1.04 } else { 1.4 }
}

/// The same after a pass that has scored many nodes and `settled` hardly any. Each return then raises all
/// the scores, as it does beside a hub, and small steps would only score them again.
pub(crate) fn hastened(growth: f32, scored: usize, settled: usize) -> f32 {
    if scored > 10_000 && 100 * settled < scored { growth.max(1.4) } else { growth }
}

/// The batches in which a set returns to be ordered, if each reads `arcs`. More batches give a truer
/// greedy order: a small set gets one for each node, and the least number keeps a huge one usable.
pub(crate) fn order_batches(search: Search, arcs: usize) -> usize {
    let (work, least) = match search.effort {
        _ if search.is_overdue() => (1 << 22, 4),
        Effort::Fast => (1 << 22, 6),
        Effort::Default => (1 << 25, 10),
        Effort::Thorough => (1 << 29, 24),
    };
    (work / arcs).max(least)
}

/// The most entries that the tables for a forest with uneven costs may hold, and the most pairs of
/// entries that may be merged. Beyond that, annealing takes less time. Whole costs need few entries.
pub(crate) fn forest_tables(graph: &Graph) -> (usize, u64) {
    (64 * graph.nodes() + (1 << 20), 256 * graph.nodes() as u64 + (1 << 24))
}
