//! Components whose sizes are sums of 64-bit sizes of nodes.

use super::{Components, Graph, Node, NodeSet};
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
        let components = Components::without(cx, graph, removed)?;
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

    /// Takes `node` out of `removed`, joins it to its neighbours in `row`, and returns the size of its
    /// component. `absorbed` is told the size of each component that it swallows.
    pub fn restore(
        &mut self,
        removed: &mut NodeSet,
        node: Node,
        row: &[Node],
        mut absorbed: impl FnMut(u64),
    ) -> u64 {
        row.iter().take(16).for_each(|&other| self.components.prefetch(other));
        removed.remove(node);
        let kept = row.iter().filter(|&&other| !removed.contains(other));
        let root = kept.fold(node, |root, &other| match self.find(other) {
            same if same == root => root,
            other => {
                absorbed(self.size(other));
                self.join(root, other)
            }
        });
        self.size(root)
    }

    /// The root and size of each component outside `removed`.
    pub fn roots<'a>(&'a self, removed: &'a NodeSet) -> impl Iterator<Item = (Node, u64)> + 'a {
        self.components.roots(removed).map(|(root, _)| (root, self.size(root)))
    }
}
