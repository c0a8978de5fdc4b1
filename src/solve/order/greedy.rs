//! Reverse greedy with noise: the node that makes the smallest component returns first.
//!
//! Scores only grow, so a stale one is a lower bound. Once there is a giant component, each return
//! would make all the scores beside it stale, so those nodes queue apart, by what they add to it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::piece::Piece;
use super::tree::NONE;
use crate::base::error::Result;
use crate::base::random::{Rng, mix};
use crate::graph::{Components, Node, NodeSet, Rewind};
use crate::storage::{Array, Context, Lease};

/// A score that has grown by less than this factor keeps its place, which bounds how often it is taken.
const TOLERANCE: f32 = 1.02;

/// A score above its node.
type Queue = BinaryHeap<Reverse<u64>>;

pub(super) struct Greedy<'a> {
    piece: &'a Piece,
    components: Components,
    absent: NodeSet,
    /// The absent nodes that are to return now.
    waiting: NodeSet,
    /// The nodes of each component, in a ring.
    rings: Array<Node>,
    /// When each root was last counted, or each absent node last told of a change.
    stamps: Array<u32>,
    clock: u32,
    /// A node of the giant.
    giant: Node,
    /// For a waiting node beside the giant, at most what it would add. Otherwise 0.
    additions: Array<u32>,
    apart: Queue,
    beside: Queue,
    noise: Noise,
    _queues: Lease,
}

/// What makes one greedy order differ from another.
struct Noise {
    key: u64,
    /// The largest share by which a score is raised at random.
    jitter: f32,
    /// What each neighbour adds to a score.
    neighbour_size: f32,
}

impl<'a> Greedy<'a> {
    pub fn new(cx: &Context, piece: &'a Piece, rng: &mut Rng) -> Result<Self> {
        let (memory, graph) = (&cx.memory, &piece.graph);
        let (jitter, neighbour_size) = (rng.unit().powi(3) as f32, 2.0 * rng.unit().powi(2) as f32);
        let neighbour_size = neighbour_size * graph.sizes.scale.mean;
        let Rewind { components, removed: absent } = piece.rewind(cx)?;
        Ok(Self {
            piece,
            components,
            absent,
            waiting: NodeSet::new(cx, graph.nodes())?,
            rings: Array::collect(memory, graph.nodes(), 0..)?,
            stamps: Array::zeroed(memory, graph.nodes())?,
            clock: 0,
            giant: NONE,
            additions: Array::zeroed(memory, piece.len())?,
            _queues: memory.lease(4 * 8 * piece.len() as u64)?,
            apart: Queue::with_capacity(2 * piece.len()),
            beside: Queue::with_capacity(2 * piece.len()),
            noise: Noise { key: rng.word(), jitter, neighbour_size },
        })
    }

    /// Puts `nodes` back, and sorts them into the order in which they came.
    pub fn reorder(&mut self, cx: &Context, nodes: &mut [Node]) -> Result<()> {
        nodes.iter().for_each(|&node| self.waiting.insert(node));
        self.giant = NONE;
        self.beside.clear();
        for &node in nodes.iter() {
            self.apart.push(self.entry(node, self.piece.graph.sizes.of(node)));
        }
        for (index, place) in nodes.iter_mut().enumerate() {
            if index % 1024 == 1023 {
                cx.check_interrupt()?;
            }
            *place = self.next();
            self.restore(*place);
        }
        self.apart.clear();
        Ok(())
    }

    fn entry(&self, node: Node, size: u32) -> Reverse<u64> {
        let (graph, noise) = (&self.piece.graph, &self.noise);
        let burden = size as f32 + noise.neighbour_size * graph.neighbours(node).len() as f32;
        let random = (mix(noise.key ^ u64::from(node)) >> 40) as f32 / (1 << 24) as f32;
        let score = burden * (1.0 + (noise.jitter + 1e-3) * random) / graph.costs.of(node);
        Reverse(u64::from(score.to_bits()) << 32 | u64::from(node))
    }

    fn next(&mut self) -> Node {
        let (apart, beside) = (self.best_apart(), self.best_beside());
        let giant = self.giant_size();
        let sizes = apart.into_iter().chain(beside.map(|(size, node)| (size + giant, node)));
        sizes.min().expect("each waiting node is in a queue").1
    }

    /// The first node that does not touch the giant, and the size that it would make.
    fn best_apart(&mut self) -> Option<(u32, Node)> {
        loop {
            let &Reverse(stale) = self.apart.peek()?;
            let node = stale as Node;
            if !self.waiting.contains(node) || self.additions[node as usize] > 0 {
                self.apart.pop();
                continue;
            }
            let size = self.size_without_giant(node);
            let fresh = self.entry(node, size);
            if score(fresh.0) <= TOLERANCE * score(stale) {
                return Some((size, node));
            }
            *self.apart.peek_mut()? = fresh;
        }
    }

