//! Turns any set into a minimal decycling set, whether or not the messages converged.

use super::two_core::{Greed, TwoCore};
use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet, Remains, meet_components, screen_returns};
use crate::presets::decycling::greedy_band;
use crate::problem::Problem;

/// A hub that closes a cycle mostly shows it within this many neighbours.
const SCREENED_ARCS: usize = 256;

/// Removes the node of highest degree in the 2-core until no cycle is left. From the empty set,
/// this is CoreHD. Protected nodes are taken only where they form cycles of their own.
/// `tell` hears of each removable node in the order in which they go.
pub(crate) fn cut_cycles(
    problem: &Problem,
    seed: u64,
    removed: &mut NodeSet,
    tell: impl FnMut(Node),
) -> Result<()> {
    let Problem { cx, graph, costs, .. } = *problem;
    cx.advance("cut cycles", 0, 0)?;
    let greed = Greed { above_degree: 1, least_gain: 0.0, band: greedy_band(graph), seed };
    let mut two_core = TwoCore::without(cx, graph, removed)?;
    two_core.remove_greedily(problem, &greed, removed, tell)?;
    if !costs.is_unit() {
        two_core.nodes_above(cx, 0)?.iter().for_each(|node| removed.insert(node));
    }
    Ok(())
}

/// Puts back every node that closes no cycle, the dearest first.
pub(super) fn put_back(problem: &Problem, removed: &mut NodeSet) -> Result<()> {
    let Problem { cx, graph, costs, .. } = *problem;
    cx.advance("put back", 0, 0)?;
    let mut trees = Components::without(cx, graph, removed)?;
    // Trees only grow, so all cores can rule out the nodes that close a cycle already.
    let remains = Remains { components: &trees, removed, giant: None };
    let hopeful = screen_returns(cx, graph, removed, remains, |contacts, _, row| {
        !contacts.closes_cycle(remains, &row[..row.len().min(SCREENED_ARCS)])
    })?;
    let mut touched = NodeSet::new(cx, graph.nodes())?;
    let typical = costs.typical(removed);
    let bands: &[f64] =
        if costs.is_unit() { &[0.0] } else { &[8.0, 4.0, 2.0, 1.4, 1.0, 0.7, 0.4, 0.0] };
    let mut tried = f64::INFINITY;
    for least in bands.iter().map(|band| band * f64::from(typical)) {
        let band = hopeful
            .filter(|node| (least..tried).contains(&f64::from(costs.of(node).min(f32::MAX))))?;
        tried = least;
        graph.for_each_batch(cx, &band, |batch| {
            trees.prefetch_rows(batch, removed);
            for &(node, neighbours) in batch {
                let kept = || neighbours.iter().copied().filter(|&other| !removed.contains(other));
                if meet_components(&mut trees, &mut touched, kept(), |_, is_repeat| !is_repeat) {
                    kept().for_each(|other| _ = trees.join(node, other));
                    removed.remove(node);
                }
            }
        })?;
    }
    Ok(())
}
