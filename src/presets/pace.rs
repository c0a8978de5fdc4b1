//! Which step of refinement comes next, how long it is, and when to stop.
//!
//! A kind of step *promises* the share of the cost that it has lately gained for each unit of work.

use super::refining::{self, Attempt, chain_work, default_work};
use super::spending::{self, squared_work};
use super::{Effort, Search, regions};
use crate::problem::Problem;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// Attempts on the whole graph. Its size is the work of a chain.
    Round(Attempt),
    /// An attempt in each region. Its size is how many times the usual work they get.
    Pass(Attempt),
    /// Annealing at ever smaller budgets, which does better where the bound is loose. Its size is its work.
    Undercut,
}

/// What the pilot has shown.
#[derive(Clone, Copy)]
pub(crate) struct Terrain {
    /// Whether the graph and a chain fit in memory.
    pub fits: bool,
    pub by_regions: bool,
    pub is_tree_like: bool,
    /// Whether multilevel starts do about as well as chains from the best set.
    pub has_places: bool,
    /// The nodes in the best set.
    pub removed: usize,
}

/// What a multilevel attempt with its short chain takes, and cutting regions with the chain on their seams,
/// for each unit of footprint.
const ATTEMPT_WORK: f64 = 13.0;
const CUTTING_WORK: f64 = 3.5;

/// A kind of step goes on while as much work again as the search has had promises to gain this share.
/// Chains double in length, so thorough effort gains under 4% beyond the second figure.
const WORTHWHILE: f64 = 0.006;
const WORTHWHILE_FOR_CHAINS: f64 = 0.02;

/// Thorough effort gets so many times the work.
const THOROUGH: f64 = 8.0;

/// The refiner sets the heat.
const REHEAT: Attempt = Attempt::Reheat(1.0);

struct Candidate {
    step: Step,
    size: u64,
    /// Until it has been tried, it promises this share of what the first step has gained.
    prior: f64,
    promise: Option<f64>,
    /// Its latest steps in a row that gained nothing.
    failures: usize,
    /// The steps that it gets whatever they promise, once nothing else is worth its work.
    owed: usize,
}

pub(crate) struct Pace {
    candidates: Vec<Candidate>,
    /// The attempts of a multilevel round, and the chains of any other. They run side by side.
    pub attempts: usize,
    pub chains: usize,
    footprint: f64,
    chain: f64,
    spent: f64,
    /// The search goes on to the first work, and to the second while a step is worthwhile.
    work: [f64; 2],
    first_promise: f64,
    is_rugged: bool,
}

impl Pace {
    pub fn new(problem: &Problem, search: Search, terrain: Terrain, may_undercut: bool) -> Self {
        let (graph, is_thorough) = (problem.graph, search.effort == Effort::Thorough);
        // Where most nodes go, luck in a start decides the result, and a tiny graph can afford many.
        let is_rugged = refining::is_tiny(graph) && 4 * terrain.removed > graph.nodes();
        let attempts = if search.is_patient() || refining::is_small(problem) { 2 } else { 1 };
        let mut pace = Self {
            candidates: Vec::new(),
            attempts,
            chains: if terrain.has_places { attempts } else { 2 },
            footprint: regions::footprint(graph) as f64,
            chain: chain_work(graph) as f64,
            spent: 0.0,
            work: [0.0; 2],
            first_promise: 1.0,
            is_rugged,
        };
        let [least, most] = match terrain.has_places || is_rugged {
            true => pace.offer_multilevel(problem, is_thorough, terrain),
            false => pace.offer_chains(problem, search, terrain),
        };
        let least = least.max(if is_rugged { (35.0 * squared_work(graph)).min(2e8) } else { 0.0 });
        pace.work = match search.deadline {
            Some(_) => [f64::INFINITY; 2],
            None => [least, least.max(if is_thorough { THOROUGH * most } else { most })],
        };
        if may_undercut && terrain.fits && (spending::is_loose(problem) || is_rugged) {
            let owed = if is_thorough { 6 } else { 1 + 2 * usize::from(is_rugged) };
            pace.offer(
                Step::Undercut,
                spending::loose_work(graph),
                search.deadline.is_some().into(),
            )
            .owed = owed;
        }
        pace
    }

