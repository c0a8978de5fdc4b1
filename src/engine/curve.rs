//! `Engine`: the dismantling curve of anyone's set.

use std::io::Write;
use std::path::Path;

use super::{Engine, node_values};
use crate::analysis::report::Curve;
use crate::analysis::report::table::{Table, as_text};
use crate::base::error::{Error, Result};
use crate::base::units::Amount;
use crate::graph::{Graph, Node, NodeSet, Removed};
use crate::presets::{NodeSizes, Settings};
use crate::storage::Context;

/// The caller's list, the components, and room for rows on their way from the file.
const BYTES_PER_NODE: u64 = 12;

impl Engine {
    /// The two largest components of `graph` after each removal in `order`.
    pub fn curve<'a>(&self, graph: &Graph, order: impl Into<Removed<'a>>) -> Result<Curve> {
        self.curve_with_sizes(graph, order, &NodeSizes::Unit)
    }

    /// Like [`curve`](Self::curve), for nodes of these `sizes`.
    pub fn curve_with_sizes<'a>(
        &self,
        graph: &Graph,
        order: impl Into<Removed<'a>>,
        sizes: &NodeSizes,
    ) -> Result<Curve> {
        let order = order.into();
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let nodes = if let Removed::Nodes(nodes) = order { nodes } else { &[] };
            let _order = cx.memory.lease(size_of_val(nodes) as u64)?;
            require_distinct(cx, graph, nodes)?;
            Curve::replay(cx, graph, &node_values::sizes(cx, graph, sizes)?, order)
        })
    }

    /// Writes the `curve` of `order` as CSV, a row for each step from 0. `name` stands for `out`
    /// in errors.
    pub fn write_curve<'a>(
        &self,
        graph: &Graph,
        order: impl Into<Removed<'a>>,
        curve: &Curve,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        self.write_curve_with_costs(graph, order, curve, &Settings::default(), out, name)
    }

    /// Like [`write_curve`](Self::write_curve). If `settings` has costs, a last column gives the
    /// cost of the removals so far.
    pub fn write_curve_with_costs<'a>(
        &self,
        graph: &Graph,
        order: impl Into<Removed<'a>>,
        curve: &Curve,
        settings: &Settings,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        let order = order.into();
        if order.count() != curve.last().step {
            return Err(Error::input("this curve belongs to another removal order"));
        }
        let (has_costs, mut costs) =
            (settings.is_priced(), self.costs_along(graph, order, settings)?);
        let ends: &[&str] = if order.is_cut() { &["source", "target"] } else { &["node"] };
        let measures = ["largest_component", "second_largest_component", "cost"];
        let header = [&["step"], ends, &measures[..2 + usize::from(has_costs)]].concat();
        let (mut table, mut points, mut spent) =
            (Table::new(out, name, &header)?, curve.points(), 0.0);
        let mut write_row = |ids: &[&str]| {
            let Some(at) = points.next().transpose()? else { return Ok(()) };
            let ids = Vec::from_iter(ids.iter().map(|id| as_text(id)));
            let row = (at.step, ids, Amount(at.largest_size), Amount(at.second_largest_size));
            if !has_costs {
                return table.row(row);
            }
            spent += if at.step > 0 { costs.next().unwrap_or(Ok(0.0))? } else { 0.0 };
            table.row((row, spent))
        };
        write_row(&["", ""][..ends.len()])?;
        self.for_each_removal(graph, order, &mut write_row)?;
        table.finish()
    }
}

pub(super) fn require_distinct(cx: &Context, graph: &Graph, order: &[Node]) -> Result<()> {
    let mut seen = NodeSet::new(cx, graph.nodes())?;
    for &node in order {
        if node as usize >= graph.nodes() || seen.contains(node) {
            return Err(Error::input(format!(
                "node {node} is listed twice, or is not among the {} of the graph",
                graph.nodes()
            )));
        }
        seen.insert(node);
    }
    Ok(())
}
