//! How large regions are, and when they are used.

use crate::graph::{Graph, Rows};
use crate::problem::Problem;
use crate::storage::Context;

/// A unit of footprint is this many bytes of a solver's memory, and about a fixed share of its time.
const FOOTPRINT_BYTES: u64 = 9;
const NODE_FOOTPRINT: u64 = 10;

/// A graph with a larger footprint goes by regions even if it fits in memory. They stay in the cache, and
/// give every core its own work.
const LARGE_FOOTPRINT: u64 = 32_000_000;

/// A region of this footprint is solved as well as a larger one, and faster, as more of it is cached. A graph
/// of 50 million edges then has over 32 of them.
const USUAL_FOOTPRINT: u64 = 4_000_000;

/// A region grows beyond that to hold so many components, or most of its border would be held. With three,
/// which would give 32 regions at a bound of 1%, a grid ends 8% dearer.
const PREFERRED_COMPONENTS: f64 = 24.0;

pub(crate) fn node_footprint(degree: usize) -> u64 {
    NODE_FOOTPRINT + degree as u64
}

pub(crate) fn footprint(graph: &Graph) -> u64 {
    NODE_FOOTPRINT * graph.nodes() as u64 + 2 * graph.edges()
}

/// Whether to go by regions, on a graph that `fits` in memory or not. One that held fewer than three
/// components would have nothing to move.
pub(crate) fn are_better(problem: &Problem, fits: bool) -> bool {
    let is_large = problem.cx.magnification * footprint(problem.graph) > LARGE_FOOTPRINT;
    (is_large || !fits) && f64::from(limit(problem)) >= 3.0 * component_footprint(problem)
}

fn component_footprint(problem: &Problem) -> f64 {
    footprint(problem.graph) as f64 * problem.bound_share()
}

/// The largest footprint of a region with the memory that is left. Regions are sized for two workers whatever
/// the threads, so that no result depends on those, unless that leaves them smaller than usual.
pub(crate) fn limit(problem: &Problem) -> u32 {
    let cx = problem.cx;
    let (available, preferred) = (
        cx.memory.available(),
        USUAL_FOOTPRINT.max((PREFERRED_COMPONENTS * component_footprint(problem)) as u64),
    );
    let within = |bytes: u64| bytes.saturating_sub(worker_bytes(cx, 0)) / FOOTPRINT_BYTES;
    let affordable = within(available / 2).max(within(available).min(USUAL_FOOTPRINT));
    preferred.min(affordable).min(1 << 29) as u32
}

/// The most passes after the pilot. A pass cannot change the nodes between its regions, and the more regions
/// there are, the more nodes those are, so each doubling beyond 40 regions brings one more. So do components
/// that make regions grow, since their long borders settle slowly.
pub(crate) fn passes(problem: &Problem) -> f64 {
    let regions = footprint(problem.graph) as f64 / USUAL_FOOTPRINT as f64;
    let are_grown = PREFERRED_COMPONENTS * component_footprint(problem) > USUAL_FOOTPRINT as f64;
    3.0 + (regions / 40.0).log2().max(0.0) + f64::from(are_grown)
}

/// The memory of one worker, with room for the fixed part of a small region.
pub(crate) fn worker_bytes(cx: &Context, limit: u32) -> u64 {
    FOOTPRINT_BYTES * u64::from(limit) + cx.worker_bytes() + (1 << 17)
}

/// Whether most of a sample of edges join nodes that are too far apart to share the processor's cache.
pub(crate) fn is_scattered(rows: &Rows) -> bool {
    let nodes = rows.nodes().len();
    let sample = rows.nodes().step_by(nodes / 1024 + 1);
    let gaps =
        sample.filter_map(|node| Some(rows.neighbours(node).last()?.abs_diff(node) as usize));
    nodes > 1 << 15 && gaps.map(|gap| if 16 * gap > nodes { 1 } else { -1 }).sum::<i32>() > 0
}
