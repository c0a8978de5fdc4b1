//! From nodes to edges and back: what a cut edge costs, and the nodes that cover the cut ones.

use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet};
use crate::problem::Problem;
use crate::storage::Array;

/// The share of a protected node: an edge between two is cut only if nothing else will do.
const PROTECTED_SHARE: f32 = 1e3;

/// A node of low degree seldom covers two cut edges, so its cost is split as if it had this many:
/// on a road map, the cheaper end then decides what an edge weighs.
const LEAST_SHARES: usize = 4;

/// Each node's cost over its degree. Cutting an edge costs the smaller share of its ends, so the
/// edges of a hub are cheap, and the weight of a cut bounds the cost of its cover from below.
/// Shares are in units of the dearest node, which is returned too.
pub(super) fn shares(problem: &Problem) -> Result<(Array<f32>, f32)> {
    let Problem { cx, graph, costs, bound } = *problem;
    let finite = costs.values().into_iter().flat_map(|values| values.iter().copied());
    let unit =
        finite.filter(|&cost| cost.is_finite() && cost > 0.0).reduce(f32::max).unwrap_or(1.0);
    let mut shares = Array::zeroed(&cx.memory, graph.nodes())?;
    graph.scan(cx, |rows| {
        for node in rows.nodes() {
            shares[node as usize] = match rows.degree(node) {
                _ if costs.is_protected(node) => PROTECTED_SHARE,
                // No part holds such a node with its neighbours, so it is given up from the start.
                degree if degree >= bound as usize => 0.0,
                degree => costs.of(node) / unit / degree.max(LEAST_SHARES) as f32,
            };
        }
        Ok(())
    })?;
    Ok((shares, unit))
}

/// Takes the end with the smaller share from each edge between two parts.
pub(super) fn cover(problem: &Problem, shares: &[f32], parts: &mut [u32]) -> Result<NodeSet> {
    if shares.contains(&PROTECTED_SHARE) {
        keep_protected_together(problem, parts)?;
    }
    let mut set = NodeSet::new(problem.cx, parts.len())?;
    let rank = |node: Node| (shares[node as usize], node);
    problem.graph.scan(problem.cx, |rows| {
        for node in rows.nodes() {
            let outranks = |&other: &Node| {
                parts[other as usize] != parts[node as usize] && rank(other) > rank(node)
            };
            if rows.neighbours(node).iter().any(outranks) {
                set.insert(node);
            }
        }
        Ok(())
    })?;
    Ok(set)
}

/// A component of protected nodes that spans two parts becomes a part of its own.
fn keep_protected_together(problem: &Problem, parts: &mut [u32]) -> Result<()> {
    let (cx, nodes) = (problem.cx, parts.len());
    let removable = NodeSet::from_fn(cx, nodes, |node| !problem.costs.is_protected(node))?;
    let components = Components::without(cx, problem.graph, &removable)?;
    let mut torn = NodeSet::new(cx, nodes)?;
    let roots = || (0..nodes).map(|node| (node, components.root(node as Node)));
    for (_, root) in roots().filter(|&(node, root)| parts[node] != parts[root as usize]) {
        torn.insert(root);
    }
    for (node, root) in roots().filter(|&(_, root)| torn.contains(root)) {
        parts[node] = nodes as u32 + root;
    }
    Ok(())
}
