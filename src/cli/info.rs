//! `dismantle info`.

use super::common::Session;
use super::graph_args::{GraphArgs, GraphFacts};
use crate::base::units::counted;
use crate::{ErrorKind, Result};

/// A converted graph of this size or more is read in full only on request.
const LARGE_FILE_BYTES: u64 = 1 << 30;

/// Show a graph's size, how its file was read, and a lower bound on decycling it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  dismantle info edges.txt.gz")]
pub(super) struct Args {
    #[command(flatten)]
    graph: GraphArgs,
    /// Test the checksums and find the lower bound also for a converted graph of 1 GiB or more
    #[arg(long)]
    check: bool,
}

#[derive(serde::Serialize)]
struct Summary {
    #[serde(flatten)]
    facts: GraphFacts,
    checked: bool,
    lower_bound: Option<usize>,
}

pub(super) fn execute(args: Args, session: &Session) -> Result<()> {
    let (engine, path) = (&session.engine, &args.graph.path);
    let graph = args.graph.open(session)?;
    let is_large = path.metadata().is_ok_and(|file| file.len() >= LARGE_FILE_BYTES);
    let checked = args.check || !is_large || !crate::Graph::is_converted(path);
    let bound =
        checked.then(|| engine.check(&graph).and_then(|()| engine.decycling_lower_bound(&graph)));
    let (lower_bound, remark) = match bound {
        Some(Ok(bound)) => (Some(bound), format!("at least {}", counted(bound, "node"))),
        Some(Err(error)) if error.kind() == ErrorKind::Memory => {
            (None, format!("no bound: {error}"))
        }
        Some(Err(error)) => return Err(error),
        None => (None, "pass --check for a lower bound, and to test the checksums".to_owned()),
    };
    let facts = GraphFacts::of(&graph)?;
    let text = format!("{facts}\ndecycling: {remark}");
    session.answer(&Summary { facts, checked, lower_bound }, &text)
}
