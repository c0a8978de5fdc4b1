//! The schedules of Min-Sum, of greedy removal and of the annealing of decycling sets.

use super::{Effort, Search};
use crate::graph::Graph;
use crate::storage::Context;

/// The reinforcement at the start of any round, at the end of an early one and at the end of the
/// last. A weaker start lets the messages oscillate.
pub(crate) const FIRST_STRENGTH: f64 = 0.13;
pub(crate) const EARLY_STRENGTH: f64 = 0.25;
pub(crate) const LAST_STRENGTH: f64 = 0.45;

/// Early rounds only have to find the obvious nodes, so their γ is this many times larger.
pub(crate) const EARLY_HASTE: f64 = 3.0;

/// Above this many edges, messages cost memory traffic, and early rounds use fewer lanes.
pub(crate) const LARGE_CORE_EDGES: u64 = 1 << 19;

/// This only keeps a γ near 0 from running for ever.
pub(crate) const DEFAULT_MAX_SWEEPS: u32 = 100_000;

/// The paper's γ. The sweeps grow with its inverse, and the set shrinks only slowly. A deadline
/// speeds a round up as needed, so under one the schedule may be the slowest that pays.
pub(crate) fn gamma(search: Search) -> f64 {
    match search.effort {
        Effort::Fast => 0.008,
        _ if search.is_patient() => 0.0005,
        _ => 0.004,
    }
}

/// For each early round: the share of the core's cycles that it cuts, and its depth on a large
/// core. Smaller shares commit to fewer doubtful nodes at a time, and keep the core large for longer.
pub(crate) fn early_rounds(effort: Effort) -> &'static [(f64, u8)] {
    match effort {
        Effort::Fast => &[(0.55, 7), (0.55, 15)],
        Effort::Default => &[(0.5, 7), (0.5, 15), (0.5, 31)],
        Effort::Thorough => &[(0.35, 31); 7],
    }
}

/// The depth for which the plan allows disk. Depth rises as the core shrinks, so the first round
/// with full depth is allowed for at half the size.
pub(crate) fn planned_depth(effort: Effort, depth: u8) -> u8 {
    if effort == Effort::Thorough { depth } else { depth.min(15) }
}

/// How finely a greedy removal orders nodes. Each band is a pass, so huge graphs get wide ones.
pub(crate) fn greedy_band(graph: &Graph) -> f32 {
    if graph.edges() < HUGE_EDGES { 0.92 } else { 0.75 }
}

const HUGE_EDGES: u64 = 1 << 26;

/// The nodes of a window are removed side by side if there are enough to repay waking the cores, and
/// if under one of so many of their arcs stays in the window. They then seldom cut the same cycle.
pub(crate) const LEAST_SIDE_BY_SIDE: usize = 128;
pub(crate) const ARCS_FOR_A_NEAR_ONE: usize = 32;

/// For the same reason, a window must be a small part of the graph.
pub(crate) fn has_many_windows(cx: &Context, graph: &Graph) -> bool {
    graph.adjacency_bytes() >= 64 * cx.window_bytes as u64
}

/// Whether the cycles that Min-Sum leaves are cut in its last core. That core is small enough for narrow
/// bands, which give a smaller set, and the whole graph then needs no pass for each band.
pub(crate) fn cuts_last_cycles_in_core(cx: &Context, graph: &Graph) -> bool {
    cx.magnification * graph.edges() >= HUGE_EDGES
}

/// Any budget holds a graph and a core this small, so annealing never depends on the budget.
const MAX_ANNEALED_EDGES: u64 = 1 << 20;
pub(crate) const MAX_ANNEALED_CORE_NODES: usize = 1 << 16;

/// Whether a decycling set may be annealed at all. That takes far longer than Min-Sum.
pub(crate) fn may_anneal(search: Search, graph: &Graph) -> bool {
    search.effort != Effort::Fast && graph.edges() <= MAX_ANNEALED_EDGES && !search.is_overdue()
}

/// The batches of chains that anneal a decycling set of `members` nodes, and the work of each chain.
/// Small instances reach their optimum with this much, and the cap bounds the time of large ones.
pub(crate) fn annealing(search: Search, members: usize) -> (u64, u64) {
    let (batches, work_per_node, most_work) =
        if search.is_patient() { (4, 100_000, 1 << 26) } else { (1, 10_000, 1 << 23) };
    (batches, (work_per_node * members as u64).min(most_work))
}
