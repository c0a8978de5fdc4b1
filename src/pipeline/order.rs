//! The goal of a whole removal order: a set for each of a few bounds shows where the first cut
//! belongs, and passes of the search do the rest.

use super::auto::Reach;
use super::best::Best;
use super::task::Task;
use super::{bound, cheapest, kind, set_order, without_hubs};
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::ordering::{self as preset, OrderPlan};
use crate::presets::refining::Attempt;
use crate::presets::{Bound, Effort, Search, plain};
use crate::problem::{Log, Problem};
use crate::solve::order::{self, Ranking};
use crate::solve::refine::Round;
use crate::solve::{self, fragment};
use crate::storage::{Array, Checkpoints};

/// Every removable node, the first to go first.
pub(super) fn solve(task: &Task, log: &mut Log) -> Result<Array<Node>> {
    let Task { ref problem, settings, search, .. } = *task;
    let (costs, removable) = (problem.costs, problem.removable()?);
    let floor = problem.largest(&removable)?;
    let whole = f64::from(problem.total_size()) * settings.whole_cost(problem.graph);
    let robustness = move |ranking: &Ranking| {
        Ok([ranking.area(costs, floor) / whole.max(f64::MIN_POSITIVE), 0.0])
    };
    let best = Best::new(*problem, task.checkpoints, robustness, |progress, _, score| {
        progress.best_order(score[0])
    })?;
    let removable = (removable.count(), costs.total(&removable));
    let mut steps = OrderSearch { best, log, floor, removable, next: 0, done: 0, work: 0 };
    for rule in plain::rules(problem, false).filter(|_| !settings.finish) {
        steps.offer(solve::plain::ranking(problem, rule)?)?;
    }
    let plain = steps.best.score()[0];
    if let Some((ranking, counters)) = steps.best.saved()? {
        steps.best.offer(&ranking)?;
        [steps.done, steps.work] = counters;
    }
    if !settings.finish {
        steps.take_all(task, plain)?;
    }
    let mut order = steps.best.answer()?.after(problem.cx, std::iter::empty())?;
    task.until_cutoff(|it| order::polish(&it.problem, &mut order, preset::polished(search)))?;
    Ok(order)
}

/// The removable nodes of `head`, and after them all the others in reverse greedy order.
pub(crate) fn completed(problem: &Problem, head: &[Node]) -> Result<Array<Node>> {
    let removed = NodeSet::of(problem.cx, problem.graph.nodes(), head)?;
    let head = head.iter().copied().filter(|&node| !problem.costs.is_protected(node));
    Ranking::greedy(problem, &removed)?.after(problem.cx, head)
}

struct OrderSearch<'a> {
    best: Best<'a, Ranking>,
    log: &'a mut Log,
    /// The largest component of protected nodes.
    floor: u32,
    /// The number and the cost of the removable nodes.
    removable: (usize, f64),
    /// The step at hand, those that have ended in this run or an earlier one, and the work of their passes.
    next: u64,
    done: u64,
    work: u64,
}

