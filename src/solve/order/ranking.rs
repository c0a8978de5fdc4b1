//! An order of return for some nodes of the whole graph, in which all the others are present.

use std::cell::Cell;

use rayon::prelude::*;

use super::{Entry, entry, members, size_of_entry};
use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet, Rewind, for_each_row_in_order};
use crate::presets::fragmenting::reinsertion_growth;
use crate::problem::Costs;
use crate::solve::fragment::Returns;
use crate::solve::piece::Input;
use crate::storage::{Array, Context};

const STAGE: &str = "rank";

/// Its entries ascend, so each removal hits a largest component.
pub(crate) struct Ranking {
    pub entries: Array<Entry>,
}

impl Ranking {
    /// The ranking with the same tree as the removal order `order`.
    pub fn of(input: Input, order: Array<Node>) -> Result<Self> {
        let mut entries = Array::zeroed(&input.cx.memory, order.len())?;
        entries.iter_mut().rev().zip(order.iter()).for_each(|(place, &node)| *place = node.into());
        drop(order);
        Self::settle(input, entries)
    }

    /// The removable nodes that are left without `removed`, by reverse greedy in rounds. A score is
    /// the size that a node would make plus its degree, for each unit of its cost.
    pub fn greedy(input: Input, removed: &NodeSet) -> Result<Self> {
        let Input { cx, graph, costs } = input;
        let mut absent = NodeSet::from_fn(cx, graph.nodes(), |node| !costs.is_protected(node))?;
        let left = absent.filter(|node| !removed.contains(node))?;
        let growth = reinsertion_growth(graph);
        let returns = Returns { stage: STAGE, bound: u32::MAX, first_threshold: 0.0, growth };
        let score = |node, size, degree| (size as f32 + degree as f32) / costs.of(node);
        let mut components = Components::without(cx, graph, &absent)?;
        let sizes =
            returns.make(cx, graph, &mut components, &mut absent, left.try_clone()?, score)?;
        drop(components);
        let mut entries = Array::zeroed(&cx.memory, left.count())?;
        for (place, node) in entries.iter_mut().zip(left.iter()) {
            *place = entry(sizes[node as usize], node);
        }
        entries.par_sort_unstable();
        Ok(Self { entries })
    }

    /// The same with the nodes of the removal order `top` going first.
    pub fn below(self, input: Input, top: &[Node]) -> Result<Self> {
        let (mut entries, mut end) = (self.entries, 0);
        let moved = NodeSet::of(input.cx, input.graph.nodes(), top)?;
        for index in 0..entries.len() {
            if !moved.contains(entries[index] as Node) {
                (entries[end], end) = (entries[index], end + 1);
            }
        }
        drop(moved);
        entries.iter_mut().rev().zip(top).for_each(|(place, &node)| *place = node.into());
        Self::settle(input, entries)
    }

    /// Gives each of `entries` its size, as they return in turn.
    fn settle(input: Input, mut entries: Array<Entry>) -> Result<Self> {
        let Input { cx, graph, .. } = input;
        let mut rewind = Rewind::without(cx, graph, members(input, &entries)?)?;
        let (cells, mut done) = (Cell::from_mut(&mut *entries).as_slice_of_cells(), 0);
        for_each_row_in_order(cx, graph, cells.iter().map(|it| it.get() as Node), |node, row| {
            cells[done].set(entry(rewind.restore(node, row, |_| {}), node));
            done += 1;
            if done % (1 << 16) == 0 {
                cx.advance(STAGE, done as u64, cells.len() as u64)?;
            }
            Ok(())
        })?;
        entries.par_sort_unstable();
        Ok(Self { entries })
    }

    /// The largest component after each removal, times the cost of that removal, summed. `floor` is
    /// the largest component after the last one.
    pub fn area(&self, costs: &Costs, floor: u32) -> f64 {
        let (mut area, mut largest) = (0.0, floor);
        for &entry in self.entries.iter() {
            area += f64::from(costs.of(entry as Node)) * f64::from(largest);
            largest = largest.max(size_of_entry(entry));
        }
        area
    }

    /// The removal order of `top` and then these nodes.
    pub fn after(
        self,
        cx: &Context,
        top: impl Iterator<Item = Node> + Clone,
    ) -> Result<Array<Node>> {
        let mut order = Array::zeroed(&cx.memory, top.clone().count() + self.entries.len())?;
        let nodes = top.chain(self.entries.iter().rev().map(|&it| it as Node));
        order.iter_mut().zip(nodes).for_each(|(place, node)| *place = node);
        Ok(order)
    }
}
