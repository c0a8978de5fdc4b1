//! Checks anyone's set.

use super::Engine;
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node};
use crate::problem::verify::{self, Remainder};

impl Engine {
    /// Measures what is left of `graph` without `removed`.
    pub fn verify(&self, graph: &Graph, removed: &[Node]) -> Result<Remainder> {
        check_nodes(graph, removed)?;
        self.execute_on(graph, 8, |cx| {
            let mut left = verify::remainder(cx, graph, None, removed)?;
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
