//! The part of a graph where moves can happen, renumbered so that neighbours share cache lines.

use super::stack::Stack;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rows};
use crate::problem::Problem;
use crate::solve::weighted::WeightedGraph;
use crate::storage::Array;

const UNSEEN: u32 = u32::MAX;

/// A graph without its frozen nodes, and with pendant trees folded into the nodes they hang from.
pub(super) struct Compact {
    /// Each node's index in the whole graph.
    pub originals: Stack,
    /// A node's size counts the trees that hang from it.
    pub graph: WeightedGraph,
}

/// What is left of each node after folding. A node that is gone has degree 0.
struct Folded {
    degrees: Array<u32>,
    sizes: Array<u32>,
}

impl Compact {
    /// `frozen` is the part of `removed` that will stay removed. The arcs must fit 32 bits.
    pub fn new(
        problem: &Problem,
        rows: &Rows,
        removed: &NodeSet,
        frozen: &NodeSet,
    ) -> Result<Self> {
        let memory = &problem.cx.memory;
        let folded = Folded::new(problem, rows, removed, frozen)?;
        let is_left = |node: Node| {
            folded.degrees[node as usize] > 0 || (removed.contains(node) && !frozen.contains(node))
        };
        let left = NodeSet::from_fn(problem.cx, folded.degrees.len(), is_left)?;
        let (originals, indices) = number(problem, rows, removed, &left)?;
        let arcs = folded.degrees.iter().map(|&degree| degree as usize).sum();
        let mut offsets = Array::zeroed(memory, originals.len() + 1)?;
        let mut neighbours = Array::zeroed(memory, arcs)?;
        let mut sizes = Array::zeroed(memory, originals.len())?;
        let mut end = 0;
        for (index, &node) in originals.iter().enumerate() {
            for &other in rows.neighbours(node).iter().filter(|&&other| left.contains(other)) {
                neighbours[end] = indices[other as usize];
                end += 1;
            }
            offsets[index + 1] = end as u32;
            sizes[index] = folded.sizes[node as usize];
        }
        let costs =
            problem.costs.of_each(problem.cx, originals.iter().copied(), originals.len())?;
        Ok(Self { originals, graph: WeightedGraph { sizes, costs, offsets, neighbours } })
    }

    /// The set in the whole graph that is `removed` here and `frozen` there.
    pub fn expand(&self, removed: &NodeSet, frozen: &NodeSet) -> Result<NodeSet> {
        let mut whole = frozen.try_clone()?;
        removed.iter().for_each(|node| whole.insert(self.originals[node as usize]));
        Ok(whole)
    }
}

impl Folded {
    /// Folds a kept leaf into its neighbour if that costs no more: removing it is never worse.
    fn new(problem: &Problem, rows: &Rows, removed: &NodeSet, frozen: &NodeSet) -> Result<Self> {
        let (memory, nodes) = (&problem.cx.memory, problem.graph.nodes());
        let mut degrees = Array::<u32>::zeroed(memory, nodes)?;
        rows.nodes().for_each(|node| degrees[node as usize] = rows.degree(node) as u32);
        for &other in frozen.iter().flat_map(|node| rows.neighbours(node)) {
            degrees[other as usize] -= 1;
        }
        frozen.iter().for_each(|node| degrees[node as usize] = 0);
        let mut sizes = Array::filled(memory, nodes, 1u32)?;
        for mut leaf in rows.nodes() {
            while degrees[leaf as usize] == 1 && !removed.contains(leaf) {
                let is_left = |&&other: &&Node| degrees[other as usize] > 0;
                let Some(&stem) = rows.neighbours(leaf).iter().find(is_left) else { break };
                let size = sizes[stem as usize] + sizes[leaf as usize];
                if size > problem.bound || problem.costs.of(stem) > problem.costs.of(leaf) {
                    break;
                }
                sizes[stem as usize] = size;
                degrees[stem as usize] -= 1;
                degrees[leaf as usize] = 0;
                leaf = stem;
            }
        }
        Ok(Self { degrees, sizes })
    }
}

/// Lists the nodes of `left` that a move can reach, component by component, each removed node
/// beside the first component that touches it. Also returns each node's place in the list.
fn number(
    problem: &Problem,
    rows: &Rows,
    removed: &NodeSet,
    left: &NodeSet,
) -> Result<(Stack, Array<u32>)> {
    let mut originals = Stack::new(problem.cx, left.count())?;
    let mut indices = Array::filled(&problem.cx.memory, problem.graph.nodes(), UNSEEN)?;
    let mut list = |node: Node, originals: &mut Stack| {
        if left.contains(node) && indices[node as usize] == UNSEEN {
            indices[node as usize] = originals.len() as u32;
            originals.push(node);
        }
    };
    let mut next = 0;
    for seed in removed.iter().filter(|&node| left.contains(node)) {
        for &start in rows.neighbours(seed).iter().filter(|&&other| !removed.contains(other)) {
            list(start, &mut originals);
            while let Some(&node) = originals.get(next) {
                if !removed.contains(node) {
                    rows.neighbours(node).iter().for_each(|&other| list(other, &mut originals));
                }
                next += 1;
            }
        }
        list(seed, &mut originals);
    }
    Ok((originals, indices))
}
