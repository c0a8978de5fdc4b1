//! Adaptive eigenvector centrality in the largest component.
//!
//! The paper recomputes the vector after every removal, which is quadratic; `Effort::Thorough`
//! does the same. Lower efforts take the compromise that it mentions, and remove a small share of
//! a large component at once.

use super::leading_vector::LeadingVector;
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

/// Goes on until it has met the goal or used up the budget.
pub(super) fn remove(attack: Attack, removals: &mut Removals) -> Result<()> {
    let (cx, rows) = (attack.cx, attack.pin()?);
    let (mut part, mut vector) =
        (Part::new(cx, attack.graph)?, LeadingVector::new(cx, attack.graph)?);
    let mut pieces = Pieces::new(attack, &rows, &removals.set)?;
    while let Some(piece) = pieces.pending.pop().filter(|_| !removals.are_over_budget()) {
        cx.advance("eigenvector", removals.count as u64, 0)?;
        part.load_sorted(&rows, &removals.set, pieces.members(piece));
        let (batch, max_steps) = eigenvector_batch(attack.search.effort, part.nodes());
        let entries = vector.solve(cx, &part, max_steps)?;
        pieces.remove_peaks(piece, batch, |node| entries[part.place(node)], removals);
    }
    Ok(())
}
