//! How the solving verbs hand over their nodes and sum them up.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::{Value, json};

use super::common::Session;
use super::outputs::{Content, Output, Outputs};
use crate::base::units::{Amount, grouped, significant};
use crate::{Graph, NodeSizes, Outcome, Result, Settings};

#[derive(clap::Args)]
pub(super) struct SetOutputArgs {
    /// Write the set here, one node or edge a line in removal order [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl SetOutputArgs {
    pub fn create(&self, outputs: &mut Outputs) -> Result<SetOutput> {
        outputs.main(self.output.as_deref(), Content::Nodes).map(SetOutput)
    }
}

pub(super) struct SetOutput(Output);

impl SetOutput {
    pub fn write(self, session: &Session, graph: &Graph, outcome: &Outcome) -> Result<()> {
        if outcome.cut_short {
            session.note("warning: the time ran out before the method had done its work, so a quicker one finished the set");
        }
        self.0.write(session, |out, name| session.engine.write_set(graph, outcome.set(), out, name))
    }
}

/// Deletes the checkpoints once every output is written, unless the job was only looked into.
pub(super) fn end_job(session: &Session, settings: &Settings) -> Result<()> {
    if !settings.finish {
        return session.engine.release_checkpoints();
    }
    session.note("the checkpoints stay: the same command without --finish goes on, and `dismantle clean` deletes them");
    Ok(())
}

/// The connected pairs as JSON and as text. Pairs of nodes may have more digits than a float.
pub(super) fn pairs(sizes: &NodeSizes, of_nodes: u64, by_size: f64) -> (Value, String) {
    match sizes {
        NodeSizes::Unit => (json!(of_nodes), grouped(of_nodes)),
        _ => (json!(Amount(by_size)), Amount(by_size).to_string()),
    }
}

/// The summary as JSON and as text. The verb adds its own keys and last words.
pub(super) fn summary(
    session: &Session,
    graph: &Graph,
    settings: &Settings,
    outcome: &Outcome,
) -> (Value, String) {
    let (removed, candidates) = (outcome.set().count(), settings.candidates(graph));
    let fraction = removed as f64 / candidates.max(1) as f64;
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
        "largest_component": Amount(outcome.largest_size),
        "optimal": outcome.optimal,
        "cut_short": outcome.cut_short,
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

    let shows_cost = settings.is_priced();
    let mut text = stage_table(outcome, shows_cost);
    let _ = write!(
        text,
        "removed {} of {} {}s ({:.2}%)",
        grouped(removed),
        grouped(candidates),
        settings.noun(),
        100.0 * fraction
    );
    if shows_cost {
        let _ = write!(text, " at a cost of {}", outcome.cost);
    }
    let _ = write!(text, " in {:.2} s", session.elapsed().as_secs_f64());
    if outcome.optimal {
        text += ", which is proven to be optimal";
    }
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
