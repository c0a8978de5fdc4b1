//! Takes nodes out of a 2-core on all cores at once, and peels what that loosens.
//!
//! The core that is left does not depend on the order of the steps, so each is one atomic update.
//! Whoever takes a node's degree to 0 owns it, and tells the neighbours that still count it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::graph::{Link, Node};
use crate::storage::platform;

/// The cuts whose cache misses overlap.
const CUTS_AT_ONCE: usize = 128;

/// One thread's share of the work. It is complete only after [`finish`](Self::finish).
pub(super) struct Unraveller<'a> {
    links: &'a [AtomicU64],
    /// Edges from a node that is out to one that may still count it.
    cuts: Vec<(Node, Node)>,
}

impl<'a> Unraveller<'a> {
    pub fn new(links: &'a [AtomicU64]) -> Self {
        Self { links, cuts: Vec::with_capacity(CUTS_AT_ONCE) }
    }

    pub fn peel_leaves(&mut self, nodes: Range<Node>) {
        for node in nodes {
            if let Some(leaf) = self.update(node, |link| (link.degree == 1).then(Link::default)) {
                self.push(node, leaf.xor);
            }
        }
    }

    pub fn remove(&mut self, node: Node, neighbours: &[Node]) {
        if self.update(node, |link| (link.degree > 0).then(Link::default)).is_some() {
            neighbours.iter().for_each(|&other| self.push(node, other));
        }
    }

    pub fn finish(mut self) {
        while !self.cuts.is_empty() {
            self.advance();
        }
    }

    #[inline]
    fn push(&mut self, from: Node, to: Node) {
        while self.cuts.len() == CUTS_AT_ONCE {
            self.advance();
        }
        platform::prefetch(self.links, to as usize);
        self.cuts.push((from, to));
    }

    /// Makes every cut. One that leaves a leaf goes on from there.
    fn advance(&mut self) {
        let mut kept = 0;
        for index in 0..self.cuts.len() {
            let (from, node) = self.cuts[index];
            let detached = |link: Link| {
                let degree = link.degree.checked_sub(1)?;
                Some(Link { degree: if degree > 1 { degree } else { 0 }, xor: link.xor ^ from })
            };
            let Link { degree, xor } = self.update(node, detached).unwrap_or_default();
            self.cuts[kept] = (node, xor ^ from);
            kept += usize::from(degree == 2);
        }
        self.cuts.truncate(kept);
        self.cuts.iter().for_each(|&(_, next)| platform::prefetch(self.links, next as usize));
    }

    /// Returns the earlier link, if `change` has made another of it.
    #[inline(always)]
    fn update(&self, node: Node, change: impl Fn(Link) -> Option<Link>) -> Option<Link> {
        let change = |word: u64| change(bytemuck::cast(word)).map(bytemuck::cast);
        self.links[node as usize].fetch_update(Relaxed, Relaxed, change).ok().map(bytemuck::cast)
    }
}
