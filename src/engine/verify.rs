//! Checks anyone's set.

use super::{Engine, weights};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node};
use crate::presets::NodeSizes;
use crate::problem::ExactSizes;
use crate::problem::verify::{self, Remainder};

impl Engine {
    /// Measures what is left of `graph` without `removed`.
    pub fn verify(&self, graph: &Graph, removed: &[Node]) -> Result<Remainder> {
        self.verify_with_sizes(graph, removed, &NodeSizes::Unit)
    }

    /// Like [`verify`](Self::verify), for nodes of these `sizes`.
    pub fn verify_with_sizes(
        &self,
        graph: &Graph,
        removed: &[Node],
        sizes: &NodeSizes,
    ) -> Result<Remainder> {
        check_nodes(graph, removed)?;
        let for_sizes =
            if matches!(sizes, NodeSizes::Unit) { 0 } else { 3 * ExactSizes::BYTES_PER_NODE };
        self.execute_on(graph, 8 + for_sizes, |cx| {
            let mut left =
                verify::remainder(cx, graph, None, &weights::sizes(cx, graph, sizes)?, removed)?;
            if left.cycles > 0 {
                left.on_cycle = verify::first_on_cycle(cx, graph, removed)?;
            }
            Ok(left)
        })
    }
}

pub(super) fn check_nodes(graph: &Graph, nodes: &[Node]) -> Result<()> {
    match nodes.iter().find(|&&node| node as usize >= graph.nodes()) {
        Some(node) => Err(Error::input(format!(
            "there is no node {node} in a graph of {} nodes",
            graph.nodes()
        ))),
        None => Ok(()),
    }
}
