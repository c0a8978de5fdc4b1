//! Refinement: chains that anneal the best set or a multilevel start, and the fusion of their sets.
//! docs/refinement.md gives the method and the reasons for it.

mod anneal;
mod chain;
mod cooling;
mod flow;
mod forest;
mod fuse;
mod labels;
mod movable;
mod moves;
mod neighbourhood;
mod resident;
mod round;
mod soft;
mod streamed;
mod sweeper;
#[cfg(test)]
mod tests;

pub(crate) use cooling::ChainPlan;
pub(crate) use movable::renumbered;
pub(crate) use round::{Round, fits_in_memory};
pub(crate) use soft::{Penalty, SoftChain, sweep_work};
