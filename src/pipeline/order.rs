//! The goal of a whole removal order: a set for each of a few bounds shows where the first cut
//! belongs, and passes of the search do the rest.

use super::auto::{self, Reach};
use super::incumbent::Incumbent;
use super::{Task, kind};
use crate::base::error::{Error, Result};
use crate::base::random::derive;
use crate::graph::{Graph, Node, NodeSet};
use crate::presets::ordering::{self as preset, Schedule};
use crate::presets::{Effort, Search, pieces};
use crate::problem::{Costs, Log, Problem};
use crate::solve::fragment;
use crate::solve::order::{self, Pass, Ranking};
use crate::solve::piece::Input;
use crate::solve::refine::{Attempt, Round};
use crate::storage::{Array, Checkpoints, Context};

/// Every removable node, the first to go first.
pub(super) fn solve(task: &Task, checkpoints: &Checkpoints, log: &mut Log) -> Result<Array<Node>> {
    let Task { cx, graph, costs, settings, search } = *task;
    let mut steps = Steps {
        task,
        input: Input { cx, graph, costs },
        best: Incumbent::new(task, checkpoints)?,
        checkpoints,
        log,
        next: 0,
    };
    if !settings.finish {
        steps.take_all()?;
    } else if !steps.best.exists() {
        return Err(Error::input(
            "--finish found no saved order; give the graph, settings and --work-dir of an unfinished \
             run whose progress has shown a best R, or leave --finish out",
        ));
    }
    order::polish(steps.input, steps.best.ranking()?, preset::polished(search))
}

/// The removable nodes of `head`, and after them all the others in reverse greedy order.
pub(crate) fn completed(
    cx: &Context,
    graph: &Graph,
    costs: &Costs,
    head: &[Node],
) -> Result<Array<Node>> {
    let removed = NodeSet::of(cx, graph.nodes(), head)?;
    let head = head.iter().copied().filter(|&node| !costs.is_protected(node));
    Ranking::greedy(Input { cx, graph, costs }, &removed)?.after(cx, head)
}

/// The set `order` in an order whose curve is no higher.
pub(super) fn improve_set_order(
    problem: &Problem,
    order: Array<Node>,
    search: Search,
) -> Result<Array<Node>> {
    let Problem { cx, graph, costs, .. } = *problem;
    let arcs = || graph.arcs_of(cx, &NodeSet::of(cx, graph.nodes(), &order)?);
    let Some((work, total)) = preset::set_search(graph, order.len(), arcs, search)? else {
        return Ok(order);
    };
    let input = Input { cx, graph, costs };
    let (mut ranking, mut spent) = (Ranking::of(input, order)?, 0);
    while spent < total && !search.is_overdue() {
        let search = Search { seed: derive(search.seed, spent), ..search };
        let pass = Pass { input, search, work, new_top: None };
        spent += pass.improve(&mut ranking)? + pieces::pass_work(graph);
    }
    ranking.after(cx, std::iter::empty())
}

struct Steps<'a> {
    task: &'a Task<'a>,
    input: Input<'a>,
    best: Incumbent<'a>,
    checkpoints: &'a Checkpoints,
    log: &'a mut Log,
    next: u64,
}

impl<'a> Steps<'a> {
    fn take_all(&mut self) -> Result<()> {
        let Task { cx, graph, costs, settings, search } = *self.task;
        if let Some(start) = &settings.start {
            self.step("start", |steps, _| {
                Ranking::of(steps.input, completed(cx, graph, costs, start)?)
            })?;
        }
        let problem = self.problem(preset::FIRST_SHARE);
        let first = self.checkpoints.stage(cx, "set", graph.nodes(), |checkpoints| {
            let effort = search.effort.min(Effort::Default);
            let search =
                Search { effort, ..search.with_time_share(preset::first_set_time(graph, search)) };
            let mut log = Log::new();
            let problem = Problem { cx: &cx.for_inner_set(), ..problem };
            let set = auto::solve(
                &problem,
                &settings.for_inner_sets(),
                search,
                Reach::Full,
                None,
                checkpoints,
                &mut log,
            );
            self.log.sweeps = log.sweeps;
            set
        })?;
        let is_tree_like = kind::leaves_few_cycles(&problem, &first)?;
        let schedule = Schedule::new(graph, search, is_tree_like);
        self.step(&format!("bound {}", problem.bound), |steps, search| {
            let top = fragment::removal_order(&problem, &first, quick(search))?;
            let below = Ranking::greedy(steps.input, &first)?;
            let ranking = Ranking::of(steps.input, below.after(cx, top.iter().copied())?)?;
            steps.settle(ranking, top, search, &schedule)
        })?;
        for &share in schedule.shares {
            let looser = self.problem(share);
            if looser.bound > problem.bound
                && let Some(time) = preset::bound_time(graph, search)
            {
                self.try_bound(&looser, &first, (schedule.chain(share), time), &schedule)?;
            }
        }
        drop(first);
        self.search(&schedule)
    }

