//! How much annealing and partitioning each effort buys.

use crate::graph::Graph;

/// The first round gets one part in this many of the default work, to show what pays.
pub(crate) const PILOT_SHARE: u64 = 8;

/// At default effort a large graph is left alone if the pilot gains less than this.
const WORTHWHILE_GAIN: f64 = 0.001;

/// The sizes, as the work of one pass, above which default effort spares itself a stage.
const LARGE: u64 = 10_000_000;
const HUGE: u64 = 400_000_000;

/// A cautious guess at the work done in a second, until a round has been timed.
pub(crate) const WORK_PER_SECOND: f64 = 3e7;

/// The user's start may have had far more time than the pilot, so a multilevel start within this
/// factor of it still counts as promising.
pub(crate) const GIVEN_START_HANDICAP: f64 = 1.1;

/// The work of reading the whole graph once. Work counts arcs and nodes read: it is a time that
/// every machine agrees on.
pub(crate) fn pass_work(graph: &Graph) -> u64 {
    graph.nodes() as u64 + 2 * graph.edges()
}

/// The work of one chain at default effort. It grows with the root of the size, so that a small
/// graph gets thousands of sweeps in a second and a huge one a few in minutes.
pub(crate) fn default_work(graph: &Graph) -> u64 {
    let pass = pass_work(graph);
    (125_000 * pass.isqrt())
        .min(pass.saturating_mul(pass))
        .min(2000 * pass)
        .clamp(100_000, 6_000_000_000)
}

/// The work and the heat of the one chain of fast effort, which has time for a few passes.
pub(crate) fn fast_chain(graph: &Graph, is_tree_like: bool) -> (u64, f32) {
    let work = (default_work(graph) / 16).min(4 * pass_work(graph) + 1_000_000);
    (work, if is_tree_like { 0.0 } else { 0.5 })
}

/// The heats of a round's two chains. Melting would lose what Min-Sum or the user has found.
pub(crate) fn heats(is_tree_like: bool, is_given: bool) -> [f32; 2] {
    match (is_tree_like, is_given) {
        (true, _) => [0.0, 0.3],
        (false, true) => [0.3, 1.0],
        (false, false) => [1.0, 0.7],
    }
}

/// Whether the pilot tries a multilevel start, which seldom wins on a tree-like graph.
pub(crate) fn tries_partition(graph: &Graph, is_patient: bool, is_tree_like: bool) -> bool {
    is_patient || pass_work(graph) <= if is_tree_like { LARGE } else { HUGE }
}

/// The rounds after a pilot that left `kept` of the cost, in quarters of the default work. New
/// starts gain most by fusion, and chains by length.
pub(crate) fn main_rounds(
    graph: &Graph,
    is_patient: bool,
    is_tree_like: bool,
    partitions: bool,
    kept: f64,
) -> &'static [u64] {
    let is_large = pass_work(graph) > LARGE;
    match (is_patient, partitions) {
        (false, _) if is_large && kept > 1.0 - WORTHWHILE_GAIN => &[],
        (false, true) if is_large => &[3],
        (false, true) => &[2, 2],
        (false, false) if is_tree_like => &[2],
        (false, false) => &[4],
        (true, true) => &[2, 2, 2, 2, 4, 4, 8, 16],
        (true, false) if is_tree_like => &[48],
        (true, false) => &[48, 96],
    }
}

/// The factor by which rounds grow under a time limit, for the same reason.
pub(crate) fn round_growth(partitions: bool) -> f64 {
    if partitions { 1.25 } else { 4.0 }
}
