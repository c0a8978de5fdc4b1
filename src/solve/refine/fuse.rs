//! The best of two valid sets, region by region.
//!
//! Take out the nodes that both sets remove. If no path then joins a node that only `a` removes to
//! one that only `b` removes, every component lies within a component of one of the two, and so is
//! small enough. The cheapest way to break those paths is a minimum cut.

use super::flow::{Network, SINK, SOURCE};
use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet};
use crate::problem::Problem;
use crate::storage::Array;

/// A valid set that costs no more than `a` or `b`.
pub(super) fn fuse(problem: &Problem, a: &NodeSet, b: &NodeSet) -> Result<NodeSet> {
    let (cx, nodes) = (problem.cx, problem.graph.nodes());
    let mut fused = NodeSet::from_fn(cx, nodes, |node| a.contains(node) || b.contains(node))?;
    let disputed = NodeSet::from_fn(cx, nodes, |node| a.contains(node) != b.contains(node))?;
    // The nodes that both keep stay kept, so each of their components is one vertex.
    let cells = Components::without(cx, problem.graph, &fused)?;
    let for_each_arc = |visit: &mut dyn FnMut(Node, Node)| {
        problem.graph.for_each_row(cx, &disputed, |node, row| {
            let mut last = None;
            for &other in row {
                let cell = cells.root(other);
                if last.replace(cell) == Some(cell) {
                    continue;
                }
                if a.contains(node) && !a.contains(other) {
                    visit(node, cell);
                } else if !fused.contains(other) {
                    visit(cell, node);
                }
            }
        })
    };
    let mut vertices = Array::<u32>::zeroed(&cx.memory, nodes)?;
    let (mut last_vertex, mut arcs) = (SINK, disputed.count());
    let mut name = |node: Node| {
        if vertices[node as usize] == 0 {
            last_vertex += 1;
            vertices[node as usize] = last_vertex;
        }
    };
    disputed.iter().for_each(&mut name);
    for_each_arc(&mut |from, to| {
        name(from);
        name(to);
        arcs += 1;
    })?;
    let vertex = |node: Node| vertices[node as usize];
    let mut network = Network::new(cx, last_vertex as usize + 1, arcs)?;
    for_each_arc(&mut |from, to| network.connect(vertex(from), vertex(to), f64::INFINITY))?;
    for node in disputed.iter() {
        let (from, to) =
            if a.contains(node) { (SOURCE, vertex(node)) } else { (vertex(node), SINK) };
        network.connect(from, to, problem.costs.of(node).into());
    }
    network.saturate(cx)?;
    for node in disputed.iter().filter(|&node| network.is_reached(vertex(node)) == a.contains(node))
    {
        fused.remove(node);
    }
    Ok(fused)
}
