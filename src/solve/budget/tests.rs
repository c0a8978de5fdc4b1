use super::blend::blend;
use super::*;
use crate::graph::{Node, NodeSet};
use crate::problem::{Costs, Objective, Problem};
use crate::solve::fragment;
use crate::solve::refine::Penalty;
use crate::testing::{self, Sample, assert_valid, for_each_problem};

fn pairs(sample: &Sample, set: &NodeSet) -> usize {
    let sizes = sample.component_sizes(|node| set.contains(node));
    sizes.into_iter().map(|size| size * (size - 1) / 2).sum()
}

/// On separate cliques, each is a place, so the blend must be the best mixture.
#[test]
fn a_blend_is_the_best_choice_of_places_within_the_budget() {
    let (cx, costs) = (&testing::context(), &Costs::default());
    let clique = |at: Node| (0..36).map(move |pair| (6 * at + pair / 6, 6 * at + pair % 6));
    let sample = Sample::from_edges(42, (0..7).flat_map(clique));
    let graph = &testing::restriction(cx, &sample, costs, 0);
    for seed in 0..60 {
        let [a, b] = [0, 100].map(|side| sample.random_set(cx, seed + side, 0.4));
        let mixture = |mask: u32| {
            let source = |node: Node| if mask >> (node / 6) & 1 == 1 { &b } else { &a };
            NodeSet::from_fn(cx, 42, |node| source(node).contains(node)).unwrap()
        };
        let budget = a.count() + seed as usize % 3;
        let affordable = (0..128).map(mixture).filter(|set| set.count() <= budget);
        let found = blend(cx, graph, Penalty::Square(1), [&a, &b], (seed % 3) as f64).unwrap();
        assert!(found.count() <= budget);
        assert_eq!(Some(pairs(&sample, &found)), affordable.map(|set| pairs(&sample, &set)).min());
    }
}

#[test]
fn rounds_keep_the_budget_and_gain_when_only_part_of_the_graph_fits() {
    let (cx, mut partial) = (&testing::context_with_windows(300), 0);
    for seed in 0..30 {
        let sample = Sample::erdos_renyi(seed, 300, 3.0);
        let costs = &sample.random_costs(cx, seed, 0.1);
        let start =
            sample.random_set(cx, seed, 0.2).filter(|node| !costs.is_protected(node)).unwrap();
        let (graph, budget) = (&sample.graph(cx), costs.total(&start));
        let problem = &Problem::by_count(cx, graph, costs, 300);
        let _rest = testing::leave_only(cx, (2 << 20) + 60_000 + 10_000 * seed as usize);
        let zone = Zone::around(problem, &start, testing::search(seed)).unwrap().unwrap();
        let mut spender = Spender::new(problem, &zone, budget, Objective::Pairs, &start).unwrap();
        for round in 0..3 {
            spender.round(testing::search(round), 50_000).unwrap();
        }
        let found = spender.best().unwrap().unwrap();
        assert!(costs.total(&found) <= budget && pairs(&sample, &found) < pairs(&sample, &start));
        partial += usize::from(zone.part.originals.len() < 150);
    }
    assert!((3..30).contains(&partial), "{partial}");
}

#[test]
fn undercutting_keeps_a_set_valid_and_often_makes_it_cheaper() {
    let (cx, mut gains) = (testing::context(), 0);
    for_each_problem(&cx, 120, 80, |problem, sample, mut set, seed| {
        fragment::reinsert(problem, &mut set).unwrap();
        let before = problem.costs.total(&set);
        undercut(problem, &mut set, testing::search(seed), 200_000).unwrap();
        let after = assert_valid(problem, sample, &set);
        assert!(after <= before);
        gains += usize::from(after < before);
    });
    assert!(gains > 40, "{gains}");
}
