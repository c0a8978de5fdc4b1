//! Cuts the edge whose ends have the highest product of the degrees that they have left.
//!
//! Degrees only fall, so an old score is an upper bound. Each edge waits at its end of higher degree, ranked
//! by the other end alone. A hub that loses an edge then outdates one entry, and not those of all its edges.

use std::collections::BinaryHeap;

use super::intact::Intact;
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::{Graph, Node};
use crate::solve::baseline::Attack;
use crate::storage::sort::arc;

/// The degree that a neighbour had, a random number for ties, and the neighbour.
type Waiting = (u32, u32, Node);

/// The same for the product at a node's first waiting edge.
type Offer = (u64, u32, Node);

pub(super) fn memory_needed(graph: &Graph) -> u64 {
    // The allocator's own share of each heap is about as large as the heap's handle.
    let per_node = size_of::<Offer>() + 2 * size_of::<BinaryHeap<Waiting>>();
    (per_node * graph.nodes()) as u64 + size_of::<Waiting>() as u64 * graph.edges()
}

/// Goes on until it has cut all edges or used up the budget.
pub(super) fn cut(Attack { cx, graph, search, .. }: Attack, intact: &mut Intact) -> Result<()> {
    let (_heaps, rows, mut work) = (cx.memory.lease(memory_needed(graph))?, intact.rows, 0);
    let waiting_at = |node: Node| {
        let is_own = |&(arc, &other): &(usize, &Node)| {
            intact.is_removable(arc) && (rows.degree(other), other) < (rows.degree(node), node)
        };
        let entry = |(_, &other): (usize, &Node)| {
            (rows.degree(other) as u32, derive(search.seed, arc(node, other)) as u32, other)
        };
        let own =
            Box::from_iter(rows.arcs(node).zip(rows.neighbours(node)).filter(is_own).map(entry));
        BinaryHeap::<Waiting>::from(own.into_vec())
    };
    let mut waiting = Vec::from_iter(rows.nodes().map(waiting_at));
    let offer = |intact: &Intact, waiting: &BinaryHeap<Waiting>, node: Node| {
        let own = u64::from(intact.degrees[node as usize]);
        waiting.peek().map(|&(degree, tie, _)| (own * u64::from(degree), tie, node))
    };
    let mut offers = BinaryHeap::<Offer>::with_capacity(graph.nodes());
    offers.extend(rows.nodes().filter_map(|node| offer(intact, &waiting[node as usize], node)));
    while let Some((product, _, node)) = offers.pop().filter(|_| !intact.is_over_budget()) {
        cx.watch(&mut work, 32)?;
        let own = &mut waiting[node as usize];
        let (_, tie, other) = own.pop().expect("an offer is for a waiting edge");
        if intact.product([node, other]) == product {
            intact.cut([node, other])?;
        } else {
            own.push((intact.degrees[other as usize], tie, other));
        }
        offers.extend(offer(intact, own, node));
    }
    Ok(())
}
