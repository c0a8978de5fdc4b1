//! `Engine`: drawings, and figures as files.

use std::io::Write;
use std::path::Path;

use super::Engine;
use super::node_values::check_removed;
use crate::analysis::report::figure::{Figure, FigureFormat, drawing};
use crate::base::error::{AtPath, Error, Result};
use crate::graph::{Graph, Node, Removed};

/// The caller's list and the components. The layout has a lease of its own, which any budget allows.
const BYTES_PER_NODE: u64 = 9;

/// The characters of an id that a drawing looks at, which bounds the memory for them all.
const LONGEST_ID: usize = 400;

impl Engine {
    /// A drawing of `graph` with `removed` marked. The places of the nodes depend on the graph alone.
    /// A graph of more than 10,000 nodes or 50,000 edges is refused.
    pub fn draw<'a>(&self, graph: &Graph, removed: impl Into<Removed<'a>>) -> Result<Figure> {
        drawing::check_size(graph)?;
        let mut ids = Vec::with_capacity(graph.nodes());
        self.for_each_label(graph, &Vec::from_iter(0..graph.nodes() as Node), |id| {
            ids.push(id.chars().take(LONGEST_ID).collect());
            Ok(())
        })?;
        self.draw_with_ids(graph, removed, &ids)
    }

    /// Like [`draw`](Self::draw), with these `ids` in place of the graph's own, one for each node.
    pub fn draw_with_ids<'a>(
        &self,
        graph: &Graph,
        removed: impl Into<Removed<'a>>,
        ids: &[String],
    ) -> Result<Figure> {
        drawing::check_size(graph)?;
        let removed = removed.into();
        check_removed(graph, removed)?;
        if ids.len() != graph.nodes() {
            return Err(Error::input(format!(
                "there are {} ids for {} nodes",
                ids.len(),
                graph.nodes()
            )));
        }
        self.execute_on(graph, BYTES_PER_NODE, |cx| drawing::draw(cx, graph, removed, ids))
    }

    /// Writes `figure` in `format`. `name` stands for `out` in errors.
    ///
    /// PNG and PDF use a built-in font with the Latin, Greek and Cyrillic alphabets. Any other
    /// character appears as a box, and [`Progress`](crate::Progress) gets a warning.
    pub fn write_figure(
        &self,
        figure: &Figure,
        format: FigureFormat,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<()> {
        if let Some(missing) = figure.missing_characters().filter(|_| format != FigureFormat::Svg) {
            self.cx.note(&format!(
                "warning: {}: the built-in font lacks {missing}, so a box stands for each; an .svg figure shows any character",
                name.display()
            ));
        }
        let _lease = self.cx.memory.lease(figure.bytes_needed(format))?;
        out.write_all(&figure.to_bytes(format)?).at(name)
    }
}
