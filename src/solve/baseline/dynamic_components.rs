//! Exact component sizes while single nodes leave and return.

use super::Attack;
use crate::base::error::Result;
use crate::graph::{Graph, Node, NodeSet, Rows, SizeTally};
use crate::problem::ExactSizes;
use crate::storage::{Array, Lease};

/// The label of a removed node, and the owner of a node that no search has reached.
const NONE: u32 = u32::MAX;

/// One of the searches that spread from the neighbours of a leaving node. Those that meet unite.
#[derive(Clone, Copy)]
struct Front {
    parent: u32,
    size: u64,
    /// Reached but not yet expanded. At 0 the front has covered a whole piece.
    waiting: u32,
    label: u32,
}

pub(super) struct DynamicComponents<'a> {
    rows: &'a Rows<'a>,
    node_sizes: &'a ExactSizes,
    /// The arcs that the moves have read, until the caller takes the count.
    pub work: usize,
    labels: Array<u32>,
    /// The size of each label in use. Free labels are chained through it from `free_label`.
    sizes: Array<u64>,
    free_label: u32,
    tally: SizeTally,
    top_two: [u64; 2],
    owners: Array<u32>,
    queue: Array<Node>,
    fronts: Vec<Front>,
    /// The label of each component beside a returning node, and a node in it.
    adjacent: Vec<(u32, Node)>,
    _heap: Lease,
}

impl<'a> DynamicComponents<'a> {
    pub fn memory_needed(graph: &Graph, has_sizes: bool) -> u64 {
        (3 * 4 + 8) * graph.nodes() as u64 + Self::heap_bytes(graph, has_sizes)
    }

    fn heap_bytes(graph: &Graph, has_sizes: bool) -> u64 {
        let per_neighbour = size_of::<Front>() + size_of::<(u32, Node)>();
        (graph.max_degree() * per_neighbour) as u64 + SizeTally::bytes_needed(graph, has_sizes)
    }

    pub fn new(attack: Attack<'a>, rows: &'a Rows<'a>, removed: &NodeSet) -> Result<Self> {
        let (memory, nodes) = (&attack.cx.memory, attack.graph.nodes());
        let mut components = Self {
            rows,
            node_sizes: attack.sizes,
            work: 0,
            labels: Array::filled(memory, nodes, NONE)?,
            sizes: Array::collect(memory, nodes, 1..)?,
            free_label: 0,
            tally: SizeTally::default(),
            top_two: [0, 0],
            owners: Array::filled(memory, nodes, NONE)?,
            queue: Array::zeroed(memory, nodes)?,
            _heap: memory.lease(Self::heap_bytes(attack.graph, attack.sizes.ticks().is_some()))?,
            fronts: Vec::with_capacity(attack.graph.max_degree()),
            adjacent: Vec::with_capacity(attack.graph.max_degree()),
        };
        for node in rows.nodes().filter(|&node| !removed.contains(node)) {
            attack.cx.check_interrupt()?;
            components.restore_if(node, |_| true);
        }
        Ok(components)
    }

    pub fn is_removed(&self, node: Node) -> bool {
        self.labels[node as usize] == NONE
    }

    pub fn largest(&self) -> u64 {
        self.top_two[0]
    }

    /// Puts `node` back if `accept` agrees to the size that the largest component would have.
    pub fn restore_if(&mut self, node: Node, accept: impl Fn(u64) -> bool) -> bool {
        self.adjacent.clear();
        self.work += self.rows.degree(node);
        let labelled = self.rows.neighbours(node).iter().map(|&n| (self.labels[n as usize], n));
        self.adjacent.extend(labelled.filter(|&(label, _)| label != NONE));
        self.adjacent.sort_unstable();
        self.adjacent.dedup_by_key(|&mut (label, _)| label);
        let size_of = |&(label, _): &(u32, Node)| self.sizes[label as usize];
        let size = self.node_sizes.of(node) + self.adjacent.iter().map(size_of).sum::<u64>();
        if !accept(size.max(self.largest())) {
            return false;
        }
        let heir = self.adjacent.iter().copied().max_by_key(size_of).map(|(label, _)| label);
        for index in 0..self.adjacent.len() {
            let (label, member) = self.adjacent[index];
            if let Some(heir) = heir.filter(|&heir| heir != label) {
                self.relabel(member, heir);
                self.close_label(label);
            }
        }
        // The label closed last is the first to be opened again.
        heir.inspect(|&heir| self.close_label(heir));
        self.labels[node as usize] = self.open_label(size);
        self.top_two = self.tally.top_two();
        true
    }

