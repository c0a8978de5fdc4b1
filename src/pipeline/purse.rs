//! A budget, and the best set within it so far.

use super::best::Best;
use super::task::Task;
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::problem::{Log, Objective, Problem};
use crate::solve::fragment;

pub(super) struct Purse<'a> {
    pub budget: f64,
    pub objective: Objective,
    pub best: Best<'a, NodeSet>,
}

impl<'a> Purse<'a> {
    pub fn new(task: &Task<'a>, budget: f64, objective: Objective) -> Result<Self> {
        let (Task { problem, checkpoints, .. }, scale) = (*task, task.problem.sizes.scale);
        let judge = move |set: &NodeSet| problem.score(objective, set);
        let best = Best::new(problem, checkpoints, judge, move |progress, _, score| {
            progress.best_within_budget(scale.shown_objective(objective, score));
        })?;
        Ok(Self { budget, objective, best })
    }

    /// The largest component that the best set leaves.
    pub fn largest(&self) -> u32 {
        self.objective.largest(self.best.score()) as u32
    }

    /// Offers the first nodes of `set` in its removal order, passing over those that no longer fit.
    pub fn offer(&self, task: &Task, set: &NodeSet) -> Result<()> {
        let costs = task.problem.costs;
        let mut set = set.filter(|node| !costs.is_protected(node))?;
        if costs.total(&set) > self.budget {
            let (search, mut left) = (task.search.fast(), self.budget);
            for &node in fragment::removal_order(&task.problem, &set, search)?.iter() {
                let cost = f64::from(costs.of(node));
                if cost <= left { left -= cost } else { set.remove(node) }
            }
        }
        self.best.offer(&set)
    }

    pub fn end_stage(&self, task: &Task, name: &str, log: &mut Log) -> Result<()> {
        let (Problem { costs, sizes, .. }, set) = (task.problem, self.best.answer()?);
        let objective = sizes.scale.shown_objective(self.objective, self.best.score());
        log.record_step(name, set.count(), costs.total(&set)).objective = Some(objective);
        self.best.save([0; 2], true)
    }
}
