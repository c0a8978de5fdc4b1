//! Decycling: reduce the graph to a core, run Min-Sum on it as it shrinks, and repair the result.

mod exchange;
mod grow;
mod minsum;
mod polish;
mod reduce;
mod repair;
mod rounds;
mod two_core;
mod unravel;

pub(crate) use grow::grow_forest;
pub(crate) use polish::polish;
pub(crate) use repair::cut_cycles;
pub(crate) use rounds::footprint;

use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::{MinSumSettings, Search};
use crate::problem::{Log, Problem};
use crate::storage::Checkpoints;

/// A minimal set whose removal leaves no cycle. It does not depend on the memory budget.
pub(crate) fn decycle(
    problem: &Problem,
    settings: &MinSumSettings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    let mut removed = checkpoints.stage(cx, "min-sum", graph.nodes(), |checkpoints| {
        rounds::choose(problem, settings, search, checkpoints, log)
    })?;
    log.record("Min-Sum", &removed, costs);
    cut_cycles(problem, search.seed, &mut removed, |_| {})?;
    repair::put_back(problem, &mut removed)?;
    log.record("repair", &removed, costs);
    Ok(removed)
}
