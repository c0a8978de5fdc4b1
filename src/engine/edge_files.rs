//! `Engine`: lists of edges and their costs, from files and from memory.

use std::path::Path;

use super::Engine;
use super::node_files::require_nodes;
use crate::base::error::{Error, Result};
use crate::graph::labels::edge_in_words;
use crate::graph::{Edge, EdgeCosts, EdgeList, EdgeRows, Graph};
use crate::io::nodes::{NodeFileOptions, RecordKind};
use crate::storage::Context;

impl Engine {
    /// The list of these `edges` of `graph`. It keeps their order, and each comes once.
    pub fn edge_list(&self, graph: &Graph, edges: &[Edge]) -> Result<EdgeList> {
        require_nodes(edges.as_flattened(), graph.nodes())?;
        self.execute_on(graph, 0, |cx| {
            let mut rows = EdgeRows::new(cx, graph)?;
            (0..).zip(edges).try_for_each(|(row, &edge)| rows.push(row, edge, None))?;
            let (list, faults) = rows.into_list()?;
            refuse(cx, graph, faults.unknown.first, "the graph has no", "").map(|()| list)
        })
    }

    /// The `costs` of some edges of `graph`. The others cost `default`, and without that are an error.
    pub fn edge_costs(
        &self,
        graph: &Graph,
        costs: &[(Edge, f32)],
        default: Option<f32>,
    ) -> Result<EdgeCosts> {
        let mut values = costs.iter().map(|&(_, cost)| cost).chain(default);
        if let Some(wrong) = values.find(|cost| !(cost.is_finite() && *cost >= 0.0)) {
            return Err(Error::input(format!(
                "a cost is {wrong}; each must be finite and at least 0"
            )));
        }
        self.execute_on(graph, 0, |cx| {
            let mut rows = EdgeRows::new(cx, graph)?;
            for (row, &(edge, cost)) in (0..).zip(costs) {
                require_nodes(&edge, graph.nodes())?;
                rows.push(row, edge, Some(cost.abs()))?;
            }
            let (costs, faults) = rows.into_costs(default.unwrap_or(0.0).abs())?;
            refuse(cx, graph, faults.unknown.first, "the graph has no", "")?;
            refuse(
                cx,
                graph,
                faults.conflicting.first,
                "there are two costs for the",
                "; keep one",
            )?;
            let unpriced = faults.unpriced.first.filter(|_| default.is_none());
            refuse(cx, graph, unpriced, "there is no cost for the", "; give each edge one")
                .map(|()| costs)
        })
    }

    /// Reads a file with the two ids of an edge on each line. The edges keep its order, and each comes once.
    pub fn read_edges(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<EdgeList> {
        self.read_file(graph, path, (RecordKind::Set, options), None, |file| file.edges())
    }

    /// Reads the edges to protect. Unlike a set, they must be at least one.
    pub fn read_protected_edges(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<EdgeList> {
        self.read_file(graph, path, (RecordKind::Protect, options), None, |file| file.edges())
    }

    /// Reads a file with the two ids of an edge and its cost on each line. It must list every edge.
    pub fn read_edge_costs(
        &self,
        graph: &Graph,
        path: &Path,
        options: &NodeFileOptions,
    ) -> Result<EdgeCosts> {
        self.read_file(graph, path, (RecordKind::Costs, options), None, |file| file.edge_costs())
    }
}

/// Fails if there is a `misfit`, and names its edge between the two texts.
fn refuse(
    cx: &Context,
    graph: &Graph,
    misfit: Option<(u64, Edge)>,
    before: &str,
    after: &str,
) -> Result<()> {
    let Some((_, edge)) = misfit else { return Ok(()) };
    Err(Error::input(format!("{before} {}{after}", edge_in_words(cx, graph, edge)?)))
}
