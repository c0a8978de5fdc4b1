//! The exact components of a restriction under moves, at the cost of what each move touches.
//!
//! Each component has a spanning tree in which a parent's rank is below its child's. An eviction
//! orphans only the children of the evicted node, and most find another parent of lower rank.
//!
//! Where that upkeep outweighs the moves, as on a mesh, the trees can be given up. A split then goes
//! unnoticed, so sizes are upper bounds on those of the components.

use bytemuck::{Pod, Zeroable};

use super::moves::{Move, Parts};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rows};
use crate::problem::Problem;
use crate::storage::{Array, Stack};

/// The label of a removed node.
const REMOVED: u32 = u32::MAX;
/// The label of a kept node that is in no tree for the moment.
const ORPHAN: u32 = u32::MAX - 1;

/// A protected node with a longer row is not worth cutting loose.
const LONGEST_LOOSENED_ROW: usize = 48;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Anchor {
    /// A root is its own parent.
    parent: Node,
    rank: u32,
}

pub(super) struct Forest<'a> {
    pub problem: Problem<'a>,
    pub rows: Rows<'a>,
    labels: Array<u32>,
    links: Array<Anchor>,
    sizes: Array<u32>,
    unused_labels: Stack,
    orphans: Stack,
    queue: Stack,
    pub removed: NodeSet,
    /// Once false, it must stay so.
    pub keeps_trees: bool,
    /// The arcs read so far.
    pub work: u64,
    /// The pieces that evictions have split off so far.
    pub splits: u64,
}

impl<'a> Forest<'a> {
    /// The graph of `problem` must be in memory.
    pub fn new(problem: Problem<'a>, removed: NodeSet) -> Result<Self> {
        let (cx, nodes) = (problem.cx, problem.graph.nodes());
        let mut forest = Self {
            problem,
            rows: problem.graph.own_rows(),
            labels: Array::filled(&cx.memory, nodes, ORPHAN)?,
            links: Array::zeroed(&cx.memory, nodes)?,
            sizes: Array::zeroed(&cx.memory, nodes)?,
            unused_labels: Stack::new(cx, nodes)?,
            orphans: Stack::new(cx, nodes)?,
            queue: Stack::new(cx, nodes)?,
            removed,
            keeps_trees: true,
            work: 0,
            splits: 0,
        };
        (0..nodes as u32).rev().for_each(|label| forest.unused_labels.push(label));
        forest.removed.iter().for_each(|node| forest.labels[node as usize] = REMOVED);
        (0..nodes as Node).for_each(|node| forest.orphans.push(node));
        forest.plant_orphans(|_| {});
        forest.splits = 0;
        Ok(forest)
    }

    /// The sizes of the parts, among zeros.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// Makes the planned move of `node`.
    pub fn commit(&mut self, planned: &Move, node: Node) {
        let row = self.rows.neighbours(node);
        self.work += row.len() as u64;
        for &other in row {
            if self.part(other).is_some_and(|part| planned.beside.leaves(part)) {
                self.evict(other);
                if self.problem.costs.is_protected(other) {
                    self.cut_loose(other);
                }
            }
        }
        planned.displaced.into_iter().for_each(|other| self.evict(other));
        self.restore(node);
    }

    /// Puts the removed `node` back as a part of its own, by evicting its neighbours.
    fn cut_loose(&mut self, node: Node) {
        for &other in self.rows.neighbours(node) {
            if !self.removed.contains(other) {
                self.evict(other);
            }
        }
        self.restore(node);
    }

    /// Puts the removed `node` back.
    pub fn restore(&mut self, node: Node) {
        let row = self.rows.neighbours(node);
        self.removed.remove(node);
        self.work += row.len() as u64 / 2;
        let kept = row.iter().filter_map(|&other| Some((self.part(other)?, other)));
        let best =
            kept.max_by_key(|&(part, other)| (self.size(part), !self.links[other as usize].rank));
        let Some((largest, parent)) = best else { return self.plant(node) };
        self.grow(node, self.link(node, parent), largest);
    }

    /// Removes the kept `node`.
    pub fn evict(&mut self, node: Node) {
        self.split(node, |_| {});
    }

    /// Removes the kept `node`, and tells `left` the size of each piece that is left of its part.
    #[inline]
    pub fn split(&mut self, node: Node, mut left: impl FnMut(u32)) {
        let part = self.labels[node as usize];
        self.removed.insert(node);
        if !self.keeps_trees {
            self.labels[node as usize] = REMOVED;
            self.shrink(part, node);
            return left(self.size(part));
        }
        self.orphans.clear();
        self.orphan(node, part);
        let mut next = 0;
        while let Some(&orphan) = self.orphans.get(next) {
            let row = self.rows.neighbours(orphan);
            self.work += 4 + row.len() as u64;
            for &child in row {
                let is_child = self.labels[child as usize] == part
                    && self.links[child as usize].parent == orphan;
                if is_child && !self.find_parent(child, part) {
                    self.orphan(child, part);
                }
            }
            next += 1;
        }
        self.labels[node as usize] = REMOVED;
        self.queue.clear();
        for index in 1..self.orphans.len() {
            let orphan = self.orphans[index];
            if let Some(parent) = self.lowest_neighbour(orphan, part) {
                self.links[orphan as usize] = self.link(orphan, parent);
                self.queue.push(orphan);
            }
        }
        self.spread(part);
        left(self.size(part));
        self.plant_orphans(left);
    }

