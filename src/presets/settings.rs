//! What to solve and how hard to try.

use std::str::FromStr;
use std::time::Duration;

use super::{AnnealingSchedule, Budget, MinSumSettings};
use crate::base::error::{Error, Result};
use crate::graph::{EdgeCosts, EdgeList, Graph, Node};
use crate::problem::{ExactSizes, Objective};

/// One job for [`Engine::run`](crate::Engine::run), [`Engine::order`](crate::Engine::order) or
/// [`Engine::decycle`](crate::Engine::decycle). Decycling reads only the effort, the seed, the time
/// limit, the costs, the protected nodes and the Min-Sum and checkpoint settings. Ordering also reads
/// `start` and `finish`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The largest component that may be left.
    pub max_component: Bound,
    /// The most that the set may cost. `run` then makes `minimise` as small as it can, and does not
    /// read `max_component`.
    pub budget: Option<Budget>,
    /// What a budget is spent on.
    pub minimise: Objective,
    /// How the set is found.
    pub method: Method,
    /// Whether nodes are put back while they fit. The default is yes for `Auto`, `MinSum` and
    /// `CoreHd`, which are defined with it, and no for the other baselines.
    pub reinsert: Option<bool>,
    /// Lists the set of a method other than `Auto` or `Order` in reverse greedy order, which shrinks the
    /// largest component sooner than the method's own order does.
    pub reorder: bool,
    /// Makes `Degree`, `Betweenness`, `PageRank` or `KCore` score the whole graph once, and not what
    /// remains after each removal.
    pub static_scores: bool,
    /// The trade between time and the size of the set.
    pub effort: Effort,
    /// The same seed gives the same set, unless there is a time limit.
    pub seed: u64,
    /// Fits the schedule to this wall time.
    pub time_limit: Option<Duration>,
    /// What it costs to remove each node.
    pub costs: NodeCosts,
    /// What each node adds to the size of its component.
    pub sizes: NodeSizes,
    /// Nodes that are never removed.
    pub protect: Vec<Node>,
    /// A set to improve, for `Auto` and `PaperAnnealing`, or an order to improve.
    pub start: Option<Vec<Node>>,
    /// With these, `run` cuts edges, and `costs`, `protect` and `start` must stay unset.
    pub edges: Option<EdgeSettings>,
    /// The knobs of Min-Sum.
    pub minsum: MinSumSettings,
    /// How trees are cut down to size.
    pub tree_breaker: TreeBreaker,
    /// The radius of Collective Influence. The default, 0, stands for the largest radius up to 5 that
    /// is quick on the graph.
    pub ci_radius: u32,
    /// The schedule of `PaperAnnealing`.
    pub annealing: AnnealingSchedule,
    /// The time between checkpoints inside a long stage.
    pub checkpoint_interval: Duration,
    /// Leaves the checkpoints of a finished job to
    /// [`Engine::release_checkpoints`](crate::Engine::release_checkpoints), for a
    /// caller who has yet to store the result.
    pub keep_checkpoints: bool,
    /// Searches no further, and returns the best set that an unfinished run with the same settings
    /// has saved. That run may still be going on, and its checkpoints stay.
    pub finish: bool,
}

/// What a job that cuts edges knows about them. The default lets any edge be cut at a cost of 1.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EdgeSettings {
    /// What it costs to cut each edge.
    pub costs: EdgeCosts,
    /// Edges that are never cut.
    pub protect: Option<EdgeList>,
    /// A cut to improve, for `Auto`.
    pub start: Option<EdgeList>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            max_component: Bound::Percent(1.0),
            budget: None,
            minimise: Objective::Largest,
            method: Method::Auto,
            reinsert: None,
            reorder: false,
            static_scores: false,
            effort: Effort::Default,
            seed: 1,
            time_limit: None,
            costs: NodeCosts::Unit,
            sizes: NodeSizes::Unit,
            protect: Vec::new(),
            start: None,
            edges: None,
            minsum: MinSumSettings::default(),
            tree_breaker: TreeBreaker::Optimal,
            ci_radius: 0,
            annealing: AnnealingSchedule::default(),
            checkpoint_interval: Duration::from_secs(600),
            keep_checkpoints: false,
            finish: false,
        }
    }
}

impl Settings {
    pub(crate) fn has_costs(&self) -> bool {
        !matches!(self.costs, NodeCosts::Unit) || self.is_priced() || self.protected() > 0
    }

