//! A copy of part of a graph that a check may read in place of the whole.
//!
//! The solver writes the copy, so the check does not take it on trust. It counts only if its edges
//! have the digest that this module took from the graph's own rows.

use std::iter::Sum;
use std::ops::{AddAssign, Range};

use crate::base::random::mix;
use crate::graph::{Graph, Node, NodeSet, Rows};

/// The edges of a graph that touch none of the `omitted` nodes, with its numbers for the nodes.
pub(crate) struct Excerpt {
    pub edges: Graph,
    pub omitted: NodeSet,
    /// What the edges must add up to.
    pub digest: Digest,
}

/// A sum of hashes of edges, in any order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// The edges from the nodes of `block` to lower ones, if neither end `is_omitted`.
    #[inline]
    pub fn of(rows: &Rows, block: Range<Node>, is_omitted: impl Fn(Node) -> bool) -> Self {
        let of_row = |node: Node| {
            let lower = rows.neighbours(node).iter().take_while(|&&other| other < node);
            let hash = |other| mix(u64::from(node) << 32 | u64::from(other));
            lower.map(|&other| Self(hash(other) * u64::from(!is_omitted(other)))).sum::<Self>()
        };
        block.filter(|&node| !is_omitted(node)).map(of_row).sum()
    }
}

impl AddAssign for Digest {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.0 = self.0.wrapping_add(other.0);
    }
}

impl Sum for Digest {
    #[inline]
    fn sum<I: Iterator<Item = Self>>(digests: I) -> Self {
        Self(digests.fold(0, |sum, digest| sum.wrapping_add(digest.0)))
    }
}
