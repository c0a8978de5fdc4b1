//! Each baseline against a plain transcription of its definition.

use std::time::Duration;

use super::dynamic_components::DynamicComponents;
use super::*;
use crate::problem::Problem;
use crate::testing::{self, Sample, search};

fn all_baselines() -> [Baseline; 5] {
    [
        Baseline::Random,
        Baseline::Degree,
        Baseline::Eigenvector,
        Baseline::CollectiveInfluence { radius: 3 },
        Baseline::PaperAnnealing(AnnealingSchedule::default()),
    ]
}

fn order_of(sample: &Sample, bound: u32, baseline: &Baseline, seed: u64) -> Vec<Node> {
    let cx = testing::context();
    let graph = sample.graph(&cx);
    solve(&cx, &graph, &Costs::default(), bound, baseline, search(seed), None).unwrap().0.to_vec()
}

fn without(sample: &Sample, removed: &[Node]) -> Sample {
    let rows = sample.adjacency.iter().zip(0..);
    let edges = rows.flat_map(|(row, node)| row.iter().map(move |&other| (node, other)));
    let kept = edges.filter(|(a, b)| !removed.contains(a) && !removed.contains(b));
    Sample::from_edges(sample.nodes(), kept)
}

/// The nodes at each distance from `centre`.
fn shells(sample: &Sample, centre: Node) -> Vec<Vec<Node>> {
    let mut shells = vec![vec![centre]];
    let mut seen = std::collections::BTreeSet::from([centre]);
    while let Some(last) = shells.last().filter(|shell| !shell.is_empty()) {
        let around = last.iter().flat_map(|&node| &sample.adjacency[node as usize]);
        shells.push(around.copied().filter(|&node| seen.insert(node)).collect());
    }
    shells
}

/// Each removal has the highest score in any component above the bound, until there is none.
fn assert_greedy(baseline: &Baseline, score: impl Fn(&Sample, Node) -> usize) {
    for seed in 0..40 {
        let (sample, bound) = (Sample::random(seed, 50), 1 + seed as usize % 7);
        let order = order_of(&sample, bound as u32, baseline, seed);
        for step in 0..=order.len() {
            let rest = without(&sample, &order[..step]);
            let is_in_large = |&node: &Node| shells(&rest, node).concat().len() > bound;
            let large = (0..rest.nodes() as Node).filter(is_in_large);
            let chosen = order.get(step).copied().inspect(|node| assert!(is_in_large(node)));
            let score = |node| score(&rest, node);
            assert_eq!(chosen.map(score), large.map(score).max(), "seed {seed}, step {step}");
        }
    }
}

#[test]
fn degree_takes_the_highest_remaining_degree() {
    assert_greedy(&Baseline::Degree, |rest, node| rest.adjacency[node as usize].len());
}

#[test]
fn influence_equals_rescoring_every_node_after_every_removal() {
    for radius in 1..=4 {
        assert_greedy(&Baseline::CollectiveInfluence { radius }, |rest, node| {
            let excess = |node: Node| rest.adjacency[node as usize].len() - 1;
            let rim = shells(rest, node).into_iter().nth(radius as usize).unwrap_or_default();
            excess(node) * rim.into_iter().map(excess).sum::<usize>()
        });
    }
}

#[test]
fn eigenvector_takes_the_peak_that_the_power_method_finds_in_the_largest_component() {
    for seed in 0..30 {
        let sample = Sample::random(seed, 40);
        let order = order_of(&sample, 3, &Baseline::Eigenvector, seed);
        for (step, &node) in order.iter().enumerate() {
            let rest = without(&sample, &order[..step]);
            assert_eq!(shells(&rest, node).concat().len(), rest.largest_component(|_| false));
            let mut vector = vec![0.0; rest.nodes()];
            vector[node as usize] = 1.0;
            for _ in 0..2000 {
                let around = |row: &Vec<Node>| row.iter().map(|&n| vector[n as usize]).sum::<f64>();
                let next = rest.adjacency.iter().zip(&vector).map(|(row, own)| own + around(row));
                let highest = next.clone().fold(0.0, f64::max);
                vector = next.map(|entry| entry / highest).collect();
            }
            assert!(vector[node as usize] > 0.999, "seed {seed}, step {step}");
        }
    }
}

#[test]
fn random_stops_at_the_percolation_threshold() {
    let sample = Sample::erdos_renyi(1, 50_000, 3.5);
    let order = order_of(&sample, 500, &Baseline::Random, 1);
    assert!((order.len() as f64 / 50_000.0 - (1.0 - 1.0 / 3.5)).abs() < 0.02);
    let largest_after = |nodes: &[Node]| {
        let set: std::collections::HashSet<_> = nodes.iter().collect();
        sample.largest_component(|node| set.contains(&node))
    };
    assert!(largest_after(&order) <= 500 && largest_after(&order[..order.len() - 1]) > 500);
}

