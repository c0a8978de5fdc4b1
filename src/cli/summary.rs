//! How the solving verbs hand over their nodes and sum them up.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::common::{STDOUT, Session};
use crate::base::units::{grouped, significant};
use crate::{Error, ErrorKind, Graph, NodeCosts, Outcome, OutputFile, Result, Settings};

#[derive(clap::Args)]
pub(super) struct SetOutputArgs {
    /// Write the nodes here, one id a line in removal order [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// Where the set will go. It is opened before the job, so that a wrong path fails at once.
pub(super) enum SetOutput {
    File(OutputFile),
    Stdout,
    /// `--json` has taken standard output.
    Nowhere,
}

impl SetOutputArgs {
    pub fn create(&self, session: &Session, graph_path: &Path) -> Result<SetOutput> {
        let refuse = |message: String| Err(Error::new(ErrorKind::Input, message));
        match &self.output {
            None if session.json => Ok(SetOutput::Nowhere),
            None => Ok(SetOutput::Stdout),
            Some(path) if path.as_os_str() == "-" && session.json => {
                refuse("--json takes standard output; name a file with -o".into())
            }
            Some(path) if path.as_os_str() == "-" => Ok(SetOutput::Stdout),
            Some(path) => {
                OutputFile::refuse_to_replace(path, &[graph_path])?;
                OutputFile::create(path).map(SetOutput::File)
            }
        }
    }
}

impl SetOutput {
    pub fn path(&self) -> Option<&Path> {
        if let Self::File(file) = self { Some(file.path()) } else { None }
    }

    pub fn write(self, session: &Session, graph: &Graph, outcome: &Outcome) -> Result<()> {
        let engine = &session.engine;
        match self {
            Self::File(mut file) => {
                let path = file.path().to_owned();
                engine.write_set(graph, outcome.removed(), &mut file, &path)?;
                file.commit()
            }
            Self::Stdout => session.to_stdout(|out| {
                engine.write_set(graph, outcome.removed(), out, Path::new(STDOUT))
            }),
            Self::Nowhere => Ok(()),
        }
    }
}

/// The summary as JSON and as text. The verb adds its own keys and last words.
pub(super) fn summary(
    session: &Session,
    graph: &Graph,
    settings: &Settings,
    outcome: &Outcome,
) -> (Value, String) {
    let removed = outcome.removed().len();
    let fraction = removed as f64 / graph.nodes().max(1) as f64;
    let stages = outcome.stages.iter().map(|stage| {
        let mut json = json!({"name": stage.name, "seconds": stage.time.as_secs_f64(), "removed": stage.removed, "cost": stage.cost});
        stage.robustness.into_iter().for_each(|value| json["robustness"] = value.into());
        stage.objective.into_iter().for_each(|value| json["objective"] = value.into());
        json
    });
    let sweeps = &outcome.sweeps;
    let json = json!({
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "removed": removed,
        "fraction": fraction,
        "cost": outcome.cost,
        "largest_component": outcome.largest_component,
        "effort": settings.effort.to_string(),
        "seed": settings.seed,
        "seconds": session.elapsed().as_secs_f64(),
        "stages": stages.collect::<Vec<_>>(),
        "minsum": {
            "sweeps": sweeps.sweeps,
            "messages": sweeps.messages,
            "seconds": sweeps.time.as_secs_f64(),
            "messages_on_disk": sweeps.messages_on_disk,
            "seconds_on_disk": sweeps.time_on_disk.as_secs_f64(),
            "bytes_moved": sweeps.bytes_moved,
        },
    });

    let shows_cost = !matches!(settings.costs, NodeCosts::Unit);
    let mut text = stage_table(outcome, shows_cost);
    let _ = write!(
        text,
        "removed {} of {} nodes ({:.2}%)",
        grouped(removed),
        grouped(graph.nodes()),
        100.0 * fraction
    );
    if shows_cost {
        let _ = write!(text, " at a cost of {}", outcome.cost);
    }
    let _ = write!(text, " in {:.2} s", session.elapsed().as_secs_f64());
    (json, text)
}

/// A line for each stage, with the set or the robustness that it left.
pub(super) fn stage_table(outcome: &Outcome, shows_cost: bool) -> String {
    let width = outcome.stages.iter().map(|stage| stage.name.len()).max().unwrap_or(0);
    let is_order = outcome.robustness.is_some();
    let (result, shows_cost) = if is_order { ("R", false) } else { ("set", shows_cost) };
    let cost = if shows_cost { "           cost" } else { "" };
    let left = if outcome.budget.is_some() { "               leaves" } else { "" };
    let mut text = format!("  {:width$} {:>10} {result:>12}{cost}{left}\n", "stage", "seconds");
    for stage in &outcome.stages {
        let cost = if shows_cost { format!(" {:>14.2}", stage.cost) } else { String::new() };
        let result = stage.robustness.map_or_else(|| grouped(stage.removed), significant);
        let left =
            stage.objective.map(|left| format!(" {:>20}", grouped(left))).unwrap_or_default();
        let (name, seconds) = (&stage.name, stage.time.as_secs_f64());
        let _ = writeln!(text, "  {name:width$} {seconds:>10.2} {result:>12}{cost}{left}");
    }
    text
}
