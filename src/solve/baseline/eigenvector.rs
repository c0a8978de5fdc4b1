//! Adaptive eigenvector centrality in the largest component.
//!
//! The paper recomputes the vector after every removal, which is quadratic; `Effort::Thorough`
//! does the same. Lower efforts take the compromise that it mentions, and remove a small share of
//! a large component at once.

use super::leading_vector::LeadingVector;
use super::pacer::Pacer;
use super::part::Part;
use super::pieces::Pieces;
use super::{Attack, Removals};
use crate::base::error::Result;
use crate::graph::Graph;
use crate::presets::baselines::eigenvector_batch;

pub(super) fn memory_needed(graph: &Graph) -> u64 {
    let copies = graph.adjacency_bytes() + Part::memory_needed(graph);
    copies + LeadingVector::memory_needed(graph) + Pieces::memory_needed(graph)
}

/// Says whether it met the goal or used up the budget before the deadline.
pub(super) fn remove(attack: Attack, removals: &mut Removals) -> Result<bool> {
    let (cx, rows) = (attack.cx, attack.pin()?);
    let (mut part, mut vector) =
        (Part::new(cx, attack.graph)?, LeadingVector::new(cx, attack.graph)?);
    let (mut pieces, mut pacer) = (Pieces::new(attack, &rows, &removals.set)?, Pacer::new(attack));
    while let Some(piece) = pieces.pending.pop().filter(|_| !removals.are_over_budget()) {
        cx.advance("eigenvector", removals.count as u64, 0)?;
        part.load_sorted(&rows, &removals.set, pieces.members(piece));
        let (batch, max_steps) = eigenvector_batch(attack.search.effort, part.nodes());
        let Some(entries) = vector.solve(&part, max_steps, &mut pacer)? else { return Ok(false) };
        pieces.remove_peaks(piece, batch, |node| entries[part.place(node)], removals);
    }
    Ok(true)
}
