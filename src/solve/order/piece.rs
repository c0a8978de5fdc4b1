//! A restriction with an order of return for its members.

use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet, Rewind};
use crate::presets::pieces::pass_work;
use crate::problem::{Restriction, Restrictor};
use crate::storage::{Array, Context};

pub(super) struct Piece {
    pub graph: Restriction,
    pub order: Array<Node>,
}

impl Piece {
    /// The piece of the members in `order`, unless the work of a pass over it is above `most`.
    pub fn cut(
        cx: &Context,
        restrictor: &mut Restrictor,
        order: impl ExactSizeIterator<Item = Node>,
        most: u64,
    ) -> Result<Option<Self>> {
        let mut nodes = Array::collect(&cx.memory, order.len(), order)?;
        let mut order = nodes.try_clone()?;
        nodes.sort_unstable();
        let Some(graph) = restrictor.restrict(nodes, most)? else { return Ok(None) };
        order.iter_mut().for_each(|node| *node = restrictor.index_of(*node));
        Ok(Some(Self { graph, order }))
    }

    /// The number of members.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn pass_work(&self) -> u64 {
        pass_work(&self.graph.graph)
    }

    /// The piece before any member has returned.
    pub fn rewind(&self, cx: &Context) -> Result<Rewind> {
        let Restriction { graph, sizes, .. } = &self.graph;
        let components = Components::singletons(cx, graph.nodes(), sizes.values())?;
        Ok(Rewind { components, removed: NodeSet::of(cx, graph.nodes(), &self.order)? })
    }
}
