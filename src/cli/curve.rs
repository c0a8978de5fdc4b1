//! `dismantle curve`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::node_args::{CostArgs, ProtectArgs, SetArgs};
use super::outputs::Outputs;
use super::picture_args::{DrawArgs, PictureArgs, SizesArgs};
use super::report_args::{HEADING, TableArgs};
use crate::base::units::{grouped, significant};
use crate::{Bound, Result, Settings};

const COMPLETION: &str = "in reverse greedy order: the last to go is the one whose component and \
    degree are smallest on its return, and each removal hits a largest component";

/// List the two largest components after each removal of any set or order as CSV, and give its robustness R
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle curve network.txt.gz set.txt -o curve.csv
  dismantle curve network.txt.gz set.txt -o curve.csv --plot curve.pdf --plot-sizes sizes.pdf -C 1%")]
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
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    sizes: SizesArgs,
    #[command(flatten)]
    drawing: DrawArgs,
    /// Show this bound on components in the figures: a number of nodes, or a share of all nodes
    #[arg(long, short = 'C', value_name = "C|P%", help_heading = HEADING)]
    max_component: Option<Bound>,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let inputs = [&args.graph.path, &args.set]
        .into_iter()
        .chain(args.costs.files())
        .chain(&args.protect.protect);
    let outputs = &mut Outputs::new(session, inputs);
    let output = args.output.create(outputs)?;
    let (sizes, drawing) = (args.sizes.plot_sizes.as_deref(), args.drawing.draw.as_deref());
    let pictures = args.pictures.create(outputs, &args.graph.path, sizes, drawing)?;
    let graph = args.graph.load(session)?;
    pictures.check(&graph)?;
    let order = args.set_column.read(session, &graph, &args.set)?;
    let (costs, protect) = (args.costs.read(session, &graph)?, args.protect.read(session, &graph)?);
    let sizes = args.costs.read_sizes(session, &graph)?;
    let settings = Settings { costs, sizes, protect, ..Settings::default() };
    let curve = engine.curve(&graph, &order)?;
    let report = engine.report_set(&graph, &settings, &order, &curve, args.max_component)?;
    let (cost, robustness) = (report.trials[0].cost, report.trials[0].robustness);
    output.write(session, |out, name| {
        engine.write_curve_with_costs(&graph, &order, &curve, &settings, out, name)
    })?;
    pictures.write(session, &graph, &report, Some(&order))?;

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
