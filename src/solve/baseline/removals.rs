//! The nodes that a baseline has removed so far, in order.

use super::{Attack, Listing};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, Rewind, SizedComponents, for_each_row_in_order};
use crate::storage::Array;

pub(super) struct Removals<'a> {
    attack: Attack<'a>,
    /// One slot for each node of the graph. Those from `count` on are free for any use.
    pub slots: Array<Node>,
    pub count: usize,
    pub set: NodeSet,
    /// The cost of the nodes that were pushed.
    spent: f64,
    /// See [`Listing::is_approximate`].
    pub is_approximate: bool,
}

impl<'a> Removals<'a> {
    pub fn new(attack: Attack<'a>) -> Result<Self> {
        let (cx, nodes) = (attack.cx, attack.graph.nodes());
        let (slots, set) = (Array::zeroed(&cx.memory, nodes)?, NodeSet::new(cx, nodes)?);
        Ok(Self { attack, slots, count: 0, set, spent: 0.0, is_approximate: false })
    }

    pub fn push(&mut self, node: Node) {
        self.slots[self.count] = node;
        self.count += 1;
        self.set.insert(node);
        self.spent += f64::from(self.attack.costs.of(node));
    }

    pub fn are_over_budget(&self) -> bool {
        self.spent > self.attack.budget
    }

    pub fn order(&self) -> &[Node] {
        &self.slots[..self.count]
    }

    pub fn order_mut(&mut self) -> &mut [Node] {
        &mut self.slots[..self.count]
    }

    /// The nodes whose component was above the bound when their turn came.
    pub fn in_large_components(&self) -> Result<NodeSet> {
        let Attack { cx, graph, sizes, bound, .. } = self.attack;
        let (mut large, absent) = (NodeSet::new(cx, graph.nodes())?, self.set.try_clone()?);
        let components = SizedComponents::without(cx, graph, sizes.ticks(), &absent)?;
        let mut rewind = Rewind { components, removed: absent };
        for_each_row_in_order(cx, graph, self.order().iter().rev().copied(), |node, row| {
            large.assign(node, rewind.restore(node, row, |_| ()) > bound);
            Ok(())
        })?;
        Ok(large)
    }

    /// The start of a list that was fixed beforehand, as in classical site percolation: it also takes
    /// nodes of small components until the goal is met, though none just because it is free.
    pub fn until_goal(&self) -> Result<Listing> {
        let needed = self.in_large_components()?;
        let last = self.order().iter().rposition(|&node| needed.contains(node));
        self.select(|step, node| {
            Some(step) <= last && (needed.contains(node) || self.attack.costs.of(node) > 0.0)
        })
    }

    /// The removals that `keep(step, node)` accepts.
    pub fn select(&self, keep: impl Fn(usize, Node) -> bool) -> Result<Listing> {
        let kept = || self.order().iter().enumerate().filter(|&(step, &node)| keep(step, node));
        let nodes = kept().map(|(_, &node)| node);
        let order = Array::collect(&self.attack.cx.memory, kept().count(), nodes)?;
        Ok(Listing { order, is_cut_short: false, is_approximate: self.is_approximate })
    }
}
