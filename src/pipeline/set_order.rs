//! The order of a set that `run` has found.

use super::task::Task;
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::{Node, NodeSet};
use crate::presets::{Search, ordering, pieces};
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
        let search = Search { seed: derive(search.seed, spent), ..search };
        cx.until(task.cutoff, |cx| {
            let pass = OrderPass { problem: &task.within(cx).problem, search, work, new_top: None };
            spent += pass.improve(&mut ranking)? + pieces::pass_work(graph);
            Ok(())
        })?;
    }
    ranking.after(cx, std::iter::empty())
}
