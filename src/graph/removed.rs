//! What is taken out of a graph: nodes or edges.

use super::{Components, EdgeList, Graph, Node, NodeSet};
use crate::base::error::Result;
use crate::storage::Context;

/// A set or an order. Whatever takes one takes `&[Node]`, `&Vec<Node>` or `&EdgeList` too.
#[derive(Clone, Copy, Debug)]
pub enum Removed<'a> {
    /// These nodes go, and their edges with them.
    Nodes(&'a [Node]),
    /// These edges go, and all nodes stay.
    Edges(&'a EdgeList),
}

/// The same, for whoever has to hold it.
#[derive(Clone, Debug)]
pub enum RemovalList {
    /// See [`Removed::Nodes`].
    Nodes(Vec<Node>),
    /// See [`Removed::Edges`].
    Edges(EdgeList),
}

impl Removed<'_> {
    /// The first `count` removals, or all.
    pub(crate) fn with_head<T>(self, count: usize, then: impl FnOnce(Removed) -> T) -> T {
        match self {
            Self::Nodes(nodes) => then(Removed::Nodes(&nodes[..count.min(nodes.len())])),
            Self::Edges(edges) => then(Removed::Edges(&edges.head(count))),
        }
    }

    pub(crate) fn is_cut(self) -> bool {
        matches!(self, Self::Edges(_))
    }

    /// The number of removals.
    pub fn count(self) -> usize {
        match self {
            Self::Nodes(nodes) => nodes.len(),
            Self::Edges(edges) => edges.len(),
        }
    }

    /// The components that are left, and the nodes that are in none.
    pub(crate) fn components(self, cx: &Context, graph: &Graph) -> Result<(Components, NodeSet)> {
        match self {
            Self::Nodes(nodes) => {
                let removed = NodeSet::of(cx, graph.nodes(), nodes)?;
                Ok((Components::without(cx, graph, &removed)?, removed))
            }
            Self::Edges(edges) => {
                let mut components = Components::singletons(cx, graph.nodes(), None)?;
                edges.place_edges(cx, graph, &mut |[a, b], place| {
                    place.is_none().then(|| components.join(a, b));
                    Ok(())
                })?;
                Ok((components, NodeSet::new(cx, graph.nodes())?))
            }
        }
    }
}

impl<'a> From<&'a [Node]> for Removed<'a> {
    fn from(nodes: &'a [Node]) -> Self {
        Self::Nodes(nodes)
    }
}

impl<'a, const COUNT: usize> From<&'a [Node; COUNT]> for Removed<'a> {
    fn from(nodes: &'a [Node; COUNT]) -> Self {
        Self::Nodes(nodes)
    }
}

impl<'a> From<&'a Vec<Node>> for Removed<'a> {
    fn from(nodes: &'a Vec<Node>) -> Self {
        Self::Nodes(nodes)
    }
}

impl<'a> From<&'a EdgeList> for Removed<'a> {
    fn from(edges: &'a EdgeList) -> Self {
        Self::Edges(edges)
    }
}

impl<'a> From<&'a RemovalList> for Removed<'a> {
    fn from(list: &'a RemovalList) -> Self {
        match list {
            RemovalList::Nodes(nodes) => Self::Nodes(nodes),
            RemovalList::Edges(edges) => Self::Edges(edges),
        }
    }
}
