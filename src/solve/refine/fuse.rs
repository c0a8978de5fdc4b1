//! The best of two valid sets, region by region.
//!
//! Take out the nodes that both sets remove. If no path then joins a node that only `a` removes to
//! one that only `b` removes, every component lies within a component of one of the two, and so is
//! small enough. The cheapest way to break those paths is a minimum cut.

use std::ops::Range;

use super::flow::{Flow, SINK, SOURCE};
use crate::base::error::Result;
use crate::graph::{Components, Contacts, Node, NodeSet, Ranks, Remains, Rows};
use crate::problem::Problem;
use crate::storage::Array;

/// A valid set that costs no more than `a` or `b`.
pub(super) fn fuse(problem: &Problem, a: &NodeSet, b: &NodeSet) -> Result<NodeSet> {
    let cx = problem.cx;
    let mut either = a.union(b)?;
    let dispute = Dispute::new(problem, a, b, &either)?;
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
    let mut network = Flow::new(cx, degrees)?;
    for_each_arc(&mut |from, to, capacity| network.connect(from, to, capacity))?;
    network.saturate(cx)?;
    let is_spared = |&node: &Node| network.is_reached(vertex(node)) == a.contains(node);
    let Dispute { disputed, .. } = dispute;
    disputed.iter().filter(is_spared).for_each(|node| either.remove(node));
    Ok(either)
}

/// The paths from the nodes that only `a` removes to those that only `b` removes.
struct Dispute<'a> {
    problem: &'a Problem<'a>,
    a: &'a NodeSet,
    either: &'a NodeSet,
    /// The nodes that one set removes and the other keeps.
    disputed: NodeSet,
    /// The nodes that both keep stay kept, so the root of each of their components stands for it.
    cells: Components,
    /// The disputed nodes, and the cells that touch some of either set. No path crosses the others.
    vertices: NodeSet,
}

impl<'a> Dispute<'a> {
    fn new(problem: &'a Problem, a: &'a NodeSet, b: &NodeSet, either: &'a NodeSet) -> Result<Self> {
        let Problem { cx, graph, .. } = *problem;
        let disputed = either.filter(|node| a.contains(node) != b.contains(node))?;
        let cells = Components::without(cx, graph, either)?;
        let mut touched = [NodeSet::new(cx, graph.nodes())?, NodeSet::new(cx, graph.nodes())?];
        let shared = touched.each_mut().map(NodeSet::shared);
        let remains = Remains { components: &cells, removed: either, giant: None };
        graph.par_scan(cx, Some(&disputed), |contacts: &mut Contacts, rows, block| {
            for node in disputed.within(block) {
                let side = shared[usize::from(a.contains(node))];
                contacts
                    .roots(remains, rows.neighbours(node))
                    .iter()
                    .for_each(|&it| side.insert(it));
            }
        })?;
        let mut vertices = touched[0].filter(|cell| touched[1].contains(cell))?;
        vertices.add_all(&disputed);
        Ok(Self { problem, a, either, disputed, cells, vertices })
    }

    /// Visits each step of those paths once. All cores find them.
    fn for_each_arc(&self, mut visit: impl FnMut(Node, Node) + Send) -> Result<()> {
        let remains = Remains { components: &self.cells, removed: self.either, giant: None };
        let arcs_of = |contacts: &mut Contacts, rows: &Rows, block: Range<Node>| {
            let mut arcs = Vec::new();
            for node in self.disputed.within(block) {
                let (row, leaves) = (rows.neighbours(node), self.a.contains(node));
                let roots = contacts.roots(remains, row).iter();
                let cells = roots.filter(|&&cell| self.vertices.contains(cell));
                // An edge between two disputed nodes is taken from the row of the one in `a`.
                let is_rival = |&&other: &&Node| {
                    leaves && self.disputed.contains(other) && !self.a.contains(other)
                };
                let ends = cells.chain(row.iter().filter(is_rival));
                arcs.extend(ends.map(|&end| if leaves { (node, end) } else { (end, node) }));
            }
            arcs
        };
        self.problem.graph.map_blocks(self.problem.cx, Some(&self.disputed), arcs_of, |arcs| {
            arcs.into_iter().for_each(|(from, to)| visit(from, to));
            Ok(())
        })
    }
}
