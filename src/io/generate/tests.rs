use std::collections::BTreeSet;

use super::Model;
use super::permutation::Permutation;
use crate::graph::Node;
use crate::testing::{self, Sample};

fn draw(model: Model, seed: u64) -> Vec<[Node; 2]> {
    let source = model.source(&testing::context(), seed).unwrap();
    let (mut edges, middle) = (Vec::new(), source.units() / 3);
    source.draw(0..middle, &mut edges);
    source.draw(middle..source.units(), &mut edges);
    edges
}

/// The graph of a model that must draw neither duplicates nor self-loops.
fn simple(model: Model, seed: u64) -> Sample {
    let edges = draw(model, seed);
    let ends = edges.iter().map(|&[a, b]| (a, b));
    let sample = Sample::from_edges(model.nodes().unwrap() as usize, ends);
    assert_eq!(sample.adjacency.iter().map(Vec::len).sum::<usize>(), 2 * edges.len(), "{model}");
    sample
}

fn degrees(nodes: usize, edges: &[[Node; 2]]) -> Vec<usize> {
    let mut degrees = vec![0; nodes];
    edges.as_flattened().iter().for_each(|&node| degrees[node as usize] += 1);
    degrees
}

/// The share of paths of two edges that close a triangle.
fn clustering(sample: &Sample) -> f64 {
    let (mut paths, mut closed) = (0, 0);
    for row in &sample.adjacency {
        for (index, &a) in row.iter().enumerate() {
            paths += index;
            closed +=
                row[..index].iter().filter(|b| sample.adjacency[a as usize].contains(b)).count();
        }
    }
    closed as f64 / paths as f64
}

#[test]
fn a_permutation_takes_each_value_once_and_inverts() {
    for size in [1, 2, 17, 1000, 600_000] {
        let permutation = Permutation::new(size, size);
        let round_trip = |index| Some(permutation.get(index)).filter(|&value| value < size);
        assert!(
            (0..size).all(|at| round_trip(at).map(|value| permutation.index_of(value)) == Some(at))
        );
    }
}

#[test]
fn erdos_renyi_has_exact_edges_and_poisson_degrees() {
    let (nodes, mean_degree) = (200_000, 3.5);
    let sample = simple(Model::ErdosRenyi { nodes, mean_degree }, 1);
    assert_eq!(sample.adjacency.iter().map(Vec::len).sum::<usize>(), 700_000);
    let mut expected = nodes as f64 * f64::exp(-mean_degree);
    for degree in 0..12 {
        let found = sample.adjacency.iter().filter(|row| row.len() == degree).count() as f64;
        assert!((found - expected).abs() < 4.0 * expected.sqrt(), "{degree}: {found} {expected}");
        expected *= mean_degree / (degree + 1) as f64;
    }
    assert!(clustering(&sample) < 1e-4);
    for nodes in 1..12 {
        let complete = simple(Model::ErdosRenyi { nodes, mean_degree: nodes as f64 - 1.0 }, 1);
        assert!(complete.adjacency.iter().all(|row| row.len() as u64 == nodes - 1));
    }
}

#[test]
fn regular_graphs_are_regular_and_simple_at_every_density() {
    let small = (1..16u64).flat_map(|nodes| (0..nodes).map(move |degree| (nodes, degree)));
    for (nodes, degree) in small.chain([(5000, 3), (300, 40), (101, 50), (100, 90)]) {
        for seed in (0..5).filter(|_| (nodes * degree).is_multiple_of(2)) {
            let sample = simple(Model::Regular { nodes, degree }, seed);
            assert!(sample.adjacency.iter().all(|row| row.len() as u64 == degree));
        }
    }
}

#[test]
fn small_world_clustering_follows_barrat_and_weigt() {
    for rewire in [0.0, 0.1, 0.5, 1.0] {
        let sample = simple(Model::SmallWorld { nodes: 30_000, degree: 6, rewire }, 1);
        assert_eq!(sample.adjacency.iter().map(Vec::len).sum::<usize>(), 180_000);
        // Triangles survive with (1 - p)^3, and the spread of degrees adds paths.
        let paths = 15.0 + 1.5 * rewire * (2.0 - rewire);
        let expected = 9.0 * (1.0f64 - rewire).powi(3) / paths;
        assert!((clustering(&sample) - expected).abs() < 0.005, "{rewire}");
    }
    simple(Model::SmallWorld { nodes: 7, degree: 6, rewire: 1.0 }, 1);
}

#[test]
fn scale_free_degrees_follow_the_power_law() {
    let nodes = 100_000;
    let found = degrees(
        nodes,
        &draw(Model::ScaleFree { nodes: 100_000, exponent: 2.5, min_degree: 2.0 }, 1),
    );
    let weight = |degree: usize| (degree as f64).powf(-2.5);
    let total: f64 = (2..1_000_000).map(weight).sum();
    for degree in 2..100 {
        let count = found.iter().filter(|&&found| found == degree).count() as f64;
        assert!((count - nodes as f64 * weight(degree) / total).abs() <= 2.0, "{degree}");
    }
    for mean in [2.0, 3.5, 40.0] {
        let edges = draw(Model::scale_free_with_mean(5000, 2.5, mean).unwrap(), 1);
        assert!((edges.len() as f64 / 2500.0 / mean - 1.0).abs() < 1e-3, "{mean}");
    }
}

#[test]
fn rmat_degrees_follow_the_quadrant_probabilities() {
    let edges = draw(Model::Rmat { scale: 9, edge_factor: 1000 }, 1);
    assert_eq!(edges.len(), 512_000);
    let mut found = degrees(512, &edges);
    assert_ne!(found.iter().max(), found.first());
    found.sort_unstable_by(|a, b| b.cmp(a));
    // An id with k ones is an end with probability 0.76^(9 - k) 0.24^k.
    for (ranks, ones) in [(0..1, 0), (1..10, 1), (10..46, 2)] {
        let expected = 1_024_000.0 * 0.76f64.powi(9 - ones) * 0.24f64.powi(ones);
        assert!(found[ranks].iter().all(|&degree| (degree as f64 / expected - 1.0).abs() < 0.05));
    }
    let loops = edges.iter().filter(|[a, b]| a == b).count() as f64;
    assert!((loops / (512_000.0 * 0.62f64.powi(9)) - 1.0).abs() < 0.05);
}

#[test]
fn different_seeds_share_almost_no_edge() {
    let model = Model::ErdosRenyi { nodes: 10_000, mean_degree: 4.0 };
    let [first, second] = [1, 2].map(|seed| BTreeSet::from_iter(draw(model, seed)));
    assert!(first.intersection(&second).count() < 30);
}
