//! `auto` on a graph that is too large for its memory.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use parking_lot::Mutex;

use super::Task;
use crate::base::error::{ErrorKind, Result};
use crate::base::progress::{Interrupt, Progress};
use crate::graph::{Node, NodeSet};
use crate::presets::Settings;
use crate::problem::{Costs, Goal, Log, Problem};
use crate::storage::{Checkpoints, Job, WorkDir};
use crate::testing::{self, Sample, assert_valid, leave_only, search};

const TOWNS: u32 = 400;
const TOWN: u32 = 25;

/// A ring of grids that are each joined to the next by a road through one node, in which a bound of
/// one town makes `TOWNS` nodes a valid set. Ids are scattered.
fn towns() -> Sample {
    let nodes = TOWNS * (TOWN + 1);
    let edges = (0..TOWNS).flat_map(|town| {
        let first = town * (TOWN + 1);
        let across = (0..TOWN).filter(|cell| cell % 5 > 0).map(|cell| (cell, cell - 1));
        let down = (5..TOWN).map(|cell| (cell, cell - 5));
        let road = [(12, TOWN), (TOWN, TOWN + 1 + 7)];
        across.chain(down).chain(road).map(move |(a, b)| (first + a, first + b))
    });
    Sample::from_edges(nodes as usize, edges.map(|(a, b)| (a * 7919 % nodes, b * 7919 % nodes)))
}

#[derive(Default)]
struct Watcher {
    /// The job is interrupted once this many regions are done.
    stop_after: Option<u64>,
    interrupt: Interrupt,
    best: Mutex<Vec<usize>>,
    notes: Mutex<String>,
}

impl Progress for Watcher {
    fn advance(&self, stage: &str, done: u64, _total: u64) {
        if stage == "regions" && Some(done) == self.stop_after {
            self.interrupt.trigger();
        }
    }

    fn note(&self, message: &str) {
        *self.notes.lock() += message;
    }

    fn best(&self, removed: usize, _cost: f64) {
        self.best.lock().push(removed);
    }
}

#[derive(Default)]
struct Run<'a> {
    threads: usize,
    has_costs: bool,
    settings: Settings,
    folder: Option<&'a Path>,
    watcher: Arc<Watcher>,
}

impl Run<'_> {
    /// The order, which is checked, and the log.
    fn solve(&self, sample: &Sample) -> Result<(Vec<Node>, Log)> {
        let mut cx = testing::context_with_windows(1 << 14);
        cx.progress = Some(self.watcher.clone());
        cx.interrupt = self.watcher.interrupt.clone();
        let (graph, bound) = (&sample.graph(&cx), TOWN);
        let costs =
            &if self.has_costs { sample.random_costs(&cx, 1, 0.05) } else { Costs::default() };
        let open = |folder| {
            Checkpoints::open(
                WorkDir::lock(folder)?,
                &Job::default(),
                Duration::ZERO,
                Duration::ZERO,
            )
        };
        let checkpoints = self.folder.map(open).transpose()?.unwrap_or_default();
        let (_rest, mut log) = (leave_only(&cx, 48 * sample.nodes()), Log::new());
        let task = Task { cx: &cx, graph, costs, settings: &self.settings, search: search(1) };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().unwrap();
        let (order, _) = pool.install(|| task.solve(Goal::Bound(bound), &checkpoints, &mut log))?;
        let set = NodeSet::of(&cx, sample.nodes(), &order)?;
        assert_valid(&Problem { cx: &cx, graph, costs, bound }, sample, &set);
        Ok((order.to_vec(), log))
    }
}

#[test]
fn regions_reach_a_known_set_and_a_stopped_pass_resumes_to_the_same_bytes() {
    let (sample, folder) = (towns(), tempfile::tempdir().unwrap());
    let (expected, log) = Run { threads: 3, ..Run::default() }.solve(&sample).unwrap();
    assert!(log.stages.iter().any(|stage| stage.name == "regions"));
    assert!(expected.len() as f64 <= 1.02 * f64::from(TOWNS), "{}", expected.len());

    let resumable = || Run { threads: 1, folder: Some(folder.path()), ..Run::default() };
    let watcher = Arc::new(Watcher { stop_after: Some(2), ..Watcher::default() });
    let stopped = Run { watcher: watcher.clone(), ..resumable() }.solve(&sample);
    assert_eq!(stopped.err().map(|error| error.kind()), Some(ErrorKind::Interrupted));
    let shown = watcher.best.lock().clone();
    assert!(shown.is_sorted_by(|a, b| a >= b) && shown[0] > shown[shown.len() - 1]);

    let settings = Settings { finish: true, ..Settings::default() };
    let (finished, _) = Run { settings, ..resumable() }.solve(&sample).unwrap();
    assert_eq!(Some(&finished.len()), shown.last());

    let resumed = resumable();
    assert!(resumed.solve(&sample).unwrap().0 == expected);
    assert!(resumed.watcher.notes.lock().contains(".region-1.checkpoint"));
}

#[test]
fn regions_lower_the_cost_of_a_given_start_and_spare_protected_nodes() {
    let sample = towns();
    let settings =
        Settings { start: Some((0..sample.nodes() as Node).collect()), ..Settings::default() };
    let (_, log) =
        Run { threads: 2, has_costs: true, settings, ..Run::default() }.solve(&sample).unwrap();
    let costs: Vec<f64> = log.stages[1..].iter().map(|stage| stage.cost).collect();
    assert!(costs.is_sorted_by(|a, b| a >= b));
    let gains =
        |pair: &[crate::problem::Stage]| pair[1].name == "regions" && pair[1].cost < pair[0].cost;
    assert!(log.stages.windows(2).any(gains));
}
