//! How hard the methods that the paper compares itself with try.

use super::{Effort, Search};
use crate::base::error::{Error, Result};
use crate::graph::Graph;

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
