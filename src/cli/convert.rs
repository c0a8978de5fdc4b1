//! `dismantle convert`.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::common::{STDOUT, Session};
use super::graph_args::{GraphFacts, ReadArgs};
use super::node_args::SetArgs;
use crate::{Error, ErrorKind, Graph, OutputFile, Result};

const TEXT_ENDINGS: [&str; 8] = ["txt", "csv", "tsv", "edges", "edgelist", "el", "gz", "zst"];

/// Endings that promise what an edge list of ours is not.
const UNWRITTEN_ENDINGS: [&str; 11] =
    ["bz2", "xz", "zip", "tar", "mtx", "net", "parquet", "graphml", "gml", "gexf", "xlsx"];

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
        && (is_stdout(output)
            || has_ending(output, &TEXT_ENDINGS)
            || has_ending(output, &UNWRITTEN_ENDINGS)
            || without.is_some()
            || Graph::is_converted(&inputs[0]));
    let graph = if wants_text {
        OutputFile::refuse_to_replace(output, &inputs.iter().chain(without).collect::<Vec<_>>())?;
        let text = TextOutput::create(output, session)?;
        let graph = engine.load(inputs, &read.options())?;
        let removed =
            without.as_ref().map(|set| set_column.read(session, &graph, set)).transpose()?;
        let removed = removed.unwrap_or_default();
        text.write(session, |out, name| engine.export(&graph, &removed, out, name))?;
        graph
    } else if without.is_some() {
        let advice = "--without writes a text edge list; name one, as in -o rest.txt";
        return Err(Error::new(ErrorKind::Input, advice));
    } else {
        engine.convert(inputs, &read.options(), output)?
    };
    let facts = GraphFacts::of(&graph)?;
    session.summarise(&facts, &facts.to_string())
}

pub(super) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|found| endings.iter().any(|end| found.eq_ignore_ascii_case(end)))
}

fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}

/// Where an edge list goes: a file, or else standard output.
pub(super) struct TextOutput(Option<OutputFile>);

impl TextOutput {
    pub fn create(path: &Path, session: &Session) -> Result<Self> {
        let refusal = if has_ending(path, &UNWRITTEN_ENDINGS) {
            let path = path.display();
            format!("{path}: this format cannot be written; use .csr, .txt, .csv, .gz or .zst")
        } else if !is_stdout(path) {
            return Ok(Self(Some(OutputFile::create(path)?)));
        } else if session.json {
            "--json takes standard output; name a file for the edges with -o".to_owned()
        } else {
            return Ok(Self(None));
        };
        Err(Error::new(ErrorKind::Input, refusal))
    }

    pub fn write(
        self,
        session: &Session,
        write: impl FnOnce(&mut (dyn Write + Send), &Path) -> Result<()>,
    ) -> Result<()> {
        let Some(mut file) = self.0 else {
            return session.to_stdout(|out| write(out, Path::new(STDOUT)));
        };
        let name = file.path().to_owned();
        write(&mut file, &name)?;
        file.commit()
    }
}