impl OrderSearch<'_> {
    /// `plain` is the score of the best plain order.
    fn take_all(&mut self, task: &Task, plain: f64) -> Result<()> {
        let Task { problem: Problem { cx, graph, .. }, settings, search, .. } = *task;
        if let Some(start) = &settings.start {
            self.step(task, "start", |_, task| {
                Ranking::of(&task.problem, completed(&task.problem, start)?)
            })?;
        }
        let (inner_cx, settings) = (&cx.for_inner_set(), &settings.for_inner_sets());
        let tight = &self.bounded(&Task { settings, ..*task }, preset::FIRST_SHARE);
        let search = Search { effort: search.effort.min(Effort::Default), ..search };
        let finding = Task { search, ..tight.within(inner_cx) }
            .with_time_share(preset::first_set_time(graph, search));
        let mut log = Log::new();
        let (first, split) = cheapest::find(&finding, Reach::Full, &mut log)?;
        self.log.sweeps = log.sweeps;
        let plan =
            &OrderPlan::new(graph, task.search, kind::leaves_few_cycles(&tight.problem, &first)?);
        self.step(tight, &tight.title(), |steps, task| {
            // This is just what `run` writes with the same seed, so the order is never behind that.
            let top = without_hubs::removal_order(&task.problem, split, &first, finding.search)?.0;
            let top = set_order::improve(&finding, top)?;
            steps.try_top(task, top, plan)
        })?;
        tight.until_cutoff(|task| {
            for &share in plan.shares {
                let looser = self.bounded(task, share);
                if looser.problem.bound > tight.problem.bound
                    && let Some(time) = preset::bound_time(graph, task.search)
                {
                    self.try_bound(&looser, &first, (plan.chain(share), time), plan)?;
                }
            }
            drop(first);
            preset::whole_runs(graph)
                .iter()
                .try_for_each(|&percent| self.try_run(task, percent, plan))?;
            self.search(task, plan, plain)
        })?;
        Ok(())
    }

    /// The task whose bound is `share` of the total size, or as near as the protected nodes allow.
    fn bounded<'t>(&self, task: &Task<'t>, share: f64) -> Task<'t> {
        task.bounded(((share * f64::from(task.problem.total_size())) as u32).max(self.floor).max(1))
    }

    /// Tries the best order with a set for the bound of `task` on top. `first` is a valid one.
    fn try_bound(
        &mut self,
        task: &Task,
        first: &NodeSet,
        (work, time_share): (u64, f64),
        plan: &OrderPlan,
    ) -> Result<()> {
        self.step(task, &task.title(), |steps, task| {
            let task = &task.with_time_share(time_share);
            let (problem, stage) = (&task.problem, format!("bound-{}", steps.next));
            let set = task.stage(&stage, |inner| {
                let mut set = first.try_clone()?;
                fragment::reinsert(problem, &mut set)?;
                let attempts = &[Attempt::Reheat(preset::LOOSER_HEAT), Attempt::Start];
                let attempts = &attempts[..1 + usize::from(plan.partitions)];
                let search = task.search.with_time_share(0.7);
                Round { problem, search, work, attempts }.improve(&mut set, inner.checkpoints)?;
                Ok(set)
            })?;
            let top = fragment::removal_order(problem, &set, task.search.fast())?;
            settle(task, steps.best.answer()?.below(problem, &top)?, top, plan)
        })
    }

    /// Tries the completed order of `run` for a bound of so many `percent`.
    fn try_run(&mut self, task: &Task, percent: f64, plan: &OrderPlan) -> Result<()> {
        let (ticks, quiet) = (Bound::Percent(percent).ticks(task.exact), &task.problem.cx.quiet());
        let run =
            task.within(quiet).bounded(task.problem.sizes.scale.bound(ticks)).with_time_share(0.05);
        if run.problem.bound < self.floor || task.search.is_overdue() {
            return Ok(());
        }
        self.step(task, &run.title(), |steps, task| {
            let run = &Task { checkpoints: &Checkpoints::default(), ..run };
            let (top, _) = bound::solve(run, ticks, &mut Log::new())?;
            steps.try_top(task, top, plan)
        })
    }

    /// Offers `top` with the rest in greedy order, and then settles that.
    fn try_top(&self, task: &Task, top: Array<Node>, plan: &OrderPlan) -> Result<Ranking> {
        let ranking = Ranking::of(&task.problem, completed(&task.problem, &top)?)?;
        self.best.offer(&ranking)?;
        settle(task, ranking, top, plan)
    }

    /// Passes, until the work or the time is spent.
    fn search(&mut self, task: &Task, plan: &OrderPlan, plain: f64) -> Result<()> {
        let Task { problem: Problem { cx, graph, .. }, search, .. } = *task;
        self.next = self.done;
        while self.work < plan.total
            && !search.is_overdue()
            && self.best.score()[0] > 0.0
            && graph.edges() > 0
        {
            cx.advance("search", search.permille(self.work, plan.total), 1000)?;
            self.step(task, "search", |steps, task| {
                // A plain order that still leads has had none of the work that went into the sets.
                let is_behind = steps.work == 0 && steps.best.score()[0] == plain;
                let work = if is_behind { plan.catch_up() } else { plan.level(steps.work) };
                let mut ranking = steps.best.answer()?.sorted();
                let spent = set_order::pass(task, &mut ranking, work, None)?;
                steps.work += if is_behind { 0 } else { spent } + preset::pass_overhead(graph);
                Ok(ranking)
            })?;
        }
        Ok(())
    }

    /// With uneven costs, always hitting a largest component can be a little worse.
    fn offer(&self, ranking: Ranking) -> Result<()> {
        self.best.offer(&ranking)?;
        if ranking.entries.is_sorted() { Ok(()) } else { self.best.offer(&ranking.sorted()) }
    }

    /// Takes the next step, unless an earlier run has.
    fn step(
        &mut self,
        task: &Task,
        name: &str,
        take: impl FnOnce(&mut Self, &Task) -> Result<Ranking>,
    ) -> Result<()> {
        if self.next >= self.done {
            let search = task.search.fork(self.next);
            let ranking = take(self, &Task { search, ..*task })?;
            self.offer(ranking)?;
            self.done += 1;
            let (count, cost) = self.removable;
            self.log.record_step(name, count, cost).robustness = Some(self.best.score()[0]);
            self.best.save([self.done, self.work], false)?;
        }
        self.next += 1;
        Ok(())
    }
}

/// Gives a `ranking` with a new `top` enough search to be judged.
fn settle(task: &Task, ranking: Ranking, top: Array<Node>, plan: &OrderPlan) -> Result<Ranking> {
    let (mut ranking, new_top) = (ranking.sorted(), top.len());
    drop(top);
    set_order::pass(task, &mut ranking, plan.trial, Some(new_top)).map(|_| ranking)
}
