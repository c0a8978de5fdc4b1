//! Min-Sum with reinforcement on a core: sweeps over all nodes, colour by colour, chunk by chunk.
//!
//! [`kernel`] is the arithmetic, and knows nothing of where its cells are kept. [`store`] keeps them
//! in memory or on disk, and knows nothing of what they mean. Equations have the numbers that they
//! have in the paper's main text (arXiv:1603.08883).
//!
//! ```text
//! The nodes are cut for work:
//!   colour              nodes that share no edge
//!   └ chunk             as many of them as are brought into memory together
//!     └ tile            one thread's share of a chunk
//!       └ group         nodes of one degree, one for each word of a register
//!
//! The state is one row of cells:
//!   stretch             the cells that a chunk owns: its nodes' fields, then its blocks
//!   └ block             the messages on the edges to one later chunk
//!     └ cell            one message; an edge's slot is the index of its cell
//!       └ lane          that message at one removal time
//! ```

mod kernel;
mod store;
mod sweeps;
#[cfg(test)]
mod tests;

pub(super) use kernel::trusted_instructions;
pub(super) use sweeps::{Schedule, margins, max_degree, state_bytes};
