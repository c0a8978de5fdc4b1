//! Refinement: annealing under the hard bound, the multilevel start, and the fusion of their sets.
//! docs/refinement.md gives the method and the reasons for it.

mod anneal;
mod compact;
mod flow;
mod forest;
mod fuse;
mod labels;
mod moves;
mod multilevel;
mod resident;
mod round;
mod schedule;
mod stack;
mod streamed;
mod tally;
#[cfg(test)]
mod tests;

pub(crate) use round::{Attempt, Round};

use crate::presets::refining::pass_work;
