//! The cavity equations against enumeration, and against the paper's own form of them.

use super::cavity::{Equations, Level, Neighbourhood, message_len};
use super::population::Population;
use super::{DegreeDistribution, regular};
use crate::base::random::Rng;
use crate::graph::Node;
use crate::testing::{self, Sample};

fn gather(
    tree: &Sample,
    equations: &Equations,
    depth: usize,
    node: Node,
    parent: Option<Node>,
) -> Neighbourhood {
    let mut around = Neighbourhood::new(depth);
    for &child in tree.adjacency[node as usize].iter().filter(|&&child| Some(child) != parent) {
        around.add(&message(tree, equations, depth, child, node));
    }
    around
}

fn message(tree: &Sample, equations: &Equations, depth: usize, from: Node, to: Node) -> Vec<f64> {
    let mut message = vec![0.0; message_len(depth)];
    equations.send(&gather(tree, equations, depth, from, Some(to)), &mut message);
    message
}

/// The sum of `e^{−y|S|}` over the sets that `depth` rounds of leaf removal leave nothing of.
fn enumerate(sample: &Sample, depth: usize, y: f64) -> f64 {
    let nodes = sample.nodes();
    let peel = |gone: u32| {
        let is_leaf = |&node: &usize| {
            sample.adjacency[node].iter().filter(|&&other| gone >> other & 1 == 0).count() <= 1
        };
        (0..nodes).filter(is_leaf).fold(gone, |gone, node| gone | 1 << node)
    };
    let valid = (0..1 << nodes)
        .filter(|&set| (0..depth).fold(set, |gone, _| peel(gone)) == (1 << nodes) - 1);
    valid.map(|set| (-y * f64::from(set.count_ones())).exp()).sum()
}

#[test]
fn the_replica_symmetric_free_energy_is_exact_on_trees() {
    for seed in 0..60 {
        let (tree, depth) = (Sample::random_tree(seed, 11), 1 + seed as usize % 4);
        let y = 0.5 + seed as f64 / 20.0;
        let equations = Equations::new(Level::ReplicaSymmetric, y);
        let mut log = 0.0;
        for (row, node) in tree.adjacency.iter().zip(0..) {
            log += equations.site(&gather(&tree, &equations, depth, node, None)).log - y;
            for &other in row.iter().filter(|&&other| other < node) {
                let message = |from, to| message(&tree, &equations, depth, from, to);
                log -= equations.edge(&message(node, other), &message(other, node)).log;
            }
        }
        assert!((log - enumerate(&tree, depth, y).ln()).abs() < 1e-9, "seed {seed}");
    }
}

#[test]
fn the_one_step_update_equals_a_plain_transcription() {
    const T: usize = 4;
    type Survey = ([f64; T + 1], [f64; T + 1]);
    let up_to = |(_, r): &Survey, end: usize| r[..end].iter().sum::<f64>();
    let packed = |survey: &Survey| {
        survey.0.into_iter().chain((1..=T + 1).map(|end| up_to(survey, end))).collect::<Vec<_>>()
    };
    let (mut rng, y) = (Rng::new(1), 2.5f64);
    let mut random_survey = || -> Survey {
        let weights: [f64; 2 * T + 1] = std::array::from_fn(|_| rng.unit());
        let shares = weights.map(|weight| weight / weights.iter().sum::<f64>());
        let r: [f64; T + 1] = shares[T..].try_into().unwrap();
        (std::array::from_fn(|t| if t < T { shares[t] } else { r[T] }), r)
    };
    for k in 1..6 {
        let incoming: Vec<Survey> = (0..k).map(|_| random_survey()).collect();
        let product = |skip: usize, end: usize| {
            (0..k).filter(|&j| j != skip).map(|j| up_to(&incoming[j], end)).product::<f64>()
        };
        let p = |t: usize| (0..k).map(|i| incoming[i].0[t + 1] * product(i, t + 1)).sum::<f64>();
        let r = |t: usize| product(k, t) - product(k, t - 1);
        let total = (0..T).map(p).sum::<f64>() + (1..=T).map(r).sum::<f64>();
        let z = 1.0 + (y.exp() - 1.0) * total;
        let expected: Survey = (
            std::array::from_fn(|t| y.exp() / z * if t < T { p(t) } else { r(T) }),
            std::array::from_fn(|t| if t == 0 { (1.0 - total) / z } else { y.exp() / z * r(t) }),
        );

        let equations = Equations::new(Level::OneStepBreaking, y);
        let mut around = Neighbourhood::new(T);
        incoming.iter().for_each(|survey| around.add(&packed(survey)));
        let mut message = vec![0.0; message_len(T)];
        equations.send(&around, &mut message);
        assert!(message.iter().zip(packed(&expected)).all(|(a, b)| (a - b).abs() < 1e-12));
        assert!((equations.site(&around).log - z.ln()).abs() < 1e-12);
    }
}

#[test]
fn a_population_finds_the_exact_solution_of_a_regular_graph() {
    let (cx, degrees) = (testing::context(), DegreeDistribution::regular(5).unwrap());
    for level in [Level::ReplicaSymmetric, Level::OneStepBreaking] {
        let mut population = Population::new(&cx, &degrees, level, (200, 3), 1).unwrap();
        let sampled = population.measure(4.0, (300, 5), || Ok(())).unwrap();
        let exact = regular::read(level, 5, 3, 4.0);
        assert!((sampled.fraction - exact.fraction).abs() < 1e-6, "{sampled:?} {exact:?}");
        assert!((sampled.free_energy - exact.free_energy).abs() < 1e-6, "{sampled:?} {exact:?}");
    }
}

#[test]
fn the_core_of_a_poisson_graph_has_its_known_size() {
    let (share, core) = DegreeDistribution::poisson(3.5).unwrap().core().unwrap();
    let rate = (0..100).fold(3.5f64, |rate, _| 3.5 * (1.0 - (-rate).exp()));
    assert!((share - (1.0 - (-rate).exp() * (1.0 + rate))).abs() < 1e-9);
    assert!((share * core.mean() - rate * rate / 3.5).abs() < 1e-9);
    assert!(DegreeDistribution::poisson(0.99).unwrap().core().is_none());
}
