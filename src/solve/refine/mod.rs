//! Refinement: chains that anneal the best set or a multilevel start, and the fusion of their sets.
//! docs/refinement.md gives the method and the reasons for it.

mod anneal;
mod compact;
mod flow;
mod forest;
mod fuse;
mod labels;
mod moves;
mod resident;
mod round;
mod schedule;
mod soft;
mod stack;
mod streamed;
#[cfg(test)]
mod tests;

pub(crate) use round::{Attempt, Round, fits_in_memory};
pub(crate) use soft::{Measure, SoftChain, sweep_work};

use crate::presets::refining::pass_work;
