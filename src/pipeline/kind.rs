//! The tests of a graph's kind. All ask whether it is clustered or like a tree, each from what its
//! caller has at hand.

use std::collections::{HashSet, VecDeque};

use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Components, Graph, Node, NodeSet};
use crate::presets::kinds::{
    ARCS_FOR_A_LOCAL_CYCLE, FEW_BRANCHING_NODES, KEPT_OF_DECYCLING, NEIGHBOURHOOD_ARCS,
    NEIGHBOURHOOD_ROWS, NEIGHBOURHOODS, NODES_FOR_A_SHORT_CYCLE, REMOVALS_FOR_A_CYCLE,
};
use crate::problem::{Costs, Problem};
use crate::storage::Context;

/// Whether `removed` leaves hardly any cycles. Where it leaves many, small components
/// hold the cycles, and the best decycling set is no better a start than any other.
pub(super) fn leaves_few_cycles(problem: &Problem, removed: &NodeSet) -> Result<bool> {
    let Problem { cx, graph, .. } = *problem;
    let (components, edges) = Components::with_edges(cx, graph, None, removed)?;
    let tree_edges = graph.nodes() - removed.count() - components.census(removed).1;
    Ok(edges - (tree_edges as u64) < removed.count() as u64 / REMOVALS_FOR_A_CYCLE + 1)
}

/// Whether searches from a few random nodes meet hardly any cycles. It reads only their rows.
pub(super) fn is_locally_a_tree(cx: &Context, graph: &Graph, seed: u64) -> Result<bool> {
    let (mut rng, mut arcs, mut cycles) = (Rng::new(seed), 0, 0);
    for _ in 0..NEIGHBOURHOODS {
        // The end of a random arc, as most nodes may be leaves or alone.
        let Some(start) = graph.read_arc(cx, rng.word())? else { return Ok(true) };
        let (mut queue, mut seen) = (VecDeque::from([(start, start)]), HashSet::from([start]));
        let most_arcs = arcs + NEIGHBOURHOOD_ARCS;
        for _ in 0..NEIGHBOURHOOD_ROWS {
            let Some((node, parent)) = queue.pop_front().filter(|_| arcs < most_arcs) else {
                break;
            };
            for other in graph.read_row(cx, node, most_arcs - arcs)? {
                arcs += 1;
                if seen.insert(other) {
                    queue.push_back((other, node));
                } else if other != parent {
                    cycles += 1;
                }
            }
        }
    }
    Ok(cycles * ARCS_FOR_A_LOCAL_CYCLE <= arcs)
}

/// Whether the graph has no cycle.
pub(super) fn is_forest(cx: &Context, graph: &Graph) -> Result<bool> {
    if graph.edges() >= graph.nodes() as u64 {
        return Ok(false);
    }
    let none = NodeSet::new(cx, graph.nodes())?;
    let trees = Components::without(cx, graph, &none)?.census(&none).1;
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
    let Some(rows) = graph.pin(cx, 0)? else { return Ok(false) };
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    #[test]
    fn a_large_random_graph_is_locally_a_tree_and_a_grid_is_not_even_with_long_edges() {
        let cx = testing::context();
        let is_local_tree =
            |sample: &Sample| is_locally_a_tree(&cx, &sample.graph(&cx), 1).unwrap();
        assert!(is_local_tree(&Sample::erdos_renyi(1, 400_000, 3.5)));
        assert!(is_local_tree(&Sample::from_edges(5, [])));
        let (grid, mut edges) = (testing::grid(60), Vec::new());
        assert!(!is_local_tree(&grid));
        let mut next = grid.nodes() as Node;
        for (a, row) in (0..).zip(&grid.adjacency) {
            for &b in row.iter().filter(|&&b| a < b) {
                edges.extend([(a, next), (next, next + 1), (next + 1, next + 2), (next + 2, b)]);
                next += 3;
            }
        }
        assert!(!is_local_tree(&Sample::from_edges(next as usize, edges)));
    }
}
