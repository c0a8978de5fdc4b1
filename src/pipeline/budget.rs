//! The goal of a budget: sets for a few bounds come near it, and annealing at the budget goes on.

use super::cost_curve::Bounds;
use super::probes::{self, Found};
use super::purse::Purse;
use super::set_order;
use super::task::Task;
use crate::base::error::Result;
use crate::graph::{Node, NodeSet};
use crate::presets::ordering::SET_ORDER_TIME;
use crate::presets::plain;
use crate::presets::spending::{self as preset, BudgetPlan};
use crate::problem::{Goal, Log, Objective, Problem};
use crate::solve::budget::{Spender, Zone};
use crate::solve::{self, exact, fragment};
use crate::storage::Array;

/// A set within `budget`, in removal order.
pub(super) fn solve(
    task: &Task,
    budget: f64,
    objective: Objective,
    log: &mut Log,
) -> Result<Array<Node>> {
    let (problem, mut proven) = (&task.problem, None);
    let purse = &Purse::new(task, budget, objective)?;
    if !task.settings.finish {
        offer_plain_sets(task, purse, log)?;
        let searching = task.with_time_share(1.0 - SET_ORDER_TIME);
        proven = searching.until_cutoff(|task| improve(task, purse, log))?.flatten();
    }
    purse.best.better_saved()?.into_iter().try_for_each(|set| purse.best.offer(&set))?;
    log.is_optimal = proven.is_some();
    let mut set = proven.map_or_else(|| purse.best.answer(), Ok)?;
    fragment::drop_needless(problem, task.exact, None, &mut set)?;
    let order = set_order::improve(task, fragment::removal_order(problem, &set, task.search)?)?;
    purse.best.offer(&set)?;
    purse.end_stage(task, "order", log)?;
    Ok(order)
}

fn offer_plain_sets(task: &Task, purse: &Purse, log: &mut Log) -> Result<()> {
    let problem = &task.problem;
    for rule in plain::rules(problem, false) {
        let ranking = solve::plain::ranking(problem, rule)?;
        purse.best.offer(&ranking.within(problem, purse.budget)?)?;
        purse.best.offer(&ranking.sorted().within(problem, purse.budget)?)?;
    }
    purse.end_stage(task, "greedy", log)?;
    let Some(start) = &task.settings.start else { return Ok(()) };
    purse.offer(task, &NodeSet::of(problem.cx, problem.graph.nodes(), start)?)?;
    purse.end_stage(task, "start", log)
}

/// Returns the best set if there is proof that none is better.
fn improve(task: &Task, purse: &Purse, log: &mut Log) -> Result<Option<NodeSet>> {
    let Task { ref problem, exact, search, .. } = *task;
    let (Problem { graph, costs, sizes, .. }, removable) = (*problem, problem.removable()?);
    let is_affordable = |node| costs.of(node) > 0.0 && f64::from(costs.of(node)) <= purse.budget;
    if costs.total(&removable) <= purse.budget || !removable.iter().any(is_affordable) {
        return removable.filter(|node| f64::from(costs.of(node)) <= purse.budget).map(Some);
    }
    let prove = |is_promising, log: &mut Log| {
        let (mut set, goal) = (purse.best.answer()?, Goal::Budget(purse.budget, purse.objective));
        let is_proven = exact::prove(problem, exact, goal, search, &mut set, is_promising)?;
        purse.best.offer(&set)?;
        if is_proven {
            purse.end_stage(task, "exact search", log)?;
        }
        Result::Ok(is_proven.then_some(set))
    };
    if let Some(set) = prove(false, log)? {
        return Ok(Some(set));
    }
    let bounds = Bounds {
        least: problem.largest(&removable)?.max(1),
        giant: problem.largest(&problem.no_nodes()?)?,
    };
    drop(removable);
    let (plain_score, mut nearest) =
        (purse.best.score(), probes::bisect_forest(problem, bounds, purse.budget)?);
    if let Some(Found { set, .. }) = &nearest {
        purse.offer(task, set)?;
        purse.end_stage(task, "solve the forest", log)?;
        if purse.objective == Objective::Largest && sizes.scale.is_faithful {
            return purse.best.answer().map(Some);
        }
    } else if purse.largest() > bounds.least && bounds.giant > bounds.least {
        let probing = task.with_time_share(preset::probe_time(graph, purse.objective));
        nearest = probes::probe(&probing, bounds, purse, log)?;
    }
    // Where costs grow with the degree, many cheap nodes can beat any cut.
    let start = match nearest.filter(|_| purse.best.score() < plain_score || costs.are_even()) {
        Some(found) => found,
        None => Found { bound: purse.largest(), set: purse.best.answer()? },
    };
    if !search.is_overdue() && f64::from(purse.largest()) > sizes.scale.single {
        anneal(&task.bounded(start.bound), &start.set, purse, log)?;
    }
    prove(true, log)
}

/// Rounds at the budget, on as many of the nodes as fit in memory.
fn anneal(task: &Task, start: &NodeSet, purse: &Purse, log: &mut Log) -> Result<()> {
    let Task { ref problem, search, checkpoints, .. } = *task;
    let Some(zone) = Zone::around(problem, start, search)? else { return Ok(()) };
    let (cx, plan) = (problem.cx, BudgetPlan::new(problem, search, purse.objective));
    let mut spender = Spender::new(problem, &zone, purse.budget, purse.objective, start)?;
    spender.offer(&purse.best.answer()?)?;
    let name = format!("spending-{:016x}", zone.key());
    let mut spent = spender.load(cx, checkpoints, &name)?;
    while spent < plan.total && !search.is_overdue() && !spender.is_perfect() {
        let outcome = (cx.advance("anneal at a budget", search.permille(spent, plan.total), 1000))
            .and_then(|()| spender.round(search.fork(spent), plan.chain(spent)));
        // A broken round has changed nothing, and is done again after a restart.
        let has_gained = outcome.as_ref().is_ok_and(|&(_, has_gained)| has_gained);
        spent += outcome.as_ref().map_or(0, |&(work, _)| work);
        if checkpoints.is_due(cx) {
            spender.save(checkpoints, &name, spent)?;
        }
        outcome?;
        if has_gained {
            spender.best()?.into_iter().try_for_each(|set| purse.offer(task, &set))?;
            purse.end_stage(task, "anneal", log)?;
        }
    }
    spender.best()?.into_iter().try_for_each(|set| purse.offer(task, &set))?;
    purse.end_stage(task, "anneal", log)
}
