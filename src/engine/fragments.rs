//! `Engine`: the components that a set leaves, node by node.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use super::node_values::check_removed;
use super::{Engine, node_values};
use crate::analysis::report::table::{Table, as_text};
use crate::base::error::{Error, Result};
use crate::base::units::Amount;
use crate::graph::labels::LabelCursor;
use crate::graph::{Components, Graph, Node, Removed};
use crate::presets::NodeSizes;
use crate::storage::Array;

/// The caller's list, the components and their numbers.
const BYTES_PER_NODE: u64 = 13;

/// The components that a set leaves, numbered from 1 by falling size.
pub struct Fragments {
    components: Components,
    /// The number of the component of each root, and 0 for a removed node.
    numbers: Array<u32>,
    /// The size of the component of each root, if the nodes have sizes.
    totals: Option<Array<f64>>,
}

impl Fragments {
    /// Each node that is left, with the number of its component and the nodes in that, in node order.
    pub fn iter(&self) -> impl Iterator<Item = (Node, usize, usize)> + '_ {
        (0..self.numbers.len() as Node).filter_map(|node| {
            let root = self.components.root(node);
            let number = self.numbers[root as usize] as usize;
            (number > 0).then(|| (node, number, self.components.size(root) as usize))
        })
    }

    /// The total of the nodes' [sizes](crate::Settings::sizes) in the component of `node`.
    pub fn size_around(&self, node: Node) -> f64 {
        let root = self.components.root(node);
        self.totals
            .as_ref()
            .map_or_else(|| self.components.size(root).into(), |totals| totals[root as usize])
    }
}

impl std::fmt::Debug for Fragments {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Fragments({} components)", self.numbers.iter().max().unwrap_or(&0))
    }
}

impl Engine {
    /// The components of `graph` without `removed`.
    pub fn fragments<'a>(
        &self,
        graph: &Graph,
        removed: impl Into<Removed<'a>>,
    ) -> Result<Fragments> {
        let removed = removed.into();
        check_removed(graph, removed)?;
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let (components, removed) = removed.components(cx, graph)?;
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
            Ok(Fragments { components, numbers, totals: None })
        })
    }

    /// Like [`fragments`](Self::fragments), for nodes of these `sizes`.
    pub fn fragments_with_sizes<'a>(
        &self,
        graph: &Graph,
        removed: impl Into<Removed<'a>>,
        sizes: &NodeSizes,
    ) -> Result<Fragments> {
        let Fragments { components, mut numbers, .. } = self.fragments(graph, removed)?;
        let totals = self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let sizes = node_values::sizes(cx, graph, sizes)?;
            let Some(ticks) = sizes.ticks() else { return Ok(None) };
            let mut totals = Array::<f64>::zeroed(&cx.memory, graph.nodes())?;
            let sums: &mut [u64] = bytemuck::cast_slice_mut(&mut totals);
            (0..)
                .zip(ticks)
                .for_each(|(node, ticks)| sums[components.root(node) as usize] += ticks);
            let mut roots = Array::<Node>::zeroed(
                &cx.memory,
                numbers.iter().max().map_or(0, |&it| it as usize),
            )?;
            let numbered = (0..).zip(numbers.iter()).filter(|&(_, &number)| number > 0);
            numbered.for_each(|(root, &number)| roots[number as usize - 1] = root);
            roots.sort_unstable_by_key(|&root| (Reverse(sums[root as usize]), root));
            roots.iter().zip(1..).for_each(|(&root, number)| numbers[root as usize] = number);
            sums.iter_mut().for_each(|sum| *sum = sizes.value(*sum).to_bits());
            Ok(Some(totals))
        })?;
        Ok(Fragments { components, numbers, totals })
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
            for (node, component, _) in fragments.iter() {
                cx.check_interrupt()?;
                table.row((
                    as_text(labels.label(node)?),
                    component,
                    Amount(fragments.size_around(node)),
                ))?;
            }
            table.finish()
        })
    }
}
