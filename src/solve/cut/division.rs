//! A graph whose edges have weights, and a partition of it.

use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet, PricedEdge};
use crate::presets::cutting as preset;
use crate::problem::{Census, Sizes};
use crate::solve::partition::Level;
use crate::storage::{Array, Context};

#[derive(Clone, Copy)]
pub(crate) struct Network<'a> {
    pub cx: &'a Context,
    pub level: Level<'a>,
    pub sizes: &'a Sizes,
}

/// A partition whose parts are connected.
pub(crate) struct Division {
    /// The part of each node, which is named by one of its nodes.
    pub parts: Array<u32>,
    /// The number and the weight of the edges between parts.
    pub edges: usize,
    pub cost: f64,
    pub census: Census,
}

impl<'a> Network<'a> {
    pub(super) fn with(self, level: Level<'a>, sizes: &'a Sizes) -> Self {
        Self { level, sizes, ..self }
    }

    pub fn nodes(&self) -> usize {
        self.level.graph().nodes()
    }

    pub fn total(&self) -> u32 {
        self.sizes.total(self.nodes())
    }

    pub fn footprint(&self) -> u64 {
        let words = 2 * self.level.graph().edges();
        let arcs = if let Level::Coarse(_) = self.level { words / 2 } else { words };
        preset::footprint(self.nodes(), arcs as usize)
    }

    /// What would be left if every edge were cut.
    pub fn least_census(&self) -> Census {
        Census::of((0..self.nodes() as Node).map(|node| self.sizes.of(node)))
    }

    /// Visits each edge once.
    #[inline]
    pub(super) fn for_each_edge(
        &self,
        mut visit: impl FnMut(PricedEdge) -> Result<()>,
    ) -> Result<()> {
        self.level.graph().scan(self.cx, |rows| {
            let mut outcome = Ok(());
            for node in rows.nodes() {
                self.level.for_each_edge(rows, node, |other, cost| {
                    if other < node && outcome.is_ok() {
                        outcome = visit(PricedEdge { edge: [other, node], cost });
                    }
                });
            }
            outcome
        })
    }
}

impl Division {
    /// The components within any `labels`. Their names depend on nothing but the partition.
    pub fn new(network: Network, mut labels: Array<u32>) -> Result<Self> {
        let Network { cx, sizes, .. } = network;
        let mut components = Components::singletons(cx, network.nodes(), sizes.values())?;
        let (mut edges, mut cost) = (0, 0.0);
        network.for_each_edge(|PricedEdge { edge: [a, b], cost: own }| {
            if labels[a as usize] == labels[b as usize] {
                components.join(a, b);
            } else {
                (edges, cost) = (edges + 1, cost + f64::from(own));
            }
            Ok(())
        })?;
        labels.iter_mut().zip(0..).for_each(|(label, node)| *label = components.find(node));
        let none = NodeSet::new(cx, network.nodes())?;
        let census = Census::of(components.roots(&none).map(|(_, size)| size));
        Ok(Self { parts: labels, edges, cost, census })
    }

    /// The components of the whole network.
    pub fn uncut(network: Network) -> Result<Self> {
        Self::new(network, Array::zeroed(&network.cx.memory, network.nodes())?)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { parts: self.parts.try_clone()?, ..*self })
    }
}
