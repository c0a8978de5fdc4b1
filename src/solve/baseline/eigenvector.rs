//! Adaptive eigenvector centrality in the largest component.
//!
//! The paper recomputes the vector after every removal, which is quadratic; `Effort::Thorough`
//! does the same. Lower efforts take the compromise that it mentions, and remove a small share of
//! a large component at once: the highest peaks of the vector, as the neighbours of a peak are
//! high only because of it.

use std::collections::BinaryHeap;

use super::leading_vector::LeadingVector;
use super::{Removals, Task};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::presets::baselines::eigenvector_batch;
use crate::storage::Array;

/// A component that is still too large: its size, and where its members start in the list.
type Pending = (u32, u32);

pub(super) fn memory_needed(graph: &Graph) -> u64 {
    // Two lists of nodes, and a pending component for every two nodes.
    let own = (4 + 4 + 4) * graph.nodes() as u64;
    graph.adjacency_bytes() + LeadingVector::memory_needed(graph) + own
}

/// Says whether it met the goal before the deadline.
pub(super) fn remove(task: Task, removals: &mut Removals) -> Result<bool> {
    let cx = task.cx;
    let rows = task.pin()?;
    let mut vector = LeadingVector::new(cx, task.graph)?;
    let most_pending = task.graph.nodes() / (task.bound as usize + 1);
    let _pending = cx.memory.lease((most_pending * size_of::<Pending>()) as u64)?;
    let mut pieces = Pieces::new(task, most_pending)?;
    pieces.split(&rows, &removals.set, (task.graph.nodes() as u32, 0));
    let mut rng = Rng::new(task.search.seed);

    while let Some(component @ (size, start)) = pieces.pending.pop() {
        cx.advance("eigenvector", removals.count as u64, 0)?;
        if task.search.is_overdue() {
            return Ok(false);
        }
        let members = &mut pieces.members[start as usize..][..size as usize];
        let (batch, max_steps) = eigenvector_batch(task.search.effort, members.len());
        vector.load(&rows, &removals.set, members);
        vector.solve(cx, max_steps)?;

        let is_candidate = |node| !removals.set.contains(node) && !task.costs.is_protected(node);
        let is_peak = |&&node: &&Node| {
            let is_higher = |&other| is_candidate(other) && vector.of(other) > vector.of(node);
            is_candidate(node) && !rows.neighbours(node).iter().any(is_higher)
        };
        let slots = pieces.spare.iter_mut().zip(members.iter().filter(is_peak));
        let count = slots.map(|(slot, &node)| *slot = node).count();
        let peaks = &mut pieces.spare[..count];
        rng.shuffle(peaks);
        peaks.sort_unstable_by(|&a, &b| vector.of(b).total_cmp(&vector.of(a)));
        peaks.iter().take(batch).for_each(|&node| removals.push(node));
        if count > 0 {
            pieces.split(&rows, &removals.set, component);
        }
    }
    Ok(true)
}

/// The components above the bound, each a run of one list.
struct Pieces {
    members: Array<Node>,
    spare: Array<Node>,
    /// Empty between splits.
    seen: NodeSet,
    pending: BinaryHeap<Pending>,
    bound: u32,
}

impl Pieces {
    fn new(task: Task, most_pending: usize) -> Result<Self> {
        let mut members = Array::zeroed(&task.cx.memory, task.graph.nodes())?;
        members.iter_mut().zip(0..).for_each(|(slot, node)| *slot = node);
        Ok(Self {
            spare: members.try_clone()?,
            members,
            seen: NodeSet::new(task.cx, task.graph.nodes())?,
            pending: BinaryHeap::with_capacity(most_pending),
            bound: task.bound,
        })
    }

    /// Regroups a run into the components that its nodes now form.
    fn split(&mut self, rows: &Rows, removed: &NodeSet, (size, start): Pending) {
        let run = &mut self.members[start as usize..][..size as usize];
        let sources = &mut self.spare[..run.len()];
        sources.copy_from_slice(run);
        let mut end = 0;
        for source in sources.iter() {
            let (first, mut next) = (end, end);
            let mut found = std::slice::from_ref(source);
            loop {
                for &node in found {
                    if !removed.contains(node) && !self.seen.contains(node) {
                        self.seen.insert(node);
                        run[end] = node;
                        end += 1;
                    }
                }
                if next == end {
                    break;
                }
                found = rows.neighbours(run[next]);
                next += 1;
            }
            if end - first > self.bound as usize {
                self.pending.push(((end - first) as u32, start + first as u32));
            }
        }
        run[..end].iter().for_each(|&node| self.seen.remove(node));
    }
}
