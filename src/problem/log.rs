//! What each stage took and left, for the summary.

use std::time::{Duration, Instant};

use super::Costs;
use crate::graph::NodeSet;

/// One finished stage of a job.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// What the stage did, in words.
    pub name: String,
    /// Its wall time.
    pub time: Duration,
    /// The size of the set that it left.
    pub removed: usize,
    /// The cost of that set.
    pub cost: f64,
    /// In the search for an order, the robustness of the best one so far.
    pub robustness: Option<f64>,
    /// Under a budget, what the best set so far leaves: its largest component or its connected pairs.
    pub objective: Option<u64>,
}

/// The work that Min-Sum did.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct SweepTotals {
    /// Passes over the core.
    pub sweeps: u64,
    /// Messages updated: two for each edge of the core in each sweep.
    pub messages: u64,
    /// The time in sweeps, disk transfers included.
    pub time: Duration,
    /// The part of `messages` in rounds that did not fit in memory.
    pub messages_on_disk: u64,
    /// The part of `time` that they took.
    pub time_on_disk: Duration,
    /// The bytes that they read from scratch files and wrote to them.
    pub bytes_moved: u64,
}

impl SweepTotals {
    pub(crate) fn add(&mut self, sweeps: u64, messages: u64, time: Duration, bytes_moved: u64) {
        self.sweeps += sweeps;
        self.messages += messages;
        self.time += time;
        self.bytes_moved += bytes_moved;
        if bytes_moved > 0 {
            self.messages_on_disk += messages;
            self.time_on_disk += time;
        }
    }
}

pub(crate) struct Log {
    pub stages: Vec<Stage>,
    pub sweeps: SweepTotals,
    /// Whether the time ran out before the method had done its work, so that a quicker one ended it.
    pub is_cut_short: bool,
    /// Whether the answer is proven to be the best.
    pub is_optimal: bool,
    /// The number and the cost of the nodes that are removed beside each set that is recorded.
    pub held: (usize, f64),
    stage_start: Instant,
}

impl Log {
    pub fn new() -> Self {
        Self {
            stages: Vec::new(),
            sweeps: SweepTotals::default(),
            is_cut_short: false,
            is_optimal: false,
            held: (0, 0.0),
            stage_start: Instant::now(),
        }
    }

    /// Ends the stage that began at the last call.
    pub fn record(&mut self, name: &str, set: &NodeSet, costs: &Costs) {
        self.push(name, set.count() + self.held.0, costs.total(set) + self.held.1);
    }

    /// Like [`record`](Self::record), for a stage that left the set as it was.
    pub fn record_unchanged(&mut self, name: &str) {
        let (removed, cost) = self.stages.last().map_or((0, 0.0), |last| (last.removed, last.cost));
        self.push(name, removed, cost);
    }

    /// Like [`record`](Self::record), for a step of which a job takes many. One that has the name of
    /// the last stage becomes part of it.
    pub fn record_step(&mut self, name: &str, removed: usize, cost: f64) -> &mut Stage {
        let earlier = self.stages.pop_if(|last| last.name == name).map(|last| last.time);
        let stage = self.push(name, removed, cost);
        stage.time += earlier.unwrap_or_default();
        stage
    }

    fn push(&mut self, name: &str, removed: usize, cost: f64) -> &mut Stage {
        let time = std::mem::replace(&mut self.stage_start, Instant::now()).elapsed();
        let (name, index) = (name.to_owned(), self.stages.len());
        self.stages.push(Stage { name, time, removed, cost, robustness: None, objective: None });
        &mut self.stages[index]
    }
}
