//! The multilevel search on disk: cluster and contract until the clusters reach the bound, and anneal that
//! partition at each level on the way back. To remove nodes, it then covers the edges that it cuts.
//!
//! Only the level at hand holds memory, at most 13 bytes a node. The others wait on disk.

mod contract;
mod groups;
mod level;
mod shares;
#[cfg(test)]
mod tests;

use groups::{Groups, Rules, relabel};
pub(crate) use level::Level;

use crate::base::error::{ErrorKind, Result};
use crate::base::random::Rng;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::multilevel::{
    CLUSTERING_SWEEPS, CLUSTERS_IN_A_PART, GROWTH, PENALTY_RISE, WORTHWHILE_SHRINKING,
};
use crate::presets::refining::{block_arcs, first_cluster_size, hierarchy_bytes, pass_work};
use crate::problem::Problem;
use crate::solve::nets::lifted;
use crate::storage::Array;

const STAGE: &str = "partition";

/// The first temperature of a level in a start and in a cycle, and its last, in units of the cut weight at one border node.
const HOT: f32 = 1.0;
const WARM: f32 = 0.4;
const COLD: f32 = 0.2;

/// A sweep over a level on disk counts as at least this share of a pass, however short its border.
const STREAMING_SHARE: u64 = 16;

/// The search ends at the coarsest level if its cut weighs more than this share of the set to beat.
const HOPELESS_CUT: f64 = 0.5;

/// A valid set, unless memory or its share of the disk runs out, or it has no hope against a
/// set that costs `rival`. Each level is annealed for `work`.
pub(crate) fn start(
    problem: &Problem,
    search: Search,
    work: u64,
    rival: f64,
) -> Result<Option<NodeSet>> {
    let attempt = || {
        let (shares, unit) = shares::shares(problem)?;
        let purpose = Purpose::Cover { hopeless_cut: HOPELESS_CUT * rival / f64::from(unit) };
        let input = Level::Input { graph: problem.graph, sizes: problem.sizes, shares: &shares };
        let parts = Partitioner::run(problem, input, None, purpose, search, work)?;
        parts.map(|mut parts| shares::cover(problem, &shares, &mut parts)).transpose()
    };
    match attempt() {
        Err(error) if error.kind() == ErrorKind::Memory => {
            problem.cx.note("skipped the multilevel start, which needs more --memory");
            Ok(None)
        }
        outcome => outcome,
    }
}

/// Solves a coarse level, from its parts if there are any, or else declines as it does not fit in memory.
pub(crate) type InMemory<'a> = &'a dyn Fn(Level, Option<&[u32]>) -> Result<Option<Array<u32>>>;

/// Parts within the bound that cut little of the weight of `level`: from a start, or from a cycle on `parts`.
pub(crate) fn divide(
    problem: &Problem,
    level: Level,
    parts: Option<Array<u32>>,
    in_memory: InMemory,
    search: Search,
    work: u64,
) -> Result<Array<u32>> {
    let parts = Partitioner::run(problem, level, parts, Purpose::Cut(in_memory), search, work)?;
    Ok(parts.expect("only a cover gives up"))
}

#[derive(Clone, Copy)]
enum Purpose<'a> {
    /// Nodes will cover the cut. The search gives up if the coarsest one weighs more than this.
    Cover { hopeless_cut: f64 },
    /// The cut is the answer.
    Cut(InMemory<'a>),
}

struct Partitioner<'a> {
    problem: &'a Problem<'a>,
    purpose: Purpose<'a>,
    search: Search,
    work: u64,
    /// The first temperature of each level.
    heat: f32,
    rng: Rng,
}

impl<'a> Partitioner<'a> {
    fn run(
        problem: &'a Problem,
        level: Level,
        parts: Option<Array<u32>>,
        purpose: Purpose<'a>,
        search: Search,
        work: u64,
    ) -> Result<Option<Array<u32>>> {
        let (heat, rng) = (if parts.is_some() { WARM } else { HOT }, Rng::new(search.seed));
        let (limit, allowance) = (first_cluster_size(problem), hierarchy_bytes(problem.graph));
        Self { problem, purpose, search, work, heat, rng }.partition(level, parts, limit, allowance)
    }

