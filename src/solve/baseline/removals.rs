//! The nodes that a baseline has removed so far, in order.

use super::Task;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rewind, for_each_row_in_order};
use crate::storage::{Array, Context};

pub(super) struct Removals {
    /// One slot for each node of the graph. Those from `count` on are free for any use.
    pub slots: Array<Node>,
    pub count: usize,
    pub set: NodeSet,
}

impl Removals {
    pub fn new(cx: &Context, nodes: usize) -> Result<Self> {
        Ok(Self {
            slots: Array::zeroed(&cx.memory, nodes)?,
            count: 0,
            set: NodeSet::new(cx, nodes)?,
        })
    }

    pub fn push(&mut self, node: Node) {
        self.slots[self.count] = node;
        self.count += 1;
        self.set.insert(node);
    }

    pub fn order(&self) -> &[Node] {
        &self.slots[..self.count]
    }

    pub fn order_mut(&mut self) -> &mut [Node] {
        &mut self.slots[..self.count]
    }

    /// The nodes whose component was above the bound when their turn came.
    pub fn in_large_components(&self, task: Task) -> Result<NodeSet> {
        let Task { cx, graph, bound, .. } = task;
        let mut large = NodeSet::new(cx, graph.nodes())?;
        let mut rewind = Rewind::new(cx, graph, self.order())?;
        for_each_row_in_order(cx, graph, self.order().iter().rev().copied(), |node, row| {
            if rewind.restore(node, row, |_| ()) > bound {
                large.insert(node);
            }
            Ok(())
        })?;
        Ok(large)
    }

    /// The removals that `keep(step, node)` accepts.
    pub fn select(&self, cx: &Context, keep: impl Fn(usize, Node) -> bool) -> Result<Array<Node>> {
        let kept = || self.order().iter().enumerate().filter(|&(step, &node)| keep(step, node));
        let mut selection = Array::zeroed(&cx.memory, kept().count())?;
        selection.iter_mut().zip(kept()).for_each(|(slot, (_, &node))| *slot = node);
        Ok(selection)
    }
}
