//! Looks for the bound whose set uses up a budget: by cheap sets at first, and by good ones once it
//! is near. Each is a *probe*. They share one seed, so that their noise is much the same.

use super::auto::{self, Reach};
use super::leader::Leader;
use super::{Task, kind};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::Search;
use crate::presets::spending::{self as preset, Probe};
use crate::problem::{Log, Objective, Problem};
use crate::solve::fragment;
use crate::solve::refine::{Attempt, Round};
use crate::storage::Checkpoints;

/// The bounds that are worth a probe.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// The least that the protected nodes allow.
    pub least: u32,
    /// The largest component of the whole graph, which is more.
    pub giant: u32,
}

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
    let Task { graph, costs, .. } = *task;
    let (cx, settings) = (&task.cx.for_inner_set(), &task.settings.for_inner_sets());
    let plan = preset::probes(graph, search, leader.objective);
    let mut curve = Curve::new(bounds, leader.budget);
    let (mut bound, mut nearest) =
        (curve.bound(preset::FIRST_GUESS), None::<((Probe, f64), Found)>);
    let (mut tried, mut too_dear) = (Vec::new(), None::<(Probe, Found)>);
    for index in 0..=plan.len() {
        let rest = &plan[index.min(plan.len() - 1)..];
        let is_far = nearest.as_ref().is_some_and(|((_, nearness), _)| -nearness > preset::FAR);
        if index == plan.len() && !is_far {
            break;
        }
        let kind = rest[0];
        if tried.contains(&(kind, bound)) || (index > 0 && search.is_overdue()) {
            continue;
        }
        tried.push((kind, bound));
        let search = search.with_time_share(preset::next_probe_time(graph, search, rest));
        let (problem, inner) = (&Problem { cx, graph, costs, bound }, &mut Log::new());
        // With a time limit, a resumed run may have come to another bound.
        let name = format!("probe-{index}-{bound}");
        let set = checkpoints.stage(cx, &name, graph.nodes(), |checkpoints| {
            let reach = if kind == Probe::Pilot { Reach::Pilot } else { Reach::Bound };
            auto::solve(problem, settings, search, reach, None, checkpoints, inner)
        })?;
        leader.offer(&set)?;
        leader.end_stage(&format!("bound {bound}"), log)?;
        let next = curve.next(kind, bound, costs.total(&set));
        let is_loosest =
            too_dear.as_ref().is_none_or(|(other, it)| (kind, bound) > (*other, it.bound));
        if costs.total(&set) > leader.budget && is_loosest {
            too_dear = Some((kind, Found { bound, set: set.try_clone()? }));
        }
        let merit = (kind, -(curve.place(next) - curve.place(bound)).abs());
        if nearest.as_ref().is_none_or(|(best, _)| merit >= *best) {
            nearest = Some((merit, Found { bound: next, set }));
        }
        bound = next.min(leader.largest()).max(bounds.least);
    }
    if let Some((_, found)) = too_dear.filter(|_| leader.objective == Objective::Largest) {
        loosen(&Task { cx, ..*task }, search, found, leader, log)?;
    }
    Ok(nearest.map(|(_, found)| found))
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
    let (work, attempts) =
        (preset::loosening_work(graph), &preset::LOOSENING_HEATS.map(Attempt::Reheat));
    for factor in preset::LOOSENINGS {
        let bound = (factor * f64::from(found.bound)).ceil() as u32;
        if bound >= leader.largest() || search.is_overdue() {
            break;
        }
        let problem = &Problem { cx, graph, costs, bound };
        Round { problem, search, work, attempts }.improve(&mut set, &Checkpoints::default())?;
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

/// What the probes have shown of how the cost falls with the bound. It works with the logarithm of
/// the cost and the logit of the bound's share of the giant, in which that fall is nearly straight.
struct Curve {
    bounds: Bounds,
    budget: f64,
    /// Each probe so far, with its place and the logarithm of its cost over the budget.
    points: Vec<(Probe, f64, f64)>,
    slope: f64,
}

impl Curve {
    fn new(bounds: Bounds, budget: f64) -> Self {
        Self { bounds, budget, points: Vec::new(), slope: preset::FIRST_SLOPE }
    }

    fn place(&self, bound: u32) -> f64 {
        (f64::from(bound) / f64::from(self.bounds.giant - bound)).ln()
    }

    fn bound(&self, place: f64) -> u32 {
        let bound = (f64::from(self.bounds.giant) / (1.0 + (-place).exp())).round() as u32;
        bound.clamp(self.bounds.least, self.bounds.giant - 1)
    }

    /// The bound to try after `bound` has needed `cost`.
    fn next(&mut self, kind: Probe, bound: u32, cost: f64) -> u32 {
        let (place, excess) = (self.place(bound), (cost / self.budget).max(1e-3).ln());
        let distance = |point: &&(Probe, f64, f64)| (point.1 - place).abs();
        let far = self
            .points
            .iter()
            .filter(|point| point.0 == kind && distance(point) > preset::LEAST_BASE);
        if let Some(other) = far.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
            let measured = (other.2 - excess) / (place - other.1);
            self.slope = if measured > 0.0 { measured } else { self.slope / 2.0 };
        }
        let is_first = self.points.iter().all(|point| point.0 != kind);
        self.points.push((kind, place, excess));
        let (shortest, longest) = kind.steps(is_first);
        let step = (excess / self.slope).abs().clamp(shortest, longest).copysign(excess);
        let next = self.bound(place + step);
        // Where a node more or less matters, the bound to try is the next one over.
        match next == bound {
            true if cost > self.budget => (bound + 1).min(self.bounds.giant - 1),
            true => (bound - 1).max(self.bounds.least),
            false => next,
        }
    }
}
