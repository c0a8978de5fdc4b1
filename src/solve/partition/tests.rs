//! The hierarchy against plain sums, and the start under every constraint.

use std::collections::BTreeMap;

use super::contract::contract;
use super::groups::Groups;
use super::level::Level;
use super::{shares, start};
use crate::base::random::Rng;
use crate::problem::{Costs, Problem};
use crate::storage::{Array, Context};
use crate::testing::{self, Sample, assert_valid, for_each_problem, grid, leave_only, search};

/// The sizes of the groups that `name` gives the nodes, and the weights between them.
fn summed(
    cx: &Context,
    level: Level,
    name: impl Fn(u32) -> u32,
) -> BTreeMap<(u32, Option<u32>), f32> {
    let (rows, mut sums) = (level.graph().pin(cx, 0).unwrap().unwrap(), BTreeMap::new());
    for node in rows.nodes() {
        *sums.entry((name(node), None)).or_default() += level.size(&rows, node) as f32;
        level.for_each_edge(&rows, node, |other, weight| {
            if name(other) != name(node) {
                *sums.entry((name(node), Some(name(other)))).or_default() += weight;
            }
        });
    }
    sums
}

#[test]
fn a_contraction_keeps_the_sizes_and_the_weights_between_clusters_in_any_buckets() {
    let cx = testing::context_with_windows(500);
    for (seed, room) in (0..20).zip([24_000, 1 << 24].into_iter().cycle()) {
        let (graph, mut rng) = (Sample::erdos_renyi(seed, 400, 6.0).graph(&cx), Rng::new(seed));
        let (graph, costs) = (&graph, &Costs::default());
        let problem = Problem::by_count(&cx, graph, costs, 11);
        let (shares, _) = shares::shares(&problem).unwrap();
        let level = Level::Input { graph, sizes: problem.sizes, shares: &shares };
        let mut labels = Array::zeroed(&cx.memory, 400).unwrap();
        labels.fill_with(|| rng.below(90) as u32);
        let mut groups = Groups::new(&cx, level, labels, usize::MAX).unwrap();
        groups.renumber(&cx).unwrap();
        let rest = leave_only(&cx, room);
        assert!(contract(&cx, &groups, 1000).unwrap().is_none());
        let coarse = contract(&cx, &groups, u64::MAX).unwrap().unwrap();
        drop(rest);
        let expected = summed(&cx, level, |node| groups.labels()[node as usize]);
        let found = summed(&cx, Level::Coarse(&coarse), |node| node);
        assert!(found.keys().eq(expected.keys()));
        assert!(found.values().zip(expected.values()).all(|(a, b)| (a - b).abs() < 1e-4));
    }
}

#[test]
fn the_start_is_valid_on_any_graph_and_with_any_windows() {
    let cx = testing::context_with_windows(300);
    for_each_problem(&cx, 120, 200, |problem, sample, _, seed| {
        let start = start(problem, search(seed), 5_000, f64::INFINITY).unwrap();
        assert_valid(problem, sample, &start.unwrap());
    });
}

/// Straight lines would take 2 × 3 × 200 − 9 nodes, and the ids are in random order.
#[test]
fn a_streamed_grid_is_cut_well_in_fifteen_bytes_a_node_with_any_number_of_threads() {
    let sample = grid(200);
    let sets = [1, 3].map(|threads| {
        let cx = testing::context_with_windows(1 << 18);
        let (graph, costs) = (&sample.graph(&cx), &Costs::default());
        let problem = Problem::by_count(&cx, graph, costs, 50 * 50);
        let _rest = leave_only(&cx, 15 * sample.nodes());
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let set = pool.install(|| start(&problem, search(1), 2_000_000, f64::INFINITY));
        let set = set.unwrap().unwrap();
        assert!(assert_valid(&problem, &sample, &set) < 1.3 * 1191.0);
        set.iter().collect::<Vec<_>>()
    });
    assert_eq!(sets[0], sets[1]);
}
