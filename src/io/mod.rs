//! Files in and out: bytes to edges, edges to a graph file, and random graphs.

pub(crate) mod convert;
pub(crate) mod generate;
pub(crate) mod input;
pub(crate) mod nodes;
