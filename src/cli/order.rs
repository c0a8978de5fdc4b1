//! `dismantle order`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::needs::Needs;
use super::node_args::SetArgs;
use super::outputs::Outputs;
use super::picture_args::PictureArgs;
use super::report_args::CurveArgs;
use super::solve_args::{SolveArgs, deduct_elapsed};
use super::summary::{SetOutputArgs, end_job, stage_table, summary};
use crate::base::units::{grouped, significant};
use crate::{Method, Result};

/// Find the order of all nodes that shrinks the largest component fastest, and its robustness R
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle order network.txt.gz -o order.txt --curve curve.csv")]
#[command(mut_arg("remove", super::node_args::hidden))]
pub(super) struct Args {
    #[command(flatten)]
    output: SetOutputArgs,
    /// Improve this order, whole or partial; the result is never worse
    #[arg(long, value_name = "ORDER")]
    start: Option<PathBuf>,
    #[command(flatten)]
    set_column: SetArgs,
    /// Write the best order that the same command has saved so far, and search no further
    #[arg(long)]
    finish: bool,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    curve: CurveArgs,
    #[command(flatten)]
    pictures: PictureArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    args.solve.costs.blank().require_nodes("order")?;
    let engine = &session.engine;
    let outputs = &mut Outputs::new(session, args.solve.files().chain([&args.graph.path]));
    let (output, curve) = (args.output.create(outputs)?, args.curve.create(outputs)?);
    let pictures = args.pictures.create(outputs, &args.graph.path, None, None)?;
    let graph = args.graph.load_resumably(session)?;
    let contenders = [Method::Order.into()];
    let needs = Needs {
        has_start: args.start.is_some(),
        ..args.solve.needs(&contenders, curve.measure(&pictures))
    };
    let mut settings = args.solve.read(session, &graph, args.solve.settings(session), &needs)?;
    settings.method = Method::Order;
    args.set_column.read_start(session, &graph, args.start.as_deref(), &mut settings)?;
    (settings.keep_checkpoints, settings.finish) = (true, args.finish);

    deduct_elapsed(session, &mut settings);
    let outcome = engine.order(&graph, &settings)?;
    output.write(session, &graph, &outcome)?;
    curve.write_with(pictures, session, &graph, &settings, &outcome)?;
    end_job(session, &settings)?;
    let (mut json, _) = summary(session, &graph, &settings, &outcome);
    json["robustness"] = json!(outcome.robustness);
    let text = format!(
        "{}ordered {} of {} nodes in {:.2} s; verified: robustness R {}",
        stage_table(&outcome, false),
        grouped(outcome.removed().len()),
        grouped(graph.nodes()),
        session.elapsed().as_secs_f64(),
        significant(outcome.robustness.unwrap_or_default()),
    );
    session.summarise(&json, &text)
}
