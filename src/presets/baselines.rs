//! How hard the methods that the paper compares itself with try.

use super::{Effort, Method, Search};
use crate::base::error::{Error, Result};
use crate::graph::Graph;

/// The methods of a comparison that names none: those that are quick on any graph.
pub(crate) const USUAL_METHODS: [Method; 7] = [
    Method::Auto,
    Method::Order,
    Method::MinSum,
    Method::CoreHd,
    Method::CollectiveInfluence,
    Method::Degree,
    Method::Random,
];

/// All the methods that can cut edges.
pub(crate) const EDGE_METHODS: [Method; 4] =
    [Method::Auto, Method::Betweenness, Method::Degree, Method::Random];

/// The energy and the cooling of the paper's simulated annealing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnnealingSchedule {
    /// The weight ν of the set's size against the largest component's. The default is 1.2.
    pub nu: f64,
    /// The first inverse temperature. The default is 0.5.
    pub beta_min: f64,
    /// The last inverse temperature. The default is 10, by when almost no move is accepted.
    pub beta_max: f64,
    /// What each attempted move adds to it; the paper uses 1e-8. By default the time limit sets
    /// it, or else the effort: 100, 1,000 or 12,000 moves for each node.
    pub beta_step: Option<f64>,
}

impl Default for AnnealingSchedule {
    fn default() -> Self {
        Self { nu: 1.2, beta_min: 0.5, beta_max: 10.0, beta_step: None }
    }
}

impl AnnealingSchedule {
    pub(crate) fn check(&self) -> Result<()> {
        let mut values = [self.nu, self.beta_min, self.beta_max].into_iter().chain(self.beta_step);
        if values.all(|value| value.is_finite() && value > 0.0) && self.beta_min < self.beta_max {
            return Ok(());
        }
        Err(Error::input(
            "annealing needs a positive nu, beta range and beta step, and a first beta below the last",
        ))
    }

    /// Infinite where the deadline alone sets the pace.
    pub(crate) fn moves(&self, search: Search, candidates: usize) -> f64 {
        let per_node = match (self.beta_step, search.deadline, search.effort) {
            (Some(step), ..) => return (self.beta_max - self.beta_min) / step,
            (None, Some(_), _) => f64::INFINITY,
            (None, None, Effort::Fast) => 100.0,
            (None, None, Effort::Default) => 1000.0,
            (None, None, Effort::Thorough) => 12_000.0,
        };
        per_node * candidates as f64
    }
}

/// The radius of Collective Influence in the paper, which we take wherever it is quick.
pub(crate) const CI_RADIUS: u32 = 5;

/// The largest radius up to `most` whose balls are small, from the sum of the `squares` of the degrees.
/// Each removal rescores a ball of balls, so beside hubs radius 5 takes the square of the graph.
pub(crate) fn quick_ci_radius(graph: &Graph, squares: f64, most: u32) -> u32 {
    /// The arcs in a ball of radius 5 on the paper's random graph, with a margin.
    const BALL_ARCS: f64 = 2500.0;
    let (nodes, arcs) = (graph.nodes() as f64, 2.0 * graph.edges() as f64);
    let ball = |radius: u32| (arcs / nodes * (squares / arcs).powi(radius as i32 - 1)).min(arcs);
    (2..=most).rfind(|&radius| arcs == 0.0 || ball(radius) <= BALL_ARCS).unwrap_or(1)
}

/// How many nodes to remove from a component of `size`, and the most steps to find its vector.
/// Thorough effort is the paper's method, which is quadratic; the others take its compromise.
pub(crate) fn eigenvector_batch(effort: Effort, size: usize) -> (usize, usize) {
    const ENOUGH_TO_CONVERGE: usize = 1000;
    // A converged vector gathers around one peak, and ranks the others of a batch badly.
    const STEPS_FOR_A_BATCH: usize = 8;
    let (batch, max_steps) = match effort {
        Effort::Fast => (size / 200, STEPS_FOR_A_BATCH),
        Effort::Default => (size / 1000, STEPS_FOR_A_BATCH),
        Effort::Thorough => (0, ENOUGH_TO_CONVERGE),
    };
    if batch == 0 { (1, ENOUGH_TO_CONVERGE) } else { (batch, max_steps) }
}

/// PageRank's chance to follow an edge: the value of its authors, and of NetworkX and igraph.
pub(crate) const DAMPING: f64 = 0.85;
/// Young's best factor for that damping, 2 / (1 + √(1 − 0.85²)).
pub(crate) const OVER_RELAXATION: f64 = 1.31;
/// Scores are kept to seven digits, and equal ones should then be equal.
pub(crate) const PAGERANK_TOLERANCE: f64 = 1e-9;

/// Copying a component, peeling it, finding its peak and splitting it each read its arcs.
pub(crate) const PASSES_FOR_CORES: usize = 4;

/// With fewer sources, betweenness would mostly find their own surroundings.
pub(crate) const LEAST_SOURCES: usize = 32;
/// Fewer arcs take less time than waking the other threads.
pub(crate) const LEAST_SHARED_WORK: u64 = 1 << 15;

/// The arcs that a centrality may still read for exact scores.
pub(crate) struct Allowance {
    left: u64,
    /// A scoring of up to so many is always exact. That covers components of a few hundred nodes for
    /// betweenness and PageRank, and of a few thousand for core numbers.
    always: u64,
}

impl Allowance {
    /// At default effort, betweenness gets a minute or two of one core, which is exact for some
    /// thousands of nodes. The other scores hardly suffer from batches, and get less.
    pub fn new(effort: Effort, is_betweenness: bool) -> Self {
        let left = match (effort, is_betweenness) {
            (Effort::Fast, false) => 1 << 27,
            (Effort::Fast, true) => 1 << 30,
            (Effort::Default, false) => 1 << 31,
            (Effort::Default, true) => 1 << 34,
            (Effort::Thorough, _) => u64::MAX,
        };
        Self { left, always: if is_betweenness { 1 << 20 } else { 1 << 16 } }
    }

    /// For one scoring of an adaptive method. In batches, that takes a hundred or so of them.
    pub fn for_one_of_many(&self) -> u64 {
        (self.left / 128).max(self.always)
    }

    /// For the largest component that a static method has yet to score.
    pub fn for_one_of_few(&self) -> u64 {
        (self.left / 2).max(self.always)
    }

    pub fn spend(&mut self, arcs: u64) {
        self.left = self.left.saturating_sub(arcs);
    }
}

/// The nodes that a component of so many `nodes` loses at once if it is too dear to rescore after
/// each. Few graphs need more than a fifth of their nodes removed, so this takes 40 or 100 scorings.
pub(crate) fn batch(effort: Effort, nodes: usize) -> usize {
    nodes.div_ceil(if effort == Effort::Fast { 200 } else { 500 })
}

/// The same for a component of so many `edges`, once `done` are cut. The best edges lie along the same few
/// paths, so batches grow only as the cut turns out to be large.
pub(crate) fn edge_batch(effort: Effort, edges: usize, done: u64) -> usize {
    batch(effort, edges).min(1 + done as usize / 32)
}

/// A set has split a graph if it leaves less than this share of the rest of the largest component
/// joined. Above it, the set has only taken a few dangling nodes along.
pub(crate) const MOST_LEFT_BY_A_SPLIT: f64 = 0.9;
