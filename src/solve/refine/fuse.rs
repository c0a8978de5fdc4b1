//! The best of two valid sets, region by region.
//!
//! Take out the nodes that both sets remove. If no path then joins a node that only `a` removes to
//! one that only `b` removes, every component lies within a component of one of the two, and so is
//! small enough. The cheapest way to break those paths is a minimum cut.

use std::ops::Range;

use super::flow::{Network, SINK, SOURCE};
use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet, Ranks, Rows};
use crate::problem::Problem;
use crate::storage::Array;

/// A valid set that costs no more than `a` or `b`.
pub(super) fn fuse(problem: &Problem, a: &NodeSet, b: &NodeSet) -> Result<NodeSet> {
    let cx = problem.cx;
    let mut fused = a.try_clone()?;
    fused.add_all(b);
    let dispute = Dispute::new(problem, a, b, &fused)?;
    let numbers = Ranks::of_set(&cx.memory, &dispute.vertices)?;
    let vertex = |node: Node| SINK + 1 + numbers.of(node).0;
    let for_each_arc = |visit: &mut (dyn FnMut(u32, u32, f64) + Send)| {
        dispute.for_each_arc(|from, to| visit(vertex(from), vertex(to), f64::INFINITY))?;
        // These come last so that they lie first, and a path tries the sink before it goes on.
        for node in dispute.disputed.iter() {
            let (from, to) =
                if a.contains(node) { (SOURCE, vertex(node)) } else { (vertex(node), SINK) };
            visit(from, to, problem.costs.of(node).into());
        }
        Result::Ok(())
    };
    let mut degrees = Array::<u32>::zeroed(&cx.memory, dispute.vertices.count() + 3)?;
    for_each_arc(&mut |from, to, _| [from, to].iter().for_each(|&end| degrees[end as usize] += 1))?;
    let mut network = Network::new(cx, degrees)?;
    for_each_arc(&mut |from, to, capacity| network.connect(from, to, capacity))?;
    network.saturate(cx)?;
    let is_spared = |&node: &Node| network.is_reached(vertex(node)) == a.contains(node);
    dispute.disputed.iter().filter(is_spared).for_each(|node| fused.remove(node));
    Ok(fused)
}

/// The paths from the nodes that only `a` removes to those that only `b` removes.
struct Dispute<'a> {
    problem: &'a Problem<'a>,
    a: &'a NodeSet,
    /// The nodes that one set removes and the other keeps.
    disputed: NodeSet,
    /// The nodes that both keep stay kept, so the root of each of their components stands for it.
    cells: Components,
    /// The disputed nodes, and the cells that touch some of either set. No path crosses the others.
    vertices: NodeSet,
}

impl<'a> Dispute<'a> {
    fn new(problem: &'a Problem, a: &'a NodeSet, b: &NodeSet, either: &NodeSet) -> Result<Self> {
        let Problem { cx, graph, .. } = *problem;
        let disputed = either.filter(|node| a.contains(node) != b.contains(node))?;
        let cells = Components::without(cx, graph, either)?;
        let mut touched = [NodeSet::new(cx, graph.nodes())?, NodeSet::new(cx, graph.nodes())?];
        let shared = touched.each_mut().map(NodeSet::shared);
        graph.par_scan(cx, Some(&disputed), |kept: &mut Vec<Node>, rows, block| {
            for node in disputed.within(block) {
                either.keep_others(rows.neighbours(node), kept);
                kept.iter_mut().for_each(|other| *other = cells.root(*other));
                kept.dedup();
                kept.iter().for_each(|&cell| shared[usize::from(a.contains(node))].insert(cell));
            }
        })?;
        let mut vertices = touched[0].filter(|cell| touched[1].contains(cell))?;
        vertices.add_all(&disputed);
        Ok(Self { problem, a, disputed, cells, vertices })
    }

    /// Visits each step of those paths once. All cores find them.
    fn for_each_arc(&self, mut visit: impl FnMut(Node, Node) + Send) -> Result<()> {
        let arcs_of = |ends: &mut Vec<Node>, rows: &Rows, block: Range<Node>| {
            let mut arcs = Vec::new();
            for node in self.disputed.within(block) {
                let leaves = self.a.contains(node);
                // An edge between two disputed nodes is taken from the row of the one in `a`.
                let is_end = |&end: &Node| {
                    self.vertices.contains(end)
                        && (!self.disputed.contains(end) || (leaves && !self.a.contains(end)))
                };
                let cells = rows.neighbours(node).iter().map(|&other| self.cells.root(other));
                ends.clear();
                ends.extend(cells.filter(is_end));
                ends.dedup();
                ends.sort_unstable();
                ends.dedup();
                arcs.extend(ends.iter().map(|&end| if leaves { (node, end) } else { (end, node) }));
            }
            arcs
        };
        self.problem.graph.map_blocks(self.problem.cx, Some(&self.disputed), arcs_of, |arcs| {
            arcs.into_iter().for_each(|(from, to)| visit(from, to));
            Ok(())
        })
    }
}
