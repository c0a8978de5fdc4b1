//! One depth-first walk of what a set leaves, which shows what each further removal would leave.

use bytemuck::{Pod, Zeroable};

use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rows};
use crate::problem::ExactSizes;
use crate::storage::{Array, Context, Stack};

/// The time of a node that the walk has not met, and of a removed one.
const UNSEEN: u32 = 0;
const REMOVED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Left {
    pub largest: u64,
    pub pairs: f64,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Visit {
    /// The earliest time that an edge from the node's subtree reaches, and its next arc to follow.
    low: u32,
    arc: u32,
    /// The size of that subtree, and in the end of the node's component.
    size: u64,
    /// The subtrees that would fall off without the node: their total, the largest, and their pairs.
    fallen: u64,
    largest: u64,
    pairs: f64,
}

pub(super) struct Survey<'a> {
    rows: &'a Rows<'a>,
    sizes: &'a ExactSizes,
    /// When the walk met each node, from 1.
    times: Array<u32>,
    visits: Array<Visit>,
    /// The nodes as it met them.
    order: Stack,
    path: Stack,
    top_two: [u64; 2],
    pairs: f64,
}

impl<'a> Survey<'a> {
    pub fn new(cx: &Context, rows: &'a Rows<'a>, sizes: &'a ExactSizes) -> Result<Self> {
        let nodes = rows.nodes().len();
        Ok(Self {
            rows,
            sizes,
            times: Array::zeroed(&cx.memory, nodes)?,
            visits: Array::zeroed(&cx.memory, nodes)?,
            order: Stack::new(cx, nodes)?,
            path: Stack::new(cx, nodes)?,
            top_two: [0; 2],
            pairs: 0.0,
        })
    }

    pub fn walk(&mut self, removed: &NodeSet) -> Left {
        self.times.fill(UNSEEN);
        removed.iter().for_each(|node| self.times[node as usize] = REMOVED);
        self.order.clear();
        self.path.clear();
        (self.top_two, self.pairs) = ([0; 2], 0.0);
        for root in self.rows.nodes() {
            if self.times[root as usize] == UNSEEN {
                let (first, size) = (self.order.len(), self.walk_from(root));
                self.order[first..].iter().for_each(|&node| self.visits[node as usize].size = size);
                self.top_two =
                    [self.top_two[0].max(size), self.top_two[1].max(size.min(self.top_two[0]))];
                self.pairs += self.sizes.pairs(size);
            }
        }
        Left { largest: self.top_two[0], pairs: self.pairs }
    }

    /// Returns the size of the component.
    fn walk_from(&mut self, root: Node) -> u64 {
        self.enter(root);
        while let Some(&node) = self.path.last() {
            let visit = &mut self.visits[node as usize];
            let next = self.rows.neighbours(node)[visit.arc as usize..].iter().find(|&&other| {
                let time = self.times[other as usize];
                visit.arc += 1;
                visit.low = if time == UNSEEN { visit.low } else { visit.low.min(time) };
                time == UNSEEN
            });
            if let Some(&child) = next {
                self.enter(child);
                continue;
            }
            let Visit { low, size, .. } = *visit;
            self.path.pop();
            let Some(&parent) = self.path.last() else { break };
            let above = &mut self.visits[parent as usize];
            (above.low, above.size) = (above.low.min(low), above.size + size);
            if low >= self.times[parent as usize] {
                (above.fallen, above.largest) = (above.fallen + size, above.largest.max(size));
                above.pairs += self.sizes.pairs(size);
            }
        }
        self.visits[root as usize].size
    }

    fn enter(&mut self, node: Node) {
        self.order.push(node);
        self.path.push(node);
        let time = self.order.len() as u32;
        self.times[node as usize] = time;
        self.visits[node as usize] =
            Visit { low: time, size: self.sizes.of(node), ..Visit::zeroed() };
    }

    /// What the last walk would have found without `node` too.
    pub fn without(&self, node: Node) -> Left {
        let Visit { size, fallen, largest, pairs, .. } = self.visits[node as usize];
        let rest = size - fallen - self.sizes.of(node);
        let others = self.top_two[usize::from(size == self.top_two[0])];
        let pairs = (self.pairs - self.sizes.pairs(size)) + pairs + self.sizes.pairs(rest);
        Left { largest: others.max(largest).max(rest), pairs }
    }

    /// Visits disjoint connected subgraphs above `most` ticks. Each grows around nodes that are not
    /// `open` where it can, so that few of its nodes have to be tried.
    pub fn for_each_witness(&mut self, most: u64, open: &NodeSet, mut visit: impl FnMut(&[Node])) {
        let Self { rows, sizes, times, visits, order, path: witness, .. } = self;
        let seeds = |is_open| order.iter().copied().filter(move |&it| open.contains(it) == is_open);
        for seed in seeds(false).chain(seeds(true)).filter(|&it| visits[it as usize].size > most) {
            let (mut size, mut next) = (0, [0; 2]);
            let mut take = |node: Node, size: &mut u64, witness: &mut Stack| {
                if *size <= most && std::mem::replace(&mut times[node as usize], REMOVED) != REMOVED
                {
                    *size += sizes.of(node);
                    witness.push(node);
                }
            };
            witness.clear();
            take(seed, &mut size, witness);
            while size <= most && next[1] < witness.len() {
                let is_open = next[0] == witness.len();
                let row = rows.neighbours(witness[next[usize::from(is_open)]]).iter();
                next[usize::from(is_open)] += 1;
                let others = row.filter(|&&other| open.contains(other) == is_open);
                others.for_each(|&other| take(other, &mut size, witness));
            }
            if size > most {
                visit(witness);
            }
        }
    }
}
