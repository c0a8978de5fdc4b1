//! The multilevel start: cluster and contract until the clusters reach the bound, anneal that
//! partition at each level on the way back, and cover the edges that it cuts with nodes.

mod cover;
mod groups;
mod level;

use groups::{Groups, Rules};
use level::Level;

use super::pass_work;
use crate::base::error::{ErrorKind, Result};
use crate::base::random::Rng;
use crate::graph::{Graph, NodeSet};
use crate::presets::Search;
use crate::problem::Problem;
use crate::storage::Array;

const STAGE: &str = "partition";

/// The factor by which clusters may grow from one level to the next.
const GROWTH: u32 = 3;
const PROPAGATION_SWEEPS: usize = 3;

/// The temperatures of a level, in units of the cut weight at one border node.
const HOT: f32 = 1.0;
const COLD: f32 = 0.2;
/// The factor by which the penalty for overfull groups rises as a level cools.
const PENALTY_RISE: f32 = 30.0;

/// The search ends at the coarsest level if its cut weighs more than this share of the set to beat.
const HOPELESS_CUT: f64 = 0.5;

/// No start takes more than this beside the pinned graph. With less, it may still succeed.
pub(super) fn bytes(graph: &Graph) -> u64 {
    hierarchy_bytes(graph) + 48 * graph.nodes() as u64 + 32 * graph.edges()
}

/// What the coarse levels may hold together.
fn hierarchy_bytes(graph: &Graph) -> u64 {
    32 * pass_work(graph) + (1 << 16)
}

/// A valid set, unless time or memory runs out or it has no hope against a set that costs `rival`.
/// Each level is annealed for `work`.
pub(super) fn start(
    problem: &Problem,
    search: Search,
    work: u64,
    rival: f64,
) -> Result<Option<NodeSet>> {
    let attempt = || {
        let (shares, unit) = cover::shares(problem)?;
        let hopeless_cut = HOPELESS_CUT * rival / f64::from(unit);
        let mut partitioner =
            Partitioner { problem, search, work, hopeless_cut, rng: Rng::new(search.seed) };
        let input = Level::Input { graph: problem.graph, shares: &shares };
        let parts = partitioner.partition(input, 1, hierarchy_bytes(problem.graph))?;
        parts.map(|mut parts| cover::cover(problem, &shares, &mut parts)).transpose()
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
    /// The part of each node of `level`, whose sizes are at most `limit`. The levels above it may
    /// hold `allowance` bytes.
    fn partition(
        &mut self,
        level: Level,
        mut limit: u32,
        allowance: u64,
    ) -> Result<Option<Array<u32>>> {
        let (cx, bound, nodes) = (self.problem.cx, self.problem.bound, level.graph().nodes());
        let _pinned = level.graph().pin(cx, 4 * level.graph().adjacency_bytes());
        let mut groups = Groups::singletons(cx, level)?;
        while limit < bound {
            limit = limit.saturating_mul(GROWTH).max(4).min(bound);
            for _ in 0..PROPAGATION_SWEEPS {
                cx.advance(STAGE, limit.ilog2().into(), 2 * u64::from(bound.ilog2()))?;
                if self.search.is_overdue() {
                    return Ok(None);
                }
                groups.sweep(cx, Rules::strict(limit), &mut self.rng)?;
            }
            let (mut clusters, count) = groups.finish();
            let room = cx.memory.available().saturating_sub(24 * count as u64 + nodes as u64) / 2;
            let coarse = if count <= nodes / 10 * 9 {
                level.contract(cx, &clusters, count, room)?
            } else {
                None
            };
            if let Some(coarse) = coarse {
                let Some(allowance) = allowance.checked_sub(coarse.bytes() + 4 * count as u64)
                else {
                    return Ok(None);
                };
                let Some(parts) = self.partition(Level::Coarse(&coarse), limit, allowance)? else {
                    return Ok(None);
                };
                drop(coarse);
                clusters.iter_mut().for_each(|cluster| *cluster = parts[*cluster as usize]);
                return self.anneal(level, Groups::new(cx, level, clusters)?).map(Some);
            }
            groups = Groups::new(cx, level, clusters)?;
        }
        if groups.cut(cx)? > self.hopeless_cut {
            return Ok(None);
        }
        self.anneal(level, groups).map(Some)
    }

    /// Groups may overfill for a penalty, since full ones could not trade nodes otherwise.
    fn anneal(&mut self, level: Level, mut groups: Groups) -> Result<Array<u32>> {
        let (cx, bound) = (self.problem.cx, self.problem.bound);
        let is_input = matches!(level, Level::Input { .. });
        let cut = groups.cut(cx)? as f32;
        let scale = 2.0 * cut / groups.border_nodes().max(1) as f32;
        let penalty = cut / self.problem.graph.nodes() as f32;
        // The input is annealed by its true costs afterwards, which is the better use of the time.
        let work = if is_input { self.work / 4 } else { self.work };
        groups.work = 0;
        while groups.work < work && cut > 0.0 && !self.search.is_overdue() {
            let progress = groups.work as f32 / work as f32;
            let temperature = scale * HOT * (COLD / HOT).powf(progress);
            let rules =
                Rules { bound, temperature, penalty: penalty * PENALTY_RISE.powf(progress) };
            groups.sweep(cx, rules, &mut self.rng)?;
        }
        if is_input {
            groups.enforce(cx, bound, &mut self.rng)?;
        } else {
            let rules = Rules { bound, temperature: 0.0, penalty: penalty * PENALTY_RISE };
            groups.sweep(cx, rules, &mut self.rng)?;
        }
        Ok(groups.finish().0)
    }
}
