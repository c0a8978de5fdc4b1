//! The methods to compare a cut with: edge betweenness, the product of the ends' degrees, and random.
//!
//! As for nodes, they never take a protected edge, and costs and sizes decide only where a list ends.

mod by_degrees;
mod by_paths;
mod intact;

use intact::Intact;

use super::{Attack, Baseline};
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::{Edge, EdgeCosts, EdgeList, Graph, Removed, SizedComponents};
use crate::storage::sort::arc;
use crate::storage::{Tape, TapeWriter};

/// A method's edges, in its own order. See [`Listing`](super::Listing) for the rest.
pub(crate) struct EdgeListing {
    pub order: EdgeList,
    pub is_cut_short: bool,
    pub is_approximate: bool,
}

/// The bytes that `baseline` holds beyond a few for each node.
pub(crate) fn memory_needed(baseline: &Baseline, graph: &Graph) -> u64 {
    let intact = Intact::memory_needed(graph);
    match baseline {
        Baseline::Degree => intact + by_degrees::memory_needed(graph),
        Baseline::Adaptive(_) | Baseline::Static(_) => intact + by_paths::memory_needed(graph),
        _ => 0,
    }
}

/// Edges that leave no component above the bound, or else cost more than the budget. Those that are
/// protected have infinite `costs`.
pub(crate) fn solve(baseline: &Baseline, attack: Attack, costs: &EdgeCosts) -> Result<EdgeListing> {
    let Attack { cx, graph, .. } = attack;
    let (mut is_cut_short, mut is_approximate) = (false, false);
    let order = match baseline {
        Baseline::Random => ranked(attack, costs, &|_| Some(0.0))?,
        Baseline::StaticDegree => {
            let degrees = graph.map_degrees(cx, |degree| degree as f32)?;
            ranked(attack, costs, &|[a, b]| Some(degrees[a as usize] * degrees[b as usize]))?
        }
        Baseline::Static(_) => {
            let rows = attack.pin()?;
            let mut intact = Intact::new(attack, &rows, costs)?;
            let scores = attack.in_time(|it| by_paths::scores(it, &mut intact))?;
            (is_cut_short, is_approximate) = (scores.is_none(), intact.is_approximate);
            let score = |edge| {
                scores.as_ref().map_or(intact.product(edge) as f32, |it| it[intact.arc(edge)])
            };
            ranked(attack, costs, &|edge| Some(score(edge)))?
        }
        _ => {
            let rows = attack.pin()?;
            let mut intact = Intact::new(attack, &rows, costs)?;
            let cut = if let Baseline::Degree = baseline { by_degrees::cut } else { by_paths::cut };
            is_cut_short = attack.in_time(|it| cut(it, &mut intact))?.is_none();
            is_approximate = intact.is_approximate;
            if is_cut_short {
                let score = |edge| {
                    intact.is_removable(intact.arc(edge)).then(|| intact.product(edge) as f32)
                };
                ranked(attack, costs, &score)?.iter().try_for_each(|edge| intact.cut(edge?))?;
            }
            EdgeList::new(graph, intact.finish()?)
        }
    };
    let is_fixed = !matches!(baseline, Baseline::Degree | Baseline::Adaptive(_));
    Ok(EdgeListing { order: until_goal(attack, order, is_fixed)?, is_cut_short, is_approximate })
}

/// The removable edges that have a `score`, the highest first, with ties at random.
fn ranked(
    attack: Attack,
    costs: &EdgeCosts,
    score: &dyn Fn(Edge) -> Option<f32>,
) -> Result<EdgeList> {
    let Attack { cx, graph, search, .. } = attack;
    let (mut cost, mut keyed) = (costs.reader(graph)?, TapeWriter::new(cx)?);
    graph.for_each_edge(cx, |edge @ [a, b]| {
        let is_removable = cost()?.is_finite();
        let Some(score) = score(edge).filter(|_| is_removable) else { return Ok(()) };
        keyed.push([arc(!score.to_bits(), derive(search.seed, arc(a, b)) as u32), arc(a, b)])
    })?;
    EdgeList::sorted(cx, graph, keyed.finish()?)
}

/// The edges of `order` whose component was above the bound when their turn came. A list that `is_fixed`
/// beforehand keeps the others too until the goal is met, as in classical bond percolation.
fn until_goal(attack: Attack, order: EdgeList, is_fixed: bool) -> Result<EdgeList> {
    let Attack { cx, graph, sizes, bound, .. } = attack;
    let (components, _) = Removed::Edges(&order).components(cx, graph)?;
    let mut components = SizedComponents::new(cx, components, sizes.ticks())?;
    let mut is_unmet = false;
    let needed = order.tape.backwards().filter(|edge| {
        let Ok([a, b]) = *edge else { return true };
        let root = components.join(a, b);
        is_unmet = components.size(root) > bound || (is_fixed && is_unmet);
        is_unmet
    });
    Ok(EdgeList::new(graph, Tape::of(cx, Tape::of(cx, needed)?.backwards())?))
}