    /// The part of each node of `level`, whose first clusters are no larger than `limit` and lie within
    /// any `parts`. The levels above it may take `allowance` bytes of disk.
    fn partition(
        &mut self,
        level: Level,
        parts: Option<Array<u32>>,
        mut limit: u32,
        allowance: u64,
    ) -> Result<Option<Array<u32>>> {
        let (cx, bound, graph) = (self.problem.cx, self.problem.bound, level.graph());
        let top = if parts.is_some() { bound / CLUSTERS_IN_A_PART } else { bound }.max(1);
        let pin = || graph.pin(cx, 16 * graph.nodes() as u64 + graph.adjacency_bytes() / 4);
        let block_arcs = block_arcs(self.problem.graph);
        let (pinned, mut groups) = (pin()?, Groups::singletons(cx, level, block_arcs)?);
        groups.within = parts.as_deref();
        let linked = graph.sum_over_degrees(cx, |_, length| [u64::from(length > 1)])?;
        let has_shrunk = loop {
            for _ in 0..CLUSTERING_SWEEPS {
                cx.advance(STAGE, limit.ilog2().into(), 2 * u64::from(bound.ilog2()))?;
                groups.sweep(cx, Rules::strict(limit), self.rng.word())?;
            }
            let has_shrunk =
                graph.nodes() - groups.count() > linked[0] as usize / WORTHWHILE_SHRINKING;
            let is_last = limit >= top;
            limit = limit.saturating_mul(GROWTH).min(top);
            if has_shrunk || is_last {
                break has_shrunk;
            }
        };
        groups.renumber(cx)?;
        let coarse = if has_shrunk { contract::contract(cx, &groups, allowance)? } else { None };
        let (count, clusters) = (groups.sizes().len(), groups.into_labels());
        drop(pinned);
        let is_coarsest = coarse.is_none();
        let labels = match (coarse, self.purpose) {
            (None, Purpose::Cover { .. }) if has_shrunk => return Ok(None),
            (None, _) => parts.unwrap_or(clusters),
            (Some(coarse), _) => {
                let parts = parts.map(|parts| lifted(cx, &clusters, count, &parts)).transpose()?;
                let waiting = cx.scratch.file()?;
                waiting.write_at(clusters.bytes(), 0)?;
                drop(clusters);
                let taken = coarse.adjacency_bytes() + 4 * graph.nodes() as u64;
                let (upper, allowance) = (Level::Coarse(&coarse), allowance.saturating_sub(taken));
                let solved = match self.purpose {
                    Purpose::Cut(in_memory) => in_memory(upper, parts.as_deref())?,
                    Purpose::Cover { .. } => None,
                };
                let parts = match solved {
                    None => self.partition(upper, parts, limit, allowance)?,
                    solved => solved,
                };
                let Some(parts) = parts else { return Ok(None) };
                let mut labels = Array::<u32>::zeroed(&cx.memory, graph.nodes())?;
                waiting.read_at(labels.bytes_mut(), 0)?;
                relabel(&mut labels, &parts);
                labels
            }
        };
        let groups = Groups::new(cx, level, labels, block_arcs)?;
        let pinned = pin()?;
        self.anneal(groups, pinned.is_some(), is_coarsest)
    }

    /// Groups may overfill for a penalty, since full ones could not trade nodes otherwise.
    fn anneal(
        &mut self,
        mut groups: Groups,
        is_pinned: bool,
        is_coarsest: bool,
    ) -> Result<Option<Array<u32>>> {
        let Problem { cx, graph, bound, .. } = *self.problem;
        let level = groups.level;
        let is_input = std::ptr::eq(level.graph(), graph);
        let finer = (level.graph().nodes().max(1) as f64).log(graph.nodes().max(2) as f64);
        cx.advance(
            STAGE,
            (f64::from(bound.ilog2()) * (1.0 + finer)) as u64,
            2 * u64::from(bound.ilog2()),
        )?;
        let (cut, border_nodes) = groups.find_border(cx)?;
        let is_cover = match self.purpose {
            Purpose::Cover { hopeless_cut } if is_coarsest && cut > hopeless_cut => {
                return Ok(None);
            }
            purpose => matches!(purpose, Purpose::Cover { .. }),
        };
        let scale = 2.0 * cut as f32 / border_nodes.max(1) as f32;
        let penalty = cut as f32 / self.problem.total_size() as f32;
        // A cover is annealed by its true costs afterwards, which is the better use of the time.
        let work = if is_input && is_cover { self.work / 4 } else { self.work };
        let least_work = if is_pinned { 0 } else { pass_work(level.graph()) / STREAMING_SHARE };
        groups.work = 0;
        while groups.work < work && cut > 0.0 && !self.search.is_overdue() {
            let (before, progress) = (groups.work, groups.work as f32 / work as f32);
            let temperature = scale * self.heat * (COLD / self.heat).powf(progress);
            let rules =
                Rules { bound, temperature, penalty: penalty * PENALTY_RISE.powf(progress) };
            groups.sweep(cx, rules, self.rng.word())?;
            groups.work = groups.work.max(before + least_work);
        }
        if is_input {
            // Force would evict a hub as readily as a leaf. That costs a cover one node, but a cut many edges.
            let penalties = [1.0, 8.0, 64.0, 512.0].map(|factor| factor * penalty * PENALTY_RISE);
            groups.enforce(cx, bound, if is_cover { &[] } else { &penalties }, self.rng.word())?;
        } else {
            let rules = Rules { bound, temperature: 0.0, penalty: penalty * PENALTY_RISE };
            groups.sweep(cx, rules, self.rng.word())?;
        }
        Ok(Some(groups.into_labels()))
    }
}
