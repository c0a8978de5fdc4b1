//! Looks for the bound whose set uses up a budget. Each bound that it tries is a *probe*, which stops
//! after its pilot round unless that is near the budget. They share one seed, and so much of their noise.

use std::cell::Cell;

use super::auto::{self, Reach};
use super::cost_curve::{Bounds, CostCurve, Point};
use super::leader::Leader;
use super::{Task, kind};
use crate::base::error::Result;
use crate::base::random::derive;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::spending::{self as preset, Probing};
use crate::problem::{Log, Objective, Problem};
use crate::solve::fragment;
use crate::storage::Checkpoints;

/// The set of a probe, which may cost more than the budget.
pub(super) struct Found {
    /// The bound that goes with it. For the nearest probe, it is the one that the budget seems to buy.
    pub bound: u32,
    pub set: NodeSet,
}

/// Offers each set to `leader`, and returns the one that is the best start for annealing.
pub(super) fn probe(
    task: &Task,
    search: Search,
    bounds: Bounds,
    leader: &mut Leader,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<Option<Found>> {
    let (cx, settings) = (&task.cx.for_inner_set(), &task.settings.for_inner_sets());
    let task = &Task { cx, settings, search, ..*task };
    let mut plan = Probing::new(search, leader.objective);
    let mut curve = CostCurve::new(bounds, leader.budget);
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
        let (point, set) = solve(task, bound, &refinement, checkpoints, &name)?;
        let (is_refined, problem) =
            (point.refined.is_some(), Problem { cx, graph: task.graph, costs: task.costs, bound });
        let is_tree_like = kind::leaves_few_cycles(&problem, &set)?;
        plan.count(task.graph, search, is_refined, is_tree_like);
        curve.expected_kept = plan.expected_kept(is_tree_like);
        let is_dear = task.costs.total(&set) > leader.budget;
        // Cutting a set down to the budget takes long, and a pilot's is seldom worth it.
        if !is_dear || is_refined || leader.largest() == bounds.giant {
            leader.offer(&set)?;
        }
        leader.end_stage(&format!("bound {bound}"), log)?;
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
        bound = next.min(leader.largest()).clamp(bounds.least, bounds.giant - 1);
    }
    if let Some((_, found)) = too_dear {
        leader.offer(&found.set)?;
        if leader.objective == Objective::Largest {
            loosen(task, search, found, leader, log)?;
        }
    }
    Ok(nearest.map(|(_, found)| found))
}

/// One probe, which is saved under `name`. `refinement` gives the search that follows a pilot of some cost.
fn solve(
    task: &Task,
    bound: u32,
    refinement: &dyn Fn(f64) -> Option<Search>,
    checkpoints: &Checkpoints,
    name: &str,
) -> Result<(Point, NodeSet)> {
    let Task { cx, graph, costs, settings, search } = *task;
    // Negative unless the probe went on after its pilot.
    let (mut pilot, mut set) = (-1.0f64, NodeSet::new(cx, graph.nodes())?);
    let parts = &mut [bytemuck::bytes_of_mut(&mut pilot), set.words_mut().bytes_mut()];
    if !checkpoints.load(cx, name, parts)? {
        drop(set);
        let seen = Cell::new(pilot);
        let decide = |cost| refinement(cost).inspect(|_| seen.set(cost));
        let search = search.with_time_share(preset::pilot_time(graph, search));
        let (problem, inner) = (&Problem { cx, graph, costs, bound }, checkpoints.within(name));
        let reach = Reach::Probe(&decide);
        set = auto::solve(problem, settings, search, reach, None, &inner, &mut Log::new())?;
        pilot = seen.get();
        checkpoints.save(name, &[bytemuck::bytes_of(&pilot), set.words().bytes()])?;
        inner.discard()?;
    }
    let cost = costs.total(&set);
    let refined = Some(cost).filter(|_| pilot >= 0.0);
    Ok((Point { bound, pilot: refined.map_or(cost, |_| pilot), refined }, set))
}

/// Raises the bound of a set that costs too much, step by step, until it is within the budget.
fn loosen(
    task: &Task,
    search: Search,
    found: Found,
    leader: &mut Leader,
    log: &mut Log,
) -> Result<()> {
    let Task { cx, graph, costs, .. } = *task;
    let mut set = found.set;
    for factor in preset::LOOSENINGS {
        let bound = (factor * f64::from(found.bound)).ceil() as u32;
        if bound >= leader.largest() || search.is_overdue() {
            break;
        }
        let problem = &Problem { cx, graph, costs, bound };
        fragment::reinsert(problem, &mut set)?;
        if costs.total(&set) > leader.budget {
            set = auto::touch_up(
                problem,
                Search { seed: derive(search.seed, bound.into()), ..search },
                set,
            )?;
        }
        if costs.total(&set) <= leader.budget {
            leader.offer(&set)?;
            return leader.end_stage(&format!("bound {bound}"), log);
        }
    }
    Ok(())
}

/// For a forest that can be solved exactly, the set of the least bound that `budget` buys.
pub(super) fn bisect_forest(task: &Task, bounds: Bounds, budget: f64) -> Result<Option<Found>> {
    let Task { cx, graph, costs, .. } = *task;
    if !kind::is_forest(cx, graph)? {
        return Ok(None);
    }
    let mut found = Found {
        bound: bounds.giant,
        set: NodeSet::from_fn(cx, graph.nodes(), |node| costs.of(node) == 0.0)?,
    };
    let mut least = bounds.least;
    while least < found.bound {
        let bound = least.midpoint(found.bound);
        let Some(set) = fragment::solve_forest(&Problem { cx, graph, costs, bound })? else {
            return Ok(None);
        };
        if costs.total(&set) <= budget { found = Found { bound, set } } else { least = bound + 1 }
    }
    Ok(Some(found))
}