    fn offer(&mut self, step: Step, size: f64, prior: f64) -> &mut Candidate {
        let index = self.candidates.len();
        self.candidates.push(Candidate {
            step,
            size: size as u64,
            prior,
            promise: None,
            failures: 0,
            owed: 0,
        });
        &mut self.candidates[index]
    }

    /// The steps for a graph that has places. Returns the least and the most work.
    fn offer_multilevel(
        &mut self,
        problem: &Problem,
        is_thorough: bool,
        terrain: Terrain,
    ) -> [f64; 2] {
        let (unit, cycle) = (default_work(problem.graph) as f64, f64::from(!self.is_rugged));
        let start = if terrain.by_regions { (Attempt::Draft, 1.0) } else { (Attempt::Start, 0.4) };
        for (attempt, prior) in [(Attempt::Cycle, cycle), start, (Attempt::Partition, 0.15)] {
            match terrain.by_regions {
                true => self.offer(Step::Pass(attempt), 1.0, prior),
                false => self.offer(Step::Round(attempt), self.chain, prior),
            };
        }
        match terrain.by_regions {
            true => self.offer(Step::Pass(REHEAT), 4.0, 0.5),
            false => self.offer(
                Step::Round(REHEAT),
                if self.is_rugged { self.chain } else { unit / 4.0 },
                0.5,
            ),
        };
        // After the pilot, one more cycle gains most of what is left. A small graph gets more, since they are
        // short. One that lacks memory gets twice as many, whatever they gain.
        let (attempt, smallness) =
            (ATTEMPT_WORK * self.footprint, (2e6 / self.footprint).min(1.0).powi(2));
        // Thorough effort gets ten times as many again on a whole graph, where only long ones still gain.
        let attempts = match (terrain.fits && !terrain.by_regions, is_thorough) {
            (true, false) => 1.2,
            (true, true) => 12.0,
            (false, _) => 2.4,
        };
        let usual = attempts * attempt + smallness * 6.0 * (attempt + unit);
        let least = match (is_thorough, terrain.fits) {
            (true, _) => THOROUGH * usual,
            (false, true) => 0.0,
            (false, false) => usual,
        };
        let passes = regions::passes(problem) * (attempt + CUTTING_WORK * self.footprint);
        [least, if terrain.by_regions { usual.max(passes) } else { usual }]
    }

    /// The same for a graph on which long chains gain most. After Min-Sum, one round is all that pays.
    fn offer_chains(&mut self, problem: &Problem, search: Search, terrain: Terrain) -> [f64; 2] {
        let (unit, Terrain { fits, by_regions, is_tree_like, .. }) =
            (default_work(problem.graph) as f64, terrain);
        let is_thorough = search.effort == Effort::Thorough && search.deadline.is_none();
        let first = if is_thorough {
            12.0
        } else if is_tree_like {
            0.5
        } else {
            1.0
        };
        self.offer(Step::Round(REHEAT), first * unit, 1.0);
        if by_regions {
            self.offer(Step::Pass(REHEAT), 4.0, if fits { 0.5 } else { 2.0 });
        }
        if fits && !is_tree_like && !refining::is_small(problem) {
            self.offer(Step::Round(Attempt::Cycle), self.chain, 0.9);
        }
        let most = if is_tree_like && !by_regions {
            unit / 2.0
        } else {
            (30.0 * unit).min((45.0 * self.footprint).max(4e9))
        };
        [if is_thorough && !is_tree_like { 72.0 * unit } else { unit / 2.0 }, most]
    }

