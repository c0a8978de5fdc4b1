//! `dismantle generate`.

use std::path::PathBuf;

use super::common::Session;
use super::graph_args::GraphFacts;
use super::outputs::{Content, Outputs, has_ending};
use crate::base::units::grouped;
use crate::{Model, Result};

/// Draw a random graph
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle generate er --nodes 1e6 --mean-degree 3.5 -o er.csr
  dismantle generate rmat --scale 20 | dismantle convert - -o rmat.csr")]
pub(super) struct Args {
    #[command(subcommand)]
    family: Family,
    /// A graph file if it ends in .csr, else a text edge list, compressed if it ends in .gz or
    /// .zst; - is standard output
    #[arg(long, short, global = true, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// The same seed gives the same graph
    #[arg(long, global = true, value_name = "N", default_value_t = 1)]
    seed: u64,
}

#[derive(clap::Args)]
struct Size {
    /// Number of nodes, such as 5000 or 1e6
    #[arg(long, value_name = "N", value_parser = parse_count)]
    nodes: u64,
}

#[derive(clap::Subcommand)]
enum Family {
    /// Erdős–Rényi: distinct edges between uniformly random nodes
    #[command(
        after_help = "Example:\n  dismantle generate er --nodes 1e6 --mean-degree 3.5 -o g.csr"
    )]
    Er {
        #[command(flatten)]
        size: Size,
        /// Mean number of neighbours
        #[arg(long, alias = "degree", value_name = "D", allow_negative_numbers = true)]
        mean_degree: f64,
    },
    /// Random regular: every node has the same degree
    #[command(
        after_help = "Example:\n  dismantle generate regular --nodes 1e6 --degree 3 -o g.csr"
    )]
    Regular {
        #[command(flatten)]
        size: Size,
        /// Number of neighbours of each node
        #[arg(long, alias = "mean-degree", value_name = "D", value_parser = parse_count)]
        degree: u64,
    },
    /// Configuration model with power-law degrees
    #[command(after_help = "Example:\n  dismantle generate scale-free --nodes 1e4 -o g.csr")]
    ScaleFree {
        #[command(flatten)]
        size: Size,
        /// The share of nodes with degree d falls as d to minus this power
        #[arg(long, value_name = "GAMMA", default_value_t = 2.5)]
        exponent: f64,
        /// Least degree
        #[arg(long, value_name = "D", default_value_t = 2.0)]
        min_degree: f64,
        /// Choose the least degree that gives this mean
        #[arg(long, alias = "degree", value_name = "D", conflicts_with = "min_degree")]
        mean_degree: Option<f64>,
    },
    /// Watts–Strogatz: a ring lattice with some edges rewired
    #[command(after_help = "Example:
  dismantle generate small-world --nodes 1e4 --mean-degree 6 --rewire 0.1 -o g.csr")]
    SmallWorld {
        #[command(flatten)]
        size: Size,
        /// Number of neighbours on the ring, even
        #[arg(long, alias = "degree", value_name = "D", value_parser = parse_count)]
        mean_degree: u64,
        /// Probability that an edge gets a random far end
        #[arg(long, value_name = "P", default_value_t = 0.1, allow_negative_numbers = true)]
        rewire: f64,
    },
    /// R-MAT with the parameters of Graph500
    #[command(after_help = "Example:\n  dismantle generate rmat --scale 20 -o g.txt.zst")]
    Rmat {
        /// The ids are below 2 to this power
        #[arg(long, value_name = "S")]
        scale: u32,
        /// Edges drawn for each possible id
        #[arg(long, value_name = "F", default_value_t = 16, value_parser = parse_count)]
        edge_factor: u64,
    },
}

impl Family {
    fn model(self) -> Result<Model> {
        Ok(match self {
            Self::Er { size, mean_degree } => Model::ErdosRenyi { nodes: size.nodes, mean_degree },
            Self::Regular { size, degree } => Model::Regular { nodes: size.nodes, degree },
            Self::ScaleFree { size, exponent, mean_degree: Some(mean), .. } => {
                Model::scale_free_with_mean(size.nodes, exponent, mean)?
            }
            Self::ScaleFree { size, exponent, min_degree, .. } => {
                Model::ScaleFree { nodes: size.nodes, exponent, min_degree }
            }
            Self::SmallWorld { size, mean_degree, rewire } => {
                Model::SmallWorld { nodes: size.nodes, degree: mean_degree, rewire }
            }
            Self::Rmat { scale, edge_factor } => Model::Rmat { scale, edge_factor },
        })
    }
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let (engine, model) = (&session.engine, args.family.model()?);
    if has_ending(&args.output, &["csr"]) {
        let facts = GraphFacts::of(&engine.generate(&model, args.seed, &args.output)?)?;
        return session.summarise(&facts, &facts.to_string());
    }
    let mut drawn = None;
    Outputs::new(session, []).main(Some(&args.output), Content::Edges)?.write(
        session,
        |out, name| {
            engine.generate_text(&model, args.seed, out, name).map(|edges| drawn = Some(edges))
        },
    )?;
    // There is no count if the reader left early.
    drawn.map_or(Ok(()), |edges| {
        let summary = serde_json::json!({ "nodes": model.nodes(), "edges": edges });
        session.summarise(&summary, &format!("wrote {} edges of {model}", grouped(edges)))
    })
}

fn parse_count(text: &str) -> std::result::Result<u64, String> {
    let count = text.replace('_', "").parse::<f64>().ok();
    let count = count.filter(|count| *count >= 0.0 && count.fract() == 0.0);
    count
        .map(|count| count as u64)
        .ok_or_else(|| "expected a whole number, such as 6 or 1e6".into())
}
