//! `dismantle ensemble`.

use std::num::NonZero;

use serde_json::{Value, json};

use super::common::Session;
use super::graph_args::GraphArgs;
use super::outputs::Outputs;
use super::report_args::TableArgs;
use super::solve_args::{BudgetArgs, DismantleArgs};
use crate::base::units::{Amount, grouped};
use crate::{Contender, Engine, Ensemble, Graph, Measure, Method, Result};

/// Solve with many seeds, and list how often each node is removed, as CSV
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle ensemble network.txt.gz --runs 20 -o frequency.csv")]
#[command(mut_arg("remove", super::node_args::hidden))]
pub(super) struct Args {
    /// The number of seeds, counted up from --seed
    #[arg(long, value_name = "K", default_value = "10")]
    runs: NonZero<u32>,
    #[command(flatten)]
    output: TableArgs,
    /// How to find each set
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    method: Method,
    /// Find decycling sets, as the paper does, instead of dismantling sets
    #[arg(long, alias = "acyclic", conflicts_with_all = ["method", "reinsert", "no_reinsert", "budget"])]
    decycle: bool,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    dismantle: DismantleArgs,
    #[command(flatten)]
    graph: GraphArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    args.dismantle.solve.costs.blank().require_nodes("ensemble")?;
    let engine = &session.engine;
    let output = args.output.create(&mut Outputs::new(
        session,
        args.dismantle.solve.files().chain([&args.graph.path]),
    ))?;
    let settings = args.budget.apply(args.dismantle.settings(session, args.method)?);
    let graph = args.graph.load(session)?;
    let (solve, contenders) = (&args.dismantle.solve, [Contender::from(&settings)]);
    let settings =
        solve.read(session, &graph, settings, &solve.needs(&contenders, Some(Measure::Curve)))?;
    let bound = Amount(engine.size_of_bound(&graph, settings.max_component, &settings.sizes)?);
    let budget = settings.budget.map(|budget| budget.resolve(&graph, &settings));
    let solve = if args.decycle { Engine::decycle } else { Engine::run };
    let ensemble = engine.ensemble(&graph, settings, args.runs, solve)?;
    output.write(session, |out, name| engine.write_frequencies(&graph, &ensemble, out, name))?;
    let (json, text) = summary(&graph, &ensemble, bound, budget);
    session.summarise(&json, &text)
}

fn summary(
    graph: &Graph,
    ensemble: &Ensemble,
    bound: Amount,
    budget: Option<f64>,
) -> (Value, String) {
    let (sizes, runs, mean) = (&ensemble.sizes, ensemble.sizes.len(), ensemble.mean_size());
    let squares: f64 = sizes.iter().map(|&size| (size as f64 - mean).powi(2)).sum();
    let deviation = (squares / (runs - 1).max(1) as f64).sqrt();
    let [least, most] = [sizes.iter().min(), sizes.iter().max()].map(|size| *size.unwrap_or(&0));
    let in_sets = |sets: usize| ensemble.counts().iter().filter(|&&n| n as usize == sets).count();
    let (always, never, overlap) = (in_sets(runs), in_sets(0), ensemble.mean_overlap());
    let json = json!({
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "max_component": budget.is_none().then_some(bound),
        "budget": budget,
        "runs": runs,
        "sizes": sizes,
        "min_size": least,
        "max_size": most,
        "mean_size": mean,
        "size_deviation": deviation,
        "mean_overlap": overlap,
        "always_removed": always,
        "never_removed": never,
        "most_frequent_needed": ensemble.most_frequent_needed,
    });

    let [least, most, always, never] = [least, most, always, never].map(grouped);
    let lines = [
        Some(format!(
            "sizes: {least} to {most}, mean {mean:.1}, standard deviation {deviation:.1}"
        )),
        overlap.map(|overlap| format!("mean overlap of two sets: {:.1}%", 100.0 * overlap)),
        Some(format!("nodes in every set: {always}; in none: {never}")),
        ensemble.most_frequent_needed.map(|needed| {
            let needed = grouped(needed);
            format!("most frequent first, {needed} nodes leave no component above {bound}")
        }),
    ];
    (json, lines.into_iter().flatten().collect::<Vec<_>>().join("\n"))
}
