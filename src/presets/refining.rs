//! How much annealing and partitioning each effort buys.

use super::multilevel::Temper;
use super::{Effort, Search};
use crate::graph::Graph;
use crate::problem::Problem;

/// Where a chain starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Attempt {
    /// From the best set so far. A heat of 0 only polishes it, and 1 melts it.
    Reheat(f32),
    /// From a multilevel cycle on that set, in memory.
    Cycle,
    /// From a multilevel start that prices nets, if the graph is in memory.
    Start,
    /// From a quicker one, for a region. Later passes mend it, and its chain is longer.
    Draft,
    /// From one that weighs edges. That works on disk too, and feels its way where nets are large.
    Partition,
}

impl Attempt {
    /// Whether it begins without the best set.
    pub fn is_start(self) -> bool {
        matches!(self, Self::Start | Self::Draft | Self::Partition)
    }

    /// How it searches on nets, if it does. That needs the graph in memory.
    pub fn temper(self, bound: u32) -> Option<Temper> {
        match self {
            Self::Cycle | Self::Start => Some(Temper::for_nodes(bound)),
            Self::Draft => Some(Temper::for_drafts(bound)),
            Self::Reheat(_) | Self::Partition => None,
        }
    }

    /// The title of its stage, and the name under which it keeps snapshots.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Reheat(_) => ("anneal", "reheat"),
            Self::Cycle => ("cycle and anneal", "cycle"),
            Self::Start | Self::Draft => ("multilevel and anneal", "start"),
            Self::Partition => ("multilevel and anneal", "partition"),
        }
    }
}

/// At default effort a large graph is left alone if the pilot gains less than this.
const WORTHWHILE_GAIN: f64 = 0.001;

/// The size, as the work of one pass, above which default effort spares a tree-like graph a stage.
const LARGE: u64 = 10_000_000;

/// The size above which a stage that is unlikely to pay costs many seconds. The pilot has the work of
/// little more than one pass there.
const HUGE: u64 = 1 << 27;

/// A cautious guess at the work done in a second, until a round has been timed.
pub(crate) const WORK_PER_SECOND: f64 = 3e7;

/// The work of reading the whole graph once. Work counts arcs and nodes read: it is a time that
/// every machine agrees on.
pub(crate) fn pass_work(graph: &Graph) -> u64 {
    graph.nodes() as u64 + 2 * graph.edges()
}

/// The time of a pilot round with its multilevel start, and of a whole run, in such passes. A set that
/// gets much less is hardly better than the greedy one.
pub(crate) const PILOT_PASSES: f64 = 8.0;
pub(crate) const RUN_PASSES: f64 = 15.0;

