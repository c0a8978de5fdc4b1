//! The tests of a graph's kind. All ask whether it is clustered or like a tree, each from what its
//! caller has at hand.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use crate::base::error::Result;
use crate::graph::{Components, Graph, Node, NodeSet};
use crate::presets::kinds::{
    FEW_BRANCHING_NODES, KEPT_OF_DECYCLING, NODES_FOR_A_SHORT_CYCLE, REMOVALS_FOR_A_CYCLE,
};
use crate::problem::{Costs, Problem};
use crate::storage::Context;

/// Whether `removed` leaves hardly any cycles. Where it leaves many, small components
/// hold the cycles, and the best decycling set is no better a start than any other.
pub(super) fn leaves_few_cycles(problem: &Problem, removed: &NodeSet) -> Result<bool> {
    let Problem { cx, graph, .. } = *problem;
    let components = Components::without(cx, graph, removed)?;
    let tree_edges: u64 = components.roots(removed).map(|(_, size)| u64::from(size) - 1).sum();
    let (kept, arcs) = (removed.complement()?, AtomicU64::new(0));
    graph.scan_only(cx, &kept, |rows| {
        rows.blocks().for_each(|block| {
            let mut count = 0;
            rows.for_each_kept(&kept, block, |_, row| {
                count += row.iter().filter(|&&other| kept.contains(other)).count() as u64;
            });
            arcs.fetch_add(count, Relaxed);
        });
        Ok(())
    })?;
    Ok(arcs.into_inner() / 2 - tree_edges < removed.count() as u64 / REMOVALS_FOR_A_CYCLE + 1)
}

/// Whether the graph has no cycle.
pub(super) fn is_forest(cx: &Context, graph: &Graph) -> Result<bool> {
    if graph.edges() >= graph.nodes() as u64 {
        return Ok(false);
    }
    let none = NodeSet::new(cx, graph.nodes())?;
    let trees = Components::without(cx, graph, &none)?.roots(&none).count();
    Ok(graph.edges() == (graph.nodes() - trees) as u64)
}

/// Whether tree breaking and reinsertion, which made `finished` of `decycled`, undid much of it.
pub(super) fn reinsertion_undid_decycling(
    costs: &Costs,
    decycled: &NodeSet,
    finished: &NodeSet,
) -> bool {
    costs.total(finished) < KEPT_OF_DECYCLING * costs.total(decycled)
}

/// Whether the graph is tiny, or many of a sample of its branching nodes lie on a cycle of
/// at most four edges.
pub(super) fn has_short_cycles(cx: &Context, graph: &Graph) -> Result<bool> {
    const SAMPLES: usize = 200;
    const FOLLOWED: usize = 64;
    let Some(rows) = graph.pin(cx, 0) else { return Ok(false) };
    let branching = || rows.nodes().filter(|&node| rows.degree(node) > 2);
    let count = branching().count();
    let is_on_short_cycle = |&node: &Node| {
        let near = rows.neighbours(node).iter().take(FOLLOWED);
        let further = near.clone().flat_map(|&other| rows.neighbours(other).iter().take(FOLLOWED));
        let mut reached: Vec<Node> =
            near.chain(further).copied().filter(|&other| other != node).collect();
        reached.sort_unstable();
        reached.windows(2).any(|pair| pair[0] == pair[1])
    };
    Ok(count <= FEW_BRANCHING_NODES
        || branching().step_by(count / SAMPLES).filter(is_on_short_cycle).count()
            > SAMPLES / NODES_FOR_A_SHORT_CYCLE)
}
