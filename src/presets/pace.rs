//! Which step of refinement comes next, how long it is, and when to stop.
//!
//! A kind of step *promises* the share of the cost that it has lately gained for each unit of work.

use super::refining::default_work;
use super::regions::{self, CARE};
use super::{Effort, Search, spending};
use crate::problem::Problem;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// Chains on the whole graph. Its size is the work of one.
    Round,
    /// A round in each region. Its size is the care.
    Pass,
    /// Annealing at ever smaller budgets, which does better where the bound is loose. Its size is its work.
    Undercut,
}

struct Candidate {
    step: Step,
    size: u64,
    /// Whether each step is twice as long as the last. Otherwise only one that gained too little is.
    doubles: bool,
    /// The steps that it gets whatever they promise, once nothing else is worth its work.
    owed: usize,
    promise: f64,
}

pub(crate) struct Pace {
    candidates: Vec<Candidate>,
    /// Whether steps use multilevel starts.
    pub partitions: bool,
    footprint: f64,
    spent: f64,
    /// The search goes on to the first work, and to the second while as much work again as it has had
    /// promises to gain the share `worthwhile`.
    work: [f64; 2],
    worthwhile: f64,
}

impl Pace {
    pub fn new(
        problem: &Problem,
        search: Search,
        [fits, is_tree_like, partitions, may_undercut]: [bool; 4],
    ) -> Self {
        let (unit, footprint) =
            (default_work(problem.graph) as f64, regions::footprint(problem.graph) as f64);
        let is_thorough = search.effort == Effort::Thorough;
        let untried = |step, size: f64, doubles| Candidate {
            step,
            size: size as u64,
            doubles,
            owed: 0,
            promise: f64::MAX,
        };
        let (mut candidates, mut work, worthwhile);
        if !fits || regions::are_better(problem, partitions) {
            let pass = regions::pass_work(footprint, 1.0, CARE, true);
            let most =
                pass * regions::passes(problem.graph, fits) * if is_thorough { 8.0 } else { 1.0 };
            // A small graph that does not fit gets all its passes, so that little memory costs time and not nodes.
            let is_patient = is_thorough || (!fits && regions::is_small(problem.graph));
            (work, worthwhile) = ([if is_patient { most } else { 0.0 }, most], 0.006);
            candidates = vec![
                untried(Step::Round, unit / 2.0, true),
                untried(Step::Pass, CARE as f64, false),
            ];
            // Where multilevel starts pay, regions mostly do better, so a round comes only before the end.
            if partitions {
                candidates[0].promise = 1.5 * worthwhile / most;
            }
        } else {
            // In chains of default work, of which a round has two. New starts gain most by fusion, and
            // chains by length.
            let (first, least, most) = match (is_thorough, partitions, is_tree_like) {
                (true, true, _) => (0.5, 20.0, 44.0),
                (true, false, true) => (12.0, 1.0, 1.0),
                (true, false, false) => (12.0, 72.0, 72.0),
                (false, true, _) => (0.5, 2.0, 9.0),
                (false, false, true) => (0.5, 0.5, 0.5),
                (false, false, false) => (1.0, 1.0, 30.0),
            };
            let first = if search.deadline.is_some() { 1.0 } else { first };
            (work, worthwhile) = ([least * unit, most * unit], 0.02);
            candidates = vec![untried(Step::Round, first * unit, !partitions)];
        }
        if may_undercut && fits && spending::is_loose(problem) {
            let (size, owed) =
                (spending::loose_work(problem.graph), if is_thorough { 6 } else { 1 });
            let promise = if search.deadline.is_some() { f64::MAX / 2.0 } else { 0.0 };
            candidates.push(Candidate { owed, promise, ..untried(Step::Undercut, size, true) });
        }
        if search.deadline.is_some() {
            work = [f64::INFINITY; 2];
        }
        Self { candidates, partitions, footprint, spent: unit / 4.0, work, worthwhile }
    }

    /// The next step and its size.
    pub fn next(&self) -> Option<(Step, u64)> {
        let is_worthwhile = |it: &&Candidate| {
            it.promise > 0.0
                && (self.spent < self.work[0]
                    || (self.spent + self.work_of(it, 1.0) / 2.0 < self.work[1]
                        && it.promise > self.least_promise()))
        };
        let best = self
            .candidates
            .iter()
            .filter(is_worthwhile)
            .max_by(|a, b| a.promise.total_cmp(&b.promise));
        best.or_else(|| self.candidates.iter().find(|it| it.owed > 0)).map(|it| (it.step, it.size))
    }

    /// Takes note of a `step` on `share` of the graph that has gained the share `gain` of the cost.
    pub fn record(&mut self, step: Step, share: f64, gain: f64) {
        let Some(index) = self.candidates.iter().position(|it| it.step == step) else { return };
        let work = self.work_of(&self.candidates[index], share);
        self.spent += work;
        let (least, it) = (self.least_promise(), &mut self.candidates[index]);
        // One unlucky pass does not end the search, and two do.
        let remembered = if step == Step::Pass && it.promise < 1.0 {
            (it.promise / 2.0).min(1.8 * least)
        } else {
            0.0
        };
        // Of kinds that gain nothing, the one with the shortest step goes next.
        it.promise = ((gain + 1e-9) / work).max(remembered);
        it.owed = it.owed.saturating_sub(1);
        if (it.doubles || it.promise < least / 4.0) && (work < self.spent / 2.0 || !self.partitions)
        {
            it.size = it.size.saturating_mul(2).min(1 << 60);
        }
    }

    fn least_promise(&self) -> f64 {
        self.worthwhile / self.spent
    }

    fn work_of(&self, candidate: &Candidate, share: f64) -> f64 {
        match candidate.step {
            Step::Round => regions::round_work(self.footprint, candidate.size, self.partitions),
            Step::Pass => {
                regions::pass_work(self.footprint, share, candidate.size, self.partitions)
            }
            Step::Undercut => candidate.size as f64,
        }
    }
}
