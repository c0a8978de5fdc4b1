//! The parts against plain searches and brute force, and the whole under every constraint.

use super::Round;
use super::forest::Forest;
use super::fuse::fuse;
use super::movable;
use super::moves::{Move, Parts, Verdict};
use crate::base::random::Rng;
use crate::graph::{Node, NodeSet};
use crate::presets::refining::Attempt;
use crate::problem::{Costs, Problem};
use crate::solve::fragment;
use crate::storage::{Array, Checkpoints};
use crate::testing::{self, assert_valid, for_each_problem, grid, leave_only, search};

const BOTH_STARTS: [Attempt; 2] = [Attempt::Reheat(1.0), Attempt::Partition];

fn improve(problem: &Problem, set: &mut NodeSet, seed: u64, work: u64, attempts: &[Attempt]) {
    let round = Round { problem, search: search(seed), work, attempts };
    round.improve(set, &Checkpoints::default()).unwrap();
}

#[test]
fn the_forest_has_the_true_components_after_every_move_or_bounds_them_without_trees() {
    let cx = testing::context();
    for_each_problem(&cx, 150, 60, |problem, sample, mut start, seed| {
        fragment::reinsert(problem, &mut start).unwrap();
        let rows = problem.graph.pin(&cx, 0).unwrap().unwrap();
        let frozen = start.filter(|node| node % 5 == 0).unwrap();
        let graph = &movable::restrict(
            problem,
            &rows,
            &start,
            &frozen,
            sample.random_set(&cx, seed, 0.05 * (seed % 21) as f64),
        )
        .unwrap();
        let removed = graph.lower(&cx, &start).unwrap();
        let mut forest = Forest::new(graph.problem(&cx, problem.bound), removed).unwrap();
        let (mut planned, rng) = (Move::default(), &mut Rng::new(seed));
        for step in 0..160 {
            forest.keeps_trees = step < 100;
            let removed: Vec<Node> = forest.removed.iter().collect();
            let Some(&node) = removed.get(rng.below(removed.len())) else { break };
            if planned.judge(&forest, node, graph.neighbours(node), 5.0, rng) == Verdict::Accepted {
                forest.commit(&planned, node);
            }
            let mut whole = frozen.try_clone().unwrap();
            graph.lift(&forest.removed, &mut whole);
            assert_valid(problem, sample, &whole);
            let absent: Vec<Node> = whole.iter().collect();
            for (node, &original) in (0..).zip(graph.originals.iter()) {
                let size = forest.part(node).map(|part| forest.size(part));
                let is_kept = !whole.contains(original);
                let truth = is_kept.then(|| {
                    let members = sample.component_of(original, &absent);
                    members.into_iter().map(|node| problem.sizes.of(node)).sum::<u32>()
                });
                assert!(size == truth || (!forest.keeps_trees && is_kept && size > truth));
            }
        }
    });
}

#[test]
fn small_graphs_with_costs_and_sizes_come_within_a_hair_of_brute_force() {
    let cx = testing::context();
    let (mut problems, mut optimal) = (0, 0);
    for_each_problem(&cx, 200, 12, |problem, sample, mut set, seed| {
        improve(problem, &mut set, seed, 100_000, &BOTH_STARTS);
        let fits = |is_removed: &dyn Fn(Node) -> bool| {
            sample.largest_total(problem.sizes, is_removed) <= problem.bound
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
        let fused = fuse(problem, &a, &b).unwrap();
        assert_eq!(
            assert_valid(problem, sample, &fused),
            sample.brute_force(problem.costs, keeps_apart)
        );
    });
}

#[test]
fn a_grid_is_cut_better_than_by_straight_lines() {
    let (cx, sample) = (testing::context(), grid(63));
    let (graph, costs) = (&sample.graph(&cx), &Costs::default());
    let problem = Problem::by_count(&cx, graph, costs, 15 * 15);
    let mut set = NodeSet::from_fn(&cx, sample.nodes(), |_| true).unwrap();
    improve(&problem, &mut set, 1, 3_000_000, &[Attempt::Partition]);
    assert!(assert_valid(&problem, &sample, &set) < f64::from(6 * 63 - 9));
}

#[test]
fn a_streamed_graph_gains_in_fourteen_bytes_a_node_with_any_number_of_threads() {
    let sample = grid(100);
    let sets = [1, 3].map(|threads| {
        let cx = testing::context_with_windows(1 << 14);
        let costs = Costs::new(Array::filled(&cx.memory, sample.nodes(), 2.5).unwrap());
        let (graph, costs) = (&sample.graph(&cx), &costs);
        let problem = Problem::by_count(&cx, graph, costs, 50);
        let _rest = leave_only(&cx, 14 * sample.nodes());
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
    let (graph, costs) = (&sample.graph(&cx), &Costs::default());
    let problem = Problem::by_count(&cx, graph, costs, 60);
    for bytes_per_node in (12..1500).step_by(12).filter(|bytes| *bytes < 200 || bytes % 120 == 0) {
        let _rest = leave_only(&cx, bytes_per_node * sample.nodes());
        let mut set = NodeSet::from_fn(&cx, sample.nodes(), |_| true).unwrap();
        improve(&problem, &mut set, 1, 100_000, &BOTH_STARTS);
        assert_valid(&problem, &sample, &set);
    }
}
