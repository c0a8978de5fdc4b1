//! Which step of the search for a cut comes next, under which cap, and when to stop.

use bytemuck::{Pod, Zeroable};

use super::cutting::{ALL, CutStep, is_large};
use super::{Effort, Search};
use crate::problem::{Cap, Census, Objective};

/// What the search is for.
#[derive(Clone, Copy)]
pub(crate) enum Quest {
    Bound(u32),
    /// The most weight of a cut, and what it is to make small.
    Budget(f64, Objective),
}

/// The partition that a step begins with.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    Uncut,
    Best,
    /// That of the last step, which was over the budget.
    Last,
}

/// What is known before the search.
#[derive(Clone, Copy)]
pub(crate) struct Chart {
    pub quest: Quest,
    pub search: Search,
    pub footprint: u64,
    pub has_start: bool,
    /// What is left if all edges are cut and if none is, and the weight of them all.
    pub extremes: [Census; 2],
    pub weight: f64,
}

/// The place, by [`Chart::place`], and the weight of a cut.
type Probe = [f64; 2];

/// All that the next step depends on, so that a search can resume.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Course {
    pub steps: u64,
    /// Under a budget, the steps that were fresh starts to find the cap that it buys, once they have ended.
    probes: u64,
    /// The nearest of those that were over the budget, and within it.
    bracket: [Probe; 2],
    /// How far the cap then lies below the best partition, and the steps since one was within the budget.
    stride: f64,
    misses: u64,
    /// Under a bound, the share of the weight that steps have lately gained.
    gain: f64,
}

/// Probes end once the cap is known to within this distance, which is the first stride.
const NEAR: f64 = 0.05;

/// A small step of the search from the best partition gets new luck after so many misses.
const MISSES_FOR_A_RETURN: u64 = 4;

impl Chart {
    /// The logarithm of the odds of a `measure`. The weight of a cut is near a power of those.
    fn place(&self, objective: Objective, measure: u64) -> f64 {
        let [least, most] = self.extremes.map(|it| it.measure(objective));
        ((measure.saturating_sub(least) as f64 + 0.5) / (most.saturating_sub(measure) as f64 + 0.5))
            .ln()
    }

    /// The cap at `place`, but below the `best` census.
    fn cap(&self, objective: Objective, place: f64, best: Census) -> Cap {
        let [least, most] = self.extremes.map(|it| it.measure(objective));
        let measure = least + (((most - least) as f64 + 1.0) / (1.0 + (-place).exp())) as u64;
        Cap::new(objective, measure.min(best.measure(objective) - 1))
    }

    /// Whether `cap` leaves so few large parts that luck in finding a few cuts decides the result.
    fn is_loose(&self, cap: Cap) -> bool {
        let giant = self.extremes[1].largest;
        cap.even_size(giant) > giant / 8
    }

    /// The steps after the first start or the probes, for a cut of this `weight`. The first start leaves little
    /// to gain where few edges go, and a small graph can afford the many steps that find its best cut.
    fn length(&self, weight: f64) -> f64 {
        let (is_large, share) =
            (f64::from(is_large(self.footprint)), weight / self.weight.max(1.0));
        let for_bound = (1.0 + is_large + 30.0 * share).min(8.0).floor()
            + (1e5 / self.footprint as f64).min(40.0).floor();
        let usual =
            if let Quest::Bound(_) = self.quest { for_bound } else { 9.0 + 3.0 * for_bound };
        match self.search.effort {
            Effort::Fast => (usual / 8.0).floor().max(is_large),
            Effort::Default => usual,
            Effort::Thorough => 10.0 * usual,
        }
    }

    /// At default effort the search ends once steps gain less than this share. On a large graph they take minutes.
    fn least_gain(&self) -> f64 {
        let is_small = self.footprint < 1_000_000;
        if self.search.is_patient() || is_small {
            0.0
        } else {
            (self.footprint as f64 / 1e10).min(0.01)
        }
    }

    /// Each bridge takes two passes. Where a budget buys more of them, larger cuts do better anyway.
    pub fn most_bridges(&self) -> u64 {
        (30_000_000 / self.footprint.max(1)).clamp(3, 100)
    }

    fn most_probes(&self) -> u64 {
        if self.search.effort == Effort::Fast { 6 } else { 10 }
    }

    /// A small graph is annealed up to four times as long.
    fn step(&self, is_start: bool, parts: f64, care: f64) -> CutStep {
        let care = care * (3e6 / self.footprint as f64).sqrt().clamp(1.0, 4.0);
        CutStep { starts: if is_start { ALL } else { 0 }, parts, care, attempts: 2 }
    }

    fn start(&self) -> CutStep {
        CutStep { attempts: 1, ..self.step(true, f64::INFINITY, 3.0) }
    }

    /// Small regions keep each lucky gain, and large ones let far parts trade. The kinds take turns.
    fn refinement(&self, index: u64) -> CutStep {
        let kinds = [(false, 16.0, 4.0), (false, 64.0, 6.0), (false, 6.0, 3.0), (true, 12.0, 2.0)];
        let (is_start, parts, care) = kinds[index as usize % kinds.len()];
        self.step(is_start, parts, care)
    }
}

impl Course {
    /// The search begins with a partition that leaves `best` at this `weight`.
    pub fn new(chart: &Chart, best: Census, weight: f64) -> Self {
        let Quest::Budget(_, objective) = chart.quest else { return Self::zeroed() };
        let [tight, loose] =
            [chart.extremes[0], best].map(|it| chart.place(objective, it.measure(objective)));
        Self {
            bracket: [[tight - 1.0, chart.weight], [loose, weight]],
            stride: NEAR,
            ..Self::zeroed()
        }
    }

