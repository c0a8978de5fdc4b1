//! `dismantle convert`.

use std::path::{Path, PathBuf};

use super::common::Session;
use super::graph_args::{GraphFacts, ReadArgs, explain_overwriting};
use super::node_args::SetArgs;
use super::outputs::{Content, Outputs, has_ending};
use crate::{Error, ErrorKind, Graph, Result};

/// Convert graph files into one that opens at once, or a graph into a text edge list
#[derive(clap::Args)]
#[command(after_help = "Examples:
  dismantle convert edges.txt.gz -o graph.csr
  dismantle convert graph.csr --without set.txt -o rest.txt")]
pub(super) struct Args {
    /// Files or folders that make up one graph, or - for standard input
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
    /// A graph file (.csr), an edge list (.txt, .csv, .tsv, also with .gz or .zst), or - for an
    /// edge list on standard output
    #[arg(long, short, value_name = "OUT")]
    output: PathBuf,
    /// Leave the nodes listed in this file out of the edge list
    #[arg(long, value_name = "SET")]
    without: Option<PathBuf>,
    #[command(flatten)]
    set_column: SetArgs,
    #[command(flatten)]
    read: ReadArgs,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let Args { inputs, output, without, set_column, read } = &args;
    let engine = &session.engine;
    let wants_text = !has_ending(output, &["csr"])
        && (output == Path::new("-")
            || Content::Graph.check_ending(output).is_err()
            || without.is_some()
            || Graph::is_converted(&inputs[0]));
    explain_overwriting(&inputs[0]);
    let facts = if wants_text {
        let text = Outputs::new(session, inputs.iter().chain(without).chain(&read.names))
            .main(Some(output), Content::Edges)?;
        let graph = engine.load(inputs, &read.options())?;
        session.recall_warnings(&graph)?;
        let removed = without
            .as_ref()
            .map(|set| engine.read_set_with(&graph, set, &set_column.options(session)))
            .transpose()?;
        let (removed, mut facts) = (removed.unwrap_or_default(), GraphFacts::of(&graph)?);
        text.write(session, |out, name| engine.export(&graph, &removed, out, name))?;
        if !removed.is_empty() {
            facts.nodes -= removed.len();
            (facts.edges, facts.max_degree) = engine.size_without(&graph, &removed)?;
        }
        facts
    } else if without.is_some() {
        let advice = "--without writes a text edge list; name one, as in -o rest.txt";
        return Err(Error::new(ErrorKind::Input, advice));
    } else {
        let graph = engine.convert(inputs, &read.options(), output)?;
        session.recall_warnings(&graph)?;
        GraphFacts::of(&graph)?
    };
    session.summarise(&facts, &facts.to_string())
}
