use super::*;
use crate::presets::Effort;
use crate::problem::Sizes;
use crate::testing::{self, Sample, some_costs};

/// Dense samples have many twins.
#[test]
fn what_is_proven_equals_brute_force_with_costs_sizes_and_protection() {
    let (cx, mut cases) = (&testing::context(), 0);
    for seed in 0..240 {
        let sample = Sample::random(seed, 10);
        let (graph, costs) = (&sample.graph(cx), &some_costs(cx, &sample, seed));
        let nodes = || 0..sample.nodes() as Node;
        let loads = Vec::from_iter(nodes().map(|node| f64::from((node * 7 + seed as u32) % 4)));
        let sizes = &match seed % 2 {
            0 => ExactSizes::unit(sample.nodes()),
            _ => ExactSizes::new(cx, &loads).unwrap(),
        };
        let problem = &Problem { cx, graph, costs, sizes: &Sizes::default(), bound: 1 };
        let judged = |set: &NodeSet| {
            let absent = Vec::from_iter(set.iter());
            let parts = nodes().filter(|&node| !set.contains(node)).filter_map(|node| {
                let members = sample.component_of(node, &absent);
                let size = members.iter().map(|&member| sizes.of(member)).sum::<u64>();
                members.iter().all(|&member| member >= node).then_some(size)
            });
            let add = |[largest, pairs]: [u64; 2], size: u64| {
                [largest.max(size), pairs + size * size.saturating_sub(1) / 2]
            };
            (costs.total(set), parts.fold([0, 0], add))
        };
        let of_mask = |mask: u32| NodeSet::from_fn(cx, sample.nodes(), |it| mask >> it & 1 == 1);
        let all = Vec::from_iter((0..1 << sample.nodes()).map(|it| judged(&of_mask(it).unwrap())));
        let (bound, budget) = (seed % 5, (seed % 7 * (1 + seed % 3)) as f64);
        for goal in [
            Goal::Bound(bound),
            Goal::Budget(budget, Objective::Largest),
            Goal::Budget(budget, Objective::Pairs),
        ] {
            let value = |&(cost, [largest, pairs]): &(f64, [u64; 2])| match goal {
                Goal::Bound(_) if largest <= bound => cost,
                Goal::Budget(_, Objective::Largest) if cost <= budget => largest as f64,
                Goal::Budget(..) if cost <= budget => pairs as f64,
                _ => f64::INFINITY,
            };
            let optimum = all.iter().map(value).fold(f64::INFINITY, f64::min);
            let start =
                if goal == Goal::Bound(bound) { problem.removable() } else { problem.no_nodes() };
            let (mut set, search) =
                (start.unwrap(), Search { effort: Effort::Thorough, ..testing::search(1) });
            if optimum.is_finite() {
                assert!(prove(problem, sizes, goal, search, &mut set, true).unwrap());
                assert_eq!(value(&judged(&set)), optimum, "seed {seed}, {goal:?}");
                cases += 1;
            }
        }
    }
    assert!(cases > 650);
}
