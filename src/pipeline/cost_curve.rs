//! What the probes have shown of how the cost falls with the bound, and so which bound to try next.
//!
//! It works with the logarithm of the cost and with the *place* of a bound, which is the logit of its
//! share of the giant. In those terms the fall is mostly straight, but it can have steps.

use crate::presets::spending as preset;

/// The bounds that are worth a probe.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// The least that the protected nodes allow.
    pub least: u32,
    /// The largest component of the whole graph, which is more.
    pub giant: u32,
}

impl Bounds {
    pub fn at(self, place: f64) -> u32 {
        let bound = (f64::from(self.giant) / (1.0 + (-place).exp())).round() as u32;
        bound.clamp(self.least, self.giant - 1)
    }

    pub fn distance(self, from: u32, to: u32) -> f64 {
        (self.place(to) - self.place(from)).abs()
    }

    fn place(self, bound: u32) -> f64 {
        (f64::from(bound) / f64::from(self.giant - bound)).ln()
    }
}

/// A probe, with the cost after its pilot round and, if it went on, at its end.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub bound: u32,
    pub pilot: f64,
    pub refined: Option<f64>,
}

pub(super) struct CostCurve {
    bounds: Bounds,
    budget: f64,
    pub points: Vec<Point>,
    /// The share of a pilot's cost that refinement is taken to leave, until a probe has shown it.
    pub expected_kept: f64,
}

impl CostCurve {
    pub fn new(bounds: Bounds, budget: f64) -> Self {
        Self { bounds, budget, points: Vec::new(), expected_kept: 1.0 }
    }

    /// The bound that the budget seems to buy, as seen from `point`, which is not yet among the points.
    pub fn next(&self, point: Point) -> u32 {
        let cost = |it: &Point| it.refined.unwrap_or_else(|| it.pilot * self.kept(it.bound, point));
        let is_dear = cost(&point) > self.budget;
        let sign = if is_dear { 1.0 } else { -1.0 };
        // Each point as how far it lies ahead, and how far it falls short of the budget.
        let origin = self.bounds.place(point.bound);
        let seen = |it: &Point| {
            let excess = (cost(it) / self.budget).max(1e-3).ln();
            (sign * (self.bounds.place(it.bound) - origin), sign * excess)
        };
        let others: Vec<(f64, f64)> = self.points.iter().map(seen).collect();
        let mut distance = stride(seen(&point), &others);
        if self.points.is_empty() {
            distance = distance.max(preset::FIRST_STRIDE);
        } else if is_dear {
            distance = distance.max(preset::LEAST_LOOSENING);
        }
        match self.bounds.at(origin + sign * distance) {
            // Where a node more or less matters, the bound to try is the next one over.
            next if next != point.bound => next,
            next if is_dear => (next + 1).min(self.bounds.giant - 1),
            next => (next - 1).max(self.bounds.least),
        }
    }

    /// That share at `bound`, interpolated between the refined probes on either side.
    fn kept(&self, bound: u32, latest: Point) -> f64 {
        let all = self.points.iter().chain([&latest]).filter(|it| it.pilot > 0.0);
        let known = all.filter_map(|it| Some((it.bound, it.refined? / it.pilot)));
        let below = known.clone().filter(|it| it.0 <= bound).max_by_key(|it| it.0);
        match (below, known.filter(|it| it.0 > bound).min_by_key(|it| it.0)) {
            (Some(below), Some(above)) => {
                let share =
                    self.bounds.distance(below.0, bound) / self.bounds.distance(below.0, above.0);
                below.1 + share * (above.1 - below.1)
            }
            (below, above) => below.or(above).map_or(self.expected_kept, |it| it.1),
        }
    }
}

/// How far ahead the shortfall vanishes.
fn stride(start: (f64, f64), others: &[(f64, f64)]) -> f64 {
    let by_place = |a: &(f64, f64), b: &(f64, f64)| a.0.total_cmp(&b.0);
    let ahead = others.iter().copied().filter(|it| it.0 > 0.0);
    let across = ahead.clone().filter(|it| it.1 < 0.0).min_by(by_place);
    let before = ahead.filter(|it| across.is_none_or(|across| it.0 < across.0));
    let last = before.max_by(by_place).unwrap_or(start);
    let behind = others.iter().copied().chain([start]);
    let behind = behind.filter(|it| it.0 < last.0 - preset::LEAST_BASE).max_by(by_place);
    let onward = behind.map(|it| last.1 / ((it.1 - last.1) / (last.0 - it.0)).max(1e-9));
    let step = match across {
        None => onward.unwrap_or(last.1 / preset::FIRST_SLOPE).min(preset::LONGEST_STRIDE),
        // On a straight line the two agree. Where a flat stretch ends in a step, this bisects.
        Some(across) => {
            let width = across.0 - last.0;
            let chord = width * last.1 / (last.1 - across.1);
            chord.midpoint(onward.unwrap_or(chord).min(width))
        }
    };
    last.0 + step
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The bound that the curve proposes after so many probes of `cost`.
    fn sought(cost: impl Fn(f64) -> f64, budget: f64, probes: usize) -> u32 {
        let bounds = Bounds { least: 1, giant: 10_000_000 };
        let (mut curve, mut bound) =
            (CostCurve::new(bounds, budget), bounds.at(preset::FIRST_GUESS));
        for _ in 0..probes {
            let point = Point { bound, pilot: cost(bound.into()), refined: None };
            bound = curve.next(point);
            curve.points.push(point);
        }
        bound
    }

    #[test]
    fn the_bound_is_found_on_a_slope_and_at_the_foot_of_a_step() {
        for goal in [300.0f64, 2_000.0, 40_000.0] {
            let slope = |bound: f64| 1e6 / bound.sqrt();
            let step = |bound: f64| bound.powf(-0.04) * if bound < 0.9 * goal { 1.4 } else { 1.0 };
            for found in [sought(slope, slope(goal), 4), sought(step, step(goal), 10)] {
                assert!((f64::from(found) / goal).ln().abs() < 0.15, "{found} for {goal}");
            }
        }
    }
}
