//! How much an exact search may take.

use super::refining::{WORK_PER_SECOND, pass_work};
use super::{Effort, Search};
use crate::graph::Graph;

/// No search for a set of more nodes would end.
pub(crate) const DEEPEST: usize = 200;

/// The work of a search that is sure to end within it: about a second at default effort, which proves
/// three failures among 500 nodes or two among 7,000. A single failure takes one step on any graph.
pub(crate) fn sure_work(graph: &Graph, search: Search) -> u64 {
    let work = match (search.deadline, search.effort) {
        (Some(deadline), _) => (WORK_PER_SECOND * deadline.left().as_secs_f64()) as u64,
        (_, Effort::Fast) => 30_000_000,
        (_, Effort::Default) => 400_000_000,
        (_, Effort::Thorough) => 20_000_000_000,
    };
    work.max(step_work(graph))
}

/// The work of a search that has only a good set to prune by. Few of these end unless the graph is tiny,
/// so they get a small part of a run. One step still finds a lower bound, which is cheap up to this size.
pub(crate) fn hopeful_work(graph: &Graph, search: Search) -> u64 {
    let work = match search.effort {
        _ if pass_work(graph) > 1 << 22 || search.is_overdue() => return 0,
        Effort::Thorough if search.deadline.is_none() => 300_000_000,
        Effort::Fast => 1_000_000,
        _ => 10_000_000,
    };
    if pass_work(graph) > 1 << 14 { step_work(graph) } else { work }
}

/// A step reads the graph twice.
pub(crate) fn step_work(graph: &Graph) -> u64 {
    2 * pass_work(graph) + 16
}
