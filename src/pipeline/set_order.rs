//! The order of a set that `run` has found.

use super::task::Task;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::{ordering, pieces};
use crate::problem::Problem;
use crate::solve::order::{OrderPass, Ranking};
use crate::storage::Array;

/// The set `order` in an order whose curve is no higher.
pub(super) fn improve(task: &Task, order: Array<Node>) -> Result<Array<Node>> {
    let Task { problem: Problem { cx, graph, .. }, search, .. } = *task;
    let arcs = || graph.arcs_of(cx, &NodeSet::of(cx, graph.nodes(), &order)?);
    let Some((work, total)) = ordering::set_search(graph, order.len(), arcs, search)? else {
        return Ok(order);
    };
    let (mut ranking, mut spent) = (Ranking::of(&task.problem, order)?.sorted(), 0);
    while spent < total && !search.is_overdue() {
        let task = &Task { search: search.fork(spent), ..*task };
        spent += pass(task, &mut ranking, work, None)? + pieces::pass_work(graph);
    }
    ranking.after(cx, std::iter::empty())
}

/// One pass, which keeps what it has gained if it is broken off. Returns its work.
pub(super) fn pass(
    task: &Task,
    ranking: &mut Ranking,
    work: u64,
    new_top: Option<usize>,
) -> Result<u64> {
    let spent = task.until_cutoff(|Task { problem, .. }| {
        OrderPass { problem, search: task.search, work, new_top }.improve(ranking)
    })?;
    Ok(spent.unwrap_or(0))
}
