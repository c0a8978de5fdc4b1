//! `dismantle run`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::GraphArgs;
use super::needs::Needs;
use super::node_args::SetArgs;
use super::outputs::Outputs;
use super::picture_args::{DrawArgs, PictureArgs, SizesArgs};
use super::report_args::{ComponentsArgs, CurveArgs};
use super::solve_args::{BudgetArgs, DismantleArgs, deduct_elapsed};
use super::summary::{SetOutputArgs, end_job, pairs, summary};
use crate::base::units::Amount;
use crate::{Contender, Method, Result};

const NOT_SPLIT: &str = "\nthe budget did not split the graph: the largest component has lost little \
    besides any removed nodes, so other sets may do about as well, and this one need not slow anything \
    that spreads";

/// Find few nodes or edges whose removal leaves no large component, or the best ones for a budget
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle run network.txt.gz --max-component 1000 -o set.txt
  dismantle run network.txt.gz --budget 50 -o set.txt --components parts.csv
  dismantle run network.txt.gz --remove edges --budget 10 -o cut.txt
  dismantle run network.txt.gz -o set.txt --plot curve.pdf --draw network.png")]
pub(super) struct Args {
    #[command(flatten)]
    output: SetOutputArgs,
    #[command(flatten)]
    budget: BudgetArgs,
    #[command(flatten)]
    components: ComponentsArgs,
    /// How to find the set
    #[arg(long, value_enum, value_name = "NAME", default_value_t)]
    method: Method,
    /// Improve this set, from an earlier run or another tool
    #[arg(long, value_name = "SET")]
    start: Option<PathBuf>,
    #[command(flatten)]
    set_column: SetArgs,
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
    curve: CurveArgs,
    #[command(flatten)]
    pictures: PictureArgs,
    #[command(flatten)]
    sizes: SizesArgs,
    #[command(flatten)]
    drawing: DrawArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let outputs =
        &mut Outputs::new(session, args.dismantle.solve.files().chain([&args.graph.path]));
    let (output, curve) = (args.output.create(outputs)?, args.curve.create(outputs)?);
    let (sizes, drawing) = (args.sizes.plot_sizes.as_deref(), args.drawing.draw.as_deref());
    let pictures = args.pictures.create(outputs, &args.graph.path, sizes, drawing)?;
    let components = args.components.create(outputs)?;
    let settings = args.budget.apply(args.dismantle.settings(session, args.method)?);
    let graph = if args.dry_run {
        args.graph.load(session)?
    } else {
        args.graph.load_resumably(session)?
    };
    pictures.check(&graph)?;
    let (solve, contenders) = (&args.dismantle.solve, [Contender::from(&settings)]);
    let measure = curve.measure(&pictures).max(components.measure());
    let needs = Needs { has_start: args.start.is_some(), ..solve.needs(&contenders, measure) };
    let mut settings = solve.read(session, &graph, settings, &needs)?;
    args.set_column.read_start(session, &graph, args.start.as_deref(), &mut settings)?;
    (settings.keep_checkpoints, settings.finish) = (true, args.finish);
    if args.dry_run {
        let plan = engine.plan(&graph, &settings)?;
        let mut json = json!(plan);
        (json["nodes"], json["edges"]) = (json!(graph.nodes()), json!(graph.edges()));
        return session.answer(&json, &plan.to_string());
    }

    deduct_elapsed(session, &mut settings);
    let outcome = engine.run(&graph, &settings)?;
    output.write(session, &graph, &outcome)?;
    curve.write_with(pictures, session, &graph, &settings, &outcome)?;
    components.write(session, &graph, outcome.set(), &settings.sizes)?;
    let is_split = outcome
        .budget
        .map(|_| engine.is_split_by(&graph, &outcome, &settings.sizes))
        .transpose()?;
    end_job(session, &settings)?;
    let (mut json, text) = summary(session, &graph, &settings, &outcome);
    json["max_component"] = json!(outcome.max_size.map(Amount));
    json["method"] = json!(settings.method.to_string());
    json["approximate"] = json!(outcome.approximate);
    let (pairs, pairs_text) =
        pairs(&settings.sizes, outcome.connected_pairs, outcome.pairs_by_size);
    json["connected_pairs"] = pairs;
    let goal = match outcome.budget {
        Some(budget) => {
            (json["budget"], json["minimise"]) =
                (json!(budget), json!(settings.minimise.to_string()));
            json["split"] = json!(is_split);
            format!("connected pairs {pairs_text}, budget {budget}")
        }
        None => format!("bound {}", Amount(outcome.max_size.unwrap_or_default())),
    };
    let mut text =
        format!("{text}; verified: largest component {}, {goal}", Amount(outcome.largest_size));
    if is_split == Some(false) {
        text += NOT_SPLIT;
    }
    session.summarise(&json, &text)
}
