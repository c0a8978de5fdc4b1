//! The goal of a budget: sets for a few bounds come near it, and annealing at the budget goes on.

use super::cost_curve::Bounds;
use super::leader::Leader;
use super::probes::{self, Found};
use super::{Task, order};
use crate::base::error::{Error, Result};
use crate::base::random::derive;
use crate::graph::{Components, Node, NodeSet};
use crate::presets::Search;
use crate::presets::ordering::SET_ORDER_TIME;
use crate::presets::spending::{self as preset, Schedule};
use crate::problem::{Log, Objective, Problem};
use crate::solve::budget::{Spender, Zone};
use crate::solve::fragment;
use crate::solve::piece::Input;
use crate::storage::{Array, Checkpoints};

const ROUNDS: &str = "rounds";

/// A set within `budget`, in removal order.
pub(super) fn solve(
    task: &Task,
    budget: f64,
    objective: Objective,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<Array<Node>> {
    let Task { cx, graph, costs, settings, search } = *task;
    let mut leader = Leader::new(task, budget, objective, checkpoints)?;
    if !settings.finish {
        improve(task, &mut leader, checkpoints, log)?;
    }
    // A run that resumes with less time or other memory may not come as far as the one before it.
    let saved = leader.saved()?;
    if settings.finish && saved.is_none() {
        return Err(Error::input(
            "--finish found no saved set; give the graph, settings and --work-dir of an unfinished \
             run whose progress has shown a best set, or leave --finish out",
        ));
    }
    saved.into_iter().try_for_each(|(_, set)| leader.offer(&set))?;
    let problem = &Problem { cx, graph, costs, bound: leader.largest().max(1) };
    let order = fragment::removal_order(problem, &leader.set, search)?;
    let order = order::improve_set_order(problem, order, search)?;
    leader.end_stage("order", log)?;
    Ok(order)
}

fn improve(
    task: &Task,
    leader: &mut Leader,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<()> {
    let Task { cx, graph, costs, settings, search } = *task;
    let search = search.with_time_share(1.0 - SET_ORDER_TIME);
    let removable = NodeSet::from_fn(cx, graph.nodes(), |node| !costs.is_protected(node))?;
    if costs.total(&removable) <= leader.budget {
        return leader.take(removable);
    }
    let components = Components::without(cx, graph, &removable)?;
    let least = components.roots(&removable).map(|(_, size)| size).fold(1, u32::max);
    let is_affordable = |node| costs.of(node) > 0.0 && f64::from(costs.of(node)) <= leader.budget;
    if !removable.iter().any(is_affordable) {
        return Ok(());
    }
    drop((components, removable));
    let bounds = Bounds { least, giant: leader.largest() };
    if let Some(start) = &settings.start {
        leader.offer(&NodeSet::of(cx, graph.nodes(), start)?)?;
        leader.end_stage("start", log)?;
    }
    let mut nearest = probes::bisect_forest(task, bounds, leader.budget)?;
    if let Some(Found { set, .. }) = &nearest {
        leader.offer(set)?;
        leader.end_stage("solve the forest", log)?;
        if leader.objective == Objective::Largest {
            return Ok(());
        }
    } else if bounds.giant > least {
        let search = search.with_time_share(preset::probe_time(graph, leader.objective));
        nearest = probes::probe(task, search, bounds, leader, checkpoints, log)?;
    }
    let start = match nearest {
        Some(found) => found,
        None => Found { bound: leader.largest(), set: leader.set.try_clone()? },
    };
    anneal(task, search, start, leader, checkpoints, log)
}

/// Rounds at the budget, on as many of the nodes as fit in memory.
fn anneal(
    task: &Task,
    search: Search,
    start: Found,
    leader: &mut Leader,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<()> {
    let Task { cx, graph, costs, .. } = *task;
    if search.is_overdue() || leader.largest() <= 1 {
        return Ok(());
    }
    let Some(zone) = Zone::around(Input { cx, graph, costs }, &start.set, search)? else {
        return Ok(());
    };
    let schedule = Schedule::new(graph, search, leader.objective, start.bound);
    let mut spender =
        Spender::new(cx, &zone, leader.budget, leader.objective, start.bound, &start.set)?;
    spender.offer(&leader.set)?;
    let name = format!("{ROUNDS}-{:016x}", zone.key());
    let mut spent = spender.load(cx, checkpoints, &name)?;
    while spent < schedule.total && !search.is_overdue() && !spender.is_perfect() {
        let done = search.deadline.map_or(spent as f64 / schedule.total as f64, |it| it.used());
        let outcome = cx.advance("anneal at a budget", (1e3 * done) as u64, 1000).and_then(|()| {
            spender
                .round(Search { seed: derive(search.seed, spent), ..search }, schedule.chain(spent))
        });
        // A broken round has changed nothing, and is done again after a restart.
        let has_gained = outcome.as_ref().is_ok_and(|&(_, has_gained)| has_gained);
        spent += outcome.as_ref().map_or(0, |&(work, _)| work);
        if checkpoints.is_due(cx) {
            spender.save(checkpoints, &name, spent)?;
        }
        outcome?;
        if has_gained {
            spender.best()?.into_iter().try_for_each(|set| leader.offer(&set))?;
            leader.end_stage("anneal", log)?;
        }
    }
    spender.best()?.into_iter().try_for_each(|set| leader.offer(&set))?;
    leader.end_stage("anneal", log)
}
