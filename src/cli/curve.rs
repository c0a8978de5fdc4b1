//! `dismantle curve`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::report_args::TableArgs;
use crate::Result;
use crate::base::units::grouped;

/// List the two largest components after each removal of any set, as CSV
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle curve network.txt.gz set.txt -o curve.csv")]
pub(super) struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// One id a line, in removal order
    set: PathBuf,
    #[command(flatten)]
    output: TableArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let output = args.output.create(session, &[&args.graph.path, &args.set])?;
    let graph = args.graph.load(session)?;
    let order = engine.read_set(&graph, &args.set)?;
    let curve = engine.curve(&graph, &order)?;
    output.write(session, |out, name| engine.write_curve(&graph, &order, &curve, out, name))?;

    let (last, area) = (curve.last(), curve.area());
    let json = json!({
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "removed": last.step,
        "largest_component": last.largest_component,
        "second_largest_component": last.second_largest_component,
        "area": area,
    });
    let (removed, largest) = (grouped(last.step), grouped(last.largest_component));
    let text = format!(
        "{removed} removals leave a largest component of {largest}; area under the curve {area:.5}"
    );
    session.summarise(&json, &text)
}
