//! `dismantle decycle`.

use super::common::Session;
use super::graph_args::GraphArgs;
use super::outputs::Outputs;
use super::solve_args::{SolveArgs, deduct_elapsed};
use super::summary::{SetOutputArgs, summary};
use crate::base::units::counted;
use crate::{Error, Method, Result};

/// Find few nodes whose removal leaves no cycle
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle decycle network.txt.gz -o set.txt")]
#[command(mut_arg("remove", super::node_args::hidden))]
pub(super) struct Args {
    #[command(flatten)]
    output: SetOutputArgs,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    graph: GraphArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    args.solve.costs.blank().require_nodes("decycle")?;
    if args.solve.costs.sizes.is_some() {
        return Err(Error::input("a cycle has no size, so decycle takes no --sizes; leave it out"));
    }
    let engine = &session.engine;
    let output = args
        .output
        .create(&mut Outputs::new(session, args.solve.files().chain([&args.graph.path])))?;
    let graph = args.graph.load_resumably(session)?;
    let (solve, contenders) = (&args.solve, [Method::MinSum.into()]);
    let mut settings =
        solve.read(session, &graph, solve.settings(session), &solve.needs(&contenders, None))?;
    deduct_elapsed(session, &mut settings);
    settings.keep_checkpoints = true;
    let outcome = engine.decycle(&graph, &settings)?;
    let lower_bound = engine.decycling_lower_bound(&graph)?;
    output.write(session, &graph, &outcome)?;
    engine.release_checkpoints()?;
    let (mut json, text) = summary(session, &graph, &settings, &outcome);
    json["lower_bound"] = lower_bound.into();
    session.summarise(
        &json,
        &format!("{text}; verified: no cycle; lower bound {}", counted(lower_bound, "node")),
    )
}
