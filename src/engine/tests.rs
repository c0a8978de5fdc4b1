//! Time limits, on a clock that moves only when it is read.

use std::num::NonZero;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::{Engine, Outcome, Resources};
use crate::base::clock::Clock;
use crate::presets::{Bound, Budget, Method, Settings};
use crate::problem::Objective;
use crate::testing::Sample;

const TICK: Duration = Duration::from_millis(1);

/// The outcome, and the time that passed on the clock.
fn run_for(limit: Duration, goal: Settings) -> (Outcome, Duration) {
    let resources = Resources { threads: NonZero::new(1), ..Resources::default() };
    let mut engine = Engine::new(&resources).unwrap();
    let (start, ticks) = (Instant::now(), &*Box::leak(Box::new(AtomicU32::new(0))));
    engine.cx.clock =
        Clock(Box::leak(Box::new(move || start + TICK * ticks.fetch_add(1, Relaxed))));
    let settings = Settings { max_component: Bound::Nodes(20), time_limit: Some(limit), ..goal };
    let graph = Sample::erdos_renyi(1, 1500, 6.0).graph(&engine.cx);
    (engine.run(&graph, &settings).unwrap(), TICK * ticks.load(Relaxed))
}

#[test]
fn a_time_limit_is_used_but_not_overrun_and_more_time_gives_a_smaller_set() {
    for method in [Method::Auto, Method::PaperAnnealing] {
        let sizes = [300, 12_000].map(|ticks| {
            let limit = TICK * ticks;
            let (outcome, taken) = run_for(limit, Settings { method, ..Settings::default() });
            assert!(taken > limit.mul_f64(0.8) && taken < limit + 30 * TICK, "{method}: {taken:?}");
            outcome.removed().len()
        });
        assert!(sizes[1] < sizes[0], "{method}: {sizes:?}");
    }
}

#[test]
fn an_order_and_a_budget_use_their_time_and_gain_from_more() {
    let order = Settings { method: Method::Order, ..Settings::default() };
    let budget = Some(Budget::Cost(300.0));
    for goal in [order, Settings { budget, minimise: Objective::Pairs, ..Settings::default() }] {
        let results = [300, 12_000].map(|ticks| {
            let limit = TICK * ticks;
            let (outcome, taken) = run_for(limit, goal.clone());
            assert!(taken > limit.mul_f64(0.8) && taken < limit + 100 * TICK, "{taken:?}");
            outcome.robustness.unwrap_or(outcome.connected_pairs as f64)
        });
        assert!(results[1] < results[0], "{results:?}");
    }
}
