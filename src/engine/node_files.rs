//! `Engine`: nodes to their original ids, and files of ids to nodes.

use std::io::Write;
use std::path::Path;

use super::Engine;
use crate::base::error::{AtPath, Error, Result};
use crate::graph::{Graph, Node, labels};
use crate::io::input::READER_BYTES;
use crate::io::nodes::{NodeFile, NodeFileOptions, RecordKind};
use crate::storage::Context;

/// A list of nodes, and a bit.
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
        self.read_set_with(graph, path, &NodeFileOptions::default())
    }

    /// Like [`read_set`](Self::read_set), with `options`.
    pub fn read_set_with(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<Vec<Node>> {
        self.read_node_file(graph, path, (RecordKind::Set, options), |file| file.nodes())
    }

    /// Reads the nodes to protect. Unlike a set, they must be at least one.
    pub fn read_protected(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<Vec<Node>> {
        self.read_node_file(graph, path, (RecordKind::Protect, options), |file| file.nodes())
    }

    /// Reads a file with an id and its cost on each line. It must list every node.
    pub fn read_costs(&self, graph: &Graph, path: &Path) -> Result<Vec<f32>> {
        self.read_costs_with(graph, path, &NodeFileOptions::default())
    }

    /// Like [`read_costs`](Self::read_costs), with `options`.
    pub fn read_costs_with(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<Vec<f32>> {
        let kind = (RecordKind::Costs, options);
        self.read_node_file(graph, path, kind, |file| file.values(|cost| cost as f32))
    }

    /// Reads a file with an id and its size on each line. It must list every node.
    pub fn read_sizes(&self, graph: &Graph, path: &Path) -> Result<Vec<f64>> {
        self.read_sizes_with(graph, path, &NodeFileOptions::default())
    }

    /// Like [`read_sizes`](Self::read_sizes), with `options`.
    pub fn read_sizes_with(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<Vec<f64>> {
        self.read_node_file(graph, path, (RecordKind::Sizes, options), |file| file.values(|it| it))
    }

    fn read_node_file<T: Send>(
        &self,
        graph: &Graph,
        path: &Path,
        (kind, options): (RecordKind, &NodeFileOptions),
        read: fn(&NodeFile) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        let item_bytes = size_of::<T>() as u64;
        self.execute_on(graph, item_bytes + 1, |cx| {
            let _result = cx.memory.lease(READER_BYTES + item_bytes * graph.nodes() as u64)?;
            read(&NodeFile { cx, graph, path, kind, options, bytes: search_bytes(cx) })
        })
    }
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