#[test]
fn each_annealing_move_is_judged_on_the_true_largest_component() {
    let cx = testing::context();
    for seed in 0..60 {
        let sample = Sample::random(seed, 40);
        let (graph, costs) = (sample.graph(&cx), Costs::default());
        let task = Task { cx: &cx, graph: &graph, costs: &costs, bound: 1, search: search(seed) };
        let rows = task.pin().unwrap();
        let mut removed = sample.random_set(&cx, seed, 0.3);
        let mut components = DynamicComponents::new(task, &rows, &removed).unwrap();
        let mut rng = Rng::new(seed);
        for _ in 0..300 {
            let node = rng.below(sample.nodes()) as Node;
            let after = sample.largest_component(|n| removed.contains(n) != (n == node)) as u32;
            let limit = (after + rng.below(3) as u32).saturating_sub(1);
            let was_removed = removed.contains(node);
            let is_flipped = if was_removed {
                components.restore_if(node, |size| size <= limit)
            } else {
                components.remove_if(node, |size| size <= limit)
            };
            assert_eq!(is_flipped, after <= limit, "seed {seed}");
            if is_flipped == was_removed {
                removed.remove(node)
            } else {
                removed.insert(node)
            }
            let largest = sample.largest_component(|node| removed.contains(node));
            assert_eq!(components.largest() as usize, largest, "seed {seed}");
        }
    }
}

#[test]
fn annealing_beats_highest_degree_and_from_a_start_keeps_a_subset_of_it() {
    let cx = testing::context();
    let sample = Sample::erdos_renyi(3, 1000, 3.5);
    let annealing = Baseline::PaperAnnealing(AnnealingSchedule::default());
    let by_degree = order_of(&sample, 50, &Baseline::Degree, 1);
    assert!(order_of(&sample, 50, &annealing, 1).len() < by_degree.len());

    let wasteful = order_of(&sample, 50, &Baseline::Random, 1);
    let start = NodeSet::from_fn(&cx, 1000, |node| wasteful.contains(&node)).unwrap();
    let (graph, costs) = (sample.graph(&cx), Costs::default());
    let (order, _) = solve(&cx, &graph, &costs, 50, &annealing, search(1), Some(&start)).unwrap();
    assert!(order.iter().all(|&node| start.contains(node)) && order.len() < wasteful.len() / 2);
}

#[test]
fn every_set_is_valid_within_the_memory_announced_with_protected_nodes_and_past_the_deadline() {
    for seed in 0..60 {
        let cx = testing::context_with_windows(256);
        let sample = if seed == 0 { Sample::from_edges(0, []) } else { Sample::random(seed, 60) };
        let (graph, costs) = (sample.graph(&cx), sample.random_costs(&cx, seed, 0.15));
        let least = sample.largest_component(|node| !costs.is_protected(node));
        let bound = least.max(1 + seed as usize % 9);
        let search = Search {
            deadline: cx.clock.after(Duration::ZERO).filter(|_| seed % 3 == 1),
            ..search(seed)
        };
        for baseline in all_baselines() {
            let solve = || solve(&cx, &graph, &costs, bound as u32, &baseline, search, None);
            let order = solve().unwrap().0.to_vec();
            assert!(sample.largest_component(|node| order.contains(&node)) <= bound);
            assert!(!order.iter().any(|&node| costs.is_protected(node)));
            let room = memory_needed(&baseline, &graph) + 100;
            let _rest = cx.memory.lease(cx.memory.available() - room).unwrap();
            assert_eq!(*solve().unwrap().0, order, "{baseline:?}, seed {seed}");
        }
    }
}

#[test]
fn corehd_lists_its_nodes_by_their_degree_in_the_shrinking_core() {
    let cx = &testing::context();
    for seed in 0..40 {
        let sample = Sample::erdos_renyi(seed, 60, 3.0);
        let (graph, costs) = (&sample.graph(cx), &Costs::default());
        let all = NodeSet::from_fn(cx, sample.nodes(), |_| true).unwrap();
        let order = as_corehd_removes(&Problem { cx, graph, costs, bound: 1 }, &all, seed).unwrap();
        let mut core = without(&sample, &[]);
        for &node in order.iter() {
            while let Some(leaf) = core.adjacency.iter().position(|row| row.len() == 1) {
                core = without(&core, &[leaf as Node]);
            }
            // A pass takes degrees within 8% of the highest, which here allows one less.
            let highest = core.adjacency.iter().map(Vec::len).max().unwrap();
            assert!(core.adjacency[node as usize].len() + 1 >= highest, "seed {seed}");
            core = without(&core, &[node]);
        }
    }
}
