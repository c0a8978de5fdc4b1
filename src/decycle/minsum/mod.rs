//! Min-Sum with reinforcement on a core: sweeps over all nodes, colour by colour, chunk by chunk.

mod cells;
mod codec;
mod colouring;
mod dispatch;
mod files;
mod group;
mod kernel;
mod lanes;
mod layout;
mod migration;
mod placement;
mod prices;
mod register;
mod residence;
mod store;
mod sweeps;
#[cfg(test)]
mod tests;
mod tile;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use dispatch::InstructionSet;
pub use sweeps::SweepTotals;
pub(super) use sweeps::{Schedule, margins, max_degree, state_bytes};

/// The latest removal time that a message has a lane for.
pub(super) const MAX_DEPTH: u8 = 31;