    /// Whether a removal may cost other than 1.
    pub fn is_priced(&self) -> bool {
        self.edges.as_ref().map_or(!matches!(self.costs, NodeCosts::Unit), |it| !it.costs.is_unit())
    }

    /// The number of nodes in `graph`, or of edges if those are removed.
    pub(crate) fn candidates(&self, graph: &Graph) -> u64 {
        self.edges.as_ref().map_or(graph.nodes() as u64, |_| graph.edges())
    }

    /// What is removed, in a word.
    pub(crate) fn noun(&self) -> &'static str {
        self.edges.as_ref().map_or("node", |_| "edge")
    }

    /// The number of nodes or edges that are protected.
    pub(crate) fn protected(&self) -> usize {
        self.edges.iter().flat_map(|it| &it.protect).map(EdgeList::len).sum::<usize>()
            + self.protect.len()
    }

    /// Fails if they ask for edges from a `verb` that has only nodes.
    pub(crate) fn require_nodes(&self, verb: &str) -> Result<()> {
        self.edges.as_ref().map_or(Ok(()), |_| Err(Error::input(format!(
            "{verb} removes only nodes; `run --remove edges` finds edges to cut, and lists them in a good order"
        ))))
    }

    /// Fails unless they are for edges exactly if the job `removes_edges`.
    pub(crate) fn require_kind(&self, removes_edges: bool) -> Result<()> {
        let has_node_data = !matches!(self.costs, NodeCosts::Unit)
            || !self.protect.is_empty()
            || self.start.is_some();
        if self.edges.is_some() == removes_edges && !(removes_edges && has_node_data) {
            return Ok(());
        }
        Err(Error::input(
            "nodes and edges are mixed up here; for edges, give `Settings::edges`, and put the costs, the protected edges and the start there",
        ))
    }

    pub(crate) fn has_sizes(&self) -> bool {
        !matches!(self.sizes, NodeSizes::Unit)
    }

    /// The settings of the sets that the search for an order or a budget builds on. Their costs and
    /// their bound come with the problem.
    pub(crate) fn for_inner_sets(&self) -> Self {
        Self { minsum: self.minsum, tree_breaker: self.tree_breaker, ..Self::default() }
    }

    /// The cost of all the nodes or all the edges of `graph`, the protected ones too.
    pub(crate) fn whole_cost(&self, graph: &Graph) -> f64 {
        if let Some(edges) = &self.edges {
            return edges.costs.total(graph);
        }
        match &self.costs {
            NodeCosts::Unit => graph.nodes() as f64,
            NodeCosts::Degree => 2.0 * graph.edges() as f64,
            NodeCosts::Given(costs) => costs.iter().copied().map(f64::from).sum(),
        }
    }

    /// The robustness of an order of `graph` with this `area`, counted in nodes times costs.
    pub(crate) fn robustness(&self, graph: &Graph, area: f64) -> f64 {
        if area > 0.0 { area / graph.nodes() as f64 / self.whole_cost(graph) } else { 0.0 }
    }

    pub(crate) fn reinserts(&self) -> bool {
        self.reinsert
            .unwrap_or(matches!(self.method, Method::Auto | Method::MinSum | Method::CoreHd))
    }
}

/// A size of component. It parses from `1000` or `1%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Bound {
    /// So many nodes.
    Nodes(u64),
    /// So many percent of all nodes, rounded down, or of the total of their [sizes](Settings::sizes).
    Percent(f64),
    /// So much of the nodes' [sizes](Settings::sizes), which may be a fraction.
    Size(f64),
}

impl Bound {
    /// The bound in a graph of `nodes` nodes, at least 1.
    pub fn resolve(self, nodes: usize) -> u64 {
        match self {
            Self::Nodes(count) => count.max(1),
            Self::Percent(percent) => share_of(percent, nodes as u64).max(1),
            Self::Size(size) => (size as u64).max(1),
        }
    }

    /// Refuses a bound that is no size, or without sizes no number of nodes.
    pub(crate) fn check(self, has_sizes: bool) -> Result<()> {
        match self {
            Self::Size(size)
                if !(has_sizes && size >= 0.0 || size >= 1.0 && size.fract() == 0.0) =>
            {
                Err(Error::input(format!(
                    "--max-component is {size}; give a number of nodes of at least 1, such as 1000, a share, such as 1%, or with --sizes a size of at least 0"
                )))
            }
            _ => Ok(()),
        }
    }

