//! How much search a removal order gets, and where it goes.
//!
//! Work is counted in *units*: the work of one chain of a default run on the same graph.

use super::pieces::pass_work;
use super::refining::{
    PILOT_PASSES, RUN_PASSES, default_work, passes_left, pilot_work, tries_partition,
};
use super::spending::squared_work;
use super::{Effort, Search};
use crate::base::error::Result;
use crate::graph::Graph;

/// The bound of the first set, as a share of the nodes. It is the default of `run`, whose order the
/// search therefore starts from.
pub(crate) const FIRST_SHARE: f64 = 0.01;

/// The bounds, in percent, for which a small graph gets all that `run` would do, so that its order is
/// behind none of theirs. Those take a second or two in all. The tiniest graph gets its best order anyway.
pub(crate) fn whole_runs(graph: &Graph) -> &'static [f64] {
    if pass_work(graph) <= 1 << 13 && graph.nodes() > WHOLE_WINDOW {
        &[1.0, 2.0, 5.0, 10.0, 20.0, 30.0, 50.0]
    } else {
        &[]
    }
}

/// The heat at which that set is annealed for a looser bound. Melting it would lose Min-Sum's work.
pub(crate) const LOOSER_HEAT: f32 = 0.5;

/// The share of a time limit for ordering a run's set.
pub(crate) const SET_ORDER_TIME: f64 = 0.02;

/// The most work for that at default effort. It takes about a second, and more gains little.
const SET_ORDER_WORK: u64 = 50_000_000;

/// The share of a time limit for the first set. If time is short, a good one matters most.
pub(crate) fn first_set_time(graph: &Graph, search: Search) -> f64 {
    (RUN_PASSES / passes_left(graph, search)).clamp(0.15, 0.5)
}

/// The share of the time that is left for the next looser bound, unless it would take most of it.
pub(crate) fn bound_time(graph: &Graph, search: Search) -> Option<f64> {
    Some((PILOT_PASSES / passes_left(graph, search)).max(0.08)).filter(|&share| share < 0.5)
}

/// What a greedy order with its fusion costs, and cutting a piece into parts, in passes over it.
pub(crate) const GREEDY_PASSES: u64 = 8;
pub(crate) const CUT_PASSES: u64 = 4;

/// A piece's claim on the work of a pass. Its `stake` is the area above its lowest node. Gains fall
/// with the work in each sweep, so the best shares go by the root of the stake times the size.
pub(crate) fn claim(stake: f64, pass_work: u64) -> f64 {
    (stake * pass_work as f64).sqrt()
}

/// More work than this finds nothing new in a piece of so many `nodes`.
pub(crate) fn most_work(nodes: usize, pass_work: u64) -> f64 {
    8.0 * nodes as f64 * pass_work as f64
}

/// What a pass costs beside the search: cutting its pieces from the graph.
pub(crate) fn pass_overhead(graph: &Graph) -> u64 {
    2 * pass_work(graph) + 1000
}

/// Up to so many nodes, a whole order is one exact window, and so the best.
pub(crate) const WHOLE_WINDOW: usize = 14;

/// The first nodes that the exact windows rearrange. The curve is steep only there.
pub(crate) fn polished(search: Search) -> usize {
    if search.effort == Effort::Fast { 256 } else { 4096 }
}

/// The work for each level of a pass over the order of a set of `removed` nodes with `arcs`, and that
/// of all such passes. There is none if the set is so large that a pass would take much of the run's time.
pub(crate) fn set_search(
    graph: &Graph,
    removed: usize,
    arcs: impl FnOnce() -> Result<u64>,
    search: Search,
) -> Result<Option<(u64, u64)>> {
    let total = match search.effort {
        Effort::Fast => 0,
        Effort::Default => (default_work(graph) / 4).min(SET_ORDER_WORK),
        Effort::Thorough => 2 * default_work(graph),
    };
    // The arcs come last, since counting them reads the offsets.
    let is_affordable = removed > 1
        && 400 * removed as u64 <= total
        && !search.is_overdue()
        && 8 * arcs()? <= total;
    Ok(is_affordable.then_some((total / 32, total)))
}

pub(crate) struct OrderPlan {
    /// The looser bounds to try, as shares of the nodes. The best is near 10% on roads and power
    /// grids, and near 40% on social and random graphs.
    pub shares: &'static [f64],
    /// Whether those get multilevel starts.
    pub partitions: bool,
    /// The work for each level of the pass that judges such a bound.
    pub trial: u64,
    /// The work of all the passes after that.
    pub total: u64,
    chain: f64,
    least_chain: u64,
    unit: f64,
}

impl OrderPlan {
    /// Default effort takes three to eight times as long as a default run.
    pub fn new(graph: &Graph, search: Search, is_tree_like: bool) -> Self {
        let (shares, chain, trial, total): (&[f64], _, _, _) = match search.effort {
            _ if search.is_patient() && passes_left(graph, search) > 20.0 * PILOT_PASSES => {
                (&[0.03, 0.06, 0.1, 0.15, 0.22, 0.3, 0.4, 0.5], 12.0, 0.3, 40.0)
            }
            Effort::Fast if !search.is_patient() => (&[], 0.0, 0.02, 0.5),
            _ => (&[0.05, 0.12, 0.25, 0.4], 2.5, 0.05, if is_tree_like { 3.0 } else { 4.0 }),
        };
        let unit = default_work(graph) as f64;
        // A run on a clustered graph goes by regions, whose work grows with the size and not its root.
        let linear = if is_tree_like { 0.0 } else { 16.0 * pass_work(graph) as f64 };
        // A small one needs the best order, or some bound's set would beat it.
        let small = (4.0 * squared_work(graph)).min(3e7);
        Self {
            shares,
            partitions: tries_partition(graph, search.is_patient(), is_tree_like),
            trial: (trial * unit) as u64,
            total: search
                .deadline
                .map_or((total * (unit + linear).max(small)) as u64, |_| u64::MAX),
            chain: chain * unit,
            least_chain: pilot_work(graph, is_tree_like),
            unit,
        }
    }

    /// The work of a chain for the bound `share`. A looser bound has a longer border to move.
    pub fn chain(&self, share: f64) -> u64 {
        ((share * self.chain) as u64).max(self.least_chain)
    }

    /// The work for each level of the first pass from a plain order, which needs long chains to leave it.
    /// Three times as much gains nothing more.
    pub fn catch_up(&self) -> u64 {
        20 * self.trial
    }

    /// The work for each level of the pass after `spent`. Short passes gain most at first, and only
    /// long chains after that.
    pub fn level(&self, spent: u64) -> u64 {
        (0.2 * self.unit + 0.01 * spent as f64).min(4.0 * self.unit) as u64
    }
}