    /// The problem whose bound is `share` of the nodes, or as near as the protected ones allow.
    fn problem(&self, share: f64) -> Problem<'a> {
        let Input { cx, graph, costs } = self.input;
        let bound = ((share * graph.nodes() as f64) as u32).max(self.best.floor).max(1);
        Problem { cx, graph, costs, bound }
    }

    /// Tries the best order with a set for `problem` on top. `first` is a valid one.
    fn try_bound(
        &mut self,
        problem: &Problem,
        first: &NodeSet,
        (work, time_share): (u64, f64),
        schedule: &Schedule,
    ) -> Result<()> {
        let name = format!("bound {}", problem.bound);
        self.step(&name, |steps, search| {
            let search = search.with_time_share(time_share);
            let stage = format!("bound-{}", steps.next);
            let set =
                steps.checkpoints.stage(problem.cx, &stage, problem.graph.nodes(), |inner| {
                    let mut set = first.try_clone()?;
                    fragment::reinsert(problem, &mut set)?;
                    let attempts = &[Attempt::Reheat(preset::LOOSER_HEAT), Attempt::Partition];
                    let attempts = &attempts[..1 + usize::from(schedule.partitions)];
                    let search = search.with_time_share(0.7);
                    Round { problem, search, work, attempts }.improve(&mut set, inner)?;
                    Ok(set)
                })?;
            let top = fragment::removal_order(problem, &set, quick(search))?;
            let ranking = steps.best.ranking()?.below(steps.input, &top)?;
            steps.settle(ranking, top, search, schedule)
        })
    }

    /// Gives a `ranking` with a new `top` enough search to be judged.
    fn settle(
        &self,
        mut ranking: Ranking,
        top: Array<Node>,
        search: Search,
        schedule: &Schedule,
    ) -> Result<Ranking> {
        let new_top = Some(top.len());
        drop(top);
        Pass { input: self.input, search, work: schedule.trial, new_top }.improve(&mut ranking)?;
        Ok(ranking)
    }

    /// Passes, until the work or the time is spent.
    fn search(&mut self, schedule: &Schedule) -> Result<()> {
        let Task { cx, graph, search, .. } = *self.task;
        self.next = self.best.steps;
        while self.best.work < schedule.total && !search.is_overdue() && !self.best.is_perfect() {
            let done = search
                .deadline
                .map_or(self.best.work as f64 / schedule.total as f64, |it| it.used());
            cx.advance("search", (1e3 * done) as u64, 1000)?;
            self.step("search", |steps, search| {
                let (mut ranking, work) = (steps.best.ranking()?, schedule.level(steps.best.work));
                let pass = Pass { input: steps.input, search, work, new_top: None };
                steps.best.work += pass.improve(&mut ranking)? + preset::pass_overhead(graph);
                Ok(ranking)
            })?;
        }
        Ok(())
    }

    /// Takes the next step, unless an earlier run has.
    fn step(
        &mut self,
        name: &str,
        take: impl FnOnce(&mut Self, Search) -> Result<Ranking>,
    ) -> Result<()> {
        if self.next >= self.best.steps {
            let search = self.task.search;
            let ranking = take(self, Search { seed: derive(search.seed, self.next), ..search })?;
            self.best.end_step(name, ranking, self.log)?;
        }
        self.next += 1;
        Ok(())
    }
}

fn quick(search: Search) -> Search {
    Search { effort: Effort::Fast, ..search }
}
