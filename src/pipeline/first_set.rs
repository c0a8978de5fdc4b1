//! The first valid set, in the way that suits the graph.

use super::task::Task;
use super::{kind, starts};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::multilevel::Temper;
use crate::presets::pilot::Origin;
use crate::presets::{refining as preset, regions};
use crate::problem::{Log, Problem};
use crate::solve::refine::fits_in_memory;
use crate::solve::{fragment, hubs, nets, partition};

/// The first valid set, and what it says about the graph.
pub(super) struct First {
    pub set: NodeSet,
    pub origin: Origin,
    pub is_tree_like: bool,
}

/// A multilevel start if that removes few nodes, and otherwise the better of it and the decycled set.
pub(super) fn find(task: &Task, log: &mut Log) -> Result<(NodeSet, Origin)> {
    let Problem { graph, costs, .. } = task.problem;
    let Some(set) = multilevel_set(task, log)? else {
        return decycled_set(task, log);
    };
    if !preset::are_few(graph, set.count()) && !task.search.is_overdue() {
        let rival = decycled_set(task, log)?;
        if costs.total(&rival.0) < costs.total(&set) {
            return Ok(rival);
        }
    }
    Ok((set, Origin::Multilevel))
}

/// CoreHD's set, which is ready soon, unless it is sure to lose to Min-Sum's and would take long.
pub(super) fn decycled_set(task: &Task, log: &mut Log) -> Result<(NodeSet, Origin)> {
    let Task { ref problem, search, checkpoints, .. } = *task;
    let may_skip = preset::may_skip_corehd(problem, search) && !checkpoints.has_begun("corehd");
    if may_skip && kind::is_locally_a_tree(problem.cx, problem.graph, search.seed)? {
        return Ok((starts::minsum(task, log)?, Origin::MinSum));
    }
    Ok((starts::corehd(&Task { search: search.fast(), ..*task }, log)?, Origin::CoreHd))
}

/// A multilevel start, unless the graph is small, dense, like a tree, or ruled by its hubs. CoreHD then does as well.
fn multilevel_set(task: &Task, log: &mut Log) -> Result<Option<NodeSet>> {
    let Task { ref problem, search, checkpoints, .. } = *task;
    let Problem { cx, graph, costs, .. } = *problem;
    // A search goes on as it has begun.
    let has_begun = checkpoints.has_begun("corehd") && !checkpoints.has("multilevel");
    if has_begun
        || preset::is_small(problem)
        || preset::is_dense(graph)
        || hubs::rule(cx, graph)?
        || kind::is_locally_a_tree(cx, graph, search.seed)?
    {
        return Ok(None);
    }
    let set = task.stage("multilevel", |_| {
        let (fits, work) = (fits_in_memory(cx, graph)?, preset::pass_work(graph));
        let by_regions = regions::are_better(problem, fits);
        let start = match if fits && !by_regions { graph.pin(cx, 0)? } else { None } {
            Some(rows) => {
                nets::search(problem, &rows, None, Temper::for_nodes(problem.bound), search, work)?
            }
            // Regions will redo it, so it need only show where they are.
            None => {
                partition::start(problem, search, if by_regions { 0 } else { work }, f64::INFINITY)?
            }
        };
        let Some(mut set) = start else { return problem.no_nodes() };
        fragment::reinsert(problem, &mut set)?;
        log.record("multilevel", &set, costs);
        Ok(set)
    })?;
    // Where nothing was found or nothing has to go, CoreHD will say so.
    Ok(Some(set).filter(|set| set.count() > 0))
}
