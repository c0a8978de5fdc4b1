//! Measures what a set leaves. It shares no algorithm with the solver: only the graph's rows.

use crate::base::error::Result;
use crate::graph::{Graph, Node};
use crate::storage::{Array, Context, platform};

/// What is left of a graph without a set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remainder {
    /// The nodes in the largest component.
    pub largest_component: usize,
    /// The number of components.
    pub components: usize,
    /// The pairs of nodes that a path still joins.
    pub connected_pairs: u64,
    /// The number of independent cycles: 0 for a forest.
    pub cycles: u64,
    /// A node of the largest component, if any node is left.
    pub in_largest_component: Option<Node>,
    /// A node on a cycle, if there is one.
    pub on_cycle: Option<Node>,
}

pub(crate) fn remainder(
    cx: &Context,
    graph: &Graph,
    removed: impl Iterator<Item = Node>,
) -> Result<Remainder> {
    const REMOVED: i32 = i32::MIN;
    // A negative entry is a root and holds minus its size; any other is a parent.
    let mut forest = Array::filled(&cx.memory, graph.nodes(), -1i32)?;
    let forest = &mut *forest;
    removed.for_each(|node| forest[node as usize] = REMOVED);
    let mut remainder = Remainder::default();
    graph.scan(cx, |rows| {
        cx.advance("verify", rows.nodes().start.into(), graph.nodes() as u64)?;
        for node in rows.nodes() {
            if node + 8 < rows.nodes().end {
                let upcoming =
                    rows.neighbours(node + 8).iter().take(16).take_while(|&&other| other < node);
                upcoming.for_each(|&other| platform::prefetch(forest, other as usize));
            }
            if forest[node as usize] == REMOVED {
                continue;
            }
            for &other in rows.neighbours(node).iter().take_while(|&&other| other < node) {
                if forest[other as usize] != REMOVED && !unite(forest, node, other) {
                    remainder.cycles += 1;
                    remainder.on_cycle.get_or_insert(node);
                }
            }
        }
        Ok(())
    })?;
    for (node, &entry) in
        (0..).zip(forest.iter()).filter(|&(_, &entry)| entry < 0 && entry != REMOVED)
    {
        remainder.components += 1;
        remainder.connected_pairs += -entry as u64 * (-entry as u64 - 1) / 2;
        if -entry as usize > remainder.largest_component {
            (remainder.largest_component, remainder.in_largest_component) =
                (-entry as usize, Some(node));
        }
    }
    Ok(remainder)
}

/// Returns false if the two were connected already.
fn unite(forest: &mut [i32], a: Node, b: Node) -> bool {
    let [a, b] = [a, b].map(|start| {
        let mut root = start as usize;
        while forest[root] >= 0 {
            root = forest[root] as usize;
        }
        if root != start as usize {
            forest[start as usize] = root as i32;
        }
        root
    });
    if a != b {
        let (larger, smaller) = if forest[a] <= forest[b] { (a, b) } else { (b, a) };
        forest[larger] += std::mem::replace(&mut forest[smaller], larger as i32);
    }
    a != b
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    #[test]
    fn agrees_with_a_plain_search() {
        let cx = testing::context_with_windows(100);
        for seed in 0..200 {
            let sample = Sample::random(seed, 80);
            let removed = sample.random_set(&cx, seed, 0.4);
            let found = remainder(&cx, &sample.graph(&cx), removed.iter()).unwrap();
            assert_eq!(
                found.largest_component,
                sample.largest_component(|node| removed.contains(node))
            );
            assert_eq!(
                found.components,
                sample.component_sizes(|node| removed.contains(node)).len()
            );
            assert_eq!(found.cycles == 0, sample.is_acyclic(|node| removed.contains(node)));
        }
    }
}
