//! The goal of a bound on components, by each method.

use super::auto::Reach;
use super::task::Task;
use super::{cheapest, set_order, starts, without_hubs};
use crate::base::error::Result;
use crate::graph::Node;
use crate::presets::Method;
use crate::presets::ordering::SET_ORDER_TIME;
use crate::problem::{Excerpt, Goal, Log, Problem};
use crate::solve::baseline;
use crate::solve::{exact, fragment};
use crate::storage::Array;

/// A dismantling set in removal order, and the graph without its hubs if that was written. The problem's
/// bound stands for so many exact `ticks`.
pub(super) fn solve(
    task: &Task,
    ticks: u64,
    log: &mut Log,
) -> Result<(Array<Node>, Option<Excerpt>)> {
    let Task { ref problem, exact, settings, search, .. } = *task;
    let Problem { cx, costs, sizes, .. } = *problem;
    let mut split = None;
    let mut removed = if settings.finish {
        let saved = cheapest::saved(task)?;
        log.record("checkpoint", &saved, costs);
        saved
    } else if settings.method == Method::Auto {
        let searching = task.with_time_share(1.0 - SET_ORDER_TIME);
        let mut set;
        (set, split) = cheapest::find(&searching, Reach::Proof(ticks), log)?;
        let prove = |it: &Task| {
            exact::prove(&it.problem, exact, Goal::Bound(ticks), search, &mut set, true)
        };
        log.is_optimal = log.is_optimal || task.until_cutoff(prove)? == Some(true);
        set
    } else {
        let method =
            if settings.method == Method::MinSum { starts::minsum } else { starts::corehd };
        task.stage("set", |task| method(task, log))?
    };
    // Rounded sizes, and an exact search with its free nodes, can leave a node that is not needed.
    if settings.reinserts() && !(sizes.is_unit() && costs.is_unit()) {
        fragment::drop_needless(problem, exact, Some(ticks), &mut removed)?;
    }
    let (mut order, excerpt) = match settings.method {
        Method::MinSum if !settings.reorder => (baseline::listed(cx, &removed, &[])?, None),
        Method::CoreHd if !settings.reorder => {
            (baseline::as_corehd_removes(problem, &removed, search.seed)?, None)
        }
        _ => without_hubs::removal_order(problem, split, &removed, search)?,
    };
    if settings.method == Method::Auto {
        order = set_order::improve(task, order)?;
    }
    log.record("order", &removed, costs);
    Ok((order, excerpt))
}
