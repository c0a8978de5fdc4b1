//! A removal order played backwards: splitting components is hard, but joining them is easy.

use super::{Components, Node, NodeSet, UnionFind};

/// The `components` of a graph without the nodes that are still `removed`.
pub(crate) struct Rewind<C = Components> {
    pub components: C,
    pub removed: NodeSet,
}

impl<C: UnionFind> Rewind<C> {
    /// Puts `node` back and returns the size of its component. `absorbed` is told the size of
    /// each component that it swallows.
    #[inline]
    pub fn restore(
        &mut self,
        node: Node,
        row: &[Node],
        mut absorbed: impl FnMut(C::Size),
    ) -> C::Size {
        row.iter().take(16).for_each(|&other| self.components.prefetch(other));
        let mut root = node;
        for &other in row.iter().filter(|&&other| !self.removed.contains(other)) {
            let other = self.components.find(other);
            if other != root {
                absorbed(self.components.size(other));
                root = self.components.join(root, other);
            }
        }
        self.removed.remove(node);
        self.components.size(root)
    }
}
