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
pub(crate) use repair::{cut_cycles, cut_cycles_and_tell};
pub(crate) use rounds::footprint;

use crate::base::error::Result;
use crate::graph::{Graph, NodeSet};
use crate::presets::{MinSumSettings, Search};
use crate::problem::{Costs, Log};
use crate::storage::{Checkpoints, Context};

/// A minimal set whose removal leaves no cycle. It does not depend on the memory budget.
pub(crate) fn decycle(
    cx: &Context,
    graph: &Graph,
    costs: &Costs,
    settings: &MinSumSettings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let mut removed = checkpoints.stage(cx, "min-sum", graph.nodes(), |checkpoints| {
        rounds::choose(cx, graph, costs, settings, search, checkpoints, log)
    })?;
    log.record("Min-Sum", &removed, costs);
    cut_cycles(cx, graph, costs, search.seed, &mut removed)?;
    repair::put_back(cx, graph, costs, &mut removed)?;
    log.record("repair", &removed, costs);
    Ok(removed)
}
