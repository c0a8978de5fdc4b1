//! `Engine`: nodes to their original ids, and files of ids to nodes.

use std::io::Write;
use std::path::Path;

use super::Engine;
use crate::base::error::{AtPath, Error, Result};
use crate::graph::{Graph, Node, labels};
use crate::io::convert;
use crate::io::input::{NodeColumns, READER_BYTES};
use crate::storage::{Context, Lease};

/// A list or a cost for each node, and a bit.
const BYTES_PER_NODE: u64 = 5;

impl Engine {
    /// Visits the original id of each of `nodes`, in their order.
    pub fn for_each_label(
        &self,
        graph: &Graph,
        nodes: &[Node],
        mut visit: impl FnMut(&str) -> Result<()> + Send,
    ) -> Result<()> {
        require_nodes(nodes, graph.nodes())?;
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let _nodes = cx.memory.lease(size_of_val(nodes) as u64)?;
            labels::for_each_label(cx, graph, nodes, search_bytes(cx), &mut visit)
        })
    }

    /// Writes the original id of each of `nodes` on a line. `name` stands for `out` in errors.
    pub fn write_set(
        &self,
        graph: &Graph,
        nodes: &[Node],
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        self.for_each_label(graph, nodes, |label| {
            out.write_all(label.as_bytes()).and_then(|()| out.write_all(b"\n")).at(name)
        })
    }

    /// Reads a file with one id on each line. The nodes keep its order, and each comes once.
    pub fn read_set(&self, graph: &Graph, path: &Path) -> Result<Vec<Node>> {
        self.read_set_columns(graph, path, &NodeColumns::default())
    }

    /// Like [`read_set`](Self::read_set), from the given columns of a table.
    pub fn read_set_columns(
        &self,
        graph: &Graph,
        path: &Path,
        columns: &NodeColumns,
    ) -> Result<Vec<Node>> {
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let _result = lease_reader_and_result(cx, graph)?;
            convert::read_set(cx, graph, (path, columns), search_bytes(cx))
        })
    }

    /// Reads a file with an id and its cost on each line. A node that it leaves out costs 1.
    pub fn read_costs(&self, graph: &Graph, path: &Path) -> Result<Vec<f32>> {
        self.read_cost_columns(graph, path, &NodeColumns::default())
    }

    /// Like [`read_costs`](Self::read_costs), from the given columns of a table.
    pub fn read_cost_columns(
        &self,
        graph: &Graph,
        path: &Path,
        columns: &NodeColumns,
    ) -> Result<Vec<f32>> {
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let _result = lease_reader_and_result(cx, graph)?;
            convert::read_costs(cx, graph, (path, columns), search_bytes(cx))
        })
    }
}

fn lease_reader_and_result(cx: &Context, graph: &Graph) -> Result<Lease> {
    cx.memory.lease(READER_BYTES + 4 * graph.nodes() as u64)
}

/// The memory for a batch of labels. The caller may hold lists that are not on the ledger.
pub(super) fn search_bytes(cx: &Context) -> u64 {
    cx.memory.available() / 2
}

pub(super) fn require_nodes(listed: &[Node], nodes: usize) -> Result<()> {
    match listed.iter().max() {
        Some(&node) if node as usize >= nodes => Err(Error::input(format!(
            "there is no node {node} in a graph of {nodes} nodes, which are numbered from 0"
        ))),
        _ => Ok(()),
    }
}
