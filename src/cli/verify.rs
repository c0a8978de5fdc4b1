//! `dismantle verify`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::needs::Needs;
use super::node_args::{CostArgs, SetArgs};
use super::outputs::Outputs;
use super::report_args::ComponentsArgs;
use super::summary::pairs;
use crate::base::units::{Amount, counted, grouped};
use crate::{Bound, Budget, Measure, Removed, Result};

/// Check a set, from this tool or another; exits with 1 if it falls short
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  dismantle verify network.txt.gz set.txt --max-component 1000",
    group = clap::ArgGroup::new("goal").arg("components").required(true).multiple(true),
)]
pub(super) struct Args {
    /// No component may be above this: a number of nodes, or with --sizes a size, or a share of all
    #[arg(long, short = 'C', value_name = "C|P%", group = "goal")]
    max_component: Option<Bound>,
    /// No cycle may be left
    #[arg(long, group = "goal")]
    acyclic: bool,
    /// The set may have at most so many nodes or edges, or with --costs at most this cost, or a share of all
    #[arg(long, value_name = "K|P%", group = "goal", allow_hyphen_values = true)]
    budget: Option<Budget>,
    #[command(flatten)]
    components: ComponentsArgs,
    #[command(flatten)]
    costs: CostArgs,
    #[command(flatten)]
    set_column: SetArgs,
    #[command(flatten)]
    graph: GraphArgs,
    /// The removed nodes or edges, one on each line
    #[arg(help_heading = None::<&str>)]
    set: PathBuf,
}

/// Returns whether the set meets the goal.
pub(super) fn execute(args: Args, session: &Session) -> Result<bool> {
    let inputs = [&args.graph.path, &args.set].into_iter().chain(args.costs.files());
    let components = args.components.create(&mut Outputs::new(session, inputs))?;
    let graph = args.graph.load(session)?;
    let measure = components.measure().unwrap_or(Measure::Remainder);
    let mut settings = args.costs.blank();
    Needs::to_measure(measure, &args.costs).require(session, &graph, &settings)?;
    let removed = &args.set_column.read(session, &graph, &args.set, &settings)?;
    let removed = Removed::from(removed);
    args.costs.read(session, &graph, &mut settings)?;
    let cost =
        0.0 + session.engine.costs_along(&graph, removed, &settings)?.sum::<Result<f64>>()?;
    let budget = args.budget.map(|budget| budget.resolve(&graph, &settings));
    let limit = args.budget.map(|budget| budget.limit(&graph, &settings)).transpose()?;
    let is_too_dear = limit.is_some_and(|limit| cost > limit);
    let (engine, sizes) = (&session.engine, &settings.sizes);
    let bound =
        args.max_component.map(|bound| engine.size_of_bound(&graph, bound, sizes)).transpose()?;
    components.write(session, &graph, removed, sizes)?;
    let left = engine.verify_with_sizes(&graph, removed, sizes)?;
    let (pairs, pairs_text) = pairs(sizes, left.connected_pairs, left.pairs_by_size);
    let too_large =
        left.in_largest_component.filter(|_| bound.is_some_and(|bound| left.largest_size > bound));
    let on_cycle = left.on_cycle.filter(|_| args.acyclic);
    let is_valid = too_large.is_none() && on_cycle.is_none() && !is_too_dear;

    let mut text = format!(
        "{}: {} removed{}; largest component {}; connected pairs {}; independent cycles {}",
        if is_valid { "valid" } else { "not valid" },
        counted(removed.count(), settings.noun()),
        args.costs.costs.map(|_| format!(" at a cost of {cost}")).unwrap_or_default(),
        Amount(left.largest_size),
        pairs_text,
        grouped(left.cycles),
    );
    if let Some(budget) = budget.filter(|_| is_too_dear) {
        text += &format!("\nthe set is above the budget of {budget}");
    }
    let too_large_fault =
        format!("is in a component above the bound of {}", Amount(bound.unwrap_or_default()));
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
        "removed": removed.count(),
        "cost": cost,
        "largest_component": Amount(left.largest_size),
        "max_component": bound.map(Amount),
        "budget": budget,
        "connected_pairs": pairs,
        "components": left.components,
        "cycles": left.cycles,
    });
    session.answer(&json, &text)?;
    Ok(is_valid)
}
