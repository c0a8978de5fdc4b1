//! Components whose sizes are sums of 64-bit sizes of nodes.

use super::{Components, Graph, Node, NodeSet, UnionFind};
use crate::base::error::Result;
use crate::storage::{Array, Context};

/// Without sizes it holds no more than [`Components`], and with them eight more bytes a node.
pub(crate) struct SizedComponents {
    components: Components,
    /// The size of each root's component. `None` when every node counts 1.
    totals: Option<Array<u64>>,
}

impl SizedComponents {
    /// The components left without `removed`. A removed node is a component of its own.
    pub fn without(
        cx: &Context,
        graph: &Graph,
        sizes: Option<&[u64]>,
        removed: &NodeSet,
    ) -> Result<Self> {
        Self::new(cx, Components::without(cx, graph, removed)?, sizes)
    }

    /// For `components` that count their nodes.
    pub fn new(cx: &Context, components: Components, sizes: Option<&[u64]>) -> Result<Self> {
        let sum = |sizes: &[u64]| {
            let mut totals = Array::zeroed(&cx.memory, sizes.len())?;
            (0..)
                .zip(sizes)
                .for_each(|(node, size)| totals[components.root(node) as usize] += size);
            Ok(totals)
        };
        Ok(Self { totals: sizes.map(sum).transpose()?, components })
    }

    #[inline]
    pub fn find(&mut self, node: Node) -> Node {
        self.components.find(node)
    }

    /// The size of the component of `root`.
    #[inline]
    pub fn size(&self, root: Node) -> u64 {
        let count = || self.components.size(root).into();
        self.totals.as_ref().map_or_else(count, |totals| totals[root as usize])
    }

    /// Joins the components of two nodes and returns the root of the whole.
    #[inline]
    pub fn join(&mut self, a: Node, b: Node) -> Node {
        let (a, b) = (self.find(a), self.find(b));
        let root = self.components.join(a, b);
        if let Some(totals) = self.totals.as_mut().filter(|_| a != b) {
            totals[root as usize] = totals[a as usize] + totals[b as usize];
        }
        root
    }

    pub fn into_counts(self) -> Components {
        self.components
    }

    /// The root and size of each component outside `removed`.
    pub fn roots<'a>(&'a self, removed: &'a NodeSet) -> impl Iterator<Item = (Node, u64)> + 'a {
        self.components.roots(removed).map(|(root, _)| (root, self.size(root)))
    }
}

impl UnionFind for SizedComponents {
    type Size = u64;

    #[inline]
    fn find(&mut self, node: Node) -> Node {
        self.find(node)
    }

    #[inline]
    fn size(&self, root: Node) -> u64 {
        self.size(root)
    }

    #[inline]
    fn join(&mut self, a: Node, b: Node) -> Node {
        self.join(a, b)
    }

    #[inline]
    fn prefetch(&self, node: Node) {
        self.components.prefetch(node)
    }
}
