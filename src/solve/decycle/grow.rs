//! Grows a forest from the protected nodes, always by the node with the fewest open neighbours.
//!
//! Around a protected hub, every edge closes a cycle, so the task is a vertex cover. Messages and
//! annealing leave that ragged, while this rule follows a chain of forced choices to its end.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::error::Result;
use crate::graph::{Components, Contacts, Node, NodeSet, Remains};
use crate::problem::Problem;
use crate::storage::Array;

/// A node with a longer row is looked at only in its turn, and not whenever a neighbour is kept.
const LONGEST_WATCHED_ROW: usize = 32;

/// A minimal decycling set, if the graph fits in memory. The protected nodes must hold no cycle.
pub(crate) fn grow_forest(problem: &Problem) -> Result<Option<NodeSet>> {
    let Problem { cx, graph, costs, .. } = *problem;
    let queue_bytes = 16 * (graph.nodes() as u64 + graph.edges());
    let Some(rows) = graph.pin(cx, 0)? else { return Ok(None) };
    if cx.memory.available() < queue_bytes + 9 * graph.nodes() as u64 + (1 << 10) {
        return Ok(None);
    }
    let _queue = cx.memory.lease(queue_bytes)?;
    let mut removed = problem.removable()?;
    let (mut trees, mut open) = (Components::without(cx, graph, &removed)?, removed.try_clone()?);
    let count =
        |node| rows.neighbours(node as Node).iter().filter(|&&it| open.contains(it)).count();
    let mut degrees = Array::from_fn(&cx.memory, graph.nodes(), |node| count(node) as u32)?;
    let key = |node: Node, degree: u32| {
        Reverse(u64::from(((degree + 1) as f32 / costs.of(node)).to_bits()) << 32 | u64::from(node))
    };
    let mut queue: BinaryHeap<_> = open.iter().map(|it| key(it, degrees[it as usize])).collect();
    let mut contacts = Contacts::default();
    while let Some(Reverse(first)) = queue.pop() {
        let first = first as Node;
        let watched =
            rows.neighbours(first).iter().filter(|&&it| rows.degree(it) <= LONGEST_WATCHED_ROW);
        let is_due = open.contains(first);
        for node in [first].into_iter().chain(watched.copied()).take_while(|_| is_due) {
            let (remains, row) = (
                Remains { components: &trees, removed: &removed, giant: None },
                rows.neighbours(node),
            );
            if !open.contains(node) {
                continue;
            } else if !contacts.closes_cycle(remains, row) {
                if node != first {
                    continue;
                }
                row.iter()
                    .filter(|&&it| !removed.contains(it))
                    .for_each(|&it| _ = trees.join(node, it));
                removed.remove(node);
            }
            open.remove(node);
            for &other in row.iter().filter(|&&other| open.contains(other)) {
                degrees[other as usize] -= 1;
                queue.push(key(other, degrees[other as usize]));
            }
        }
        cx.check_interrupt()?;
    }
    Ok(Some(removed))
}
