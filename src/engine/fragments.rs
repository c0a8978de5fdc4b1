//! `Engine`: the components that a set leaves, node by node.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use super::Engine;
use super::verify::check_nodes;
use crate::analysis::report::table::{Table, as_text};
use crate::base::error::{Error, Result};
use crate::graph::labels::LabelCursor;
use crate::graph::{Components, Graph, Node, NodeSet};
use crate::storage::Array;

/// The caller's list, the components and their numbers.
const BYTES_PER_NODE: u64 = 13;

/// The components that a set leaves, numbered from 1 by falling size.
pub struct Fragments {
    components: Components,
    /// The number of the component of each root, and 0 for a removed node.
    numbers: Array<u32>,
}

impl Fragments {
    /// Each node that is left, with the number and the size of its component, in node order.
    pub fn iter(&self) -> impl Iterator<Item = (Node, usize, usize)> + '_ {
        (0..self.numbers.len() as Node).filter_map(|node| {
            let root = self.components.root(node);
            let number = self.numbers[root as usize] as usize;
            (number > 0).then(|| (node, number, self.components.size(root) as usize))
        })
    }
}

impl std::fmt::Debug for Fragments {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Fragments({} components)", self.numbers.iter().max().unwrap_or(&0))
    }
}

impl Engine {
    /// The components of `graph` without `removed`.
    pub fn fragments(&self, graph: &Graph, removed: &[Node]) -> Result<Fragments> {
        check_nodes(graph, removed)?;
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let removed = NodeSet::of(cx, graph.nodes(), removed)?;
            let components = Components::without(cx, graph, &removed)?;
            // N nodes allow at most √(2N) different sizes, so this stays off the ledger.
            let mut last_numbers = BTreeMap::<u32, u32>::new();
            components
                .roots(&removed)
                .for_each(|(_, size)| *last_numbers.entry(size).or_default() += 1);
            let larger_first = last_numbers.values_mut().rev();
            larger_first.fold(0, |larger, count| larger + std::mem::replace(count, larger));
            let mut numbers = Array::zeroed(&cx.memory, graph.nodes())?;
            for (root, size) in components.roots(&removed) {
                numbers[root as usize] =
                    *last_numbers.entry(size).and_modify(|last| *last += 1).or_default();
            }
            Ok(Fragments { components, numbers })
        })
    }

    /// Writes `fragments` as CSV, a row for each node that is left. `name` stands for `out` in errors.
    pub fn write_fragments(
        &self,
        graph: &Graph,
        fragments: &Fragments,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        if fragments.numbers.len() != graph.nodes() {
            return Err(Error::input("these fragments belong to another graph"));
        }
        self.execute(|cx| {
            let mut table = Table::new(out, name, &["node", "component", "size"])?;
            let mut labels = LabelCursor::new(cx, graph);
            for (node, component, size) in fragments.iter() {
                cx.check_interrupt()?;
                table.row((as_text(labels.label(node)?), component, size))?;
            }
            table.finish()
        })
    }
}
