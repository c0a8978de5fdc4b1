//! A multilevel search in memory that prices a cut on every level, in removed nodes or in cut edges.
//!
//! A *start* clusters until the clusters reach the bound, and takes them as the parts. A *cycle* clusters
//! only within the components of a given set, and takes those. Either anneals each level on the way back.

mod climber;
mod cluster;
mod edges;
mod groups;
mod level;
mod ranks;
#[cfg(test)]
mod tests;
mod trade;

pub(crate) use climber::lifted;
use climber::{Climber, project};
use cluster::cluster;
pub(crate) use edges::EdgeNets;
pub(crate) use groups::within_groups;
use ranks::Ranked;

use crate::base::error::{Result, unless_short_of_memory};
use crate::base::random::Rng;
use crate::graph::{NodeSet, Rows};
use crate::presets::multilevel::Temper;
use crate::presets::{Search, multilevel as preset, pieces};
use crate::problem::{Cap, Problem};
use crate::storage::Context;

/// A valid set from a start, or from a cycle if there is a `set`, unless memory runs out. Each level is
/// annealed for at most `work`.
pub(crate) fn search(
    problem: &Problem,
    rows: &Rows,
    set: Option<&NodeSet>,
    temper: Temper,
    search: Search,
    work: u64,
) -> Result<Option<NodeSet>> {
    let attempt = || {
        let (cx, ranked) = (problem.cx, Ranked::new(problem, rows, set)?);
        let parts = set.map(|set| ranked.parts_without(set)).transpose()?;
        let (limit, mut rng) =
            (preset::first_limit(problem.bound, problem.mean_size()), Rng::new(search.seed));
        let (mut map, count) = cluster(cx, &ranked, parts.as_deref(), limit, &mut rng)?;
        let parts = parts.map(|parts| lifted(cx, &map, count, &parts)).transpose()?;
        let Some(level) = ranked.contract(&map, count)? else { return Ok(None) };
        let labels = Climber { cx, cap: Cap::Size(problem.bound), temper, search, work, rng }
            .repeat(&level, parts, limit)?;
        drop(level);
        project(&mut map, &labels);
        ranked.cover(&map).map(Some)
    };
    unless_short_of_memory(attempt()).map(Option::flatten)
}

/// A start on a problem in memory, for a chain of `work` that runs beside others.
pub(crate) fn start_aside(problem: &Problem, plan: Search, work: u64) -> Result<Option<NodeSet>> {
    let Problem { cx, graph, .. } = *problem;
    // It takes a share of whatever memory is left, and other threads must not find that gone.
    let (memory, _lease) = cx.memory.set_aside(pieces::start_bytes(pieces::pass_work(graph)))?;
    let own = Problem { cx: &Context { memory, ..cx.clone() }, ..*problem };
    let (temper, work) =
        (Temper::for_nodes(problem.bound), (work / 16).max(pieces::pass_work(graph)));
    let start = search(&own, &graph.own_rows(), None, temper, plan, work)?;
    start.map(|start| start.copy_to(cx)).transpose()
}
