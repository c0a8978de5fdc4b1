//! An order of return for some nodes of the whole graph, in which all the others are present.

use std::cell::Cell;

use rayon::prelude::*;

use super::entry::{Return, entry, members, size_of_entry};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet, for_each_row_in_order};
use crate::presets::fragmenting::reinsertion_growth;
use crate::problem::{Costs, Problem};
use crate::solve::fragment::Reinsertion;
use crate::storage::{Array, Context, StageResult};

const STAGE: &str = "rank";

/// The first to return comes first. Once it is sorted, each removal hits a largest component.
pub(crate) struct Ranking {
    pub entries: Array<Return>,
}

impl Ranking {
    /// The removal order `order` as it is.
    pub fn of(problem: &Problem, order: Array<Node>) -> Result<Self> {
        let returns = order.iter().rev().map(|&node| node.into());
        let entries = Array::collect(&problem.cx.memory, order.len(), returns)?;
        drop(order);
        Self::returning(problem, entries)
    }

    /// The removable nodes that are left without `removed`, by reverse greedy in rounds. A score is
    /// the size that a node would make plus its degree, for each unit of its cost.
    pub fn greedy(problem: &Problem, removed: &NodeSet) -> Result<Self> {
        let Problem { cx, graph, costs, .. } = *problem;
        let mut absent = problem.removable()?;
        let left = absent.filter(|node| !removed.contains(node))?;
        let growth = reinsertion_growth(graph);
        let returns = Reinsertion { stage: STAGE, bound: u32::MAX, first_threshold: 0.0, growth };
        let mean = problem.sizes.scale.mean;
        let score = |node, size, degree| (size as f32 + mean * degree as f32) / costs.of(node);
        let mut components = problem.components(&absent)?;
        let sizes =
            returns.make(cx, graph, &mut components, &mut absent, left.try_clone()?, score)?;
        drop(components);
        let entries = left.iter().map(|node| entry(sizes[node as usize], node));
        Ok(Self { entries: Array::collect(&cx.memory, left.count(), entries)? }.sorted())
    }

    /// The same with the nodes of the removal order `top` going first.
    pub fn below(self, problem: &Problem, top: &[Node]) -> Result<Self> {
        let (mut entries, mut end) = (self.entries, 0);
        let moved = NodeSet::of(problem.cx, problem.graph.nodes(), top)?;
        for index in 0..entries.len() {
            if !moved.contains(entries[index] as Node) {
                (entries[end], end) = (entries[index], end + 1);
            }
        }
        drop(moved);
        entries.iter_mut().rev().zip(top).for_each(|(place, &node)| *place = node.into());
        Self::returning(problem, entries)
    }

    /// The nodes in `entries`, as they return in turn.
    pub fn returning(problem: &Problem, mut entries: Array<Return>) -> Result<Self> {
        let Problem { cx, graph, .. } = *problem;
        let mut rewind = problem.rewind(members(problem, &entries)?)?;
        let (cells, mut done) = (Cell::from_mut(&mut *entries).as_slice_of_cells(), 0);
        for_each_row_in_order(cx, graph, cells.iter().map(|it| it.get() as Node), |node, row| {
            cells[done].set(entry(rewind.restore(node, row, |_| {}), node));
            done += 1;
            if done % (1 << 16) == 0 {
                cx.advance(STAGE, done as u64, cells.len() as u64)?;
            }
            Ok(())
        })?;
        Ok(Self { entries })
    }

    /// The ranking with the same tree in which each removal hits a largest component.
    pub fn sorted(mut self) -> Self {
        self.entries.par_sort_unstable();
        self
    }

    /// The first removals, as many as leave no component above the bound.
    pub fn head(&self, problem: &Problem) -> Result<NodeSet> {
        let fitting = self.entries.iter().take_while(|&&it| size_of_entry(it) <= problem.bound);
        members(problem, &self.entries[fitting.count()..])
    }

    /// The removals in turn, passing over those that no longer fit `budget`.
    pub fn within(&self, problem: &Problem, mut budget: f64) -> Result<NodeSet> {
        let mut set = problem.no_nodes()?;
        for node in self.entries.iter().rev().map(|&entry| entry as Node) {
            let cost = f64::from(problem.costs.of(node));
            if cost <= budget {
                budget -= cost;
                set.insert(node);
            }
        }
        Ok(set)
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
        let count = top.clone().count() + self.entries.len();
        Array::collect(
            &cx.memory,
            count,
            top.chain(self.entries.iter().rev().map(|&it| it as Node)),
        )
    }
}

impl StageResult for Ranking {
    fn blank(cx: &Context, nodes: usize, bytes: u64) -> Result<Self> {
        Array::blank(cx, nodes, bytes).map(|entries| Self { entries })
    }

    fn content(&self) -> &[u8] {
        self.entries.bytes()
    }

    fn content_mut(&mut self) -> &mut [u8] {
        self.entries.bytes_mut()
    }
}
