//! `Engine`: the dismantling curve of anyone's set.

use std::io::Write;
use std::path::Path;

use super::node_files::require_nodes;
use super::{Engine, node_values};
use crate::analysis::report::Curve;
use crate::analysis::report::table::{Table, as_text};
use crate::base::error::{Error, Result};
use crate::base::units::Amount;
use crate::graph::{Graph, Node, NodeSet};
use crate::presets::{NodeCosts, NodeSizes, Settings};
use crate::storage::Context;

/// The caller's list, the components, and room for rows on their way from the file.
const BYTES_PER_NODE: u64 = 12;

impl Engine {
    /// The two largest components of `graph` after each removal in `order`.
    pub fn curve(&self, graph: &Graph, order: &[Node]) -> Result<Curve> {
        self.curve_with_sizes(graph, order, &NodeSizes::Unit)
    }

    /// Like [`curve`](Self::curve), for nodes of these `sizes`.
    pub fn curve_with_sizes(
        &self,
        graph: &Graph,
        order: &[Node],
        sizes: &NodeSizes,
    ) -> Result<Curve> {
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let _order = cx.memory.lease(size_of_val(order) as u64)?;
            require_distinct(cx, graph, order)?;
            Curve::replay(cx, graph, &node_values::sizes(cx, graph, sizes)?, order)
        })
    }

    /// Writes the `curve` of `order` as CSV, a row for each step from 0. `name` stands for `out`
    /// in errors.
    pub fn write_curve(
        &self,
        graph: &Graph,
        order: &[Node],
        curve: &Curve,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        self.write_curve_with_costs(graph, order, curve, &Settings::default(), out, name)
    }

    /// Like [`write_curve`](Self::write_curve). If `settings` has costs, a last column gives the
    /// cost of the removals so far.
    pub fn write_curve_with_costs(
        &self,
        graph: &Graph,
        order: &[Node],
        curve: &Curve,
        settings: &Settings,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        if order.len() != curve.last().step {
            return Err(Error::input("this curve belongs to another removal order"));
        }
        require_nodes(order, graph.nodes())?;
        let has_costs = !matches!(settings.costs, NodeCosts::Unit);
        let costs = self.execute(|cx| node_values::costs(cx, graph, &settings.costs, &[]))?;
        let header = ["step", "node", "largest_component", "second_largest_component", "cost"];
        let mut table = Table::new(out, name, &header[..4 + usize::from(has_costs)])?;
        let (mut points, mut spent) = (curve.points(), 0.0);
        let mut write_row = |id: &str| {
            let Some(at) = points.next().transpose()? else { return Ok(()) };
            let row =
                (at.step, as_text(id), Amount(at.largest_size), Amount(at.second_largest_size));
            if !has_costs {
                return table.row(row);
            }
            spent += costs.exact_total(&order[at.step.saturating_sub(1)..at.step]);
            table.row((row, spent))
        };
        write_row("")?;
        self.for_each_label(graph, order, write_row)?;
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