/// The passes that there is still time for.
pub(crate) fn passes_left(graph: &Graph, search: Search) -> f64 {
    let seconds = search.deadline.map_or(f64::INFINITY, |deadline| deadline.left().as_secs_f64());
    seconds * WORK_PER_SECOND / pass_work(graph).max(1) as f64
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

/// Whether the first set may wait for Min-Sum. CoreHD takes a fifth of the run, which on a smaller
/// graph is a few seconds. A patient search needs an early set, for a user who then cannot wait.
pub(crate) fn may_skip_corehd(problem: &Problem, search: Search) -> bool {
    !search.is_patient() && problem.cx.magnification * pass_work(problem.graph) > HUGE
}

/// Whether Min-Sum's set of `removed` nodes needs no pilot. Breaking its trees took at most one node
/// for each bound that it keeps, and those are all that a short chain improves on: on random graphs,
/// by a few hundredths of their number. Under one node in a hundred, that is no worthwhile gain.
pub(crate) fn may_skip_pilot(problem: &Problem, search: Search, removed: usize) -> bool {
    let kept = 1.0 - removed as f64 / problem.graph.nodes() as f64;
    may_skip_corehd(problem, search) && 100.0 * kept / problem.bound_share() < removed as f64
}

/// The work and the kind of the chain over the whole graph that goes before and after a pass. It is one epoch
/// from disk, which takes a tenth of the time of a pass, and on a crawl saves every second one.
pub(crate) fn seam_chain(graph: &Graph) -> (u64, Attempt) {
    (pass_work(graph) / 2, Attempt::Reheat(0.5))
}

/// The heats of a round's two chains. Melting would lose what Min-Sum or the user has found.
pub(crate) fn heats(is_tree_like: bool, is_given: bool) -> [f32; 2] {
    match (is_tree_like, is_given) {
        (true, _) => [0.0, 0.3],
        (false, true) => [0.3, 1.0],
        (false, false) => [1.0, 0.7],
    }
}

/// The work of the first round, which shows what pays. A multilevel start needs a few passes of
/// annealing before it can be judged.
pub(crate) fn pilot_work(graph: &Graph, is_tree_like: bool) -> u64 {
    if is_tree_like { default_work(graph) / 8 } else { chain_work(graph) }
}

/// Whether the pilot tries a multilevel start, which seldom wins on a tree-like graph.
pub(crate) fn tries_partition(graph: &Graph, is_patient: bool, is_tree_like: bool) -> bool {
    is_patient || !is_tree_like || pass_work(graph) <= LARGE
}

/// Whether to stop after a pilot that left `kept` of the cost. Min-Sum has then decided the result.
pub(crate) fn is_left_alone(graph: &Graph, search: Search, is_tree_like: bool, kept: f64) -> bool {
    !search.is_patient() && is_tree_like && pass_work(graph) > LARGE && kept > 1.0 - WORTHWHILE_GAIN
}

/// The work of a chain after a multilevel start or cycle. New ones gain more than longer chains do.
pub(crate) fn chain_work(graph: &Graph) -> u64 {
    let pass = pass_work(graph);
    (default_work(graph) / 10).clamp(3 * pass, 100 * pass + 1000)
}

/// Such a chain ends sooner once it has had the work of so many sweeps, as it does where the set is small.
pub(crate) const CHAIN_SWEEPS: f64 = 300.0;

/// How many times longer than that the chain of an `attempt` is. After a draft, the longer chain gains
/// more than the cycles that it replaces, in less time.
pub(crate) fn chain_length(attempt: Attempt, search: Search) -> u64 {
    if attempt == Attempt::Draft && search.effort != Effort::Fast { 3 } else { 1 }
}

/// How many times its usual work a multilevel search gets, if its chain has `work`.
pub(crate) fn care(graph: &Graph, work: u64) -> f64 {
    (work as f64 / chain_work(graph) as f64).max(1.0) * if is_tiny(graph) { 4.0 } else { 1.0 }
}

/// Whether a round takes only a few milliseconds.
pub(crate) fn is_tiny(graph: &Graph) -> bool {
    pass_work(graph) <= 1 << 16
}

/// Whether CoreHD takes under a second, and a round is short enough to run two attempts for one.
pub(crate) fn is_small(problem: &Problem) -> bool {
    problem.cx.magnification * pass_work(problem.graph) <= 3_000_000
}

/// Whether CoreHD, whose time goes mostly by the nodes, takes only a small part of a multilevel start's.
pub(crate) fn is_dense(graph: &Graph) -> bool {
    graph.edges() > 32 * graph.nodes() as u64
}

/// Whether `removed` nodes are so few that they lie along borders. Where more go, long chains gain more
/// than new starts.
pub(crate) fn are_few(graph: &Graph, removed: usize) -> bool {
    8 * removed <= graph.nodes()
}

/// The largest size of a cluster of the first level. Smaller clusters leave more edges to write, and
/// larger ones leave too few levels on which to move a border.
pub(crate) fn first_cluster_size(problem: &Problem) -> u32 {
    (problem.bound / 100).max((4.0 * problem.mean_size()) as u32).min(problem.bound)
}

/// The arcs in one unit of parallel work on a level. The coarse levels of a huge graph have rows so long
/// that a few nodes fill a window, and those must still be shared out.
pub(crate) fn block_arcs(graph: &Graph) -> usize {
    if graph.edges() > 1 << 26 { 2048 } else { usize::MAX }
}

/// The disk that the levels of one multilevel start may take. They take far less unless clustering
/// removes few edges, and such a start would lose anyway.
pub(crate) fn hierarchy_bytes(graph: &Graph) -> u64 {
    3 * graph.adjacency_bytes() + (64 * pass_work(graph)).min(256 << 20)
}
