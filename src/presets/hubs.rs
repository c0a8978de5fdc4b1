//! Which nodes are set aside as hubs, and when.

use super::{MinSumSettings, Search, decycling};
use crate::graph::Graph;
use crate::storage::Context;

/// A smaller graph stays in the page cache and takes seconds, so a copy would not repay its pass.
const LEAST_EDGES: u64 = 1 << 24;

/// Degrees are counted up to this. A graph whose hubs start higher is dense rather than skewed.
pub(crate) const MOST_COUNTED_DEGREE: usize = 1 << 16;

/// A hub has, as far as the degrees tell, this many neighbours of no higher degree. Min-Sum's own
/// greedy step takes any node with 32, and the margin covers those of them that are peeled.
const LOWER_NEIGHBOURS: u64 = 128;

/// Hubs are at most one node in this many, so that a graph with even degrees has none.
const NODES_FOR_A_HUB: u64 = 8;

/// Hubs stay aside if so few of them could return. More show that they form clusters, which a search
/// on the whole graph may keep.
pub(crate) fn are_few(returns: usize, hubs: usize) -> bool {
    returns <= hubs / 200
}

/// A node with more neighbours is seldom cut off from the giant component by the time that hubs return.
const LEAST_SPOKE_DEGREE: usize = 32;

/// A hub is ranked by its neighbours of at most this degree, given the `counts` of nodes by degree.
/// Those are three quarters of the nodes with an edge, and yet they hold few of the edges.
pub(crate) fn spoke_degree(counts: &[u64]) -> usize {
    let (joined, mut lower) = (counts[1..].iter().sum::<u64>(), 0);
    let quartile = counts[1..].iter().position(|count| {
        lower += count;
        4 * lower >= 3 * joined
    });
    quartile.map_or(0, |index| index + 1).max(LEAST_SPOKE_DEGREE)
}

/// The γ of Min-Sum on what the hubs leave. That is so small a part of the graph that twice the sweeps
/// take little time, and they gain more than choosing the hubs by their first degree can lose.
pub(crate) fn gamma(search: Search) -> f64 {
    decycling::gamma(search) / if search.is_patient() { 1.0 } else { 2.0 }
}

/// Whether the user lets Min-Sum take hubs by their degree, which is what that margin assumes.
pub(crate) fn are_given_up(settings: &MinSumSettings) -> bool {
    settings.hub_degree.is_some_and(|degree| 4 * u64::from(degree.get()) <= LOWER_NEIGHBOURS)
}

pub(crate) fn may_have_hubs(cx: &Context, graph: &Graph) -> bool {
    cx.magnification * graph.edges() >= LEAST_EDGES && graph.max_degree() as u64 > LOWER_NEIGHBOURS
}

/// Whether hubs with so many `arcs` repay a copy of the graph without them.
pub(crate) fn hold_enough(arcs: u64, all_arcs: u64) -> bool {
    2 * arcs >= all_arcs
}

/// The degree above which a node is a hub, given the `counts` of a graph's nodes by degree.
/// There is none unless the hubs are few and hold half of the arcs.
pub(crate) fn hub_degree(all_nodes: u64, all_arcs: u64, counts: &[u64]) -> Option<usize> {
    let (mut nodes, mut arcs) = (0, 0);
    for (degree, &count) in (0u64..).zip(counts) {
        // A leaf is on no cycle, and so no reason to remove its neighbour.
        let lower_arcs = u128::from(arcs - counts[1].min(arcs));
        if u128::from(degree) * lower_arcs >= u128::from(LOWER_NEIGHBOURS) * u128::from(all_arcs) {
            let are_few = (all_nodes - nodes) * NODES_FOR_A_HUB <= all_nodes;
            return (are_few && hold_enough(all_arcs - arcs, all_arcs))
                .then_some(degree as usize - 1);
        }
        (nodes, arcs) = (nodes + count, arcs + count * degree);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hubs_are_few_nodes_that_hold_most_arcs_and_have_many_lower_neighbours() {
        let degree_of = |classes: &[(usize, u64)]| {
            let mut counts = vec![0; 5000];
            classes.iter().for_each(|&(degree, count)| counts[degree] = count);
            let arcs = classes.iter().map(|&(degree, count)| degree as u64 * count).sum();
            hub_degree(counts.iter().sum(), arcs, &counts)
        };
        // A quarter of the arcs end at the lower class, so 128 of them take a degree of 512.
        assert_eq!(degree_of(&[(10, 1000), (3000, 10)]), Some(511));
        assert_eq!(degree_of(&[(10, 1000), (3000, 1)]), None);
        assert_eq!(degree_of(&[(1, 10_000), (3000, 10)]), None);
        assert_eq!(degree_of(&[(990, 300), (1010, 700)]), None);
    }

    #[test]
    fn spokes_reach_most_nodes_that_have_an_edge() {
        let mut counts = vec![0; 200];
        (counts[0], counts[50], counts[60], counts[150]) = (9000, 70, 10, 20);
        assert_eq!(spoke_degree(&counts), 60);
        counts[2] = 1000;
        assert_eq!(spoke_degree(&counts), LEAST_SPOKE_DEGREE);
    }
}
