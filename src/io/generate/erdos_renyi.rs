//! Erdős–Rényi graphs: the first M of all pairs of nodes in a random order.

use std::ops::Range;

use super::Source;
use super::permutation::Permutation;
use super::rules::require_degree;
use crate::base::error::Result;
use crate::graph::Node;

pub(super) struct ErdosRenyi {
    nodes: u64,
    edges: u64,
    pairs: Permutation,
}

impl ErdosRenyi {
    pub fn new(nodes: u64, mean_degree: f64, seed: u64) -> Result<Self> {
        require_degree("--mean-degree", mean_degree, nodes)?;
        let pairs = nodes * (nodes - 1) / 2;
        let edges = ((nodes as f64 * mean_degree / 2.0).round() as u64).min(pairs);
        Ok(Self { nodes, edges, pairs: Permutation::new(pairs, seed) })
    }
}

impl Source for ErdosRenyi {
    fn units(&self) -> u64 {
        self.edges
    }

    fn draw(&self, units: Range<u64>, edges: &mut Vec<[Node; 2]>) {
        edges.extend(units.map(|edge| {
            // Pairs are numbered by their distance on a ring, then by where they start.
            let pair = self.pairs.get(edge);
            let (from, distance) = (pair % self.nodes, pair / self.nodes + 1);
            let to = from + distance;
            [from as Node, to.min(to.wrapping_sub(self.nodes)) as Node]
        }));
    }
}
