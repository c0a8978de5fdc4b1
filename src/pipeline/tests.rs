//! Whole searches where the command cannot lead them: in little memory, by shortcuts, and by a counted clock.

use std::path::Path;
use std::sync::Arc;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use parking_lot::Mutex;

use super::{Task, solve};
use crate::base::clock::Clock;
use crate::base::error::{ErrorKind, Result};
use crate::base::progress::{Interrupt, Progress};
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::presets::{Effort, Search, Settings};
use crate::problem::{Costs, ExactSizes, Goal, Log, Objective, Problem, Sizes};
use crate::storage::{Array, Checkpoints, Context, Job, WorkDir};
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
    stages: Mutex<std::collections::BTreeSet<String>>,
    /// The job is interrupted once this many regions are done.
    stop_after: Option<u64>,
    interrupt: Interrupt,
    best: Mutex<Vec<usize>>,
    notes: Mutex<String>,
}

impl Progress for Watcher {
    fn advance(&self, stage: &str, done: u64, _total: u64) {
        self.stages.lock().insert(stage.to_owned());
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
        let checkpoints = &self.folder.map(open).transpose()?.unwrap_or_default();
        let (_rest, mut log) = (leave_only(&cx, 48 * sample.nodes()), Log::new());
        let (problem, exact) =
            (Problem::by_count(&cx, graph, costs, bound), &ExactSizes::unit(sample.nodes()));
        let task = Task {
            problem,
            exact,
            settings: &self.settings,
            search: search(1),
            cutoff: None,
            checkpoints,
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build().unwrap();
        let (order, _) = pool.install(|| solve(&task, Goal::Bound(bound.into()), &mut log))?;
        let set = NodeSet::of(&cx, sample.nodes(), &order)?;
        assert_valid(&problem, sample, &set);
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

/// The stages of each goal on `sample`, which counts as huge: as it is, with costs, with sizes, and with one
/// protected node. Each answer is checked.
fn for_each_huge_job(sample: &Sample, goals: &[Goal], check: impl Fn(&Watcher, &Log)) {
    for (variant, &goal) in (0..4).flat_map(|variant| goals.iter().map(move |goal| (variant, goal)))
    {
        let (watcher, nodes) = (Arc::new(Watcher::default()), sample.nodes());
        let cx = &Context {
            magnification: 1 << 20,
            progress: Some(watcher.clone()),
            ..testing::context()
        };
        let costs =
            |cost: fn(usize) -> f32| Costs::new(Array::from_fn(&cx.memory, nodes, cost).unwrap());
        let costs = &match variant {
            1 => costs(|node| 1.0 + (node % 3) as f32 / 4.0),
            2 => costs(|node| if node == 7 { Costs::PROTECTED } else { 1.0 }),
            _ => Costs::default(),
        };
        let loads = Vec::from_iter((0..nodes).map(|node| (node % 3) as f64));
        let exact = &if variant == 3 {
            ExactSizes::new(cx, &loads).unwrap()
        } else {
            ExactSizes::unit(nodes)
        };
        let (graph, sizes) = (&sample.graph(cx), &Sizes::of_exact(cx, exact, u64::MAX).unwrap());
        let bound = sizes.scale.bound(if let Goal::Bound(ticks) = goal { ticks } else { 1 });
        let (problem, log) = (Problem { cx, graph, costs, sizes, bound }, &mut Log::new());
        let search = Search { effort: Effort::Fast, ..search(1) };
        let (settings, checkpoints) = (&Settings::default(), &Checkpoints::default());
        let task = Task { problem, exact, settings, search, cutoff: None, checkpoints };
        let (order, _) = solve(&task, goal, log).unwrap();
        let set = NodeSet::of(cx, nodes, &order).unwrap();
        match goal {
            Goal::Budget(budget, _) => assert!(costs.total(&set) <= budget),
            _ => _ = assert_valid(&problem, sample, &set),
        }
        check(&watcher, log);
    }
}

#[test]
fn hubs_are_set_aside_for_every_goal_and_with_costs_sizes_or_a_protected_node() {
    let (rest, rng) = (Sample::erdos_renyi(1, 6000, 3.5), &mut Rng::new(2));
    let edges = (0..).zip(&rest.adjacency).flat_map(|(a, row)| row.iter().map(move |&b| (a, b)));
    let spokes = (0..200 * 600).map(|arc| (6000 + arc / 600, rng.below(6000) as Node));
    let among = (0..200).flat_map(|a| (0..a).map(move |b| (6000 + a, 6000 + b)));
    let sample = Sample::from_edges(6200, edges.chain(spokes).chain(among));
    let goals = [Goal::Bound(100), Goal::Budget(1300.0, Objective::Largest), Goal::Order];
    for_each_huge_job(&sample, &goals, |watcher, _| {
        assert!(watcher.stages.lock().contains("set hubs aside"))
    });
}

#[test]
fn a_huge_random_graph_skips_corehd_and_annealing_with_costs_sizes_or_a_protected_node() {
    for_each_huge_job(&Sample::erdos_renyi(1, 150_000, 3.0), &[Goal::Bound(5000)], |_, log| {
        let has = |name: &str| log.stages.iter().any(|stage| stage.name == name);
        assert!(has("Min-Sum") && !has("CoreHD") && !has("anneal"));
    });
}

/// The clock goes by the looks at it, and every stage looks once for a fixed amount of work.
#[test]
fn every_goal_ends_soon_after_its_cutoff_among_hubs() {
    static LOOKS: AtomicU32 = AtomicU32::new(0);
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    let clock = Clock(&|| *START + Duration::from_millis(1) * LOOKS.fetch_add(1, Relaxed));
    let cx = &Context { clock, ..testing::context() };
    for sample in testing::hub_graphs() {
        let (graph, costs, half) =
            (&sample.graph(cx), &sample.degree_costs(cx), sample.nodes() as u32 / 2);
        let budgets = [Objective::Largest, Objective::Pairs]
            .map(|it| Goal::Budget(f64::from(half) * 10.0, it));
        for goal in
            [Goal::Bound(half.into()), Goal::Order, Goal::Acyclic].into_iter().chain(budgets)
        {
            let [deadline, cutoff] =
                [300, 315].map(|time| clock.after(Duration::from_millis(time)));
            let (before, exact) = (LOOKS.load(Relaxed), &ExactSizes::unit(sample.nodes()));
            let (problem, search) =
                (Problem::by_count(cx, graph, costs, half), Search { deadline, ..search(1) });
            let (settings, checkpoints) = (&Settings::default(), &Checkpoints::default());
            let task = Task { problem, exact, settings, search, cutoff, checkpoints };
            solve(&task, goal, &mut Log::new()).unwrap();
            let looks = LOOKS.load(Relaxed) - before;
            assert!(looks <= 345, "{goal:?} took {looks}");
        }
    }
}
