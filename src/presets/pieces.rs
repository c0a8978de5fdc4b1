//! How large a piece may be, and how many chains work on it.

use super::Search;
use crate::graph::Graph;
use crate::storage::Context;

/// The memory for each unit of a piece's pass work: the piece, its parts, and two chains with their
/// trees or multilevel starts.
const UNIT_BYTES: u64 = 128;

/// A multilevel start gets so much of that, and a fixed part beside it.
const START_UNIT_BYTES: u64 = 32;
const START_FIXED_BYTES: u64 = 256 << 10;

/// What a multilevel start costs, in passes.
pub(crate) const START_PASSES: u64 = 20;

/// The work of a pass over all of `graph` as a piece, in which a node counts as four arcs.
pub(crate) fn pass_work(graph: &Graph) -> u64 {
    4 * graph.nodes() as u64 + 2 * graph.edges()
}

/// The pass work of the largest piece that fits, beside the components and slots that cutting it needs.
pub(crate) fn capacity(cx: &Context, graph: &Graph) -> u64 {
    let beside = 9 * graph.nodes() as u64 + 8 * START_FIXED_BYTES;
    (cx.memory.available().saturating_sub(beside) / UNIT_BYTES).min(1 << 29)
}

pub(crate) fn start_bytes(pass_work: u64) -> u64 {
    START_UNIT_BYTES * pass_work + START_FIXED_BYTES
}

/// The chains that run side by side on a piece. Once the clock decides the result, the number of
/// cores may too.
pub(crate) fn chains(search: Search, pass_work: u64, capacity: u64) -> u64 {
    let cores = if search.deadline.is_some() { rayon::current_num_threads() as u64 } else { 2 };
    cores.min(2 * capacity / pass_work.max(1)).max(2)
}
