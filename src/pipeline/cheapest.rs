//! The search for the cheapest set under a bound, which budgets and orders also build on.

use super::auto::{self, Reach};
use super::best::{Best, nothing_saved};
use super::first_set::{self, First};
use super::task::Task;
use super::{kind, starts, without_hubs};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::pilot::Origin;
use crate::problem::{Log, Problem};
use crate::solve::fragment;
use crate::solve::hubs::Split;
use crate::storage::Checkpoints;

const STAGE: &str = "set";

/// A minimal valid set, and the parts of the graph if its hubs were set aside.
pub(super) type Cheapest = (NodeSet, Option<Split>);

/// The exact set of a forest, or else the result of [`search`] as a stage.
pub(super) fn find(
    task: &Task,
    reach: Reach,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<Cheapest> {
    let Problem { cx, graph, costs, sizes, .. } = task.problem;
    if kind::is_forest(cx, graph)?
        && let Some(set) = fragment::solve_forest(&task.problem)?
    {
        log.record("solve the forest", &set, costs);
        log.is_optimal = sizes.scale.is_faithful;
        return Ok((set, None));
    }
    let mut split = None;
    let set = checkpoints.stage(cx, STAGE, graph.nodes(), |checkpoints| {
        let set;
        (set, split) = search(task, reach, checkpoints, log)?;
        Ok(set)
    })?;
    Ok((set, split))
}

/// Improves the start of the settings, or a first set of its own.
pub(super) fn search(
    task: &Task,
    reach: Reach,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<Cheapest> {
    let Task { ref problem, settings, search, .. } = *task;
    let best = keeper(problem, checkpoints)?;
    let report =
        &|set: &NodeSet, is_urgent| best.offer(set).and_then(|()| best.save([0; 2], is_urgent));
    let shortcut = match settings.start {
        None => without_hubs::attempt(task, reach, report, checkpoints, log)?,
        Some(_) => None,
    };
    let (set, split) = match shortcut {
        Some((set, split)) => (set, Some(split)),
        None => {
            let (set, origin) = match &settings.start {
                Some(start) => (starts::completed(problem, start, search, log)?, Origin::Given),
                None => first_set::find(task, checkpoints, log)?,
            };
            report(&set, true)?;
            let is_tree_like = !search.is_overdue() && kind::leaves_few_cycles(problem, &set)?;
            let first = First { set, origin, is_tree_like };
            (auto::improve(task, reach, first, report, checkpoints, log)?, None)
        }
    };
    best.offer(&set)?;
    let Some(mut saved) = best.better_saved()? else { return Ok((set, split)) };
    fragment::reinsert(problem, &mut saved)?;
    Ok((saved, split))
}

/// The best valid set among the `checkpoints` of [`find`].
pub(super) fn saved(problem: &Problem, checkpoints: &Checkpoints) -> Result<NodeSet> {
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
    Best::new(
        *problem,
        checkpoints,
        |set| Ok([costs.total(set), 0.0]),
        |progress, set, score| {
            progress.best(set.count(), score[0]);
        },
    )
}
