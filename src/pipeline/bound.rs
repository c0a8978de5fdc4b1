//! The goal of a bound on components, by each method.

use super::auto::{self, Reach};
use super::{best, order, starts, without_hubs};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::ordering::SET_ORDER_TIME;
use crate::presets::{Method, Search, Settings};
use crate::problem::{Excerpt, Log, Problem};
use crate::solve::baseline;
use crate::storage::{Array, Checkpoints};

/// A dismantling set in removal order, and the graph without its hubs if that was written.
pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<(Array<Node>, Option<Excerpt>)> {
    let Problem { cx, graph, costs, .. } = *problem;
    let start =
        settings.start.as_ref().map(|nodes| NodeSet::of(cx, graph.nodes(), nodes)).transpose()?;
    let mut split = None;
    let removed = if settings.finish {
        let saved = best::saved(problem, checkpoints)?;
        log.record("checkpoint", &saved, costs);
        saved
    } else {
        checkpoints.stage(cx, "set", graph.nodes(), |checkpoints| match settings.method {
            Method::MinSum => starts::minsum(problem, settings, search, checkpoints, log),
            Method::CoreHd => starts::corehd(problem, settings, search, checkpoints, log),
            _ => {
                let start = start
                    .map(|start| starts::completed(problem, start, search, log))
                    .transpose()?;
                let search = search.with_time_share(1.0 - SET_ORDER_TIME);
                if start.is_none()
                    && let Some((set, parts)) =
                        without_hubs::attempt(problem, settings, search, checkpoints, log)?
                {
                    split = Some(parts);
                    return Ok(set);
                }
                auto::solve(problem, settings, search, Reach::Full, start, checkpoints, log)
            }
        })?
    };
    let (mut order, excerpt) = match settings.method {
        Method::MinSum if !settings.reorder => (baseline::listed(cx, &removed, &[])?, None),
        Method::CoreHd if !settings.reorder => {
            (baseline::as_corehd_removes(problem, &removed, search.seed)?, None)
        }
        _ => without_hubs::removal_order(problem, split, &removed, search)?,
    };
    if settings.method == Method::Auto {
        order = order::improve_set_order(problem, order, search)?;
    }
    log.record("order", &removed, costs);
    Ok((order, excerpt))
}
