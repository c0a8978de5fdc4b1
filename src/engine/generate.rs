//! `Engine`: random graphs.

use std::io::Write;
use std::path::Path;

use super::Engine;
use crate::base::error::Result;
use crate::graph::Graph;
use crate::io::convert::write_graph_file;
use crate::io::generate::{self, Model};

impl Engine {
    /// Draws a graph into the graph file `output`. The same `seed` gives the same file.
    pub fn generate(&self, model: &Model, seed: u64, output: &Path) -> Result<Graph> {
        self.execute(|cx| {
            write_graph_file(output, |file| generate::into_graph(cx, model, seed, file))
        })
    }

    /// Draws the same graph as [`generate`](Self::generate) as a text edge list, and returns the
    /// number of edges drawn. `name` has the part that it has in [`export`](Self::export).
    pub fn generate_text(
        &self,
        model: &Model,
        seed: u64,
        out: &mut (dyn Write + Send),
        name: &Path,
    ) -> Result<u64> {
        self.execute(|cx| generate::into_text(cx, model, seed, out, name))
    }
}
