//! The steps of refinement, and the loop that gives the next one to whichever kind has lately gained most.
//!
//! Each step is saved when it ends. A resumed run loads it with what it showed, and so makes the same
//! choices again.

use super::pass::{self, Report};
use super::task::Task;
use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::pace::{Pace, Step};
use crate::presets::refining::{Attempt, WORK_PER_SECOND};
use crate::problem::Log;
use crate::solve::budget;
use crate::solve::refine::Round;

/// What a step showed.
type Findings = [f64; 2];

pub(super) struct Refiner<'a> {
    pub task: Task<'a>,
    /// It is valid and minimal after each step, and valid even after an error.
    pub set: &'a mut NodeSet,
    heats: [f32; 2],
    report: Report<'a>,
    pub log: &'a mut Log,
    done: u64,
    /// The work of a chain in a second. It is read only under a deadline.
    speed: f64,
}

impl<'a> Refiner<'a> {
    pub fn new(
        task: &Task<'a>,
        set: &'a mut NodeSet,
        heats: [f32; 2],
        report: Report<'a>,
        log: &'a mut Log,
    ) -> Self {
        Self { task: *task, set, heats, report, log, done: 0, speed: WORK_PER_SECOND }
    }

    pub fn cost(&self) -> f64 {
        self.task.problem.costs.total(self.set)
    }

    /// Takes steps for as long as `pace` finds one worth its work.
    pub fn run(&mut self, mut pace: Pace) -> Result<()> {
        while let Some((step, size)) =
            pace.next().filter(|_| !self.task.search.is_overdue() && self.cost() > 0.0)
        {
            let before = self.cost();
            match step {
                Step::Round(Attempt::Reheat(_)) => {
                    // The last chains end at the deadline.
                    let work =
                        if 2 * size > self.affordable(self.task.search) { u64::MAX } else { size };
                    self.round(1.0, work, &self.heats.map(Attempt::Reheat)[..pace.chains])?;
                }
                Step::Round(it) => _ = self.round(1.0, size, &[it; 2][..pace.attempts])?,
                Step::Pass(Attempt::Reheat(_)) => {
                    self.pass(size, Attempt::Reheat(self.heats[0]))?
                }
                Step::Pass(attempt) => self.pass(size, attempt)?,
                Step::Undercut => self.undercut(size)?,
            }
            pace.record(step, 1.0 - self.cost() / before);
        }
        Ok(())
    }

    /// The work of a chain that fits before the deadline, if there is one.
    fn affordable(&self, search: Search) -> u64 {
        let within = |deadline: Deadline| 1 + (self.speed * deadline.left().as_secs_f64()) as u64;
        search.deadline.map_or(u64::MAX, within)
    }

    /// A round with a share of the time that is left. Returns the costs that its first and last attempts reached.
    pub fn round(&mut self, time_share: f64, work: u64, attempts: &[Attempt]) -> Result<[f64; 2]> {
        let (last, mut attempts) = (attempts[attempts.len() - 1], attempts.to_vec());
        if self.task.search.deadline.is_some() {
            // The clock decides the result already, so the number of cores may too.
            attempts.resize(rayon::current_num_threads().max(attempts.len()), last);
        }
        let (title, kind) = last.names();
        self.step(&format!("{kind}-round"), title, |refiner, task| {
            let Task { ref problem, search, checkpoints, .. } = task.with_time_share(time_share);
            let (work, started) = (work.min(refiner.affordable(search)), problem.cx.clock.0());
            let round = Round { problem, search, work, attempts: &attempts };
            let reached = round.improve(refiner.set, checkpoints)?;
            // Chains that came from checkpoints took no time, and must not set the pace.
            let seconds = (problem.cx.clock.0() - started).as_secs_f64();
            if let Attempt::Reheat(_) = last {
                refiner.speed = (work as f64 / seconds).min(8.0 * WORK_PER_SECOND);
            }
            Ok([reached[0], reached[reached.len().min(2) - 1]])
        })
    }

    /// A pass over regions.
    pub fn pass(&mut self, care: u64, attempt: Attempt) -> Result<()> {
        self.step(&format!("{}-pass", attempt.names().1), "regions", |refiner, task| {
            pass::improve(task, attempt, care, refiner.set, refiner.report)
                .map(|()| Findings::default())
        })
        .map(drop)
    }

    /// Looks for a valid set within a budget just under the cost, and again after each success.
    fn undercut(&mut self, work: u64) -> Result<()> {
        self.step("undercut", "anneal at a budget", |refiner, task| {
            budget::undercut(&task.problem, refiner.set, task.search, work)
                .map(|()| Findings::default())
        })
        .map(drop)
    }

    fn step(
        &mut self,
        kind: &str,
        title: &str,
        take: impl FnOnce(&mut Self, &Task) -> Result<Findings>,
    ) -> Result<Findings> {
        let task @ Task { problem, search, checkpoints, .. } = self.task;
        let (name, mut findings) = (format!("step-{}", self.done), Findings::default());
        let parts = &mut [bytemuck::bytes_of_mut(&mut findings), self.set.words_mut().bytes_mut()];
        if !checkpoints.load(problem.cx, &name, parts)? {
            let (inner, search) = (checkpoints.within(&name), search.fork(self.done));
            // A run with other memory may have begun another kind of step here.
            findings = take(self, &Task { search, checkpoints: &inner.within(kind), ..task })?;
            checkpoints.save(&name, &[bytemuck::bytes_of(&findings), self.set.words().bytes()])?;
            inner.discard()?;
            self.log.record(title, self.set, problem.costs);
        }
        (self.report)(self.set, true)?;
        self.done += 1;
        Ok(findings)
    }
}
