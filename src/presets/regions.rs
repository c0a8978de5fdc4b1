//! How large regions are, and how much care and how many passes they get.

use crate::graph::Graph;
use crate::problem::Problem;
use crate::storage::Context;

/// A unit of footprint is this many bytes of a solver's memory, and about a fixed share of its time.
const FOOTPRINT_BYTES: u64 = 8;
const NODE_FOOTPRINT: u64 = 10;

/// A region has this share of the graph's footprint, so that every thread has one, but stays within
/// these footprints. Below the first, chains on the whole graph are as good. A region of the second is
/// solved as well as a larger one, and faster, as more of it is cached.
const LEAST_REGIONS: u64 = 4;
const SMALL_FOOTPRINT: u64 = 500_000;
const LARGE_FOOTPRINT: u64 = 16_000_000;

/// A region grows beyond that to hold so many components, or most of its border would be held.
const PREFERRED_COMPONENTS: f64 = 24.0;

/// Regions are sized for two workers whatever the threads, so that no result depends on those. If
/// that leaves them under this footprint, the seams would cost too much, and one worker may take it all.
const LEAST_SHARED_FOOTPRINT: u64 = 4_000_000;

/// The work of a region's chain for each unit of footprint. It is linear, so that a part gets the same
/// care in a graph of any size, and low, as new seams and new starts gain more than long chains.
pub(crate) const CARE: u64 = 10;

/// What a multilevel start and the cutting of regions cost, in the same unit.
const START_CARE: f64 = 15.0;
const CUTTING_CARE: f64 = 3.0;

/// The passes that a graph of any size may take. The first two gain most, and two more bring the
/// crawls and road maps of docs/benchmarks.md within a few percent of their known sets.
const LEAST_PASSES: f64 = 3.5;

/// A graph no larger than one large region gets so many more, since its passes are short. The second
/// number is for one that does not fit in memory, whose regions have more seams.
const SHORT_PASSES: [f64; 2] = [8.0, 20.0];

pub(crate) fn node_footprint(degree: usize) -> u64 {
    NODE_FOOTPRINT + degree as u64
}

pub(crate) fn footprint(graph: &Graph) -> u64 {
    NODE_FOOTPRINT * graph.nodes() as u64 + 2 * graph.edges()
}

/// Whether regions are the better way even if the graph fits in memory. Where multilevel starts
/// pay, many short ones on parts of the graph beat a few long ones on all of it.
pub(crate) fn are_better(problem: &Problem, partitions: bool) -> bool {
    let graph = problem.graph;
    let halves = 2 * preferred_footprint(problem) <= footprint(graph);
    footprint(graph) > 2 * LARGE_FOOTPRINT || (partitions && halves)
}

fn preferred_footprint(problem: &Problem) -> u64 {
    let graph = problem.graph;
    let component = footprint(graph) as f64 * problem.bound_share();
    let share = (footprint(graph) / LEAST_REGIONS).clamp(SMALL_FOOTPRINT, LARGE_FOOTPRINT);
    share.max((PREFERRED_COMPONENTS * component) as u64)
}

/// The largest footprint of a region with the memory that is left.
pub(crate) fn limit(problem: &Problem) -> u32 {
    let cx = problem.cx;
    let (available, preferred) = (cx.memory.available(), preferred_footprint(problem));
    let within = |bytes: u64| bytes.saturating_sub(worker_bytes(cx, 0)) / FOOTPRINT_BYTES;
    let affordable = within(available / 2).max(within(available).min(LEAST_SHARED_FOOTPRINT));
    preferred.min(affordable).min(1 << 29) as u32
}

/// The memory of one worker, with room for the fixed part of a small region.
pub(crate) fn worker_bytes(cx: &Context, limit: u32) -> u64 {
    FOOTPRINT_BYTES * u64::from(limit) + cx.worker_bytes() + (1 << 17)
}

/// The work of a chain on the region `graph`. The least lets a tiny region cool.
pub(crate) fn work(graph: &Graph, care: u64) -> u64 {
    care.saturating_mul(footprint(graph)).max(100_000)
}

/// The work of a pass that has `share` of a graph of this `footprint` in its regions.
pub(crate) fn pass_work(footprint: f64, share: f64, care: u64, partitions: bool) -> f64 {
    footprint * (CUTTING_CARE + share * (care as f64 + if partitions { START_CARE } else { 0.0 }))
}

/// The work of a round on all of it, whose two chains each have `work`.
pub(crate) fn round_work(footprint: f64, work: u64, partitions: bool) -> f64 {
    2.0 * work as f64 + if partitions { START_CARE * footprint } else { 0.0 }
}

/// Whether `graph` is no larger than one large region.
pub(crate) fn is_small(graph: &Graph) -> bool {
    footprint(graph) <= LARGE_FOOTPRINT
}

/// The most passes that default effort takes.
pub(crate) fn passes(graph: &Graph, fits: bool) -> f64 {
    let smallness = (LARGE_FOOTPRINT as f64 / footprint(graph) as f64).min(1.0);
    LEAST_PASSES + SHORT_PASSES[usize::from(!fits)] * smallness
}