    /// The first node that does, and what it would add.
    fn best_beside(&mut self) -> Option<(u32, Node)> {
        loop {
            let &stale = self.beside.peek()?;
            let node = stale.0 as Node;
            if !self.waiting.contains(node)
                || stale != self.entry(node, self.additions[node as usize])
            {
                self.beside.pop();
                continue;
            }
            let size = self.size_without_giant(node);
            let fresh = self.entry(node, size);
            self.additions[node as usize] = size;
            if fresh == stale {
                return Some((size, node));
            }
            *self.beside.peek_mut()? = fresh;
        }
    }

    fn giant_root(&mut self) -> Node {
        if self.giant == NONE { NONE } else { self.components.find(self.giant) }
    }

    fn giant_size(&mut self) -> u32 {
        let root = self.giant_root();
        if root == NONE { 0 } else { self.components.size(root) }
    }

    fn size_without_giant(&mut self, node: Node) -> u32 {
        let (giant, mut size) = (self.giant_root(), self.components.size(node));
        self.tick();
        for &other in self.piece.graph.neighbours(node) {
            if !self.absent.contains(other) {
                let root = self.components.find(other);
                if root != giant && self.stamp(root) {
                    size += self.components.size(root);
                }
            }
        }
        size
    }

    fn restore(&mut self, node: Node) {
        let joins_giant = std::mem::take(&mut self.additions[node as usize]) > 0;
        self.waiting.remove(node);
        let mut root = node;
        if joins_giant {
            self.absorb(node, 0);
            root = self.giant_root();
            root = self.join(root, node);
        }
        for &other in self.piece.graph.neighbours(node) {
            if !self.absent.contains(other) {
                let other = self.components.find(other);
                if other != root {
                    if joins_giant {
                        self.absorb(other, self.components.size(other));
                    }
                    root = self.join(root, other);
                }
            }
        }
        self.absent.remove(node);
        if self.components.size(root) / 2 > self.giant_size() {
            self.crown(root);
        }
    }

    fn join(&mut self, a: Node, b: Node) -> Node {
        self.rings.swap(a as usize, b as usize);
        self.components.join(a, b)
    }

    /// Makes the component of `root` the giant.
    fn crown(&mut self, root: Node) {
        while let Some(Reverse(entry)) = self.beside.pop() {
            let node = entry as Node;
            let size = std::mem::take(&mut self.additions[node as usize]);
            if size > 0 {
                self.make_room();
                self.apart.push(self.entry(node, size));
            }
        }
        self.giant = root;
        self.absorb(root, 0);
    }

    /// Tells the waiting neighbours of the component of `root`, which counted as `size` nodes in
    /// their scores, that it becomes part of the giant.
    fn absorb(&mut self, root: Node, size: u32) {
        let (graph, mut member) = (&self.piece.graph, root);
        self.tick();
        loop {
            for &node in graph.neighbours(member) {
                if self.waiting.contains(node) && self.stamp(node) {
                    let before = self.additions[node as usize];
                    let after = before.saturating_sub(size).max(graph.sizes.of(node));
                    if after != before {
                        self.make_room();
                        self.additions[node as usize] = after;
                        self.beside.push(self.entry(node, after));
                    }
                }
            }
            member = self.rings[member as usize];
            if member == root {
                return;
            }
        }
    }

    /// Rids a full queue of its outdated entries.
    fn make_room(&mut self) {
        for is_beside in [false, true] {
            let queue = if is_beside { &mut self.beside } else { &mut self.apart };
            if queue.len() < queue.capacity() {
                continue;
            }
            let mut entries = std::mem::take(queue).into_vec();
            entries.clear();
            for node in self.waiting.iter() {
                let addition = self.additions[node as usize];
                if is_beside == (addition > 0) {
                    let size = addition.max(self.piece.graph.sizes.of(node));
                    entries.push(self.entry(node, size));
                }
            }
            *(if is_beside { &mut self.beside } else { &mut self.apart }) = entries.into();
        }
    }

    fn tick(&mut self) {
        if self.clock == u32::MAX {
            self.stamps.fill(0);
            self.clock = 0;
        }
        self.clock += 1;
    }

    /// Whether `node` is met for the first time since the last tick.
    #[inline(always)]
    fn stamp(&mut self, node: Node) -> bool {
        std::mem::replace(&mut self.stamps[node as usize], self.clock) != self.clock
    }
}

fn score(entry: u64) -> f32 {
    f32::from_bits((entry >> 32) as u32)
}
