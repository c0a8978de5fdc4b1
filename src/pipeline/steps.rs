//! The steps of refinement, each saved when it ends: rounds on the whole graph and passes over regions.
//!
//! A resumed run loads each finished step with what it showed, and so makes the same choices again.

use super::best::Best;
use super::pass::Pass;
use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::refining::WORK_PER_SECOND;
use crate::problem::{Log, Problem};
use crate::solve::budget;
use crate::solve::refine::{Attempt, Round};
use crate::storage::Checkpoints;

/// What a step showed.
type Findings = [f64; 2];

pub(super) struct Steps<'a> {
    problem: &'a Problem<'a>,
    pub search: Search,
    best: &'a Best<'a>,
    checkpoints: &'a Checkpoints,
    log: &'a mut Log,
    set: NodeSet,
    heats: [f32; 2],
    done: u64,
    /// The work of a chain in a second. It is read only under a deadline.
    speed: f64,
}

impl<'a> Steps<'a> {
    pub fn new(
        problem: &'a Problem,
        search: Search,
        set: NodeSet,
        heats: [f32; 2],
        best: &'a Best,
        checkpoints: &'a Checkpoints,
        log: &'a mut Log,
    ) -> Self {
        Self {
            problem,
            search,
            best,
            checkpoints,
            log,
            set,
            heats,
            done: 0,
            speed: WORK_PER_SECOND,
        }
    }

    pub fn cost(&self) -> f64 {
        self.problem.costs.total(&self.set)
    }

    pub fn set(&self) -> &NodeSet {
        &self.set
    }

    pub fn into_set(self) -> NodeSet {
        self.set
    }

    /// The work of a chain that fits before the deadline, if there is one.
    pub fn affordable(&self, search: Search) -> u64 {
        let within = |deadline: Deadline| 1 + (self.speed * deadline.left().as_secs_f64()) as u64;
        search.deadline.map_or(u64::MAX, within)
    }

    /// `preferred`, unless a run with other memory or of another release has begun the other kind.
    pub fn is_pass_next(&self, preferred: bool) -> bool {
        preferred
            != self.checkpoints.has_begun(&self.name(if preferred { "round" } else { "pass" }))
    }

    /// A round with a share of the time that is left. Returns the costs that its first two chains
    /// reached: one from the set, and one from a multilevel start if it `partitions`.
    pub fn round(&mut self, time_share: f64, work: u64, partitions: bool) -> Result<[f64; 2]> {
        let second = if partitions { Attempt::Partition } else { Attempt::Reheat(self.heats[1]) };
        let mut attempts = vec![Attempt::Reheat(self.heats[0]), second];
        if self.search.deadline.is_some() {
            // The clock decides the result already, so the number of cores may too.
            attempts.resize(rayon::current_num_threads().max(2), second);
        }
        let title = if partitions { "multilevel and anneal" } else { "anneal" };
        self.step("round", title, |steps, search, checkpoints| {
            let (problem, search) = (steps.problem, search.with_time_share(time_share));
            let work = work.min(steps.affordable(search));
            let started = problem.cx.clock.0();
            let round = Round { problem, search, work, attempts: &attempts };
            let reached = round.improve(&mut steps.set, checkpoints)?;
            // Chains that came from checkpoints took no time, and must not set the pace.
            let seconds = (problem.cx.clock.0() - started).as_secs_f64();
            steps.speed = (work as f64 / seconds).min(8.0 * WORK_PER_SECOND);
            Ok([reached[0], reached[reached.len().min(2) - 1]])
        })
    }

    /// A pass over regions that weigh at most `limit`. Returns the share of the graph in them.
    pub fn pass(&mut self, limit: u32, care: u64, partitions: bool) -> Result<f64> {
        let attempts = [Attempt::Partition, Attempt::Reheat(self.heats[0])];
        let attempts = &attempts[usize::from(!partitions)..];
        let findings = self.step("pass", "regions", |steps, search, checkpoints| {
            let pass = Pass { problem: steps.problem, search, limit, care, attempts };
            Ok([pass.improve(&mut steps.set, steps.best, checkpoints)?, 0.0])
        })?;
        Ok(findings[0])
    }

    /// Looks for a valid set within a budget just under the cost, and again after each success.
    pub fn undercut(&mut self, work: u64) -> Result<()> {
        self.step("undercut", "anneal at a budget", |steps, search, _| {
            budget::undercut(steps.problem, &mut steps.set, search, work)?;
            Ok(Findings::default())
        })
        .map(drop)
    }

    fn step(
        &mut self,
        kind: &str,
        title: &str,
        take: impl FnOnce(&mut Self, Search, &Checkpoints) -> Result<Findings>,
    ) -> Result<Findings> {
        let (name, mut findings) = (self.name(kind), Findings::default());
        let parts = &mut [bytemuck::bytes_of_mut(&mut findings), self.set.words_mut().bytes_mut()];
        if !self.checkpoints.load(self.problem.cx, &name, parts)? {
            let search = Search { seed: derive(self.search.seed, self.done), ..self.search };
            let inner = self.checkpoints.within(&name);
            findings = take(self, search, &inner)?;
            self.checkpoints
                .save(&name, &[bytemuck::bytes_of(&findings), self.set.words().bytes()])?;
            inner.discard()?;
            self.log.record(title, &self.set, self.problem.costs);
        }
        self.best.save(&self.set)?;
        self.done += 1;
        Ok(findings)
    }

    fn name(&self, kind: &str) -> String {
        format!("{kind}-{}", self.done)
    }
}