    /// The bound in the ticks of `sizes`. A share of whole sizes is at least 1, like a share of nodes.
    pub(crate) fn ticks(self, sizes: &ExactSizes) -> u64 {
        match self {
            _ if sizes.ticks().is_none() => self.resolve(sizes.total() as usize),
            Self::Nodes(count) => sizes.within(count as f64),
            Self::Percent(percent) => {
                share_of(percent, sizes.total()).max(sizes.are_whole().into())
            }
            Self::Size(size) => sizes.within(size),
        }
    }
}

/// So many `percent` of `whole`, rounded down. It counts in whole billionths of a percent, so that
/// 0.29% of 10,000 is 29 and not 28.999.
pub(super) fn share_of(percent: f64, whole: u64) -> u64 {
    ((percent.min(100.0) * 1e9).round() as u128 * u128::from(whole) / 100_000_000_000) as u64
}

impl FromStr for Bound {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let bound = match text.trim().strip_suffix('%') {
            Some(percent) => number(percent)
                .filter(|&percent| percent > 0.0 && percent <= 100.0)
                .map(Self::Percent),
            None => number(text).filter(|&size| size >= 0.0 && size.is_finite()).map(|size| {
                let is_count = size >= 1.0 && size as u64 as f64 == size;
                if is_count { Self::Nodes(size as u64) } else { Self::Size(size) }
            }),
        };
        bound.ok_or_else(|| {
            Error::input("expected a size, such as 1000, or a share up to 100%, such as 1%")
        })
    }
}

/// A way to find a dismantling set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Method {
    /// Find a first set in the way that suits the graph, and improve it
    #[default]
    Auto,
    /// The paper's three stages: Min-Sum, tree breaking, reinsertion
    #[cfg_attr(feature = "cli", value(name = "minsum"))]
    MinSum,
    /// Highest degree in the 2-core, tree breaking, reinsertion
    #[cfg_attr(feature = "cli", value(name = "corehd"))]
    CoreHd,
    /// Adaptive highest degree; for edges, the product of their ends' degrees
    Degree,
    /// Adaptive Collective Influence
    #[cfg_attr(feature = "cli", value(name = "ci"))]
    CollectiveInfluence,
    /// Adaptive eigenvector centrality
    Eigenvector,
    /// Random order
    Random,
    /// The paper's simulated annealing
    PaperAnnealing,
    /// The first nodes of the best whole order: a larger set, but the largest component shrinks sooner
    Order,
    /// Adaptive betweenness
    Betweenness,
    /// Adaptive PageRank
    #[cfg_attr(feature = "cli", value(name = "pagerank"))]
    PageRank,
    /// Adaptive core number, and among equal ones the highest degree
    #[cfg_attr(feature = "cli", value(name = "kcore"))]
    KCore,
}

impl Method {
    /// Whether [`Settings::static_scores`] applies to it.
    pub(crate) fn can_be_static(self) -> bool {
        matches!(self, Self::Degree | Self::Betweenness | Self::PageRank | Self::KCore)
    }
}

/// How trees are cut down to size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum TreeBreaker {
    /// The fewest nodes
    #[default]
    Optimal,
    /// The paper's rule: the centroid of the largest tree
    Greedy,
}

/// What it costs to remove each node.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum NodeCosts {
    /// 1 each.
    #[default]
    Unit,
    /// Its degree.
    Degree,
    /// A finite cost of at least 0 for each node.
    Given(Vec<f32>),
}

/// What each node adds to the size of its component, such as its load or its population.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum NodeSizes {
    /// 1 each.
    #[default]
    Unit,
    /// Its degree.
    Degree,
    /// A finite size of at least 0 for each node.
    Given(Vec<f64>),
}

/// The trade between time and the size of the set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Effort {
    /// One quick pass of each stage.
    Fast,
    /// Most of the gain for a small part of the time.
    #[default]
    Default,
    /// The smallest set, in up to thirty times as long.
    Thorough,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_rounded_down_exactly_and_is_at_least_one() {
        let resolved = |text: &str, nodes| text.parse::<Bound>().unwrap().resolve(nodes);
        assert_eq!(
            [
                resolved("0.29%", 10_000),
                resolved("1%", 4941),
                resolved("1%", 7),
                resolved("1e3", 7)
            ],
            [29, 49, 1, 1000]
        );
        for size in ["0", "0.01", "2.5"].map(|text| text.parse::<Bound>().unwrap()) {
            assert!(size.check(true).is_ok() && size.check(false).is_err());
        }
        for wrong in ["0%", "101%", "-3", "nan%", "inf", ""] {
            assert!(wrong.parse::<Bound>().is_err(), "{wrong}");
        }
    }
}
