//! The multilevel start: cluster and contract until the clusters reach the bound, anneal that
//! partition at each level on the way back, and cover the edges that it cuts with nodes.
//!
//! Only the level at hand holds memory, at most 13 bytes a node. The others wait on disk.

mod contract;
mod groups;
mod level;
mod shares;
#[cfg(test)]
mod tests;

use groups::{Groups, Rules, relabel};
use level::Level;

use crate::base::error::{ErrorKind, Result};
use crate::base::random::Rng;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::multilevel::{CLUSTERING_SWEEPS, GROWTH, PENALTY_RISE, WORTHWHILE_SHRINKING};
use crate::presets::refining::{block_arcs, first_cluster_size, hierarchy_bytes, pass_work};
use crate::problem::Problem;
use crate::storage::Array;

const STAGE: &str = "partition";

/// The temperatures of a level, in units of the cut weight at one border node.
const HOT: f32 = 1.0;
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
        let hopeless_cut = HOPELESS_CUT * rival / f64::from(unit);
        let mut partitioner =
            Partitioner { problem, search, work, hopeless_cut, rng: Rng::new(search.seed) };
        let input = Level::Input { graph: problem.graph, sizes: problem.sizes, shares: &shares };
        let limit = first_cluster_size(problem);
        let parts = partitioner.partition(input, limit, hierarchy_bytes(problem.graph))?;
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

struct Partitioner<'a> {
    problem: &'a Problem<'a>,
    search: Search,
    work: u64,
    hopeless_cut: f64,
    rng: Rng,
}

impl Partitioner<'_> {
    /// The part of each node of `level`, whose first clusters are no larger than `limit`. The
    /// levels above it may take `allowance` bytes of disk.
    fn partition(
        &mut self,
        level: Level,
        mut limit: u32,
        allowance: u64,
    ) -> Result<Option<Array<u32>>> {
        let (cx, bound, graph) = (self.problem.cx, self.problem.bound, level.graph());
        let pin = || graph.pin(cx, 16 * graph.nodes() as u64 + graph.adjacency_bytes() / 4);
        let block_arcs = block_arcs(self.problem.graph);
        let (mut pinned, mut groups) = (pin()?, Groups::singletons(cx, level, block_arcs)?);
        let linked = graph.sum_over_degrees(cx, |_, length| [u64::from(length > 1)])?[0] as usize;
        loop {
            for _ in 0..CLUSTERING_SWEEPS {
                cx.advance(STAGE, limit.ilog2().into(), 2 * u64::from(bound.ilog2()))?;
                groups.sweep(cx, Rules::strict(limit), self.rng.word())?;
            }
            let is_last = limit == bound;
            limit = limit.saturating_mul(GROWTH).min(bound);
            if graph.nodes() - groups.count() > linked / WORTHWHILE_SHRINKING {
                break;
            }
            if is_last {
                let is_hopeless = groups.find_border(cx)?.0 > self.hopeless_cut;
                return (!is_hopeless).then(|| self.anneal(groups, pinned.is_some())).transpose();
            }
        }
        groups.renumber(cx)?;
        let Some(coarse) = contract::contract(cx, &groups, allowance)? else { return Ok(None) };
        let waiting = cx.scratch.file()?;
        waiting.write_at(bytemuck::cast_slice(groups.labels()), 0)?;
        drop((groups, pinned));
        let taken = coarse.adjacency_bytes() + 4 * graph.nodes() as u64;
        let allowance = allowance.saturating_sub(taken);
        let Some(parts) = self.partition(Level::Coarse(&coarse), limit, allowance)? else {
            return Ok(None);
        };
        drop(coarse);
        let mut labels = Array::<u32>::zeroed(&cx.memory, graph.nodes())?;
        waiting.read_at(labels.bytes_mut(), 0)?;
        relabel(&mut labels, &parts);
        drop((parts, waiting));
        let groups = Groups::new(cx, level, labels, block_arcs)?;
        pinned = pin()?;
        self.anneal(groups, pinned.is_some()).map(Some)
    }

    /// Groups may overfill for a penalty, since full ones could not trade nodes otherwise.
    fn anneal(&mut self, mut groups: Groups, is_pinned: bool) -> Result<Array<u32>> {
        let Problem { cx, graph, bound, .. } = *self.problem;
        let level = groups.level;
        let is_input = matches!(level, Level::Input { .. });
        let finer = (level.graph().nodes().max(1) as f64).log(graph.nodes().max(2) as f64);
        cx.advance(
            STAGE,
            (f64::from(bound.ilog2()) * (1.0 + finer)) as u64,
            2 * u64::from(bound.ilog2()),
        )?;
        let (cut, border_nodes) = groups.find_border(cx)?;
        let scale = 2.0 * cut as f32 / border_nodes.max(1) as f32;
        let penalty = cut as f32 / self.problem.total_size() as f32;
        // The input is annealed by its true costs afterwards, which is the better use of the time.
        let work = if is_input { self.work / 4 } else { self.work };
        let least_work = if is_pinned { 0 } else { pass_work(level.graph()) / STREAMING_SHARE };
        groups.work = 0;
        while groups.work < work && cut > 0.0 && !self.search.is_overdue() {
            let (before, progress) = (groups.work, groups.work as f32 / work as f32);
            let temperature = scale * HOT * (COLD / HOT).powf(progress);
            let rules =
                Rules { bound, temperature, penalty: penalty * PENALTY_RISE.powf(progress) };
            groups.sweep(cx, rules, self.rng.word())?;
            groups.work = groups.work.max(before + least_work);
        }
        if is_input {
            groups.enforce(cx, bound, self.rng.word())?;
        } else {
            let rules = Rules { bound, temperature: 0.0, penalty: penalty * PENALTY_RISE };
            groups.sweep(cx, rules, self.rng.word())?;
        }
        Ok(groups.into_labels())
    }
}