    fn lowest_neighbour(&mut self, node: Node, part: u32) -> Option<Node> {
        let row = self.rows.neighbours(node);
        self.work += row.len() as u64;
        let inside = row.iter().copied().filter(|&other| self.labels[other as usize] == part);
        inside.min_by_key(|&other| self.links[other as usize].rank)
    }

    /// Roots each tree at its best-connected node, which is the least likely to be evicted.
    fn plant_orphans(&mut self, mut planted: impl FnMut(u32)) {
        let rows = self.problem.graph.own_rows();
        let key = |&node: &Node| u64::from(!(rows.degree(node) as u32)) << 32 | u64::from(node);
        loop {
            self.orphans.retain(|node| self.labels[node as usize] == ORPHAN);
            if self.orphans.is_empty() {
                return;
            }
            // The trees of the first few take in most of the others, which then need no sorting.
            let first = self.orphans.len().min(64 + self.orphans.len() / 8);
            self.orphans.select_nth_unstable_by_key(first - 1, key);
            self.orphans[..first].sort_unstable_by_key(key);
            for index in 0..first {
                if self.labels[self.orphans[index] as usize] == ORPHAN {
                    self.plant(self.orphans[index]);
                    planted(self.size(self.labels[self.orphans[index] as usize]));
                    self.splits += 1;
                }
            }
        }
    }

    /// Uneven steps let a node fall back on neighbours at its own depth.
    #[inline(always)]
    fn link(&self, node: Node, parent: Node) -> Anchor {
        let step = 8 + (node.wrapping_mul(0x9e37_79b1) >> 28);
        Anchor { parent, rank: self.links[parent as usize].rank + step }
    }

    #[inline]
    fn orphan(&mut self, node: Node, part: u32) {
        self.labels[node as usize] = ORPHAN;
        self.shrink(part, node);
        self.orphans.push(node);
    }

    /// Takes `node` off the size of `part`, whose label is free again once it is empty.
    #[inline]
    fn shrink(&mut self, part: u32, node: Node) {
        self.sizes[part as usize] -= self.problem.sizes.of(node);
        if self.sizes[part as usize] == 0 {
            self.unused_labels.push(part);
        }
    }

    /// Hangs `node` from a neighbour of lower rank, which cannot be its descendant.
    #[inline]
    fn find_parent(&mut self, node: Node, part: u32) -> bool {
        let (row, rank) = (self.rows.neighbours(node), self.links[node as usize].rank);
        let found = row.iter().position(|&other| {
            self.labels[other as usize] == part && self.links[other as usize].rank < rank
        });
        self.work += 4 + found.unwrap_or(row.len()) as u64;
        found.inspect(|&index| self.links[node as usize].parent = row[index]).is_some()
    }

    /// Starts a tree at `root`.
    fn plant(&mut self, root: Node) {
        let part = self.unused_labels.pop().expect("there is a label for each node");
        self.grow(root, Anchor { parent: root, rank: 0 }, part);
    }

    fn grow(&mut self, node: Node, link: Anchor, part: u32) {
        self.links[node as usize] = link;
        self.queue.clear();
        self.queue.push(node);
        self.spread(part);
    }

    /// Takes into `part` the queue and all the kept nodes outside the part that it is connected to.
    fn spread(&mut self, part: u32) {
        self.queue.iter().for_each(|&node| self.labels[node as usize] = part);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            let row = self.rows.neighbours(node);
            self.work += 4 + row.len() as u64;
            self.sizes[part as usize] += self.problem.sizes.of(node);
            for &other in row {
                let label = self.labels[other as usize];
                if label != part && label != REMOVED {
                    if label != ORPHAN {
                        self.shrink(label, other);
                    }
                    (self.labels[other as usize], self.links[other as usize]) =
                        (part, self.link(other, node));
                    self.queue.push(other);
                }
            }
            next += 1;
        }
    }
}

impl Parts for Forest<'_> {
    #[inline(always)]
    fn part(&self, node: Node) -> Option<u32> {
        Some(self.labels[node as usize]).filter(|&label| label != REMOVED)
    }

    #[inline(always)]
    fn size(&self, part: u32) -> u32 {
        self.sizes[part as usize]
    }

    #[inline(always)]
    fn problem(&self) -> &Problem<'_> {
        &self.problem
    }

    #[inline]
    fn loosening(&self, node: Node) -> Option<&[Node]> {
        Some(self.rows.neighbours(node)).filter(|row| row.len() <= LONGEST_LOOSENED_ROW)
    }
}
