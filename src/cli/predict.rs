//! `dismantle predict`.

use std::path::PathBuf;

use serde_json::json;

use super::common::Session;
use super::graph_args::ReadArgs;
use crate::{CavitySettings, DegreeDistribution, Effort, Estimate, Result};

/// Estimate the smallest decycling set of a large random graph by the cavity method
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle predict --mean-degree 3.5
  dismantle predict --regular 3 --depth 200
  dismantle predict network.txt.gz")]
pub(super) struct Args {
    #[command(flatten)]
    degrees: Degrees,
    /// The rounds of leaf removal allowed; the estimates fall towards their limit as it grows
    #[arg(long, value_name = "T", default_value_t = CavitySettings::default().depth)]
    depth: usize,
    /// More effort gives a smaller error bar
    #[arg(long, value_enum, default_value_t)]
    effort: Effort,
    /// The same seed gives the same figures
    #[arg(long, value_name = "N", default_value_t = CavitySettings::default().seed)]
    seed: u64,
    #[command(flatten)]
    read: ReadArgs,
}

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
struct Degrees {
    /// A random graph with the degrees of this one
    graph: Option<PathBuf>,
    /// An Erdős–Rényi graph of this mean degree
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    mean_degree: Option<f64>,
    /// A random regular graph of this degree
    #[arg(long, visible_alias = "degree", value_name = "K")]
    regular: Option<usize>,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let engine = &session.engine;
    let degrees = match args.degrees {
        Degrees { mean_degree: Some(mean), .. } => DegreeDistribution::poisson(mean)?,
        Degrees { regular: Some(degree), .. } => DegreeDistribution::regular(degree)?,
        Degrees { graph, .. } => {
            let graph = engine.load(graph.as_slice(), &args.read.options())?;
            session.recall_warnings(&graph)?;
            engine.degree_distribution(&graph)?
        }
    };
    let settings = CavitySettings { depth: args.depth, effort: args.effort, seed: args.seed };
    let prediction = engine.predict(&degrees, &settings)?;

    let (symmetric, broken) = (prediction.replica_symmetric, prediction.one_step_rsb);
    let json = json!({
        "mean_degree": degrees.mean(),
        "depth": args.depth,
        "core_fraction": prediction.core_fraction,
        "rs": symmetric.fraction,
        "rs_error": symmetric.error,
        "one_rsb": broken.fraction,
        "one_rsb_error": broken.error,
    });
    let with_error =
        |estimate: Estimate| format!("{:.5} ± {:.5}", estimate.fraction, estimate.error);
    let text = format!(
        "decycling fraction at mean degree {:.2} and depth {}\n  RS    {}\n  1RSB  {}",
        degrees.mean(),
        args.depth,
        with_error(symmetric),
        with_error(broken),
    );
    session.answer(&json, &text)
}
