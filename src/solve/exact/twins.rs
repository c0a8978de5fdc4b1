//! Nodes that nothing tells apart: they have the same cost, the same size and the same other neighbours.

use crate::base::error::Result;
use crate::base::random::{derive, mix};
use crate::graph::{Node, Rows};
use crate::problem::{ExactSizes, Problem};
use crate::storage::Array;

pub(super) struct Twins {
    /// Each class is a ring.
    next: Array<Node>,
    /// The classes of nodes that are not protected.
    pub classes: usize,
}

impl Twins {
    pub fn find(problem: &Problem, sizes: &ExactSizes, rows: &Rows) -> Result<Self> {
        let (memory, costs, nodes) = (&problem.cx.memory, problem.costs, rows.nodes().len());
        let mut next = Array::from_fn(memory, nodes, |node| node as Node)?;
        let mut classes = problem.removable()?.count();
        let traits = |node: Node| (costs.of(node).to_bits(), sizes.of(node));
        let others = |a: Node, b: Node| rows.neighbours(a).iter().filter(move |&&other| other != b);
        // Twins are all joined to each other, or none is.
        for are_joined in [false, true] {
            let key = |node: Node| {
                let row = rows.neighbours(node).iter().copied().chain(are_joined.then_some(node));
                let own = derive(traits(node).0.into(), traits(node).1);
                row.fold(own, |sum, other| sum.wrapping_add(mix(u64::from(other) + 1)))
            };
            let mut keys = Array::from_fn(memory, nodes, |node| [key(node as Node), node as u64])?;
            keys.sort_unstable();
            for pair in keys.windows(2).filter(|pair| pair[0][0] == pair[1][0]) {
                let [a, b] = [pair[0][1] as Node, pair[1][1] as Node];
                if traits(a) == traits(b) && others(a, b).eq(others(b, a)) && !costs.is_protected(a)
                {
                    next.swap(a as usize, b as usize);
                    classes -= 1;
                }
            }
        }
        Ok(Self { next, classes })
    }

    /// The other nodes of the class of `node`.
    pub fn of(&self, node: Node) -> impl Iterator<Item = Node> {
        let after = move |&twin: &Node| Some(self.next[twin as usize]).filter(|&next| next != node);
        std::iter::successors(Some(node), after).skip(1)
    }
}
