//! The components that are still above the bound, for the methods that score one at a time.

use std::collections::BinaryHeap;

use super::{Attack, Removals};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::graph::{Graph, Node, NodeSet, Rows};
use crate::storage::{Array, Lease};

/// A run of the list of members. The largest comes first in a heap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Oversized {
    size: u64,
    start: u32,
    nodes: u32,
}

pub(super) struct Pieces<'a> {
    attack: Attack<'a>,
    rows: &'a Rows<'a>,
    members: Array<Node>,
    spare: Array<Node>,
    /// Empty between splits.
    seen: NodeSet,
    /// The pieces that nobody has taken yet.
    pub pending: BinaryHeap<Oversized>,
    rng: Rng,
    _pending: Lease,
}

impl<'a> Pieces<'a> {
    /// With sizes, each node may be a piece.
    pub fn memory_needed(graph: &Graph) -> u64 {
        (4 + 4 + size_of::<Oversized>() as u64) * graph.nodes() as u64
    }

    /// The most pieces that there can be at one time.
    pub fn most(attack: Attack) -> usize {
        (attack.sizes.total() / attack.bound.saturating_add(1)).min(attack.graph.nodes() as u64)
            as usize
    }

    pub fn new(attack: Attack<'a>, rows: &'a Rows<'a>, removed: &NodeSet) -> Result<Self> {
        let (cx, nodes) = (attack.cx, attack.graph.nodes());
        let members = Array::from_fn(&cx.memory, nodes, |node| node as Node)?;
        let mut pieces = Self {
            attack,
            rows,
            spare: members.try_clone()?,
            members,
            seen: NodeSet::new(cx, nodes)?,
            _pending: cx.memory.lease((Self::most(attack) * size_of::<Oversized>()) as u64)?,
            pending: BinaryHeap::with_capacity(Self::most(attack)),
            rng: Rng::new(attack.search.seed),
        };
        pieces.split(removed, |_| true, Oversized { size: 0, start: 0, nodes: nodes as u32 });
        Ok(pieces)
    }

    pub fn members(&mut self, piece: Oversized) -> &mut [Node] {
        &mut self.members[piece.start as usize..][..piece.nodes as usize]
    }

    /// Removes the `batch` highest peaks of the `score` in `piece`, with ties at random. The
    /// neighbours of a peak are high only because of it. What is left becomes pending.
    pub fn remove_peaks(
        &mut self,
        piece: Oversized,
        batch: usize,
        score: impl Fn(Node) -> f64,
        removals: &mut Removals,
    ) {
        let is_candidate =
            |node| !removals.set.contains(node) && !self.attack.costs.is_protected(node);
        let is_peak = |&&node: &&Node| {
            let is_higher = |&other| is_candidate(other) && score(other) > score(node);
            is_candidate(node) && !self.rows.neighbours(node).iter().any(is_higher)
        };
        let members = &self.members[piece.start as usize..][..piece.nodes as usize];
        let slots = self.spare.iter_mut().zip(members.iter().filter(is_peak));
        let count = slots.map(|(slot, &node)| *slot = node).count();
        let peaks = &mut self.spare[..count];
        self.rng.shuffle(peaks);
        peaks.sort_unstable_by(|&a, &b| score(b).total_cmp(&score(a)));
        peaks.iter().take(batch).for_each(|&node| removals.push(node));
        removals.is_approximate |= batch.min(count) > 1;
        if count > 0 {
            self.split(&removals.set, |_| true, piece);
        }
    }

    /// Regroups a run into the components that its nodes now form, each in the order of a
    /// breadth-first search along the arcs that are intact.
    pub fn split(
        &mut self,
        removed: &NodeSet,
        is_intact: impl Fn(usize) -> bool,
        Oversized { start, nodes, .. }: Oversized,
    ) {
        let run = &mut self.members[start as usize..][..nodes as usize];
        let sources = &mut self.spare[..run.len()];
        sources.copy_from_slice(run);
        let mut end = 0;
        let mut reach = |node: Node, run: &mut [Node], end: &mut usize| {
            if !removed.contains(node) && !self.seen.contains(node) {
                self.seen.insert(node);
                (run[*end], *end) = (node, *end + 1);
            }
        };
        for &source in sources.iter() {
            let (first, mut next) = (end, end);
            reach(source, run, &mut end);
            while next < end {
                let arcs = self.rows.arcs(run[next]).zip(self.rows.neighbours(run[next]));
                arcs.filter(|&(arc, _)| is_intact(arc))
                    .for_each(|(_, &other)| reach(other, run, &mut end));
                next += 1;
            }
            let size = run[first..end].iter().map(|&node| self.attack.sizes.of(node)).sum();
            if size > self.attack.bound {
                let (start, nodes) = (start + first as u32, (end - first) as u32);
                self.pending.push(Oversized { size, start, nodes });
            }
        }
        run[..end].iter().for_each(|&node| self.seen.remove(node));
    }
}
