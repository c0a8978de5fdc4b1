//! `dismantle curve`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::node_args::{CostArgs, ProtectArgs, SetArgs};
use super::outputs::Outputs;
use super::report_args::TableArgs;
use crate::base::units::{grouped, significant};
use crate::{Result, Settings};

const COMPLETION: &str = "in reverse greedy order: the last to go is the one whose component and \
    degree are smallest on its return, and each removal hits a largest component";

/// List the two largest components after each removal of any set or order as CSV, and give its robustness R
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle curve network.txt.gz set.txt -o curve.csv")]
pub(super) struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// One id a line, in removal order
    set: PathBuf,
    #[command(flatten)]
    set_column: SetArgs,
    #[command(flatten)]
    costs: CostArgs,
    #[command(flatten)]
    protect: ProtectArgs,
    #[command(flatten)]
    output: TableArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let inputs = [&args.graph.path, &args.set]
        .into_iter()
        .chain(&args.costs.costs)
        .chain(&args.protect.protect);
    let output = args.output.create(&mut Outputs::new(session, inputs))?;
    let graph = args.graph.load(session)?;
    let order = args.set_column.read(session, &graph, &args.set)?;
    let (costs, protect) = (args.costs.read(session, &graph)?, args.protect.read(session, &graph)?);
    let settings = Settings { costs, protect, ..Settings::default() };
    let robustness = engine.robustness(&graph, &order, &settings)?;
    let cost = engine.cost(&graph, &order, &settings.costs)?;
    let curve = engine.curve(&graph, &order)?;
    output.write(session, |out, name| {
        engine.write_curve_with_costs(&graph, &order, &curve, &settings, out, name)
    })?;

    let (last, area) = (curve.last(), curve.area());
    let completed = graph.nodes() - settings.protect.len() - order.len();
    let json = json!({
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "removed": last.step,
        "largest_component": last.largest_component,
        "second_largest_component": last.second_largest_component,
        "area": area,
        "cost": cost,
        "robustness": robustness,
        "completed": completed,
    });
    let (removed, largest) = (grouped(last.step), grouped(last.largest_component));
    let mut text = format!(
        "{removed} removals leave a largest component of {largest}; area under the curve {area:.5}; \
         robustness R {}",
        significant(robustness)
    );
    if completed > 0 {
        text += &format!("\nfor R, the other {} nodes follow {COMPLETION}", grouped(completed));
    }
    session.summarise(&json, &text)
}
