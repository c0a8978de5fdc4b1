//! `dismantle curve`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::report_args::TableArgs;
use super::solve_args::read_costs;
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
    /// Weight each step of R by its cost: a file of `id cost` lines, or `degree`
    #[arg(long, value_name = "FILE|degree")]
    costs: Option<PathBuf>,
    /// Complete the order for R without the nodes in this file, one id a line
    #[arg(long, value_name = "FILE")]
    protect: Option<PathBuf>,
    #[command(flatten)]
    output: TableArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let inputs = [&args.graph.path, &args.set].into_iter().chain(&args.costs).chain(&args.protect);
    let output = args.output.create(session, &inputs.map(PathBuf::as_path).collect::<Vec<_>>())?;
    let graph = args.graph.load(session)?;
    let order = engine.read_set(&graph, &args.set)?;
    let costs = read_costs(session, &graph, args.costs.as_deref())?;
    let protect = args.protect.map_or(Ok(Vec::new()), |path| engine.read_set(&graph, &path))?;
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
