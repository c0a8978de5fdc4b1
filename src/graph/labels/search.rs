//! From ids to nodes: a batch of ids is gathered, then matched in one pass over the labels.

use super::{Interner, LabelCursor};
use crate::base::error::Result;
use crate::graph::{Graph, Node};
use crate::storage::{Array, Context};

/// The node of each id in a batch, by the id's number in its [`Interner`].
pub(crate) struct LabelSearch(Array<Node>);

impl LabelSearch {
    const ABSENT: Node = Node::MAX;

    pub fn run(cx: &Context, graph: &Graph, ids: &Interner) -> Result<Self> {
        let mut nodes = Array::filled(&cx.memory, ids.count(), Self::ABSENT)?;
        let mut cursor = LabelCursor::new(cx, graph);
        let mut missing = ids.count();
        for node in 0..graph.nodes() as Node {
            if missing == 0 {
                break;
            }
            if let Some(number) = ids.find(cursor.label(node)?.as_bytes()) {
                nodes[number as usize] = node;
                missing -= 1;
            }
        }
        Ok(Self(nodes))
    }

    pub fn node(&self, number: u32) -> Option<Node> {
        Some(self.0[number as usize]).filter(|&node| node != Self::ABSENT)
    }
}
