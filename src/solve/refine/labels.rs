//! Parts in eight bytes a node, kept up without reading any row but the moving node's.

use super::moves::{Move, Parts};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::problem::Problem;
use crate::storage::{Array, platform};

/// The label of a removed node.
const REMOVED: u32 = u32::MAX;

/// Set on the entry of a part that was merged, whose other bits name the part that took it.
const MERGED: u32 = 1 << 31;

/// An eviction may split a part unnoticed, so sizes are upper bounds on those of the components.
pub(super) struct Labels<'a> {
    problem: &'a Problem<'a>,
    labels: Array<u32>,
    /// The size of each part, or where it went.
    entries: Array<u32>,
    used: usize,
}

impl<'a> Labels<'a> {
    /// One part for each component left without `removed`.
    pub fn new(problem: &'a Problem, removed: &NodeSet) -> Result<Self> {
        let (cx, nodes) = (problem.cx, problem.graph.nodes());
        let components = problem.components(removed)?;
        let mut entries = Array::zeroed(&cx.memory, nodes)?;
        let (labels, used) = components.into_numbers(cx, removed, &mut entries)?;
        Ok(Self { problem, labels, entries, used })
    }

    /// Makes the planned move of `node`, here and in `removed`, unless it needs a new part and
    /// the names have run out.
    pub fn commit(&mut self, planned: &Move, node: Node, row: &[Node], removed: &mut NodeSet) {
        let mut joined = planned.beside.joined();
        let Some(first) = joined.next().or_else(|| self.open()) else { return };
        for &other in row {
            let is_evicted =
                |&part: &u32| planned.beside.leaves(part) || planned.displaced == Some(other);
            if let Some(part) = self.part(other).filter(is_evicted) {
                self.labels[other as usize] = REMOVED;
                self.entries[part as usize] -= self.problem.sizes.of(other);
                removed.insert(other);
            }
        }
        let whole = joined.fold(first, |whole, part| self.merge(whole, part));
        self.labels[node as usize] = whole;
        self.entries[whole as usize] += self.problem.sizes.of(node);
        removed.remove(node);
    }

    /// Starts loading the labels of the first nodes of `row`.
    #[inline]
    pub fn prefetch(&self, row: &[Node]) {
        row.iter().take(32).for_each(|&node| platform::prefetch(&self.labels, node as usize));
    }

    fn open(&mut self) -> Option<u32> {
        (self.used < self.entries.len()).then(|| {
            self.used += 1;
            self.used as u32 - 1
        })
    }

    /// Returns the part that holds both.
    fn merge(&mut self, a: u32, b: u32) -> u32 {
        let (large, small) = if self.size(a) >= self.size(b) { (a, b) } else { (b, a) };
        self.entries[large as usize] += self.size(small);
        self.entries[small as usize] = MERGED | large;
        large
    }
}

impl Parts for Labels<'_> {
    #[inline(always)]
    fn part(&self, node: Node) -> Option<u32> {
        let mut part = self.labels[node as usize];
        if part == REMOVED {
            return None;
        }
        while self.entries[part as usize] & MERGED != 0 {
            part = self.entries[part as usize] & !MERGED;
        }
        Some(part)
    }

    #[inline(always)]
    fn size(&self, part: u32) -> u32 {
        self.entries[part as usize]
    }

    #[inline(always)]
    fn problem(&self) -> &Problem<'_> {
        self.problem
    }
}
