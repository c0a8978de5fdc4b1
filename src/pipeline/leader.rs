//! The best set within a budget so far: shown as progress, and saved for a user who cannot wait.

use super::Task;
use crate::base::error::Result;
use crate::graph::{Components, NodeSet};
use crate::presets::{Effort, Search};
use crate::problem::{Log, Objective, Problem, Score};
use crate::solve::fragment;
use crate::storage::Checkpoints;

const SNAPSHOT: &str = "leader";

pub(super) struct Leader<'a> {
    task: &'a Task<'a>,
    checkpoints: &'a Checkpoints,
    pub budget: f64,
    pub objective: Objective,
    pub set: NodeSet,
    score: Score,
}

impl<'a> Leader<'a> {
    /// It begins as the nodes that cost nothing.
    pub fn new(
        task: &'a Task<'a>,
        budget: f64,
        objective: Objective,
        checkpoints: &'a Checkpoints,
    ) -> Result<Self> {
        let Task { cx, graph, costs, .. } = *task;
        let set = NodeSet::from_fn(cx, graph.nodes(), |node| costs.of(node) == 0.0)?;
        let mut leader = Self { task, checkpoints, budget, objective, set, score: [0; 2] };
        leader.score = leader.score_of(&leader.set)?;
        Ok(leader)
    }

    /// The largest component that it leaves.
    pub fn largest(&self) -> u32 {
        self.objective.largest(self.score) as u32
    }

    /// Takes `set`, which is within the budget, whatever it leaves.
    pub fn take(&mut self, set: NodeSet) -> Result<()> {
        (self.score, self.set) = (self.score_of(&set)?, set);
        Ok(())
    }

    /// Takes `set` if it is better, once it has been cut down to the budget.
    pub fn offer(&mut self, set: &NodeSet) -> Result<()> {
        let set = self.within_budget(set)?;
        let score = self.score_of(&set)?;
        if score < self.score {
            (self.set, self.score) = (set, score);
            self.task.cx.progress.iter().for_each(|progress| progress.best_within_budget(score[0]));
        }
        Ok(())
    }

    /// Ends a stage, and saves the set unless a run that went further has saved a better one.
    pub fn end_stage(&self, name: &str, log: &mut Log) -> Result<()> {
        let cost = self.task.costs.total(&self.set);
        log.record_step(name, self.set.count(), cost).objective = Some(self.score[0]);
        if self.checkpoints.is_saving() && self.saved()?.is_none_or(|(score, _)| self.score < score)
        {
            let parts = [bytemuck::bytes_of(&self.score), self.set.words().bytes()];
            self.checkpoints.save(SNAPSHOT, &parts)?;
        }
        Ok(())
    }

    pub fn saved(&self) -> Result<Option<(Score, NodeSet)>> {
        let cx = &self.task.cx.quiet();
        let (mut score, mut set) = ([0; 2], NodeSet::new(cx, self.task.graph.nodes())?);
        let parts = &mut [bytemuck::bytes_of_mut(&mut score), set.words_mut().bytes_mut()];
        Ok(self.checkpoints.load(cx, SNAPSHOT, parts)?.then_some((score, set)))
    }

    /// The first nodes of `set` in its removal order, passing over those that no longer fit.
    fn within_budget(&self, set: &NodeSet) -> Result<NodeSet> {
        let Task { cx, graph, costs, search, .. } = *self.task;
        let mut set = set.filter(|node| !costs.is_protected(node))?;
        if costs.total(&set) > self.budget {
            let search = Search { effort: Effort::Fast, ..search };
            let order =
                fragment::removal_order(&Problem { cx, graph, costs, bound: 1 }, &set, search)?;
            let mut left = self.budget;
            for (node, cost) in order.iter().map(|&node| (node, f64::from(costs.of(node)))) {
                if cost <= left { left -= cost } else { set.remove(node) }
            }
        }
        Ok(set)
    }

    fn score_of(&self, set: &NodeSet) -> Result<Score> {
        let components = Components::without(self.task.cx, self.task.graph, set)?;
        Ok(self.objective.score(components.roots(set).map(|(_, size)| size)))
    }
}
