//! The best of two sets, place by place.
//!
//! Without the nodes that both sets remove, the graph falls into places that are independent but for
//! the budget. Each place takes its nodes from one of the sets, and the choice is a knapsack problem.

use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::problem::Restriction;
use crate::solve::refine::Penalty;
use crate::storage::{Array, Context};

/// The choices so far may cost up to so many steps more or less than the first set.
const REACH: usize = 63;
const STATES: usize = 2 * REACH + 1;

/// The set with the least clumping that this finds within `slack` more than the cost of `a`.
pub(super) fn blend(
    cx: &Context,
    graph: &Restriction,
    penalty: Penalty,
    [a, b]: [&NodeSet; 2],
    slack: f64,
) -> Result<NodeSet> {
    let places = graph.components(cx, &a.filter(|node| b.contains(node))?)?;
    // What each place adds to the cost and to the clumping by going over to `b`.
    let mut changes = Array::<[f64; 2]>::zeroed(&cx.memory, graph.nodes())?;
    for (set, sign) in [(a, -1.0), (b, 1.0)] {
        for node in set.iter().filter(|&node| a.contains(node) != b.contains(node)) {
            changes[places.root(node) as usize][0] += sign * f64::from(graph.costs.of(node));
        }
        for (root, size) in graph.components(cx, set)?.roots(set) {
            changes[places.root(root) as usize][1] += sign * penalty.clumping(size);
        }
    }
    let open = NodeSet::from_fn(cx, graph.nodes(), |root| {
        changes[root as usize].iter().any(|&it| it < 0.0)
    })?;
    let is_whole = open.iter().all(|root| changes[root as usize][0].fract() == 0.0);
    let unit = f64::from(graph.costs.typical(a));
    let step = if is_whole { (unit / 4.0).ceil() } else { unit / 4.0 };
    // Rounding up keeps the result within the budget.
    let steps = |root: Node| (changes[root as usize][0] / step).ceil().clamp(-1e9, 1e9) as isize;
    let mut least = [f64::INFINITY; STATES];
    least[REACH] = 0.0;
    let mut taken = Array::<u128>::zeroed(&cx.memory, graph.nodes())?;
    for root in open.iter() {
        let before = least;
        for (state, least) in least.iter_mut().enumerate() {
            let from = before.get(state.wrapping_add_signed(-steps(root)));
            let with = from.map_or(f64::INFINITY, |from| from + changes[root as usize][1]);
            if with < *least {
                *least = with;
                taken[root as usize] |= 1 << state;
            }
        }
    }
    let affordable = 0..=REACH + ((slack / step) as usize).min(REACH);
    let mut state = affordable.min_by(|&a, &b| least[a].total_cmp(&least[b])).unwrap_or(REACH);
    let mut switched = NodeSet::new(cx, graph.nodes())?;
    for root in (0..graph.nodes() as Node).rev() {
        if taken[root as usize] >> state & 1 == 1 {
            switched.insert(root);
            state = state.wrapping_add_signed(-steps(root));
        }
    }
    let choose =
        |node: Node| if switched.contains(places.root(node)) { b } else { a }.contains(node);
    NodeSet::from_fn(cx, graph.nodes(), choose)
}
