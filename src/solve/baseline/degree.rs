//! Adaptive highest degree, with ties at random. It streams.
//!
//! Degrees only fall, so the nodes of the highest degree can be listed, shuffled, and each removed
//! if it still has that degree when its turn comes.

use super::{Attack, Removals};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Node, for_each_row_in_order};
use crate::storage::Array;

/// Goes on from `removals` until every node that may be removed is gone or isolated.
pub(super) fn remove(attack: Attack, removals: &mut Removals) -> Result<()> {
    let mut degrees = remaining_degrees(attack, removals)?;
    let mut rng = Rng::new(attack.search.seed);
    let mut floor = attack.graph.max_degree() as u32;
    while floor > 0 {
        // Looking only at the upper half of the degrees keeps the search for each level short.
        floor /= 2;
        let mut end = removals.count;
        for node in attack.removable().filter(|&node| degrees[node as usize] > floor) {
            removals.slots[end] = node;
            end += 1;
        }
        loop {
            let pool = &mut removals.slots[removals.count..end];
            let highest = pool.iter().map(|&node| degrees[node as usize]).max().unwrap_or(0);
            if highest <= floor {
                break;
            }
            let count = move_to_front(pool, |node| degrees[node as usize] == highest);
            let level = &mut pool[..count];
            rng.shuffle(level);
            for_each_row_in_order(attack.cx, attack.graph, level.iter().copied(), |node, row| {
                if degrees[node as usize] == highest {
                    removals.set.insert(node);
                    degrees[node as usize] = 0;
                    for &other in row {
                        degrees[other as usize] = degrees[other as usize].saturating_sub(1);
                    }
                }
                Ok(())
            })?;
            removals.count += move_to_front(level, |node| removals.set.contains(node));
            attack.cx.advance("highest degree", removals.count as u64, 0)?;
        }
    }
    Ok(())
}

/// A removed node has degree 0.
pub(super) fn remaining_degrees(attack: Attack, removals: &Removals) -> Result<Array<u32>> {
    let mut degrees = Array::zeroed(&attack.cx.memory, attack.graph.nodes())?;
    attack.graph.for_each_row(attack.cx, &removals.set.complement()?, |node, row| {
        let kept = row.iter().filter(|&&other| !removals.set.contains(other));
        degrees[node as usize] = kept.count() as u32;
    })?;
    Ok(degrees)
}

/// Keeps the order of the chosen nodes, and returns their number.
fn move_to_front(nodes: &mut [Node], is_chosen: impl Fn(Node) -> bool) -> usize {
    let mut count = 0;
    for place in 0..nodes.len() {
        if is_chosen(nodes[place]) {
            nodes.swap(count, place);
            count += 1;
        }
    }
    count
}
