//! `--method auto`: try the starts that can pay, keep the best, and spend the effort there.

use super::{kind, starts};
use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::NodeSet;
use crate::presets::refining::{
    self as preset, GIVEN_START_HANDICAP, PILOT_SHARE, WORK_PER_SECOND,
};
use crate::presets::{Effort, Search, Settings};
use crate::problem::{Log, Problem};
use crate::solve::refine::{Attempt, Round};
use crate::storage::Checkpoints;

/// `start` is a valid set to improve.
pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    start: Option<NodeSet>,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { graph, costs, .. } = *problem;
    let quick = Search { effort: Effort::Fast, ..search };
    let is_given = start.is_some();
    let mut best = match start {
        Some(start) => start,
        None => starts::corehd(problem, settings, quick, checkpoints, log)?,
    };
    if costs.total(&best) == 0.0 || search.is_overdue() {
        return Ok(best);
    }
    let is_tree_like = kind::leaves_few_cycles(problem, &best)?;
    if is_tree_like {
        let minsum =
            starts::minsum(problem, settings, search.with_time_share(0.75), checkpoints, log)?;
        if costs.total(&minsum) < costs.total(&best) {
            best = minsum;
        }
    }
    if search.effort == Effort::Fast && search.deadline.is_none() {
        let (work, heat) = preset::fast_chain(graph, is_tree_like);
        let round = Round { problem, search, work, attempts: &[Attempt::Reheat(heat)] };
        round.improve(&mut best, checkpoints, log)?;
        return Ok(best);
    }
    let heats = preset::heats(is_tree_like, is_given);
    let rounds =
        Rounds { problem, search, checkpoints, log, best, heats, done: 0, speed: WORK_PER_SECOND };
    rounds.run(is_tree_like, is_given)
}

struct Rounds<'a> {
    problem: &'a Problem<'a>,
    search: Search,
    checkpoints: &'a Checkpoints,
    log: &'a mut Log,
    best: NodeSet,
    heats: [f32; 2],
    done: u64,
    /// Work a second. It is read only under a deadline.
    speed: f64,
}

impl Rounds<'_> {
    fn run(mut self, is_tree_like: bool, is_given: bool) -> Result<NodeSet> {
        let Problem { cx, graph, .. } = *self.problem;
        let (is_patient, work) = (self.search.is_patient(), preset::default_work(graph));
        let partitions = preset::tries_partition(graph, is_patient, is_tree_like);
        if !partitions && !is_tree_like {
            cx.note(
                "skipped the multilevel start on a graph this large; --effort thorough tries it",
            );
        }
        let before = self.cost();
        let pilot = self.search.with_time_share(0.5);
        let reached = self.round(pilot, work / PILOT_SHARE, partitions)?;
        let handicap = if is_given { GIVEN_START_HANDICAP } else { 1.0 };
        let partitions = partitions && reached[1] != before && reached[1] < handicap * reached[0];
        if self.search.deadline.is_some() {
            return self.fill_time(work, partitions);
        }
        let quarters =
            preset::main_rounds(graph, is_patient, is_tree_like, partitions, self.cost() / before);
        for &quarters in quarters {
            self.round(self.search, work / 4 * quarters, partitions)?;
        }
        Ok(self.best)
    }

    /// Rounds of growing length, the last of which ends at the deadline.
    fn fill_time(mut self, mut work: u64, partitions: bool) -> Result<NodeSet> {
        let growth = preset::round_growth(partitions);
        while !self.search.is_overdue() && self.cost() > 0.0 {
            let is_last = (1.0 + growth) * work as f64 > self.affordable(self.search) as f64;
            self.round(self.search, if is_last { u64::MAX } else { work }, partitions)?;
            work = (work as f64 * growth) as u64;
        }
        Ok(self.best)
    }

    /// Returns the cost that each attempt reached.
    fn round(&mut self, search: Search, work: u64, partitions: bool) -> Result<Vec<f64>> {
        let second = if partitions { Attempt::Partition } else { Attempt::Reheat(self.heats[1]) };
        let mut attempts = vec![Attempt::Reheat(self.heats[0]), second];
        if search.deadline.is_some() {
            // The clock decides the result already, so the number of cores may too.
            attempts.resize(rayon::current_num_threads().max(2), second);
        }
        let round = Round {
            problem: self.problem,
            search: Search { seed: derive(search.seed, self.done), ..search },
            work: work.min(self.affordable(search)),
            attempts: &attempts,
        };
        let checkpoints = self.checkpoints.within(&format!("round-{}", self.done));
        let clock = self.problem.cx.clock.0;
        let started = clock();
        let reached = round.improve(&mut self.best, &checkpoints, self.log)?;
        // A round that came from a checkpoint took no time, and must not set the pace.
        self.speed =
            (round.work as f64 / (clock() - started).as_secs_f64()).min(8.0 * WORK_PER_SECOND);
        self.done += 1;
        Ok(reached)
    }

    /// The work that fits before the deadline, if there is one.
    fn affordable(&self, search: Search) -> u64 {
        let within = |deadline: Deadline| 1 + (self.speed * deadline.left().as_secs_f64()) as u64;
        search.deadline.map_or(u64::MAX, within)
    }

    fn cost(&self) -> f64 {
        self.problem.costs.total(&self.best)
    }
}
