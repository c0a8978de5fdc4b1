//! `dismantle run`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::report_args::ReportArgs;
use super::solve_args::DismantleArgs;
use super::summary::{SetOutputArgs, summary};
use crate::base::units::grouped;
use crate::{Method, Result};

/// Find few nodes whose removal leaves no large component
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle run network.txt.gz --max-component 1000 -o set.txt")]
pub(super) struct Args {
    #[command(flatten)]
    output: SetOutputArgs,
    /// How to find the set
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    method: Method,
    /// Improve this set, from an earlier run or another tool
    #[arg(long, value_name = "SET")]
    start: Option<PathBuf>,
    /// Write the best set that the same command has saved so far, and search no further
    #[arg(long, conflicts_with = "dry_run")]
    finish: bool,
    /// Print the memory and disk that the job needs, and stop
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    dismantle: DismantleArgs,
    #[command(flatten)]
    graph: GraphArgs,
    #[command(flatten)]
    reports: ReportArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let output = args.output.create(session, &args.graph.path)?;
    let reports = args.reports.create()?;
    reports.spare(&args.graph.path)?;
    let graph = if args.dry_run {
        args.graph.load(session)?
    } else {
        args.graph.load_resumably(session)?
    };
    let mut settings = args.dismantle.settings(session, &graph)?;
    settings.method = args.method;
    settings.start = args.start.map(|path| engine.read_set(&graph, &path)).transpose()?;
    (settings.keep_checkpoints, settings.finish) = (true, args.finish);
    if args.dry_run {
        let plan = engine.plan(&graph, &settings)?;
        let mut json = json!(plan);
        (json["nodes"], json["edges"]) = (json!(graph.nodes()), json!(graph.edges()));
        return session.answer(&json, &plan.to_string());
    }

    let outcome = engine.run(&graph, &settings)?;
    output.write(session, &graph, &outcome)?;
    reports.write(session, &args.graph.path, &graph, &settings, &outcome)?;
    if args.finish {
        session.note("the checkpoints stay: the same command without --finish goes on, and `dismantle clean` deletes them");
    } else {
        engine.release_checkpoints()?;
    }
    let (mut json, text) = summary(session, &graph, &settings, &outcome);
    let bound = settings.max_component.resolve(graph.nodes());
    (json["max_component"], json["method"]) = (json!(bound), json!(settings.method.to_string()));
    let largest = grouped(outcome.largest_component);
    session.summarise(
        &json,
        &format!("{text}; verified: largest component {largest}, bound {}", grouped(bound)),
    )
}
