//! `dismantle curve`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::needs::Needs;
use super::node_args::{CostArgs, ProtectArgs, SetArgs};
use super::outputs::Outputs;
use super::picture_args::{DrawArgs, PictureArgs, SizesArgs};
use super::report_args::TableArgs;
use crate::base::units::{Amount, grouped, significant};
use crate::{Bound, Measure, Removed, Result, Settings};

const COMPLETION: &str = "in reverse greedy order: the last to go is the one whose component and \
    degree are smallest on its return, and each removal hits a largest component";
const COMPLETION_OF_EDGES: &str =
    "in reverse greedy order: those that join small components go last";

/// List the two largest components after each removal of any set or order as CSV, and give its robustness R
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle curve network.txt.gz set.txt -o curve.csv
  dismantle curve network.txt.gz set.txt -o curve.csv --plot curve.pdf --plot-sizes sizes.pdf -C 1%")]
pub(super) struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// One node or edge a line, in removal order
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
    /// Say when this bound on components is reached, and show it in the figures [default: 1%, not shown]
    #[arg(long, short = 'C', value_name = "C|P%")]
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
    let bound = args.max_component.unwrap_or(Settings::default().max_component);
    bound.check(args.costs.sizes.is_some())?;
    let graph = args.graph.load(session)?;
    pictures.check(&graph)?;
    let has_protected = args.protect.protect.is_some();
    let needs = Needs { has_protected, ..Needs::to_measure(Measure::Curve, &args.costs) };
    let mut settings = args.costs.blank();
    needs.require(session, &graph, &settings)?;
    let order = &args.set_column.read(session, &graph, &args.set, &settings)?;
    let order = Removed::from(order);
    args.costs.read(session, &graph, &mut settings)?;
    args.protect.read(session, &graph, &mut settings)?;
    let curve = engine.curve_with_sizes(&graph, order, &settings.sizes)?;
    let report = engine.report_set(&graph, &settings, order, &curve, args.max_component)?;
    let (cost, robustness) = (report.trials[0].cost, report.trials[0].robustness);
    output.write(session, |out, name| {
        engine.write_curve_with_costs(&graph, order, &curve, &settings, out, name)
    })?;
    pictures.write(session, &report, Some((&graph, order)))?;

    let (last, area, auc) = (curve.last(), curve.area(), curve.auc()?);
    let bound = Amount(engine.size_of_bound(&graph, bound, &settings.sizes)?);
    let steps_to_bound = curve.steps_to(bound.0)?;
    let completed = settings.candidates(&graph) - (settings.protected() + order.count()) as u64;
    let json = json!({
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "removed": last.step,
        "largest_component": Amount(last.largest_size),
        "second_largest_component": Amount(last.second_largest_size),
        "max_component": bound,
        "steps_to_bound": steps_to_bound,
        "area": area,
        "auc_gdm": auc.gdm,
        "auc_mind": auc.mind,
        "cost": cost,
        "robustness": robustness,
        "completed": completed,
    });
    let (removed, largest) = (grouped(last.step), Amount(last.largest_size));
    let mut text = format!(
        "{removed} removals leave a largest component of {largest}; area under the curve {area:.5}; \
         robustness R {}",
        significant(robustness)
    );
    text += &match steps_to_bound {
        Some(steps) => {
            format!("\nthe bound of {bound} is reached after {} removals", grouped(steps))
        }
        None => format!("\nthe bound of {bound} is not reached"),
    };
    if let Some(gdm) = auc.gdm {
        text += &format!("\nAUC as in the paper on GDM {gdm:.2}");
        text.extend(auc.mind.map(|mind| format!(", and as in that on MIND {mind:.2}")));
    }
    if completed > 0 {
        let rest = if order.is_cut() { COMPLETION_OF_EDGES } else { COMPLETION };
        text += &format!(
            "\nfor R, the other {} {}s follow {rest}",
            grouped(completed),
            settings.noun()
        );
    }
    session.summarise(&json, &text)
}
