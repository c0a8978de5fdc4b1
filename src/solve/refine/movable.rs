//! The part of a problem where moves can happen, numbered so that neighbours share cache lines.

use crate::base::error::{Error, Result};
use crate::graph::{Components, Node, NodeSet, Rows};
use crate::presets::annealing::{BAND_DEGREE, BAND_HUB, BAND_STEPS};
use crate::problem::{Problem, Restriction};
use crate::storage::{Array, Stack};

/// The problem on a band around `removed` and its `fringe`, without the `frozen` part of that set. Pendant
/// trees are folded into the nodes that they hang from.
pub(super) fn restrict(
    problem: &Problem,
    rows: &Rows,
    removed: &NodeSet,
    frozen: &NodeSet,
    fringe: NodeSet,
) -> Result<Restriction> {
    let (band, unfolded) =
        (band(problem, rows, fringe)?, unfolded(problem, rows, removed, frozen)?);
    let left = unfolded.filter(|node| band.contains(node) || removed.contains(node))?;
    drop((band, unfolded));
    let nodes = reachable(problem, rows, removed, &left)?;
    let members = NodeSet::of(problem.cx, problem.graph.nodes(), &nodes)?;
    let absent = members.union(frozen)?;
    let mut components = problem.components(&absent)?;
    let part = problem.restrictor(&mut components, &members, &absent)?.restrict(nodes, u64::MAX)?;
    part.ok_or_else(|| Error::internal("a restriction without a limit was refused"))
}

/// The same problem, numbered component by component. It leaves out what `removed` does not touch.
pub(crate) fn renumbered(problem: &Problem, rows: &Rows, removed: &NodeSet) -> Result<Restriction> {
    let all = problem.no_nodes()?.complement()?;
    let nodes = reachable(problem, rows, removed, &all)?;
    let members = NodeSet::of(problem.cx, problem.graph.nodes(), &nodes)?;
    let mut singles =
        Components::singletons(problem.cx, problem.graph.nodes(), problem.sizes.values())?;
    let part = problem.restrictor(&mut singles, &members, &all)?.restrict(nodes, u64::MAX)?;
    part.ok_or_else(|| Error::internal("a restriction without a limit was refused"))
}

/// The `fringe`, what lies a few steps beyond it, and the hubs.
fn band(problem: &Problem, rows: &Rows, mut fringe: NodeSet) -> Result<NodeSet> {
    let Problem { cx, graph, .. } = *problem;
    let mut band = fringe.try_clone()?;
    for _ in 0..BAND_STEPS {
        let mut next = problem.no_nodes()?;
        for &other in fringe
            .iter()
            .map(|node| rows.neighbours(node))
            .filter(|row| row.len() <= BAND_DEGREE)
            .flatten()
        {
            if !band.contains(other) {
                band.insert(other);
                next.insert(other);
            }
        }
        fringe = next;
    }
    let hub = (BAND_HUB * 2.0 * graph.edges() as f64 / graph.nodes() as f64) as usize;
    band.add_all(&NodeSet::from_fn(cx, graph.nodes(), |node| rows.degree(node) > hub)?);
    Ok(band)
}

/// The nodes that are left once each kept leaf is folded into a neighbour that costs no more: removing
/// that one is never worse.
fn unfolded(
    problem: &Problem,
    rows: &Rows,
    removed: &NodeSet,
    frozen: &NodeSet,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    let mut degrees =
        Array::from_fn(&cx.memory, graph.nodes(), |node| rows.degree(node as Node) as u32)?;
    frozen
        .iter()
        .flat_map(|node| rows.neighbours(node))
        .for_each(|&other| degrees[other as usize] -= 1);
    frozen.iter().for_each(|node| degrees[node as usize] = 0);
    let mut sizes =
        Array::from_fn(&cx.memory, graph.nodes(), |node| problem.sizes.of(node as Node))?;
    for mut leaf in rows.nodes() {
        while degrees[leaf as usize] == 1 && !removed.contains(leaf) {
            let is_left = |&&other: &&Node| degrees[other as usize] > 0;
            let Some(&stem) = rows.neighbours(leaf).iter().find(is_left) else { break };
            let size = sizes[stem as usize] + sizes[leaf as usize];
            if size > problem.bound || costs.of(stem) > costs.of(leaf) {
                break;
            }
            sizes[stem as usize] = size;
            degrees[stem as usize] -= 1;
            degrees[leaf as usize] = 0;
            leaf = stem;
        }
    }
    let is_left =
        |node| degrees[node as usize] > 0 || (removed.contains(node) && !frozen.contains(node));
    NodeSet::from_fn(cx, graph.nodes(), is_left)
}

/// The nodes of `left` that a move can reach, component by component, each removed node beside the
/// first component that touches it.
fn reachable(
    problem: &Problem,
    rows: &Rows,
    removed: &NodeSet,
    left: &NodeSet,
) -> Result<Array<Node>> {
    let (mut found, mut unseen) = (Stack::new(problem.cx, left.count())?, left.try_clone()?);
    let mut list = |node: Node, found: &mut Stack| {
        if unseen.contains(node) {
            unseen.remove(node);
            found.push(node);
        }
    };
    let mut next = 0;
    for seed in removed.iter().filter(|&node| left.contains(node)) {
        for &start in rows.neighbours(seed).iter().filter(|&&other| !removed.contains(other)) {
            list(start, &mut found);
            while let Some(&node) = found.get(next) {
                if !removed.contains(node) {
                    rows.neighbours(node).iter().for_each(|&other| list(other, &mut found));
                }
                next += 1;
            }
        }
        list(seed, &mut found);
    }
    found.into_array()
}
