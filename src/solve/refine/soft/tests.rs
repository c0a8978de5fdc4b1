use super::*;
use crate::graph::Node;
use crate::presets::pieces::pass_work;
use crate::problem::Costs;
use crate::testing::{self, Sample};

#[test]
fn the_running_cost_and_clumping_equal_a_plain_count_after_every_sweep() {
    let (cx, mut changes) = (testing::context(), 0);
    for seed in 0..120 {
        let (sample, rng) = (Sample::random(seed, 60), &mut Rng::new(seed));
        let costs =
            if seed % 2 == 0 { Costs::default() } else { sample.random_costs(&cx, seed, 0.2) };
        let graph = &testing::restriction(&cx, &sample, &costs, 0);
        let (originals, plan) = (
            &graph.originals,
            ChainPlan { work: u64::MAX, sweeps: f64::INFINITY, heat: 1.0, deadline: None },
        );
        let penalty = [Penalty::Square(1), Penalty::Square(4), Penalty::Cube][seed as usize % 3];
        let chain = SoftChain {
            cx: &cx,
            graph,
            penalty,
            clumping: 0.0,
            budget: None,
            is_gentle: false,
            widest: 30,
            plan,
        };
        let start = NodeSet::new(&cx, graph.nodes()).unwrap();
        let cooling = &mut Cooling::new(&graph.problem(&cx, 1), &start, &SOFT, plan, 0).unwrap();
        let mut places: Vec<u32> = (0..originals.len() as u32).collect();
        let mut state = SoftMover::new(&chain, start, &mut places).unwrap();
        // Components of protected nodes that touch no other node are not part of the piece.
        let plain = |removed: &[Node]| -> f64 {
            let sizes = sample.component_sizes(|node| removed.contains(&node));
            sizes.into_iter().map(|size| penalty.clumping(size as u32)).sum()
        };
        let (outside, mut sweeper) =
            (plain(&[]) - state.clumping, Sweeper::new(&cx, graph.nodes()).unwrap());
        for _ in 0..30 {
            let before = state.clumping;
            (state.price, state.temperature) = (rng.log_uniform([0.003, 1.0]), 3.0 * rng.unit());
            state.sweep(&mut sweeper, cooling, 1.0, rng).unwrap();
            let removed: Vec<Node> =
                state.removed().iter().map(|node| originals[node as usize]).collect();
            assert_eq!(state.clumping + outside, plain(&removed), "seed {seed}");
            assert_eq!(state.cost, costs.exact_total(&removed), "seed {seed}");
            changes += usize::from(state.clumping != before);
        }
    }
    assert!(changes > 2000);
}

/// Each sweep once took the square of the hub's degree, and nothing ended it.
#[test]
fn a_chain_among_hubs_stops_within_a_few_passes_of_its_work() {
    let cx = &testing::context();
    for sample in testing::hub_graphs() {
        let graph = &testing::restriction(cx, &sample, &sample.degree_costs(cx), 0);
        let plan = ChainPlan { work: 3_000_000, sweeps: f64::INFINITY, heat: 1.0, deadline: None };
        let start = sample.random_set(cx, 1, 0.5).filter(|node| node > 1).unwrap();
        let (penalty, budget) = (Penalty::Square(1), Some(graph.costs.total(&start)));
        let chain = SoftChain {
            cx,
            graph,
            penalty,
            clumping: 1e6,
            budget,
            is_gentle: false,
            widest: u32::MAX,
            plan,
        };
        let cooling = &mut Cooling::new(&graph.problem(cx, 1), &start, &SOFT, plan, 0).unwrap();
        chain.cool(start, &mut [], cooling, &mut Rng::new(1)).unwrap();
        assert!(
            cooling.work < plan.work + (1 << 19) + 8 * pass_work(&graph.graph),
            "{}",
            cooling.work
        );
    }
}
