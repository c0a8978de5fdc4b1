//! A removal order played backwards: splitting components is hard, but joining them is easy.

use super::{Components, Graph, Node, NodeSet};
use crate::base::error::Result;
use crate::storage::Context;

pub(crate) struct Rewind {
    components: Components,
    removed: NodeSet,
}

impl Rewind {
    pub fn without(cx: &Context, graph: &Graph, removed: NodeSet) -> Result<Self> {
        Ok(Self { components: Components::without(cx, graph, &removed)?, removed })
    }

    /// Puts `node` back and returns the size of its component. `absorbed` is told the size of
    /// each component that it swallows.
    pub fn restore(&mut self, node: Node, row: &[Node], mut absorbed: impl FnMut(u32)) -> u32 {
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
