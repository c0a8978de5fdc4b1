//! What a job returns.

use std::time::Duration;

use crate::graph::{EdgeList, Node, Removed};
use crate::problem::verify::Remainder;
use crate::problem::{Stage, SweepTotals};
use crate::storage::Array;

/// A set or an order that has passed its check. It counts against the engine's memory until it is dropped.
#[non_exhaustive]
pub struct Outcome {
    pub(super) order: Array<Node>,
    pub(super) cut: Option<EdgeList>,
    /// The most nodes in any component that is left.
    pub largest_component: usize,
    /// See [`Remainder::largest_size`].
    pub largest_size: f64,
    /// The pairs of nodes that a path still joins.
    pub connected_pairs: u64,
    /// See [`Remainder::pairs_by_size`].
    pub pairs_by_size: f64,
    /// The budget as a cost, if there was one.
    pub budget: Option<f64>,
    /// The bound on components as a number of nodes. `None` for any other goal.
    pub max_component: Option<u64>,
    /// The bound in the units of [size](crate::Settings::sizes).
    pub max_size: Option<f64>,
    /// Whether there is proof that no set meets the bound at a lower cost, or leaves less of the objective
    /// within the budget.
    pub optimal: bool,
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
    /// Whether a baseline estimated its scores, or removed several nodes by the same scores, because the
    /// exact method would take long. Thorough effort never does.
    pub approximate: bool,
    /// The wall time of the job.
    pub time: Duration,
}

impl Outcome {
    /// A set of which nothing more is claimed than what it has `left`.
    pub(super) fn new(cost: f64, order: Array<Node>, left: &Remainder, time: Duration) -> Self {
        Self {
            order,
            cut: None,
            largest_component: left.largest_component,
            largest_size: left.largest_size,
            connected_pairs: left.connected_pairs,
            pairs_by_size: left.pairs_by_size,
            budget: None,
            max_component: None,
            max_size: None,
            optimal: false,
            cost,
            robustness: None,
            stages: Vec::new(),
            sweeps: SweepTotals::default(),
            cut_short: false,
            approximate: false,
            time,
        }
    }

    /// The nodes that are removed, in removal order.
    pub fn removed(&self) -> &[Node] {
        &self.order
    }

    /// The edges that are removed, in removal order, if the job was to [cut](crate::Settings::edges) them.
    pub fn cut(&self) -> Option<&EdgeList> {
        self.cut.as_ref()
    }

    /// Whichever of the two the job removed.
    pub fn set(&self) -> Removed<'_> {
        self.cut().map_or(Removed::Nodes(&self.order), Removed::Edges)
    }
}

impl std::fmt::Debug for Outcome {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            formatter,
            "Outcome({} removed, largest component {})",
            self.set().count(),
            self.largest_component
        )
    }
}
