//! The methods that the paper compares itself with ("Competing algorithms").
//!
//! Each lists removals until the goal is surely met; one backward pass then drops those that fell
//! in components already small enough. They never take a protected node, and otherwise count
//! nodes, not costs.

mod annealing;
mod degree;
mod dynamic_components;
mod eigenvector;
mod influence;
mod leading_vector;
mod own_order;
mod removals;
#[cfg(test)]
mod tests;

use crate::base::error::{Error, Result};
use crate::base::random::Rng;
use crate::graph::{Graph, Node, NodeSet, Pinned};
use crate::presets::{AnnealingSchedule, Search};
use crate::problem::Costs;
use crate::storage::{Array, Context};
pub(crate) use influence::quick_radius as quick_ci_radius;
pub(crate) use own_order::{as_corehd_removes, listed};
use removals::Removals;

#[derive(Clone, Debug)]
pub(crate) enum Baseline {
    Random,
    Degree,
    Eigenvector,
    CollectiveInfluence { radius: u32 },
    PaperAnnealing(AnnealingSchedule),
}

/// What every baseline is given.
#[derive(Clone, Copy)]
struct Task<'a> {
    cx: &'a Context,
    graph: &'a Graph,
    costs: &'a Costs,
    bound: u32,
    search: Search,
}

impl<'a> Task<'a> {
    fn removable(&self) -> impl Iterator<Item = Node> + 'a {
        let costs = self.costs;
        (0..self.graph.nodes() as Node).filter(|&node| !costs.is_protected(node))
    }

    fn pin(&self) -> Result<Pinned<'a>> {
        self.graph.pin(self.cx, 0)?.ok_or_else(|| {
            // The ledger words the refusal.
            let refusal = self.cx.memory.lease(self.graph.adjacency_bytes()).err();
            refusal.unwrap_or_else(|| Error::internal("the graph could not be pinned"))
        })
    }
}

/// The most bytes that [`solve`] must lease, for `Memory::require`. Costs, a start and the longest
/// row come on top.
pub(crate) fn memory_needed(baseline: &Baseline, graph: &Graph) -> u64 {
    let nodes = graph.nodes() as u64;
    let working = match baseline {
        Baseline::Random | Baseline::Degree => 4 * nodes,
        Baseline::Eigenvector => eigenvector::memory_needed(graph),
        Baseline::CollectiveInfluence { .. } => influence::memory_needed(graph),
        Baseline::PaperAnnealing(_) => annealing::memory_needed(graph),
    };
    // The list of removals, and up to four sets.
    working + 4 * nodes + nodes / 2
}

/// A set that leaves no component above `bound`, in the method's own order. Past the deadline,
/// highest degree finishes the job, and the flag says so. Only annealing reads `start`.
pub(crate) fn solve(
    cx: &Context,
    graph: &Graph,
    costs: &Costs,
    bound: u32,
    baseline: &Baseline,
    search: Search,
    start: Option<&NodeSet>,
) -> Result<(Array<Node>, bool)> {
    let task = Task { cx, graph, costs, bound, search };
    let mut removals = Removals::new(cx, graph.nodes())?;
    let is_complete = match baseline {
        Baseline::Random => return Ok((percolate(task, removals)?, false)),
        Baseline::Degree => false,
        Baseline::Eigenvector => eigenvector::remove(task, &mut removals)?,
        Baseline::CollectiveInfluence { radius } => {
            influence::remove(task, *radius, &mut removals)?
        }
        Baseline::PaperAnnealing(schedule) => {
            annealing::remove(task, schedule, start, &mut removals)?
        }
    };
    let (own, is_overdue) = (removals.count, search.is_overdue());
    if !is_complete {
        degree::remove(task, &mut removals)?;
    }
    let needed = removals.in_large_components(task)?;
    let is_helped = removals.order()[own..].iter().any(|&node| needed.contains(node));
    let is_cut_short = is_overdue && is_helped && !matches!(baseline, Baseline::Degree);
    Ok((removals.select(cx, |_, node| needed.contains(node))?, is_cut_short))
}

/// Classical site percolation: it also takes nodes of small components, until the goal is met.
fn percolate(task: Task, mut removals: Removals) -> Result<Array<Node>> {
    task.removable().for_each(|node| removals.push(node));
    Rng::new(task.search.seed).shuffle(removals.order_mut());
    let needed = removals.in_large_components(task)?;
    let last = removals.order().iter().rposition(|&node| needed.contains(node));
    removals.select(task.cx, |step, _| Some(step) <= last)
}
