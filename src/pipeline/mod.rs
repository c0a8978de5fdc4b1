//! Strings the stages together. Each goal has a file.

mod acyclic;
mod auto;
mod best;
mod bound;
mod budget;
mod cheapest;
mod cost_curve;
pub(crate) mod cut;
mod first_set;
mod kind;
mod migration;
mod order;
mod pass;
mod probes;
mod purse;
mod refiner;
mod set_order;
mod starts;
mod task;
#[cfg(test)]
mod tests;
mod without_hubs;

pub(crate) use order::completed;
pub(crate) use task::Task;

use crate::base::error::{AtPath, Result};
use crate::graph::Node;
use crate::problem::{Excerpt, Goal, Log};
use crate::storage::{Array, WorkDir};

/// A set that meets `goal`, in removal order, and perhaps an excerpt to check it on.
pub(crate) fn solve(
    task: &Task,
    goal: Goal,
    log: &mut Log,
) -> Result<(Array<Node>, Option<Excerpt>)> {
    let mut folder = None;
    let checkpoints = &migration::migrate(&task.problem, task.checkpoints, || {
        let scratch = task.problem.cx.scratch.folder();
        WorkDir::lock(folder.insert(tempfile::tempdir_in(scratch).at(scratch)?).path())
    })?;
    let task = &Task { checkpoints, ..*task };
    let order = match goal {
        Goal::Acyclic => acyclic::solve(task, log),
        Goal::Budget(budget, objective) => budget::solve(task, budget, objective, log),
        Goal::Order => order::solve(task, log),
        Goal::Bound(ticks) => return bound::solve(task, ticks, log),
    };
    Ok((order?, None))
}
