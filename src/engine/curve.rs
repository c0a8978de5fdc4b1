//! `Engine`: the dismantling curve of anyone's set.

use std::io::Write;
use std::path::Path;

use super::Engine;
use crate::analysis::report::Curve;
use crate::analysis::report::table::{Table, as_text};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet};

/// The caller's list, the components, and room for rows on their way from the file.
const BYTES_PER_NODE: u64 = 12;

impl Engine {
    /// The two largest components of `graph` after each removal in `order`.
    pub fn curve(&self, graph: &Graph, order: &[Node]) -> Result<Curve> {
        self.execute_on(graph, BYTES_PER_NODE, |cx| {
            let _order = cx.memory.lease(size_of_val(order) as u64)?;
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
            drop(seen);
            Curve::replay(cx, graph, order)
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
        if order.len() != curve.last().step {
            return Err(Error::input("this curve belongs to another removal order"));
        }
        let header = ["step", "node", "largest_component", "second_largest_component"];
        let mut table = Table::new(out, name, &header)?;
        let mut points = curve.points();
        let mut write_row = |id: &str| {
            points.next().transpose()?.map_or(Ok(()), |at| {
                table.row((at.step, as_text(id), at.largest_component, at.second_largest_component))
            })
        };
        write_row("")?;
        self.for_each_label(graph, order, write_row)?;
        table.finish()
    }
}
