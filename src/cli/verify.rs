//! `dismantle verify`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use crate::base::units::grouped;
use crate::{Bound, Result};

/// Check a set, from this tool or another; exits with 1 if it falls short
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dismantle verify network.txt.gz set.txt --max-component 1000",
    group = clap::ArgGroup::new("goal").required(true).multiple(true),
)]
pub(super) struct Args {
    /// No component may be above this: a number of nodes, or a share of all nodes
    #[arg(long, short = 'C', value_name = "C|P%", group = "goal")]
    max_component: Option<Bound>,
    /// No cycle may be left
    #[arg(long, group = "goal")]
    acyclic: bool,
    #[command(flatten)]
    graph: GraphArgs,
    /// The removed nodes, one id a line
    #[arg(help_heading = None::<&str>)]
    set: PathBuf,
}

/// Returns whether the set meets the goal.
pub(super) fn execute(args: Args, session: &Session) -> Result<bool> {
    let graph = args.graph.load(session)?;
    let removed = session.engine.read_set(&graph, &args.set)?;
    let left = session.engine.verify(&graph, &removed)?;
    let bound = args.max_component.map(|bound| bound.resolve(graph.nodes()));
    let too_large = left
        .in_largest_component
        .filter(|_| bound.is_some_and(|bound| left.largest_component as u64 > bound));
    let on_cycle = left.on_cycle.filter(|_| args.acyclic);
    let is_valid = too_large.is_none() && on_cycle.is_none();

    let mut text = format!(
        "{}: {} nodes removed; largest component {}; independent cycles {}",
        if is_valid { "valid" } else { "not valid" },
        grouped(removed.len()),
        grouped(left.largest_component),
        grouped(left.cycles),
    );
    let too_large_fault =
        format!("is in a component above the bound of {}", grouped(bound.unwrap_or(0)));
    for (witness, fault) in [(too_large, too_large_fault.as_str()), (on_cycle, "is on a cycle")] {
        session.engine.for_each_label(&graph, witness.as_slice(), |name| {
            text += &format!("\nnode {name} {fault}");
            Ok(())
        })?;
    }
    let json = json!({
        "valid": is_valid,
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "removed": removed.len(),
        "largest_component": left.largest_component,
        "max_component": bound,
        "components": left.components,
        "cycles": left.cycles,
    });
    session.answer(&json, &text)?;
    Ok(is_valid)
}
