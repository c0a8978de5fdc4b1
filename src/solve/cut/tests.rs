//! Each way to improve a partition, on a grid whose best cuts are known.

use super::*;
use crate::graph::{Components, EdgeCosts, Node};
use crate::problem::{Census, Objective};
use crate::storage::Context;
use crate::testing::{self, grid};

const START: CutStep = CutStep { starts: 1, parts: f64::INFINITY, care: 4.0, attempts: 1 };

/// Straight lines cut a grid of 60 by 60 into 36 squares with 600 edges.
#[test]
fn a_grid_is_cut_nearly_straight_in_memory_by_regions_and_on_disk() {
    let (sample, sizes) = (grid(60), &Sizes::default());
    // Straight lines cut 600 edges. On disk, no move may make the cut worse on the way.
    for (magnification, most) in [(1, 720.0), (1000, 720.0), (100_000, 780.0)] {
        let cx = &Context { magnification, ..testing::context_with_windows(5000) };
        let graph = &sample.graph(cx);
        let network = Network { cx, level: Level::Plain { graph, sizes }, sizes };
        for cap in [Cap::Size(110), Cap::Squares(110 * 3600)] {
            let mut division = Division::uncut(network).unwrap();
            for seed in 0..4 {
                let step =
                    if seed == 0 { START } else { CutStep { starts: 0, parts: 8.0, ..START } };
                division = improve(network, &division, cap, step, testing::search(seed)).unwrap();
            }
            let part = |node: Node| division.parts[node as usize];
            let arcs = (0..)
                .zip(&sample.adjacency)
                .map(|(node, row)| row.iter().filter(|&&other| part(other) != part(node)).count());
            assert_eq!(2.0 * division.cost, arcs.sum::<usize>() as f64);
            assert!(
                cap.excess(division.census) == 0 && division.cost < most,
                "{cap:?} magnified {magnification} times: {}",
                division.cost
            );
        }
    }
}

/// A path is best cut near its middle first, and then near the middles of the halves.
#[test]
fn the_order_of_a_cut_halves_the_largest_piece() {
    let (cx, costs) = (&testing::context(), &Costs::default());
    let graph = &testing::Sample::from_edges(64, (1..64).map(|node| (node - 1, node))).graph(cx);
    let all = EdgeCosts::default().select(cx, graph, &mut |_| true).unwrap();
    let (problem, alone) =
        (Problem::by_count(cx, graph, costs, 1), Components::singletons(cx, 64, None).unwrap());
    let order = removal_order(&problem, alone, all, testing::search(1)).unwrap();
    let (mut ends, mut area) = (vec![0, 64], 0);
    for edge in order.iter() {
        ends.push(edge.unwrap()[1]);
        ends.sort_unstable();
        area += ends.windows(2).map(|piece| piece[1] - piece[0]).max().unwrap();
    }
    // Exact halves give 321, and cutting from one end 2,016.
    assert!(order.len() == 63 && area < 350, "{area}");
}

#[test]
fn the_best_bridge_is_the_best_of_all_single_edges() {
    let (cx, sizes) = (&testing::context(), &Sizes::default());
    for (seed, objective) in (0..40).zip([Objective::Largest, Objective::Pairs].into_iter().cycle())
    {
        let sample = testing::Sample::erdos_renyi(seed, 60, 1.9);
        let graph = &sample.graph(cx);
        let network = Network { cx, level: Level::Plain { graph, sizes }, sizes };
        let mut division = Division::uncut(network).unwrap();
        cut_bridges(network, &mut division, (1.0, objective), 5).unwrap();
        let edges = || {
            (0..)
                .zip(&sample.adjacency)
                .flat_map(|(a, row)| row.iter().map(move |&b| (a, b)))
                .filter(|(a, b)| a < b)
        };
        let without = |cut| {
            let left = testing::Sample::from_edges(60, edges().filter(|&edge| edge != cut))
                .component_sizes(|_| false);
            Census::of(left.into_iter().map(|size| size as u32)).measure(objective)
        };
        assert_eq!(
            Some(division.census.measure(objective)),
            edges().map(without).min(),
            "seed {seed}"
        );
    }
}
