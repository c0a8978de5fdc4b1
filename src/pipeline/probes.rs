//! Looks for the bound whose set uses up a budget. Each bound that it tries is a *probe*, which stops
//! after its pilot round unless that is near the budget. They share one seed, and so much of their noise.

use parking_lot::Mutex;

use super::auto::{self, Reach};
use super::cost_curve::{Bounds, CostCurve, Point};
use super::purse::Purse;
use super::task::Task;
use super::{cheapest, kind};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::spending::{self as preset, Probing};
use crate::problem::{Log, Objective, Problem};
use crate::solve::fragment;

/// The set of a probe, which may cost more than the budget.
pub(super) struct Found {
    /// The bound that goes with it. For the nearest probe, it is the one that the budget seems to buy.
    pub bound: u32,
    pub set: NodeSet,
}

/// Offers each set to `purse`, and returns the one that is the best start for annealing.
pub(super) fn probe(
    task: &Task,
    bounds: Bounds,
    purse: &Purse,
    log: &mut Log,
) -> Result<Option<Found>> {
    let (cx, settings) = (&task.problem.cx.for_inner_set(), &task.settings.for_inner_sets());
    let task = &Task { settings, ..task.within(cx) };
    let Task { problem: Problem { graph, costs, .. }, search, .. } = *task;
    let mut plan = Probing::new(search, purse.objective);
    let mut curve = CostCurve::new(bounds, purse.budget);
    let mut bound = bounds.at(preset::FIRST_GUESS);
    let (mut nearest, mut too_dear) = (None::<((bool, f64), Found)>, None::<(bool, Found)>);
    while curve.points.is_empty() || (plan.goes_on() && !search.is_overdue()) {
        let tried = curve.points.iter().rfind(|point| point.bound == bound);
        if tried.is_some_and(|point| point.refined.is_some() || !plan.refines()) {
            break;
        }
        let refinement = |pilot: f64| {
            let distance =
                bounds.distance(bound, curve.next(Point { bound, pilot, refined: None }));
            let is_near = tried.is_some() || distance < preset::NEAR;
            plan.refinement(search, is_near)
        };
        // With a time limit, a resumed run may have come to another bound.
        let name = format!("probe-{}-at-{bound}", curve.points.len());
        let (point, set) = solve(task, bound, &refinement, &name)?;
        let (is_refined, is_tree_like) =
            (point.refined.is_some(), kind::leaves_few_cycles(&task.problem, &set)?);
        plan.count(graph, search, is_refined, is_tree_like);
        curve.expected_kept = plan.expected_kept(is_tree_like);
        let is_dear = costs.total(&set) > purse.budget;
        // Cutting a set down to the budget takes long, and a pilot's is seldom worth it.
        if !is_dear || is_refined || purse.largest() == bounds.giant {
            purse.offer(task, &set)?;
        }
        purse.end_stage(task, &task.bounded(bound).title(), log)?;
        let next = curve.next(point);
        curve.points.push(point);
        if is_dear
            && too_dear.as_ref().is_none_or(|(was, it)| (is_refined, bound) > (*was, it.bound))
        {
            too_dear = Some((is_refined, Found { bound, set: set.try_clone()? }));
        }
        let merit = (is_refined, -bounds.distance(bound, next));
        if nearest.as_ref().is_none_or(|(best, _)| merit >= *best) {
            nearest = Some((merit, Found { bound: next, set }));
        }
        bound = next.min(purse.largest()).clamp(bounds.least, bounds.giant - 1);
    }
    if let Some((_, found)) = too_dear {
        purse.offer(task, &found.set)?;
        if purse.objective == Objective::Largest {
            loosen(task, found, purse, log)?;
        }
    }
    let tightest = tighten(task, bounds, purse, log)?;
    Ok(tightest.or(nearest.map(|(_, found)| found)))
}