    /// Whether the search has had what it needs for an answer of its own kind.
    pub fn has_begun(&self, chart: &Chart) -> bool {
        if let Quest::Bound(_) = chart.quest { self.steps > 0 } else { self.probes > 0 }
    }

    /// The share of the search that is done, if the best partition has this `weight`.
    pub fn progress(&self, chart: &Chart, weight: f64) -> f64 {
        let (done, weight) = match chart.quest {
            _ if !self.has_begun(chart) => (0, weight),
            Quest::Bound(_) if self.gain < chart.least_gain() => (u64::MAX, weight),
            Quest::Bound(_) => (self.steps - u64::from(chart.has_start), weight),
            Quest::Budget(budget, _) => (self.steps - self.probes + 1, budget),
        };
        chart
            .search
            .deadline
            .map_or(done as f64 / (chart.length(weight) + 1.0), |it| it.used())
            .min(1.0)
    }

    /// The `best` partition so far has this `weight`.
    pub fn next(&self, chart: &Chart, best: Census, weight: f64) -> Option<(Basis, Cap, CutStep)> {
        let is_over = self.progress(chart, weight) >= 1.0;
        match chart.quest {
            Quest::Bound(bound) => {
                let (cap, given) = (Cap::Size(bound), u64::from(chart.has_start));
                let step = match self.steps.checked_sub(given) {
                    None => CutStep { starts: 0, ..chart.start() },
                    Some(0) => chart.start(),
                    Some(index) => chart.refinement(index - 1),
                };
                (cap.excess(best) > 0 || !(is_over || weight == 0.0)).then_some((
                    Basis::Best,
                    cap,
                    step,
                ))
            }
            Quest::Budget(_, objective)
                if is_over || best.measure(objective) == chart.extremes[0].measure(objective) =>
            {
                None
            }
            Quest::Budget(budget, objective) if self.probes == 0 => {
                let [[tight, over], [loose, within]] = self.bracket;
                let [over, budget, within] =
                    [over, budget, within].map(|weight| (weight + 1.0).ln());
                let share = if over > within { (over - budget) / (over - within) } else { 0.5 };
                let place = tight + (loose - tight) * share.clamp(0.1, 0.9);
                let cap = chart.cap(objective, place, best);
                // A start ends with a few large parts. Only a cycle on the uncut graph sees how to take a little off.
                let attempts = 1 + usize::from(chart.is_loose(cap));
                Some((Basis::Uncut, cap, CutStep { starts: 1, attempts, ..chart.start() }))
            }
            Quest::Budget(_, objective) => {
                let place = chart.place(objective, best.measure(objective)) - self.stride;
                let cap = chart.cap(objective, place, best);
                let returns = self.misses == 0
                    || (chart.is_loose(cap) && self.misses.is_multiple_of(MISSES_FOR_A_RETURN));
                let step = chart.refinement(self.steps - self.probes);
                Some(if returns {
                    (Basis::Best, cap, CutStep { starts: 0, ..step })
                } else {
                    (Basis::Last, cap, step)
                })
            }
        }
    }

    /// Takes note of a step under `cap` that has left `found` at this `weight`. Says whether that is better
    /// than the `best`.
    pub fn record(
        &mut self,
        chart: &Chart,
        cap: Cap,
        (found, weight): (Census, f64),
        (best, best_weight): (Census, f64),
    ) -> bool {
        self.steps += 1;
        let Quest::Budget(budget, objective) = chart.quest else {
            let gain = 1.0 - weight / best_weight.max(f64::MIN_POSITIVE);
            let is_first = self.steps <= 1 + u64::from(chart.has_start);
            // One unlucky step does not end the search.
            self.gain = if is_first {
                1.0
            } else {
                gain.max(self.gain.min(4.5 * chart.least_gain()) / 4.0)
            };
            return true;
        };
        let is_better = weight <= budget && found.measure(objective) < best.measure(objective);
        if self.probes == 0 {
            let measure = if is_better { found.measure(objective) } else { cap.limit() };
            self.bracket[usize::from(is_better)] = [chart.place(objective, measure), weight];
            let [[tight, _], [loose, spent]] = self.bracket;
            let is_next = !is_better && cap.limit() + 1 >= best.measure(objective);
            // Small strides gain more than probes do, but only from a cut that spends most of the budget.
            let is_late =
                spent > 0.8 * budget && chart.search.deadline.is_some_and(|it| it.used() > 0.6);
            if loose - tight < NEAR || is_next || is_late || self.steps >= chart.most_probes() {
                self.probes = self.steps;
            }
        } else if is_better {
            (self.stride, self.misses) = (NEAR.max(2.0 * self.stride).min(1.0), 0);
        } else {
            (self.stride, self.misses) = (0.5 * self.stride, self.misses + 1);
        }
        is_better
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::base::clock::Clock;
    use crate::testing;

    #[test]
    fn late_probes_end_only_once_most_of_the_budget_is_spent() {
        let census = |largest: u32| Census { largest, squares: 1000 * u64::from(largest) };
        let chart = Chart {
            quest: Quest::Budget(100.0, Objective::Largest),
            search: Search { deadline: Clock::WALL.after(Duration::ZERO), ..testing::search(1) },
            footprint: 10_000,
            has_start: false,
            extremes: [census(1), census(1000)],
            weight: 4000.0,
        };
        for (weight, have_ended) in [(20.0, false), (90.0, true)] {
            let mut course = Course::new(&chart, census(1000), 0.0);
            course.record(&chart, Cap::Size(300), (census(300), weight), (census(1000), 0.0));
            assert_eq!(course.has_begun(&chart), have_ended);
        }
    }
}