    /// Removes `node` if `accept` agrees to the size that the largest component would have.
    pub fn remove_if(&mut self, node: Node, accept: impl Fn(u64) -> bool) -> bool {
        let label = self.labels[node as usize];
        let size = self.sizes[label as usize];
        let largest_other = self.top_two[usize::from(size == self.largest())];
        if !accept(largest_other) {
            return false;
        }
        self.labels[node as usize] = NONE;
        let reached = self.spread_from(node);
        let pieces = self.fronts.iter().zip(0..).filter(|(front, index)| front.is_piece(*index));
        let (total, largest_piece) =
            pieces.fold((0, 0), |(sum, most), (front, _)| (sum + front.size, front.size.max(most)));
        let rest = size - self.node_sizes.of(node) - total;
        let is_accepted = accept(largest_other.max(largest_piece).max(rest));
        if is_accepted {
            self.split(label, rest, reached);
        } else {
            self.labels[node as usize] = label;
        }
        self.queue[..reached].iter().for_each(|&other| self.owners[other as usize] = NONE);
        is_accepted
    }

    /// Searches from all neighbours at once until at most one front still grows, so that the
    /// largest piece is seldom walked. Returns the number of nodes in the queue.
    fn spread_from(&mut self, node: Node) -> usize {
        self.fronts.clear();
        self.work += self.rows.degree(node);
        for &other in self.rows.neighbours(node) {
            if !self.is_removed(other) {
                let index = self.fronts.len() as u32;
                self.queue[index as usize] = other;
                self.owners[other as usize] = index;
                self.fronts.push(Front {
                    parent: index,
                    size: self.node_sizes.of(other),
                    waiting: 1,
                    label: NONE,
                });
            }
        }
        let (mut next, mut end, mut growing) = (0, self.fronts.len(), self.fronts.len());
        while growing > 1 {
            let current = self.queue[next];
            next += 1;
            let own = self.front_of(current);
            self.work += self.rows.degree(current);
            for &other in self.rows.neighbours(current) {
                if self.is_removed(other) {
                    continue;
                }
                let (size, waiting) = if self.owners[other as usize] == NONE {
                    self.owners[other as usize] = own as u32;
                    self.queue[end] = other;
                    end += 1;
                    (self.node_sizes.of(other), 1)
                } else {
                    let met = self.front_of(other);
                    if met == own {
                        continue;
                    }
                    self.fronts[met].parent = own as u32;
                    growing -= 1;
                    (self.fronts[met].size, self.fronts[met].waiting)
                };
                self.fronts[own].size += size;
                self.fronts[own].waiting += waiting;
            }
            self.fronts[own].waiting -= 1;
            growing -= usize::from(self.fronts[own].waiting == 0);
        }
        end
    }

    fn front_of(&mut self, node: Node) -> usize {
        let mut index = self.owners[node as usize] as usize;
        while self.fronts[index].parent as usize != index {
            let above = self.fronts[self.fronts[index].parent as usize].parent;
            self.fronts[index].parent = above;
            index = above as usize;
        }
        index
    }

    /// Gives each finished piece a label of its own. The `rest` keeps `label`.
    fn split(&mut self, label: u32, rest: u64, reached: usize) {
        self.close_label(label);
        // The rest may have nodes and yet no size.
        if self
            .fronts
            .iter()
            .zip(0..)
            .any(|(front, index)| front.parent == index && front.waiting > 0)
        {
            self.open_label(rest);
        }
        for index in 0..self.fronts.len() {
            if self.fronts[index].is_piece(index as u32) {
                self.fronts[index].label = self.open_label(self.fronts[index].size);
            }
        }
        for place in 0..reached {
            let member = self.queue[place];
            let front = self.front_of(member);
            if self.fronts[front].label != NONE {
                self.labels[member as usize] = self.fronts[front].label;
            }
        }
        self.top_two = self.tally.top_two();
    }

    fn relabel(&mut self, member: Node, label: u32) {
        let old = std::mem::replace(&mut self.labels[member as usize], label);
        self.queue[0] = member;
        let mut height = 1;
        while height > 0 {
            height -= 1;
            self.work += self.rows.degree(self.queue[height]);
            for &other in self.rows.neighbours(self.queue[height]) {
                if self.labels[other as usize] == old {
                    self.labels[other as usize] = label;
                    self.queue[height] = other;
                    height += 1;
                }
            }
        }
    }

    fn open_label(&mut self, size: u64) -> u32 {
        let label = self.free_label;
        self.free_label = std::mem::replace(&mut self.sizes[label as usize], size) as u32;
        self.tally.add(size);
        label
    }

    fn close_label(&mut self, label: u32) {
        self.tally
            .remove(std::mem::replace(&mut self.sizes[label as usize], self.free_label.into()));
        self.free_label = label;
    }
}

impl Front {
    fn is_piece(&self, own_index: u32) -> bool {
        self.parent == own_index && self.waiting == 0
    }
}
