//! The search for the cheapest set under a bound, which budgets and orders also build on.

use super::auto::{self, Reach};
use super::best::{Best, nothing_saved};
use super::first_set::{self, First};
use super::task::Task;
use super::{kind, starts, without_hubs};
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::graph::NodeSet;
use crate::presets::pilot::Origin;
use crate::problem::{Log, Problem, Score};
use crate::solve::fragment;
use crate::solve::hubs::Split;
use crate::storage::Checkpoints;

const STAGE: &str = "set";

/// A minimal valid set, and the parts of the graph if its hubs were set aside.
pub(super) type Cheapest = (NodeSet, Option<Split>);

/// The exact set of a forest, or else the result of [`search`] as a stage.
pub(super) fn find(task: &Task, reach: Reach, log: &mut Log) -> Result<Cheapest> {
    let Problem { cx, graph, costs, sizes, .. } = task.problem;
    if kind::is_forest(cx, graph)?
        && let Some(set) = fragment::solve_forest(&task.problem)?
    {
        log.record("solve the forest", &set, costs);
        log.is_optimal = sizes.scale.is_faithful;
        return Ok((set, None));
    }
    let mut split = None;
    let set = task.stage(STAGE, |task| {
        let set;
        (set, split) = search(task, reach, log)?;
        Ok(set)
    })?;
    Ok((set, split))
}

/// Improves the start of the settings, or a first set of its own.
pub(super) fn search(task: &Task, reach: Reach, log: &mut Log) -> Result<Cheapest> {
    let Task { ref problem, settings, search, checkpoints, .. } = *task;
    let best = keeper(problem, checkpoints)?;
    let report =
        &|set: &NodeSet, is_urgent| best.offer(set).and_then(|()| best.save([0; 2], is_urgent));
    let shortcut = match settings.start {
        None => without_hubs::attempt(task, reach, report, log)?,
        Some(_) => None,
    };
    let (set, split) = match shortcut {
        Some((set, split)) => (set, Some(split)),
        None => {
            let (set, origin) = match &settings.start {
                Some(start) => (starts::completed(task, start, log)?, Origin::Given),
                None => first_set::find(task, log)?,
            };
            report(&set, true)?;
            let is_tree_like = !search.is_overdue() && kind::leaves_few_cycles(problem, &set)?;
            let first = First { set, origin, is_tree_like };
            (auto::improve(task, reach, first, report, log)?, None)
        }
    };
    best.offer(&set)?;
    let Some(mut saved) = best.better_saved()? else { return Ok((set, split)) };
    fragment::reinsert(problem, &mut saved)?;
    Ok((saved, split))
}

/// The best valid set among the checkpoints of [`find`].
pub(super) fn saved(Task { problem, checkpoints, .. }: &Task) -> Result<NodeSet> {
    // In this order, as a search that ends saves its set before it deletes the rest.
    match keeper(problem, &checkpoints.within(STAGE))?.saved()? {
        Some((set, _)) => Ok(set),
        None => {
            checkpoints.result(problem.cx, STAGE, problem.graph.nodes())?.ok_or_else(nothing_saved)
        }
    }
}

fn keeper<'a>(problem: &Problem<'a>, checkpoints: &'a Checkpoints) -> Result<Best<'a, NodeSet>> {
    let costs = problem.costs;
    let show =
        |progress: &dyn Progress, set: &NodeSet, [cost, _]: Score| progress.best(set.count(), cost);
    Best::new(*problem, checkpoints, |set| Ok([costs.total(set), 0.0]), show)
}
