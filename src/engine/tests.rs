//! Time limits, on a clock that moves only when it is read.

use std::num::NonZero;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::{Engine, Resources};
use crate::base::clock::Clock;
use crate::presets::{Bound, Effort, Method, Settings};
use crate::testing::Sample;

const TICK: Duration = Duration::from_millis(1);

/// The size of the set, and the time that passed on the clock.
fn run_for(limit: Duration, method: Method) -> (usize, Duration) {
    let resources = Resources { threads: NonZero::new(1), ..Resources::default() };
    let mut engine = Engine::new(&resources).unwrap();
    let (start, ticks) = (Instant::now(), &*Box::leak(Box::new(AtomicU32::new(0))));
    engine.cx.clock =
        Clock(Box::leak(Box::new(move || start + TICK * ticks.fetch_add(1, Relaxed))));
    let settings = Settings {
        max_component: Bound::Nodes(20),
        method,
        effort: Effort::Default,
        time_limit: Some(limit),
        ..Settings::default()
    };
    let graph = Sample::erdos_renyi(1, 1500, 6.0).graph(&engine.cx);
    (engine.run(&graph, &settings).unwrap().removed().len(), TICK * ticks.load(Relaxed))
}

#[test]
fn a_time_limit_is_used_but_not_overrun_and_more_time_gives_a_smaller_set() {
    for method in [Method::Auto, Method::PaperAnnealing] {
        let sizes = [300, 12_000].map(|ticks| {
            let limit = TICK * ticks;
            let (size, taken) = run_for(limit, method);
            assert!(taken > limit.mul_f64(0.8) && taken < limit + 30 * TICK, "{method}: {taken:?}");
            size
        });
        assert!(sizes[1] < sizes[0], "{method}: {sizes:?}");
    }
}
