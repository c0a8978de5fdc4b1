//! Watts–Strogatz graphs: each node links to the next `degree / 2` on a ring, and each of these
//! edges may trade its far end for a random one.

use std::ops::Range;

use super::Source;
use super::rules::{require, require_degree};
use crate::base::error::Result;
use crate::base::random::{Rng, derive};
use crate::graph::Node;

/// In an almost complete graph there may be no free far end. The edge then stays.
const TRIES_PER_EDGE: usize = 200;

pub(super) struct SmallWorld {
    nodes: u64,
    reach: u64,
    rewire: f64,
    node_key: u64,
    pair_key: u64,
}

impl SmallWorld {
    pub fn new(nodes: u64, degree: u64, rewire: f64, seed: u64) -> Result<Self> {
        require_degree("--mean-degree", degree as f64, nodes)?;
        let rule = "--mean-degree must be even: half of a node's neighbours lie on each side";
        require(degree.is_multiple_of(2), rule)?;
        require((0.0..=1.0).contains(&rewire), "--rewire must be a probability, from 0 to 1")?;
        let (node_key, pair_key) = (derive(seed, 0), derive(seed, 1));
        Ok(Self { nodes, reach: degree / 2, rewire, node_key, pair_key })
    }

    /// A coin gives each distant pair to one of its nodes, so that two never make the same edge.
    fn may_link(&self, node: u64, other: u64) -> bool {
        let gap = node.abs_diff(other);
        let coin = derive(self.pair_key, node.min(other) << 32 | node.max(other)) & 1 == 1;
        gap.min(self.nodes - gap) > self.reach && coin == (node < other)
    }
}

impl Source for SmallWorld {
    fn units(&self) -> u64 {
        self.nodes
    }

    fn edges_per_unit(&self) -> u64 {
        self.reach
    }

    fn draw(&self, units: Range<u64>, edges: &mut Vec<[Node; 2]>) {
        for node in units {
            let (mut rng, start) = (Rng::new(derive(self.node_key, node)), edges.len());
            for step in 1..=self.reach {
                let tries = if rng.unit() < self.rewire { TRIES_PER_EDGE } else { 0 };
                let edge = |other: u64| [node as Node, other as Node];
                let far_end = (0..tries)
                    .map(|_| rng.below(self.nodes as usize) as u64)
                    .find(|&to| self.may_link(node, to) && !edges[start..].contains(&edge(to)));
                edges.push(edge(far_end.unwrap_or((node + step) % self.nodes)));
            }
        }
    }
}
