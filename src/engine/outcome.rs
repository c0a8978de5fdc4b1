//! What a job returns.

use std::time::Duration;

use crate::graph::Node;
use crate::problem::{Stage, SweepTotals};
use crate::storage::Array;

/// A set or an order that has passed its check. It counts against the engine's memory until it is dropped.
#[non_exhaustive]
pub struct Outcome {
    pub(super) order: Array<Node>,
    /// The nodes in the largest component that is left.
    pub largest_component: usize,
    /// The pairs of nodes that a path still joins.
    pub connected_pairs: u64,
    /// The budget as a cost, if there was one.
    pub budget: Option<f64>,
    /// The bound on components as a number of nodes. `None` for any other goal.
    pub max_component: Option<u64>,
    /// The total cost of the set.
    pub cost: f64,
    /// After a search for an order, the [robustness](super::Engine::robustness) of all of it.
    pub robustness: Option<f64>,
    /// The stages that ran, in order. Those loaded from a checkpoint are missing.
    pub stages: Vec<Stage>,
    /// The work that Min-Sum did.
    pub sweeps: SweepTotals,
    /// Whether the time limit ran out before the method had done its work. The set is then valid, but
    /// partly or wholly that of a quicker method.
    pub cut_short: bool,
    /// The wall time of the job.
    pub time: Duration,
}

impl Outcome {
    /// The set, in removal order.
    pub fn removed(&self) -> &[Node] {
        &self.order
    }
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "Outcome({} removed, largest component {})",
            self.order.len(),
            self.largest_component
        )
    }
}
