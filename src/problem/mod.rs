//! What is asked for, and how an answer is recorded and checked.

mod cap;
mod costs;
mod exact_sizes;
mod excerpt;
mod goal;
mod log;
mod restrict;
mod sizes;
pub(crate) mod verify;

use std::sync::LazyLock;

pub(crate) use cap::{Cap, Census};
pub(crate) use costs::{Costs, as_typed};
pub(crate) use exact_sizes::ExactSizes;
pub(crate) use excerpt::{Digest, Excerpt};
pub use goal::Objective;
pub(crate) use goal::{Goal, Score};
pub(crate) use log::Log;
pub use log::{Stage, SweepTotals};

pub(crate) use restrict::{Restriction, Restrictor};
#[cfg(test)]
pub(crate) use sizes::Scale;
pub(crate) use sizes::Sizes;

use crate::base::error::Result;
use crate::graph::{Components, Graph, NodeSet, Rewind};
use crate::storage::Context;

/// One dismantling problem, as the stages see it: the user's, or a [`Restriction`] of another.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub costs: &'a Costs,
    pub sizes: &'a Sizes,
    /// The largest size allowed for a component, at least 1. Budgets and orders try bounds of their own.
    pub bound: u32,
}

impl<'a> Problem<'a> {
    /// A problem in which every node counts 1.
    pub fn by_count(cx: &'a Context, graph: &'a Graph, costs: &'a Costs, bound: u32) -> Self {
        static UNIT: LazyLock<Sizes> = LazyLock::new(Sizes::default);
        Self { cx, graph, costs, sizes: &UNIT, bound }
    }

    /// The components left without `removed`, with their sizes.
    pub fn components(&self, removed: &NodeSet) -> Result<Components> {
        let sizes = self.sizes.values();
        Ok(Components::with_edges(self.cx, self.graph, sizes, removed)?.0)
    }

    /// The graph without `removed`, ready for those nodes to return.
    pub fn rewind(&self, removed: NodeSet) -> Result<Rewind> {
        Ok(Rewind { components: self.components(&removed)?, removed })
    }

    /// The size of the largest component left without `removed`.
    pub fn largest(&self, removed: &NodeSet) -> Result<u32> {
        Ok(self.components(removed)?.census(removed).0)
    }

    pub fn score(&self, objective: Objective, removed: &NodeSet) -> Result<Score> {
        let components = self.components(removed)?;
        Ok(self.sizes.scale.score(objective, components.roots(removed).map(|(_, size)| size)))
    }

    pub fn no_nodes(&self) -> Result<NodeSet> {
        NodeSet::new(self.cx, self.graph.nodes())
    }

    /// The nodes that are not protected.
    pub fn removable(&self) -> Result<NodeSet> {
        NodeSet::from_fn(self.cx, self.graph.nodes(), |node| !self.costs.is_protected(node))
    }

    /// The nodes that cost nothing.
    pub fn free(&self) -> Result<NodeSet> {
        NodeSet::from_fn(self.cx, self.graph.nodes(), |node| self.costs.of(node) == 0.0)
    }

    /// The nodes that are neither free nor protected.
    pub fn priced(&self) -> Result<NodeSet> {
        self.removable()?.filter(|node| self.costs.of(node) > 0.0)
    }

    /// The cheaper of two sets, or else the first.
    pub fn cheaper(&self, best: NodeSet, rival: NodeSet) -> NodeSet {
        if self.costs.total(&rival) < self.costs.total(&best) { rival } else { best }
    }

    pub fn total_size(&self) -> u32 {
        self.sizes.total(self.graph.nodes())
    }

    pub fn mean_size(&self) -> f64 {
        f64::from(self.total_size().max(1)) / self.graph.nodes().max(1) as f64
    }

    /// The bound as a share of the total size.
    pub fn bound_share(&self) -> f64 {
        f64::from(self.bound) / f64::from(self.total_size().max(1))
    }
}