    /// The next step and its size.
    pub fn next(&self) -> Option<(Step, u64)> {
        let is_worthwhile = |it: &&Candidate| {
            let has_room = self.spent + self.work_of(it) / 2.0 < self.work[1];
            it.prior > 0.0
                && (self.spent < self.work[0]
                    || (has_room && self.promise(it) > self.least_promise(it)))
        };
        let best = self
            .candidates
            .iter()
            .filter(is_worthwhile)
            .max_by(|a, b| self.promise(a).total_cmp(&self.promise(b)));
        best.or_else(|| self.candidates.iter().find(|it| it.owed > 0)).map(|it| (it.step, it.size))
    }

    /// Takes note of a `step` that has gained the share `gain` of the cost.
    pub fn record(&mut self, step: Step, gain: f64) {
        let Some(index) = self.candidates.iter().position(|it| it.step == step) else { return };
        let work = self.work_of(&self.candidates[index]);
        if self.spent == 0.0 {
            self.first_promise = gain / work;
        }
        self.spent += work;
        let (least, it) =
            (self.least_promise(&self.candidates[index]), &mut self.candidates[index]);
        let is_long = matches!(step, Step::Round(Attempt::Reheat(_)) | Step::Undercut);
        // One unlucky short step does not end its kind, and two do. Of kinds that gain nothing, each has
        // its turn, since what it is left with falls whenever it is tried.
        it.failures = if gain > 0.0 { 0 } else { it.failures + 1 };
        let is_spent = is_long || (it.failures > 2 && !self.is_rugged);
        let remembered = it.promise.map_or(1e-9 / work, |it| {
            (it / 2.0).min(if is_spent { 1e-9 / work } else { 1.8 * least })
        });
        it.promise = Some((gain / work).max(remembered).max(f64::MIN_POSITIVE));
        it.owed = it.owed.saturating_sub(1);
        // A step that gains little gets longer, unless many short ones are the point.
        let is_short = 16.0 * work < self.spent;
        if step == Step::Undercut || (!self.is_rugged && (is_long || (gain == 0.0 && is_short))) {
            it.size = it.size.saturating_mul(2).min(1 << 60);
        }
    }

    fn promise(&self, candidate: &Candidate) -> f64 {
        let untried = || {
            candidate.prior * self.first_promise
                + (1.0 + candidate.prior) * self.least_promise(candidate)
        };
        candidate.promise.unwrap_or_else(untried)
    }

    fn least_promise(&self, candidate: &Candidate) -> f64 {
        let is_chain = matches!(candidate.step, Step::Round(Attempt::Reheat(_)));
        (if is_chain { WORTHWHILE_FOR_CHAINS } else { WORTHWHILE })
            / (self.spent + ATTEMPT_WORK * self.footprint)
    }

    fn work_of(&self, candidate: &Candidate) -> f64 {
        let size = candidate.size as f64;
        match candidate.step {
            Step::Round(Attempt::Reheat(_)) => self.chains as f64 * size,
            Step::Round(_) => {
                self.attempts as f64 * size * (ATTEMPT_WORK * self.footprint / self.chain).max(1.5)
            }
            Step::Pass(Attempt::Reheat(_)) => self.footprint * (CUTTING_WORK + 3.0 * size),
            Step::Pass(_) => self.footprint * (CUTTING_WORK + size * ATTEMPT_WORK),
            Step::Undercut => size,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Costs;
    use crate::testing;

    #[test]
    fn a_kind_that_has_stopped_gaining_soon_lets_the_others_have_their_turn() {
        let (cx, costs) = (&testing::context(), &Costs::default());
        let graph = &testing::grid(200).graph(cx);
        let terrain = Terrain {
            fits: true,
            by_regions: false,
            is_tree_like: false,
            has_places: true,
            removed: 1000,
        };
        let search = Search { effort: Effort::Thorough, ..testing::search(1) };
        let mut pace = Pace::new(&Problem::by_count(cx, graph, costs, 400), search, terrain, false);
        let steps = [0.05, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0].map(|gain| {
            let (step, _) = pace.next().unwrap();
            pace.record(step, gain);
            step
        });
        let cycles = steps.iter().filter(|&&step| step == Step::Round(Attempt::Cycle)).count();
        assert!(cycles <= 6, "{steps:?}");
    }
}
