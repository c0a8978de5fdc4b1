use super::*;
use crate::problem::Costs;
use crate::solve::piece::Piece;
use crate::testing::{self, Sample};

#[test]
fn the_running_cost_and_clumping_equal_a_plain_count_after_every_sweep() {
    let (cx, mut changes) = (testing::context(), 0);
    for seed in 0..120 {
        let (sample, rng) = (Sample::random(seed, 60), &mut Rng::new(seed));
        let costs =
            if seed % 2 == 0 { Costs::default() } else { sample.random_costs(&cx, seed, 0.2) };
        let Piece { graph, originals, .. } = &testing::piece(&cx, &sample, &costs, 0);
        let measure = [Measure::Square(1), Measure::Square(4), Measure::Cube][seed as usize % 3];
        let chain = SoftChain {
            cx: &cx,
            graph,
            measure,
            clumping: 0.0,
            budget: None,
            is_gentle: false,
            widest: 30,
            heat: 1.0,
            work: 0,
            deadline: None,
        };
        let start = NodeSet::new(&cx, graph.nodes()).unwrap();
        let mut places: Vec<u32> = (0..originals.len() as u32).collect();
        let mut state = State::new(&chain, start, &mut places).unwrap();
        // Components of protected nodes that touch no other node are not part of the piece.
        let plain = |removed: &[Node]| -> f64 {
            let sizes = sample.component_sizes(|node| removed.contains(&node));
            sizes.into_iter().map(|size| measure.clumping(size as u32)).sum()
        };
        let (outside, mut awake) =
            (plain(&[]) - state.clumping, Stack::new(&cx, graph.nodes()).unwrap());
        for _ in 0..30 {
            let before = state.clumping;
            (state.price, state.temperature) = (rng.log_uniform([0.003, 1.0]), 3.0 * rng.unit());
            state.sweep(&mut awake, 1.0, rng);
            let removed: Vec<Node> =
                state.removed().iter().map(|node| originals[node as usize]).collect();
            assert_eq!(state.clumping + outside, plain(&removed), "seed {seed}");
            assert_eq!(state.cost, costs.exact_total(&removed), "seed {seed}");
            changes += usize::from(state.clumping != before);
        }
    }
    assert!(changes > 2000);
}
