//! The parts against plain searches and brute force, and the whole under every constraint.

use super::compact::Compact;
use super::forest::Forest;
use super::fuse::fuse;
use super::moves::{Move, Parts, Verdict};
use super::{Attempt, Round, multilevel};
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::presets::{Effort, Search};
use crate::problem::{Costs, Log, Problem};
use crate::solve::fragment;
use crate::storage::{Array, Checkpoints, Context, Lease};
use crate::testing::{self, Sample};

const BOTH_STARTS: [Attempt; 2] = [Attempt::Reheat(1.0), Attempt::Partition];

fn search(seed: u64) -> Search {
    Search { effort: Effort::Default, seed, deadline: None }
}

/// Unit costs, or costs from 0 to 8 with some nodes protected.
fn some_costs(cx: &Context, sample: &Sample, seed: u64) -> Costs {
    if seed.is_multiple_of(3) {
        return Costs::default();
    }
    let mut values = sample.random_costs(cx, seed, 0.15).values().unwrap().try_clone().unwrap();
    values.iter_mut().for_each(|cost| *cost -= 1.0);
    Costs::new(values)
}

/// Runs `test` on seeded problems that have a solution, from the set of all removable nodes.
fn for_each_problem(
    cx: &Context,
    seeds: u64,
    max_nodes: usize,
    mut test: impl FnMut(&Problem, &Sample, NodeSet, u64),
) {
    for seed in 0..seeds {
        let sample = Sample::random(seed, max_nodes);
        let (graph, costs) = (sample.graph(cx), some_costs(cx, &sample, seed));
        let bound = 1 + Rng::new(seed).below(sample.nodes().div_ceil(2)) as u32;
        let all = NodeSet::from_fn(cx, sample.nodes(), |node| !costs.is_protected(node)).unwrap();
        if sample.largest_component(|node| all.contains(node)) <= bound as usize {
            test(&Problem { cx, graph: &graph, costs: &costs, bound }, &sample, all, seed);
        }
    }
}

/// Returns the cost of `set`.
fn assert_valid(problem: &Problem, sample: &Sample, set: &NodeSet) -> f64 {
    assert!(sample.largest_component(|node| set.contains(node)) <= problem.bound as usize);
    assert!(set.iter().all(|node| !problem.costs.is_protected(node)));
    problem.costs.total(set)
}

fn improve(problem: &Problem, set: &mut NodeSet, seed: u64, work: u64, attempts: &[Attempt]) {
    let round = Round { problem, search: search(seed), work, attempts };
    round.improve(set, &Checkpoints::default(), &mut Log::new()).unwrap();
}

fn leave_only(cx: &Context, bytes: usize) -> Lease {
    cx.memory.lease(cx.memory.available() - bytes as u64).unwrap()
}

/// A square grid whose nodes are numbered at random.
fn grid(side: usize) -> Sample {
    let mut names: Vec<Node> = (0..(side * side) as Node).collect();
    Rng::new(1).shuffle(&mut names);
    let across = (0..side * side).filter(|cell| cell % side > 0).map(|cell| (cell, cell - 1));
    let down = (side..side * side).map(|cell| (cell, cell - side));
    Sample::from_edges(side * side, across.chain(down).map(|(a, b)| (names[a], names[b])))
}

#[test]
fn the_forest_has_the_true_components_after_every_move() {
    let cx = testing::context();
    for_each_problem(&cx, 150, 60, |problem, sample, mut start, seed| {
        fragment::reinsert(problem, &mut start).unwrap();
        let rows = problem.graph.pin(&cx, 0).unwrap();
        let frozen = start.filter(|node| node % 5 == 0).unwrap();
        let graph = Compact::new(problem, &rows, &start, &frozen).unwrap();
        let is_removed = |node: Node| start.contains(graph.originals[node as usize]);
        let removed = NodeSet::from_fn(&cx, graph.nodes(), is_removed).unwrap();
        let mut forest = Forest::new(&cx, &graph, problem.bound, removed).unwrap();
        let (mut planned, rng) = (Move::default(), &mut Rng::new(seed));
        for _ in 0..100 {
            let removed: Vec<Node> = forest.removed.iter().collect();
            let Some(&node) = removed.get(rng.below(removed.len())) else { break };
            if planned.judge(&forest, node, graph.neighbours(node), 5.0, rng) == Verdict::Accepted {
                forest.commit(&planned, node);
            }
            let whole = graph.expand(&forest.removed, &frozen).unwrap();
            assert_valid(problem, sample, &whole);
            let absent: Vec<Node> = whole.iter().collect();
            for (node, &original) in (0..).zip(graph.originals.iter()) {
                let size = forest.part(node).map(|part| forest.size(part) as usize);
                let is_kept = !whole.contains(original);
                assert_eq!(size, is_kept.then(|| sample.size_on_return(original, &absent)));
            }
        }
    });
}

