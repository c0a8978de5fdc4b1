//! What is asked for, and how an answer is recorded and checked.

mod costs;
mod exact_sizes;
mod excerpt;
mod goal;
mod log;
mod sizes;
pub(crate) mod verify;

pub(crate) use costs::Costs;
pub(crate) use exact_sizes::ExactSizes;
pub(crate) use excerpt::{Digest, Excerpt};
pub use goal::Objective;
pub(crate) use goal::{Goal, Score};
pub(crate) use log::Log;
pub use log::{Stage, SweepTotals};

use crate::graph::Graph;
use crate::storage::Context;

/// One dismantling problem, as the stages see it.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub costs: &'a Costs,
    /// The largest component allowed, at least 1.
    pub bound: u32,
}
