//! A graph in memory whose nodes may each stand for several nodes of the input.

use crate::base::error::Result;
use crate::graph::{Components, Graph, GraphWriter, Node, NodeSet};
use crate::problem::Costs;
use crate::storage::{Array, Context, platform};

pub(crate) struct WeightedGraph {
    /// What each node adds to the size of a component.
    pub sizes: Array<u32>,
    pub costs: Costs,
    pub offsets: Array<u32>,
    pub neighbours: Array<Node>,
}

impl WeightedGraph {
    pub fn nodes(&self) -> usize {
        self.sizes.len()
    }

    /// The work of reading the graph once.
    pub fn pass_work(&self) -> u64 {
        (4 * self.nodes() + self.neighbours.len()) as u64
    }

    /// A removed node is a component of its own.
    pub fn components_without(&self, removed: &NodeSet) -> Result<Components> {
        let mut components = Components::of_sizes(&self.sizes)?;
        for node in (0..self.nodes() as Node).filter(|&node| !removed.contains(node)) {
            let lower = self.neighbours(node).iter().filter(|&&other| other < node);
            let kept = lower.filter(|&&other| !removed.contains(other));
            kept.fold(node, |root, &other| components.join(root, other));
        }
        Ok(components)
    }

    /// A scratch copy of the edges.
    pub fn to_graph(&self, cx: &Context) -> Result<Graph> {
        let (mut writer, mut row) =
            (GraphWriter::new(cx.scratch.file()?, self.nodes())?, Vec::new());
        for node in 0..self.nodes() as Node {
            self.neighbours(node).clone_into(&mut row);
            row.sort_unstable();
            writer.push_row(&row)?;
        }
        writer.finish()
    }

    /// Starts loading the rows of the nodes a little way into `upcoming`.
    #[inline(always)]
    pub fn prefetch(&self, upcoming: &[Node]) {
        if let [_, _, near, _, far, ..] = *upcoming {
            platform::prefetch(&self.offsets, far as usize);
            platform::prefetch(&self.neighbours, self.offsets[near as usize] as usize);
        }
    }

    #[inline(always)]
    pub fn neighbours(&self, node: Node) -> &[Node] {
        &self.neighbours
            [self.offsets[node as usize] as usize..self.offsets[node as usize + 1] as usize]
    }
}
