//! Set, protect and cost files about edges: their pairs of nodes to the edges of the graph.

use super::files::NodeFile;
use crate::base::error::{Error, Result};
use crate::base::units::grouped;
use crate::graph::labels::edge_in_words;
use crate::graph::{EdgeCosts, EdgeFaults, EdgeList, EdgeRows};

impl NodeFile<'_> {
    /// The edges in the order of the file, each once.
    pub fn edges(&self) -> Result<EdgeList> {
        let mut rows = EdgeRows::new(self.cx, self.graph)?;
        let lines = self.read(&mut |edge, line| rows.push(line.number, edge, None))?;
        let (list, faults) = rows.into_list()?;
        self.refuse_unknown(&faults)?;
        self.judge_list(list.len(), faults.repeated.count, lines).map(|()| list)
    }

    pub fn edge_costs(&self) -> Result<EdgeCosts> {
        let (cx, graph, default) = (self.cx, self.graph, self.default_value()?);
        let mut rows = EdgeRows::new(cx, graph)?;
        self.read(&mut |edge, line| rows.push(line.number, edge, Some(line.value as f32)))?;
        let (costs, faults) = rows.into_costs(default.unwrap_or(0.0) as f32)?;
        self.refuse_unknown(&faults)?;
        const PARALLEL: &str = "give parallel lines one row, with the sum of their costs";
        if let Some((line, edge)) = faults.conflicting.first {
            let edge = edge_in_words(cx, graph, edge)?;
            return Err(self.error(
                line,
                format_args!(
                    "the {edge} has another cost on an earlier line; keep one, or {PARALLEL}"
                ),
            ));
        }
        if faults.repeated.count > 0 {
            self.warn(format_args!(
                "{} repeated edges cost what their first row says; {PARALLEL}",
                grouped(faults.repeated.count)
            ));
        }
        match faults.unpriced.first {
            Some(_) if faults.unpriced.count == graph.edges() => Err(self.lists_nothing()),
            Some((_, edge)) if default.is_none() => Err(Error::input(format!(
                "{}: the cost is missing for {} of the {} edges, such as the {}; add them, or give them one with --default-cost",
                self.path.display(),
                grouped(faults.unpriced.count),
                grouped(graph.edges()),
                edge_in_words(cx, graph, edge)?,
            ))),
            _ => Ok(costs),
        }
    }

    fn refuse_unknown(&self, faults: &EdgeFaults) -> Result<()> {
        let Some((line, edge)) = faults.unknown.first else { return Ok(()) };
        if self.options.skip_unknown {
            self.warn(format_args!(
                "{} edges are not in the graph, and are skipped",
                grouped(faults.unknown.count)
            ));
            return Ok(());
        }
        let (edge, flag) = (edge_in_words(self.cx, self.graph, edge)?, self.kind.flag());
        Err(self.error(line, format_args!(
            "the graph has no {edge}; mend the row, choose the columns of the ends with {flag}, or pass over such rows with --skip-unknown"
        )))
    }
}
