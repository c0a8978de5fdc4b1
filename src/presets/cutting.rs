//! How a step of the search for a cut anneals, and how large its regions are.

use super::multilevel::{CLUSTERS_IN_A_PART, Temper, first_limit};
use super::{Effort, Search};
use crate::base::random::Rng;
use crate::problem::Cap;
use crate::storage::Context;

/// The memory for each unit of a region's footprint, with all its levels, and beside that.
const FOOTPRINT_BYTES: u64 = 96;
const FIXED_BYTES: u64 = 256 << 10;

/// A larger graph is never one region. It would leave the cache, and all cores but two idle.
const LARGEST_FOOTPRINT: u64 = 12_000_000;

/// Smaller regions, or more, would spend their time on being set up.
const LEAST_FOOTPRINT: f64 = 1000.0;
const MOST_REGIONS: f64 = 2048.0;

/// The scratch disk for ordering a cut: the edges, and two copies of their links in both directions.
pub(crate) const ORDER_BYTES_PER_EDGE: u64 = 112;

/// The share of a time limit that is kept for that.
pub(crate) const ORDER_TIME: f64 = 0.1;

/// One attempt on each region, or several on the whole network.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CutStep {
    /// The attempts that forget the present partition. The others are cycles on it.
    pub starts: usize,
    /// The parts that a region should hold.
    pub parts: f64,
    /// The work of annealing a level, in passes over the region.
    pub care: f64,
    /// The attempts on all regions are at least so many.
    pub attempts: usize,
}

/// For a step whose attempts are all starts.
pub(crate) const ALL: usize = usize::MAX;

/// The step that groups parts into regions. A rough grouping will do, and differs from step to step.
pub(crate) const GROUPING: CutStep =
    CutStep { starts: ALL, parts: f64::INFINITY, care: 1.0, attempts: 1 };

impl CutStep {
    /// Whether its first attempt is a start.
    pub fn is_start(self) -> bool {
        self.starts > 0
    }

    /// The step whose first attempt is that with this `index`.
    pub fn attempt(self, index: usize) -> Self {
        Self { starts: self.starts.saturating_sub(index), ..self }
    }

    pub fn name(self) -> &'static str {
        match (self.is_start(), self.parts.is_finite()) {
            (_, true) => "regions",
            (true, false) => "multilevel",
            (false, false) => "cycle",
        }
    }

    /// Whether cycles follow at once. A start in a region has no hope against the present parts without them.
    pub fn is_repeated(self) -> bool {
        self.is_start() && self.parts.is_finite()
    }

    pub fn on_the_whole(self) -> Self {
        Self { parts: f64::INFINITY, ..self }
    }

    /// The attempts on each of so many `regions`. Once the clock decides the result, the cores may too.
    pub fn attempts(self, regions: usize, search: Search) -> usize {
        let cores = search.deadline.map_or(1, |_| rayon::current_num_threads());
        self.attempts.max(cores).div_ceil(regions)
    }

    /// How to search `nodes` nodes of this `total` size, whose components overstep `cap` by `excess`. Also
    /// returns the size of the first clusters.
    pub fn temper(
        self,
        cap: Cap,
        total: u32,
        nodes: usize,
        excess: u64,
        rng: &mut Rng,
    ) -> (Temper, u32) {
        let (size, whole) = (cap.even_size(total), f64::from(total));
        // A cut pays for what it takes off. Under a loose cap that is little, and a few small clusters hold it.
        let (taken, shed) = match cap {
            Cap::Size(_) => (excess as f64, excess as f64),
            Cap::Squares(most) => (2.0 * excess.min(most) as f64, excess as f64 / 2.0 / whole),
        };
        let loosest = (rng.log_uniform([0.5, 4.0]) * shed).max(1.0) as u32;
        let tops = [size, (size / CLUSTERS_IN_A_PART).min(loosest).max(1)];
        let limit = first_limit(size.min(loosest), whole / nodes as f64);
        (Temper::for_edges(tops, (whole / taken) as f32), limit)
    }
}

/// A measure of the memory and the time that so many `nodes` and `arcs` take.
pub(crate) fn footprint(nodes: usize, arcs: usize) -> u64 {
    (2 * nodes + arcs) as u64
}

pub(crate) fn worker_bytes(cx: &Context, footprint: u64) -> u64 {
    FOOTPRINT_BYTES * footprint + FIXED_BYTES + cx.worker_bytes()
}

/// The memory for the workers, beside the new parts of all `nodes`.
fn room(cx: &Context, nodes: usize) -> u64 {
    cx.memory.available().saturating_sub(4 * nodes as u64)
}

pub(crate) fn is_large(footprint: u64) -> bool {
    footprint > LARGEST_FOOTPRINT
}

/// Whether a network of this `footprint` can be one region.
pub(crate) fn fits(cx: &Context, footprint: u64, nodes: usize) -> bool {
    !is_large(cx.magnification * footprint) && worker_bytes(cx, footprint) <= room(cx, nodes)
}

/// The largest footprint of a region. It is sized for two workers whatever the threads, so that no result
/// depends on those.
pub(crate) fn capacity(cx: &Context, nodes: usize) -> u64 {
    let bytes = (room(cx, nodes) / 2).saturating_sub(worker_bytes(cx, 0));
    (bytes / FOOTPRINT_BYTES).min(LARGEST_FOOTPRINT / 2 / cx.magnification).max(1)
}

/// The share of a network that a region of `step` holds, where a part has `part_share`. A region of fewer
/// than three parts would have little to move.
pub(crate) fn region_share(
    cx: &Context,
    footprint: u64,
    nodes: usize,
    part_share: f64,
    step: CutStep,
) -> Option<f64> {
    let (whole, fits) = (footprint as f64, fits(cx, footprint, nodes));
    let wanted = (step.parts * part_share).max(LEAST_FOOTPRINT / whole).max(1.0 / MOST_REGIONS);
    let share = wanted.min(capacity(cx, nodes) as f64 / whole);
    let is_of_use = step.parts.is_finite() && share < 0.5 && share >= 3.0 * part_share;
    if is_of_use { Some(share) } else { fits.then_some(1.0) }
}

/// The share of the largest component that the next bound of an order is, and the step that cuts to it. Even
/// halves would leave no choice of place. A network of this `footprint` stands for a graph of so many `edges`,
/// and gets more attempts if it is far smaller.
pub(crate) fn order_step(footprint: u64, edges: u64, search: Search) -> (f64, CutStep) {
    let spare = edges / 4 / footprint.max(1);
    let is_hurried = search.effort == Effort::Fast || is_large(footprint);
    let step = CutStep { attempts: (spare as usize).clamp(1, 8), care: 4.0, ..GROUPING };
    (if is_hurried { 0.3 } else { 0.6 }, step)
}
