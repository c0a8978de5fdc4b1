//! The methods to compare with: the paper's ("Competing algorithms"), and the usual centralities.
//!
//! Each lists removals until the goal is surely met; one backward pass then finds those that fell
//! in components already small enough. They never take a protected node. Costs and sizes decide only
//! where a list ends.

mod annealing;
mod betweenness;
mod centrality;
mod cores;
mod degree;
mod dynamic_components;
pub(crate) mod edges;
mod eigenvector;
mod influence;
mod leading_vector;
mod own_order;
mod pagerank;
mod part;
mod pieces;
mod removals;
mod scorer;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;

pub(crate) use centrality::Centrality;
pub(crate) use influence::quick_radius as quick_ci_radius;
pub(crate) use own_order::{as_corehd_removes, listed};
use rayon::prelude::*;
use removals::Removals;

use crate::base::error::{Error, Result};
use crate::base::random::{Rng, derive};
use crate::graph::{Graph, Node, NodeSet, Pinned};
use crate::presets::{AnnealingSchedule, Method, Search, Settings};
use crate::problem::{Costs, ExactSizes};
use crate::storage::{Array, Context};

#[derive(Clone, Debug)]
pub(crate) enum Baseline {
    Random,
    Degree,
    StaticDegree,
    Adaptive(Centrality),
    Static(Centrality),
    Eigenvector,
    CollectiveInfluence { radius: u32 },
    PaperAnnealing(AnnealingSchedule),
}

/// What every baseline is given.
#[derive(Clone, Copy)]
pub(crate) struct Attack<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub costs: &'a Costs,
    pub sizes: &'a ExactSizes,
    /// In the ticks of `sizes`. The protected nodes must allow it.
    pub bound: u64,
    /// Once the list costs more than this, nobody reads the rest, and a slow method stops.
    pub budget: f64,
    pub search: Search,
}

/// A method's nodes, in its own order.
pub(crate) struct Listing {
    pub order: Array<Node>,
    /// Whether the time ran out, and highest degree finished the list.
    pub is_cut_short: bool,
    /// Whether scores were estimated, or served for several removals.
    pub is_approximate: bool,
}

impl<'a> Attack<'a> {
    fn removable(&self) -> impl Iterator<Item = Node> + 'a {
        let costs = self.costs;
        (0..self.graph.nodes() as Node).filter(|&node| !costs.is_protected(node))
    }

    /// The result of `method`, unless the deadline has broken it off.
    fn in_time<T>(self, method: impl FnOnce(Attack) -> Result<T>) -> Result<Option<T>> {
        self.cx.until(self.search.deadline, |cx| {
            cx.check_interrupt().and_then(|()| method(Attack { cx, ..self }))
        })
    }

    fn pin(&self) -> Result<Pinned<'a>> {
        self.graph.pin(self.cx, 0)?.ok_or_else(|| {
            // The ledger words the refusal.
            let refusal = self.cx.memory.lease(self.graph.adjacency_bytes()).err();
            refusal.unwrap_or_else(|| Error::internal("the graph could not be pinned"))
        })
    }
}

impl Baseline {
    /// The one that `settings` asks for. The other methods are made of the solver's own stages.
    pub fn of(settings: &Settings) -> Option<Self> {
        let by = if settings.static_scores { Self::Static } else { Self::Adaptive };
        Some(match settings.method {
            Method::Auto | Method::MinSum | Method::CoreHd | Method::Order => return None,
            Method::Degree if settings.static_scores => Self::StaticDegree,
            Method::Degree => Self::Degree,
            Method::Betweenness => by(Centrality::Betweenness),
            Method::PageRank => by(Centrality::PageRank),
            Method::KCore => by(Centrality::Core),
            Method::CollectiveInfluence => Self::CollectiveInfluence { radius: settings.ci_radius },
            Method::Eigenvector => Self::Eigenvector,
            Method::Random => Self::Random,
            Method::PaperAnnealing => Self::PaperAnnealing(settings.annealing.clone()),
        })
    }

    /// The most bytes that [`solve`](Self::solve) must lease. Costs, sizes, a start and the longest
    /// row come on top.
    pub fn memory_needed(&self, graph: &Graph, has_sizes: bool) -> u64 {
        let nodes = graph.nodes() as u64;
        let working = match self {
            Self::Random | Self::Degree | Self::StaticDegree => 0,
            Self::Adaptive(kind) | Self::Static(kind) => kind.memory_needed(graph),
            Self::Eigenvector => eigenvector::memory_needed(graph),
            Self::CollectiveInfluence { .. } => influence::memory_needed(graph),
            Self::PaperAnnealing(_) => annealing::memory_needed(graph, has_sizes),
        };
        let backward_pass = if has_sizes { 12 } else { 4 } * nodes;
        // The list of removals, and up to four sets.
        working.max(backward_pass) + 4 * nodes + nodes / 2
    }

    /// Nodes that leave no component above the bound, or else cost more than the budget. Only
    /// annealing reads `start`.
    pub fn solve(&self, attack: Attack, start: Option<&NodeSet>) -> Result<Listing> {
        let removals = &mut Removals::new(attack)?;
        let is_complete = match self {
            Self::Random => {
                attack.removable().for_each(|node| removals.push(node));
                Rng::new(attack.search.seed).shuffle(removals.order_mut());
                return removals.until_goal();
            }
            Self::StaticDegree => {
                let degrees = degree::remaining_degrees(attack, removals)?;
                rank(attack, removals, move |node| degrees[node as usize].into());
                return removals.until_goal();
            }
            Self::Static(kind) => match attack.in_time(|it| kind.scores(it, removals))? {
                Some(scores) => {
                    rank(attack, removals, move |node| scores[node as usize]);
                    return removals.until_goal();
                }
                None => false,
            },
            Self::Degree => false,
            Self::Adaptive(kind) => attack.in_time(|it| kind.remove(it, removals))?.is_some(),
            Self::Eigenvector => attack.in_time(|it| eigenvector::remove(it, removals))?.is_some(),
            Self::CollectiveInfluence { radius } => {
                attack.in_time(|it| influence::remove(it, *radius, removals))?.is_some()
            }
            Self::PaperAnnealing(schedule) => annealing::remove(attack, schedule, start, removals)?,
        };
        let (own, is_overdue) = (removals.count, attack.search.is_overdue());
        if !is_complete {
            degree::remove(attack, removals)?;
        }
        let helped = own..removals.count;
        // A node that is too large by itself must go even without neighbours.
        for node in attack.removable().filter(|&node| attack.sizes.of(node) > attack.bound) {
            if !removals.set.contains(node) {
                removals.push(node);
            }
        }
        let needed = removals.in_large_components()?;
        let is_helped = removals.order()[helped].iter().any(|&node| needed.contains(node));
        Ok(Listing {
            is_cut_short: is_overdue && is_helped && !matches!(self, Self::Degree),
            ..removals.select(|_, node| needed.contains(node))?
        })
    }
}

/// Lists all removable nodes by falling `score`, which is at least 0, with ties at random.
fn rank(attack: Attack, removals: &mut Removals, score: impl Fn(Node) -> f64 + Sync) {
    attack.removable().for_each(|node| removals.push(node));
    let seed = attack.search.seed;
    let key = |&node: &Node| (Reverse(score(node).to_bits()), derive(seed, node.into()));
    removals.order_mut().par_sort_unstable_by_key(key);
}