#[test]
fn small_weighted_graphs_come_within_a_hair_of_brute_force() {
    let cx = testing::context();
    let (mut problems, mut optimal) = (0, 0);
    for_each_problem(&cx, 200, 12, |problem, sample, mut set, seed| {
        improve(problem, &mut set, seed, 100_000, &BOTH_STARTS);
        let fits = |is_removed: &dyn Fn(Node) -> bool| {
            sample.largest_component(is_removed) <= problem.bound as usize
        };
        let (cost, optimum) =
            (assert_valid(problem, sample, &set), sample.brute_force(problem.costs, fits));
        assert!(cost <= optimum + 2.0, "seed {seed}: {cost} against {optimum}");
        problems += 1;
        optimal += usize::from(cost == optimum);
    });
    assert!(problems > 150 && optimal * 100 >= problems * 97, "{optimal} of {problems}");
}

#[test]
fn fusion_finds_the_cheapest_set_that_keeps_the_two_apart() {
    let cx = testing::context();
    for_each_problem(&cx, 200, 13, |problem, sample, all, seed| {
        let [a, b] = [1, 2].map(|attempt| {
            let mut set = all.try_clone().unwrap();
            let costs = sample.random_costs(&cx, seed * 7 + attempt, 0.0);
            fragment::reinsert(&Problem { costs: &costs, ..*problem }, &mut set).unwrap();
            set
        });
        let keeps_apart = |is_removed: &dyn Fn(Node) -> bool| {
            let nodes = || 0..sample.nodes() as Node;
            let absent: Vec<Node> = nodes().filter(|&node| is_removed(node)).collect();
            let is_within = |set: &NodeSet, node: Node| {
                let also: Vec<Node> = absent.iter().copied().chain(set.iter()).collect();
                !set.contains(node)
                    && sample.size_on_return(node, &also) == sample.size_on_return(node, &absent)
            };
            absent.iter().all(|&node| a.contains(node) || b.contains(node))
                && nodes()
                    .all(|node| is_removed(node) || is_within(&a, node) || is_within(&b, node))
        };
        let fused = fuse(problem, &problem.graph.pin(&cx, 0).unwrap(), &a, &b).unwrap();
        assert_eq!(
            assert_valid(problem, sample, &fused),
            sample.brute_force(problem.costs, keeps_apart)
        );
    });
}

#[test]
fn the_multilevel_start_is_valid_on_any_graph_and_with_any_windows() {
    let cx = testing::context_with_windows(300);
    for_each_problem(&cx, 120, 200, |problem, sample, _, seed| {
        let start = multilevel::start(problem, search(seed), 5_000, f64::INFINITY).unwrap();
        assert_valid(problem, sample, &start.unwrap());
    });
}

#[test]
fn a_grid_is_cut_better_than_by_straight_lines() {
    let (cx, sample) = (testing::context(), grid(63));
    let problem =
        Problem { cx: &cx, graph: &sample.graph(&cx), costs: &Costs::default(), bound: 15 * 15 };
    let mut set = NodeSet::from_fn(&cx, sample.nodes(), |_| true).unwrap();
    improve(&problem, &mut set, 1, 3_000_000, &[Attempt::Partition]);
    assert!(assert_valid(&problem, &sample, &set) < f64::from(6 * 63 - 9));
}

#[test]
fn a_streamed_graph_gains_in_twelve_bytes_a_node_with_any_number_of_threads() {
    let sample = grid(100);
    let sets = [1, 3].map(|threads| {
        let cx = testing::context_with_windows(1 << 14);
        let costs = Costs::new(Array::filled(&cx.memory, sample.nodes(), 2.5).unwrap());
        let problem = Problem { cx: &cx, graph: &sample.graph(&cx), costs: &costs, bound: 50 };
        let _rest = leave_only(&cx, 12 * sample.nodes());
        let mut set = NodeSet::from_fn(&cx, sample.nodes(), |_| true).unwrap();
        fragment::reinsert(&problem, &mut set).unwrap();
        let before = costs.total(&set);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| improve(&problem, &mut set, 1, 3_000_000, &BOTH_STARTS));
        assert!(assert_valid(&problem, &sample, &set) < 0.9 * before);
        set.iter().collect::<Vec<_>>()
    });
    assert_eq!(sets[0], sets[1]);
}

#[test]
fn any_budget_from_the_floor_up_gives_a_valid_set() {
    let (cx, sample) = (testing::context_with_windows(1 << 12), grid(40));
    let problem =
        Problem { cx: &cx, graph: &sample.graph(&cx), costs: &Costs::default(), bound: 60 };
    for bytes_per_node in (12..1500).step_by(12).filter(|bytes| *bytes < 200 || bytes % 120 == 0) {
        let _rest = leave_only(&cx, bytes_per_node * sample.nodes());
        let mut set = NodeSet::from_fn(&cx, sample.nodes(), |_| true).unwrap();
        improve(&problem, &mut set, 1, 100_000, &BOTH_STARTS);
        assert_valid(&problem, &sample, &set);
    }
}
