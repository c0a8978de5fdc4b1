//! Means and deviations over the seeds of a method: of one number, and of a whole curve.

use serde::Serialize;

use super::Trial;

/// Running sums by Welford's rule, under which equal values have no deviation at all.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spread {
    pub count: u32,
    pub mean: f64,
    squares: f64,
    least: f64,
    most: f64,
}

impl Spread {
    fn add(&mut self, value: f64) {
        (self.least, self.most) = if self.count == 0 {
            (value, value)
        } else {
            (self.least.min(value), self.most.max(value))
        };
        self.count += 1;
        let gap = value - self.mean;
        self.mean += gap / f64::from(self.count);
        self.squares += gap * (value - self.mean);
    }

    /// The sample standard deviation, or 0 for one value.
    pub fn deviation(&self) -> f64 {
        (self.squares / f64::from(self.count.max(2) - 1)).sqrt()
    }

    /// One deviation below the mean, the mean, and one above, but never beyond what was seen.
    pub fn band(&self) -> [f64; 3] {
        [-1.0, 0.0, 1.0]
            .map(|side| (self.mean + side * self.deviation()).min(self.most).max(self.least))
    }
}

impl FromIterator<f64> for Spread {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut spread = Self::default();
        values.into_iter().for_each(|value| spread.add(value));
        spread
    }
}

/// The largest component along the curves of all the runs of one method with one goal.
#[derive(Clone, Debug)]
pub(crate) struct Band {
    pub method: String,
    pub budget: Option<f64>,
    /// The spread at each cost. A curve keeps its last value beyond its end.
    places: Vec<(f64, Spread)>,
    end: Spread,
}

impl Band {
    /// For so many nodes or edges, the `candidates`, that together cost `whole`.
    pub(super) fn new(trial: &Trial, candidates: u64, whole: f64) -> Self {
        /// Steps grow with the cost, so that a short curve has as much detail as a long one.
        const GROWTH: f64 = 0.01;
        const LONGEST_STEP: f64 = 1.0 / 400.0;
        let one =
            if trial.curve_costs.is_empty() { 1.0 } else { whole / candidates.max(1) as f64 / 4.0 };
        let next = |&cost: &f64| {
            let step = (GROWTH * cost).min(LONGEST_STEP * whole);
            (cost < whole).then(|| cost + one * (step / one).floor().max(1.0))
        };
        let places = std::iter::successors(Some(0.0), next).map(|cost| (cost, Spread::default()));
        Self {
            method: trial.method.clone(),
            budget: trial.budget,
            places: places.collect(),
            end: Spread::default(),
        }
    }

    pub(super) fn add(&mut self, trial: &Trial) {
        let points = trial.by_cost(|point| point.largest_size);
        for (cost, spread) in &mut self.places {
            spread.add(interpolated(&points, *cost, |&point| point));
        }
        self.end.add(trial.cost);
    }

    /// The cost, and the [band](Spread::band) there, up to the mean cost of a set.
    pub(super) fn points(&self) -> Vec<[f64; 4]> {
        let end = self.end.mean;
        let costs =
            self.places.iter().map(|&(cost, _)| cost).take_while(|&cost| cost < end).chain([end]);
        let point = |cost| {
            let [low, mean, high] = [0, 1, 2].map(|side| {
                interpolated(&self.places, cost, |(at, spread)| [*at, spread.band()[side]])
            });
            [cost, low, mean, high]
        };
        costs.map(point).collect()
    }

    pub(super) fn has_many_runs(&self) -> bool {
        self.end.count > 1
    }
}

impl Serialize for Band {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let Self { method, budget, .. } = self;
        serde_json::json!({"method": method, "budget": budget, "points": self.points()})
            .serialize(out)
    }
}

/// The height at `x` of the line through the `items`, each of which has a `point`.
fn interpolated<T>(items: &[T], x: f64, point: impl Fn(&T) -> [f64; 2]) -> f64 {
    let (before, after) = items.split_at(items.partition_point(|item| point(item)[0] <= x));
    match (before.last().map(&point), after.first().map(&point)) {
        (Some([from, low]), Some([to, high])) => low + (high - low) * (x - from) / (to - from),
        (before, after) => before.or(after).map_or(0.0, |[_, y]| y),
    }
}
