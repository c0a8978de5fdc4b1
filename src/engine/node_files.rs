//! `Engine`: nodes to their original ids, and files of ids to nodes.

use std::borrow::Cow;
use std::io::Write;
use std::path::Path;

use super::Engine;
use crate::base::error::{AtPath, Error, Result};
use crate::graph::{Graph, Node, RemovalList, Removed, labels};
use crate::io::input::READER_BYTES;
use crate::io::nodes::{NodeFile, NodeFileOptions, RecordKind};
use crate::presets::Settings;
use crate::storage::{Array, Context};

/// A list of nodes, and a bit.
const BYTES_PER_NODE: u64 = 5;

/// The edges whose ids are looked up at once take this share of the memory that is left.
const BATCH_SHARE: u64 = 8;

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

    /// Visits the original id of each removed node, or the two of each removed edge, in their order.
    pub(super) fn for_each_removal(
        &self,
        graph: &Graph,
        removed: Removed,
        visit: &mut (dyn FnMut(&[&str]) -> Result<()> + Send),
    ) -> Result<()> {
        let edges = match removed {
            Removed::Nodes(nodes) => return self.for_each_label(graph, nodes, |id| visit(&[id])),
            Removed::Edges(edges) => edges,
        };
        edges.require_of(graph)?;
        self.execute_on(graph, 0, |cx| {
            let (count, mut first) = (edges.tape.len(), (false, String::new()));
            let length = (cx.memory.available() / BATCH_SHARE / 8).min(count).max(1);
            for start in (0..count).step_by(length as usize) {
                cx.check_interrupt()?;
                let mut batch = Array::zeroed(&cx.memory, length.min(count - start) as usize)?;
                edges.tape.part(start..count).read(&mut batch)?;
                labels::for_each_label(
                    cx,
                    graph,
                    batch.as_flattened(),
                    search_bytes(cx),
                    &mut |id| {
                        first.0 = !first.0;
                        if first.0 {
                            id.clone_into(&mut first.1);
                            return Ok(());
                        }
                        visit(&[&first.1, id])
                    },
                )?;
            }
            Ok(())
        })
    }

    /// Writes the original id of each removed node on a line, or the two of each removed edge with a tab
    /// between. `name` stands for `out` in errors.
    pub fn write_set<'a>(
        &self,
        graph: &Graph,
        removed: impl Into<Removed<'a>>,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        self.for_each_removal(graph, removed.into(), &mut |ids| {
            out.write_all(line_of(ids).as_bytes()).and_then(|()| out.write_all(b"\n")).at(name)
        })
    }

    /// Reads a set or an order of what `settings` removes.
    pub fn read_removals(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
        settings: &Settings,
    ) -> Result<RemovalList> {
        match settings.edges {
            None => self.read_set_with(graph, path, options).map(RemovalList::Nodes),
            Some(_) => self.read_edges(graph, path, options).map(RemovalList::Edges),
        }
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
        kind: (RecordKind, &NodeFileOptions),
        read: fn(&NodeFile) -> Result<Vec<T>>,
    ) -> Result<Vec<T>> {
        self.read_file(graph, path, kind, Some(size_of::<T>() as u64), read)
    }

    /// The result has `bytes_per_node`, or else is about edges and lies on disk.
    pub(super) fn read_file<T: Send>(
        &self,
        graph: &Graph,
        path: &Path,
        (kind, options): (RecordKind, &NodeFileOptions),
        bytes_per_node: Option<u64>,
        read: fn(&NodeFile) -> Result<T>,
    ) -> Result<T> {
        let (is_of_edges, item_bytes) = (bytes_per_node.is_none(), bytes_per_node.unwrap_or(0));
        self.execute_on(graph, item_bytes + 1, |cx| {
            let _result = cx.memory.lease(READER_BYTES + item_bytes * graph.nodes() as u64)?;
            read(&NodeFile { cx, graph, path, kind, is_of_edges, options, bytes: search_bytes(cx) })
        })
    }
}

/// The line of a set for the `ids` of one removal. An end that has a tab of its own stands in quotes.
pub(super) fn line_of<'a>(ids: &[&'a str]) -> Cow<'a, str> {
    let field = |&id: &&'a str| match id.contains('\t') {
        true => Cow::from(format!("\"{}\"", id.replace('"', "\"\""))),
        false => Cow::from(id),
    };
    match ids {
        [a, b] => [field(a), field(b)].join("\t").into(),
        _ => ids[0].into(),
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