/// Where a set has few nodes, its cost falls in steps, and the probes end anywhere on one. This bisects
/// for the end of the step, for as long as pilots are good enough to find it.
fn tighten(task: &Task, bounds: Bounds, purse: &Purse, log: &mut Log) -> Result<Option<Found>> {
    let (Problem { graph, costs, sizes, .. }, mut found) = (task.problem, None);
    let step = (preset::resolution(graph) * f64::from(purse.largest()))
        .max(sizes.scale.single)
        .max(1.0) as u32;
    let (mut reached, mut bound) = (purse.largest(), purse.largest().saturating_sub(step));
    let mut least = bounds.least.max(((1.0 - preset::SLACK) * f64::from(reached)) as u32);
    while least + step <= reached && !task.search.is_overdue() {
        let (_, set) = solve(task, bound, &|_| None, &format!("probe-at-{bound}"))?;
        if costs.total(&set) <= purse.budget {
            reached = task.problem.largest(&set)?;
            purse.best.offer(&set)?;
            purse.end_stage(task, &task.bounded(bound).title(), log)?;
            found = Some(Found { bound: reached, set });
        } else if found.is_some() {
            least = bound + 1;
        } else {
            break;
        }
        bound = least.midpoint(reached);
    }
    Ok(found)
}

/// One probe, which is saved under `name`. `refinement` gives the search that follows a pilot of some cost.
fn solve(
    task: &Task,
    bound: u32,
    refinement: &(dyn Fn(f64) -> Option<Search> + Sync),
    name: &str,
) -> Result<(Point, NodeSet)> {
    let Task { problem: Problem { cx, graph, costs, .. }, checkpoints, .. } = *task;
    // Negative unless the probe went on after its pilot.
    let (mut pilot, mut set) = (-1.0f64, NodeSet::new(cx, graph.nodes())?);
    let parts = &mut [bytemuck::bytes_of_mut(&mut pilot), set.words_mut().bytes_mut()];
    if !checkpoints.load(cx, name, parts)? {
        drop(set);
        let seen = Mutex::new(pilot);
        let decide = |cost| refinement(cost).inspect(|_| *seen.lock() = cost);
        let task = task.bounded(bound).with_time_share(preset::pilot_time(graph, task.search));
        let inner = &checkpoints.within(name);
        let task = &Task { checkpoints: inner, ..task };
        (set, _) = cheapest::search(task, Reach::Probe(&decide), &mut Log::new())?;
        pilot = seen.into_inner();
        checkpoints.save(name, &[bytemuck::bytes_of(&pilot), set.words().bytes()])?;
        inner.discard()?;
    }
    let cost = costs.total(&set);
    let refined = Some(cost).filter(|_| pilot >= 0.0);
    Ok((Point { bound, pilot: refined.map_or(cost, |_| pilot), refined }, set))
}

/// Raises the bound of a set that costs too much, step by step, until it is within the budget.
fn loosen(task: &Task, found: Found, purse: &Purse, log: &mut Log) -> Result<()> {
    let Task { problem: Problem { costs, .. }, search, .. } = *task;
    let mut set = found.set;
    for factor in preset::LOOSENINGS {
        let bound = (factor * f64::from(found.bound)).ceil() as u32;
        if bound >= purse.largest() || search.is_overdue() {
            break;
        }
        let looser = &Task { search: search.fork(bound.into()), ..task.bounded(bound) };
        fragment::reinsert(&looser.problem, &mut set)?;
        if costs.total(&set) > purse.budget {
            auto::touch_up(looser, &mut set)?;
        }
        if costs.total(&set) <= purse.budget {
            purse.offer(task, &set)?;
            return purse.end_stage(task, &looser.title(), log);
        }
    }
    Ok(())
}

/// For a forest that can be solved exactly, the set of the least bound that `budget` buys.
pub(super) fn bisect_forest(
    problem: &Problem,
    bounds: Bounds,
    budget: f64,
) -> Result<Option<Found>> {
    let Problem { cx, graph, costs, .. } = *problem;
    if !kind::is_forest(cx, graph)? {
        return Ok(None);
    }
    let mut found = Found { bound: bounds.giant, set: problem.free()? };
    let mut least = bounds.least;
    while least < found.bound {
        let bound = least.midpoint(found.bound);
        let Some(set) = fragment::solve_forest(&Problem { bound, ..*problem })? else {
            return Ok(None);
        };
        if costs.total(&set) <= budget { found = Found { bound, set } } else { least = bound + 1 }
    }
    Ok(Some(found))
}
