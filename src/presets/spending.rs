//! How much search a budget gets, and where it goes.
//!
//! Work is counted in *units*: the work of one chain of a default run on the same graph.

use super::pieces::pass_work;
use super::refining::{PILOT_PASSES, default_work, is_left_alone, passes_left};
use super::{Effort, Search};
use crate::graph::Graph;
use crate::problem::{Objective, Problem};

/// The place of the first probe, which is a bound of 3% of the giant. The slope to expect there lies
/// between that of a random graph, near 0, and that of a road map, which is a half.
pub(crate) const FIRST_GUESS: f64 = -3.5;
pub(crate) const FIRST_SLOPE: f64 = 0.3;

/// Between two probes that lie closer than this, noise would decide the slope.
pub(crate) const LEAST_BASE: f64 = 0.3;

/// The first two probes must show the slope, and no slope holds for longer than the second distance.
pub(crate) const FIRST_STRIDE: f64 = 0.7;
pub(crate) const LONGEST_STRIDE: f64 = 2.5;

/// A set that just misses the budget is of little use, so the next probe goes further than noise does.
pub(crate) const LEAST_LOOSENING: f64 = 0.03;

/// A probe goes on after its pilot round if the budget seems to lie within this distance.
pub(crate) const NEAR: f64 = 0.25;

/// A set just above the budget is annealed under its bound times each of these, until it is within.
/// Putting nodes back by force would merge full components instead.
pub(crate) const LOOSENINGS: [f64; 5] = [1.03, 1.08, 1.17, 1.35, 1.7];
pub(crate) const LOOSENING_HEATS: [f32; 2] = [0.0, 0.3];

/// The work of a chain there.
pub(crate) fn loosening_work(graph: &Graph) -> u64 {
    default_work(graph) / 16
}

/// The most work that a small graph gets beyond its due, which takes about a second.
const SMALL_GRAPH_WORK: f64 = 2e8;

/// The effort of the probes, counted in runs.
pub(crate) struct Probing {
    left: f64,
    /// The refined probes to come for which effort is kept back.
    reserved: f64,
    /// What the last pilot took.
    pilot: f64,
    is_fast: bool,
}

impl Probing {
    /// With the annealing that follows, a budget takes three to five times as long as a run. For pairs
    /// the probes are only a start.
    pub fn new(search: Search, objective: Objective) -> Self {
        let (left, reserved) = if objective == Objective::Pairs { (3.2, 1.0) } else { (4.2, 2.0) };
        let is_fast = super::pilot::is_fast(search);
        Self { left, reserved, pilot: 0.0, is_fast }
    }

    /// Whether a probe can get more than a pilot round.
    pub fn refines(&self) -> bool {
        !self.is_fast
    }

    /// The share of a pilot's cost that refinement leaves. It lies between 0.83 and 0.98 on clustered graphs.
    pub fn expected_kept(&self, is_tree_like: bool) -> f64 {
        if is_tree_like || self.is_fast { 1.0 } else { 0.93 }
    }

    pub fn goes_on(&self) -> bool {
        self.left >= 1.0
    }

    /// The search with which a probe goes on after its pilot round, if it does.
    pub fn refinement(&self, search: Search, is_near: bool) -> Option<Search> {
        let is_due = self.left - self.pilot < self.reserved.max(1.0);
        (is_near || is_due).then(|| search.with_time_share((1.0 / self.left).min(1.0)))
    }

    /// Min-Sum makes the pilot of a tree-like graph a larger part of its run.
    pub fn count(&mut self, graph: &Graph, search: Search, is_refined: bool, is_tree_like: bool) {
        let is_whole_run = self.is_fast || is_left_alone(graph, search, is_tree_like, 1.0);
        self.pilot = match (is_whole_run, is_tree_like) {
            (true, _) => 1.0,
            (false, true) => 0.55,
            (false, false) => 0.27,
        };
        self.left -= if is_refined { 1.0 } else { self.pilot };
        self.reserved -= f64::from(is_refined);
    }
}

/// The share of the time that is left for a pilot. One that is cut short loses its multilevel start,
/// so it gets what it needs even at the cost of the probes after it.
pub(crate) fn pilot_time(graph: &Graph, search: Search) -> f64 {
    (PILOT_PASSES / passes_left(graph, search)).clamp(0.1, 1.0)
}

/// The share of a time limit for the probes. For pairs they are only a start, unless the graph is so
/// large that annealing cannot go far from it.
pub(crate) fn probe_time(graph: &Graph, objective: Objective) -> f64 {
    match objective {
        _ if pass_work(graph) > 10_000_000 => 0.95,
        Objective::Largest => 0.5,
        Objective::Pairs => 0.15,
    }
}

/// Whether annealing at a budget does better than annealing under the bound.
pub(crate) fn is_loose(problem: &Problem) -> bool {
    10 * (u64::from(problem.bound) + 1) > problem.total_size().into()
}

/// The share of the largest component to which bisection narrows it down. A probe more is cheap on a
/// small graph, where a node more or less shows.
pub(crate) fn resolution(graph: &Graph) -> f64 {
    pass_work(graph) as f64 / 1e10
}

/// The probes have come within this share of the least bound that the budget buys.
pub(crate) const SLACK: f64 = 0.2;

/// The work of a chain in a step of that. Each success starts anew, so there must be room for several.
pub(crate) fn loose_chain(step_work: u64) -> u64 {
    step_work / 12
}

/// Under a loose bound, luck in finding the best few cuts decides the result, so a small graph gets more.
pub(crate) fn loose_work(graph: &Graph) -> f64 {
    (2.0 * default_work(graph) as f64).max(squared_work(graph).min(2.0 * SMALL_GRAPH_WORK))
}

/// A few passes for each node. More edges among the same nodes give no more sets to try.
pub(crate) fn squared_work(graph: &Graph) -> f64 {
    pass_work(graph) as f64 * pass_work(graph).min(8 * graph.nodes() as u64) as f64
}

/// The rounds of annealing at a budget.
pub(crate) struct BudgetPlan {
    /// The work of them all.
    pub total: u64,
    first_chain: u64,
}

impl BudgetPlan {
    /// The bound is the largest component to expect. Under a tight one, the probes leave little to gain.
    pub fn new(problem: &Problem, search: Search, objective: Objective) -> Self {
        let Problem { graph, bound, .. } = *problem;
        let (unit, squared) = (default_work(graph) as f64, squared_work(graph));
        let total = match objective {
            Objective::Pairs => (8.0 * unit).max((75.0 * squared).min(SMALL_GRAPH_WORK)),
            // With a margin, as the bound is only a guess.
            Objective::Largest if is_loose(&Problem { bound: bound - bound / 10, ..*problem }) => {
                5.5 * loose_work(graph)
            }
            Objective::Largest => 0.5 * unit,
        };
        let factor = match search.effort {
            Effort::Fast if !search.is_patient() => 0.06,
            Effort::Thorough => 12.0,
            _ => 1.0,
        };
        Self {
            total: search.deadline.map_or((total * factor) as u64, |_| u64::MAX),
            first_chain: (total.min(8.0 * unit).max(total.min(SMALL_GRAPH_WORK)) * factor.min(1.0)
                / 9.0) as u64,
        }
    }

    /// The most work of a chain after `spent`. Beyond the last figure, new starts gain more.
    pub fn chain(&self, spent: u64) -> u64 {
        (self.first_chain + spent / 20).min(12 * self.first_chain)
    }
}
