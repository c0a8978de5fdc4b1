//! A removal order played backwards: splitting components is hard, but joining them is easy.

use super::{Components, Node, NodeSet, UnionFind};

/// The `components` of a graph without the nodes that are still `removed`.
pub(crate) struct Rewind<C = Components> {
    pub components: C,
    pub removed: NodeSet,
}

/// Tells `visit` of the component of each of `nodes`, and whether an earlier one was in it too, for as
/// long as it returns true. Returns whether it always did. `met` is empty before and after.
#[inline]
pub(crate) fn meet_components<C: UnionFind>(
    components: &mut C,
    met: &mut NodeSet,
    nodes: impl Iterator<Item = Node> + Clone,
    mut visit: impl FnMut(C::Size, bool) -> bool,
) -> bool {
    let mut seen = 0;
    let is_through = nodes.clone().all(|node| {
        let root = components.find(node);
        let is_repeat = met.contains(root);
        met.insert(root);
        seen += 1;
        visit(components.size(root), is_repeat)
    });
    nodes.take(seen).for_each(|node| met.remove(components.find(node)));
    is_through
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
