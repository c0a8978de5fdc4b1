//! How large regions are, and how much care and how many passes they get.
//!
//! Effort is counted in passes: 1 is a pass over the whole graph with multilevel starts at [`CARE`].

use super::{Effort, Search};
use crate::graph::Graph;
use crate::storage::Context;

/// A unit of weight is this many bytes of a solver's memory, and about a fixed share of its time.
const WEIGHT_BYTES: u64 = 8;
const NODE_WEIGHT: u64 = 10;

/// A region has this share of the graph's weight, so that every thread has one, but stays within
/// these weights. Below the first, chains on the whole graph are as good. A region of the second is
/// solved as well as a larger one, and faster, as more of it is cached.
const LEAST_REGIONS: u64 = 4;
const SMALL_WEIGHT: u64 = 500_000;
const LARGE_WEIGHT: u64 = 16_000_000;

/// A region grows beyond that to hold so many components, or most of its border would be held.
const PREFERRED_COMPONENTS: f64 = 24.0;

/// Regions are sized for two workers whatever the threads, so that no result depends on those. If
/// that leaves them under this weight, the seams would cost too much, and one worker may take it all.
const LEAST_SHARED_WEIGHT: u64 = 4_000_000;

/// The work of a region's chain for each unit of weight. It is linear, so that a part gets the same
/// care in a graph of any size, and low, as new seams and new starts gain more than long chains.
pub(crate) const CARE: u64 = 10;

/// What a multilevel start and the cutting of regions cost, in the same unit.
const START_CARE: f64 = 15.0;
const CUTTING_CARE: f64 = 3.0;

/// Default effort stops once all the passes that it allows would gain less than this share of the
/// cost at the present rate.
const WORTHWHILE_GAIN: f64 = 0.01;

/// The passes that a graph of any size may take. The first two gain most, and two more bring the
/// crawls and road maps of docs/benchmarks.md within a few percent of their known sets.
const LEAST_PASSES: f64 = 3.5;

/// A graph no larger than one large region gets so many more, since its passes are short. The second
/// number is for one that does not fit in memory, whose regions have more seams.
const SHORT_PASSES: [f64; 2] = [8.0, 20.0];

pub(crate) fn node_weight(degree: usize) -> u64 {
    NODE_WEIGHT + degree as u64
}

pub(crate) fn weight(graph: &Graph) -> u64 {
    NODE_WEIGHT * graph.nodes() as u64 + 2 * graph.edges()
}

/// Whether regions are the better way even if the graph fits in memory. Where multilevel starts
/// pay, many short ones on parts of the graph beat a few long ones on all of it.
pub(crate) fn are_better(graph: &Graph, bound: u32, partitions: bool) -> bool {
    let halves = 2 * preferred_weight(graph, bound) <= weight(graph);
    weight(graph) > 2 * LARGE_WEIGHT || (partitions && halves)
}

fn preferred_weight(graph: &Graph, bound: u32) -> u64 {
    let component = weight(graph) as f64 * f64::from(bound) / graph.nodes() as f64;
    let share = (weight(graph) / LEAST_REGIONS).clamp(SMALL_WEIGHT, LARGE_WEIGHT);
    share.max((PREFERRED_COMPONENTS * component) as u64)
}

/// The most that a region weighs with the memory that is left.
pub(crate) fn limit(cx: &Context, graph: &Graph, bound: u32) -> u32 {
    let (available, preferred) = (cx.memory.available(), preferred_weight(graph, bound));
    let within = |bytes: u64| bytes.saturating_sub(worker_bytes(cx, 0)) / WEIGHT_BYTES;
    let affordable = within(available / 2).max(within(available).min(LEAST_SHARED_WEIGHT));
    preferred.min(affordable).min(1 << 29) as u32
}

/// The memory of one worker, with room for the fixed part of a small region.
pub(crate) fn worker_bytes(cx: &Context, limit: u32) -> u64 {
    WEIGHT_BYTES * u64::from(limit) + cx.worker_bytes() + (1 << 17)
}

/// The work of a chain on the region `graph`. The least lets a tiny region cool.
pub(crate) fn work(graph: &Graph, care: u64) -> u64 {
    care.saturating_mul(weight(graph)).max(100_000)
}

/// The effort of a pass that had `share` of the graph in its regions.
pub(crate) fn pass_effort(share: f64, care: u64, partitions: bool) -> f64 {
    in_passes(CUTTING_CARE + share * (care as f64 + if partitions { START_CARE } else { 0.0 }))
}

/// The effort of a round on the whole graph, whose two chains each have `work`.
pub(crate) fn round_effort(graph: &Graph, work: u64, partitions: bool) -> f64 {
    in_passes(
        2.0 * work as f64 / weight(graph) as f64 + if partitions { 2.0 * START_CARE } else { 0.0 },
    )
}

fn in_passes(care: f64) -> f64 {
    care / (CUTTING_CARE + START_CARE + CARE as f64)
}

/// How long refinement by regions goes on. A yield is the share of the cost that a step gains for
/// each pass of effort.
pub(crate) struct Allowance {
    /// The most effort.
    pub passes: f64,
    /// Below this, a patient search doubles its care, and any other stops.
    pub least_yield: f64,
    /// A small graph that does not fit is patient too, so that little memory costs time and not nodes.
    pub is_patient: bool,
}

impl Allowance {
    pub fn new(graph: &Graph, search: Search, fits: bool) -> Self {
        let smallness = (LARGE_WEIGHT as f64 / weight(graph) as f64).min(1.0);
        let passes = LEAST_PASSES + SHORT_PASSES[usize::from(!fits)] * smallness;
        let factor = match search.effort {
            _ if search.deadline.is_some() => f64::INFINITY,
            Effort::Thorough => 8.0,
            _ => 1.0,
        };
        let is_patient = search.is_patient() || (!fits && weight(graph) <= LARGE_WEIGHT);
        Self { passes: passes * factor, least_yield: WORTHWHILE_GAIN / passes, is_patient }
    }

    /// What a round on the whole graph promises before it is tried. Where multilevel starts pay,
    /// regions mostly do better, so its turn comes just before the search would stop.
    pub fn round_promise(&self, partitions: bool) -> f64 {
        if partitions { 1.05 * self.least_yield } else { f64::MAX }
    }

    /// What a kind of step promises after it has yielded `earlier` and then `latest`. One unlucky
    /// step does not end the search, and two do.
    pub fn promise(&self, earlier: f64, latest: f64) -> f64 {
        let remembered = if earlier < f64::MAX { earlier / 2.0 } else { 0.0 };
        latest.max(remembered.min(1.8 * self.least_yield))
    }
}
