//! `--method auto`: try the starts that can pay, keep the best, and spend the effort there.

use super::first_set::First;
use super::pass::Report;
use super::refiner::Refiner;
use super::task::Task;
use super::{kind, starts};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::pace::{Pace, Terrain};
use crate::presets::pilot::{self, Origin, Pilot};
use crate::presets::refining::{self as preset, Attempt};
use crate::presets::{Search, plain, regions, spending};
use crate::problem::{Goal, Log, Problem};
use crate::solve::refine::fits_in_memory;
use crate::solve::{self, exact, fragment};
use crate::storage::Checkpoints;

/// How far a search goes.
#[derive(Clone, Copy)]
pub(super) enum Reach<'a> {
    /// To the end of the pilot round. If this gives a search for the cost there, that goes on to the
    /// end of annealing under the bound.
    Probe(&'a (dyn Fn(f64) -> Option<Search> + Sync)),
    /// As far as the effort buys.
    Full,
    /// The same, unless the pilot's set is proven to be the cheapest under a bound of so many ticks.
    Proof(u64),
}

/// Spends the effort on the `first` set.
pub(super) fn improve(
    task: &Task,
    reach: Reach,
    mut first: First,
    report: Report,
    log: &mut Log,
) -> Result<NodeSet> {
    let (problem, before) = (&task.problem, task.problem.costs.total(&first.set));
    for rule in plain::rules(problem, true) {
        let mut rival = solve::plain::ranking(problem, rule)?.sorted().head(problem)?;
        fragment::reinsert(problem, &mut rival)?;
        first.set = problem.cheaper(first.set, rival);
    }
    let cost = problem.costs.total(&first.set);
    if cost < before {
        log.record("greedy", &first.set, problem.costs);
    }
    if cost == 0.0 || task.search.is_overdue() {
        log.is_cut_short = cost > 0.0;
    } else if task.until_cutoff(|task| refine(task, reach, &mut first, report, log))?.is_none() {
        fragment::reinsert(problem, &mut first.set)?;
    }
    Ok(first.set)
}

/// A pilot round shows what pays, and the rest of the effort goes there. The set is valid throughout.
fn refine(
    task: &Task,
    reach: Reach,
    first: &mut First,
    report: Report,
    log: &mut Log,
) -> Result<()> {
    let Task { ref problem, search, exact, .. } = *task;
    let (Problem { cx, graph, costs, .. }, First { set, origin, is_tree_like }) = (*problem, first);
    let (is_tree_like, is_given) = (*is_tree_like, *origin == Origin::Given);
    if is_tree_like && *origin != Origin::MinSum {
        let minsum = starts::minsum(&task.with_time_share(0.75), log)?;
        // Min-Sum is only one of the starts here.
        log.is_cut_short = false;
        if costs.total(&minsum) < costs.total(set) {
            *set = minsum;
        }
    }
    report(set, true)?;
    if is_tree_like && !is_given && preset::may_skip_pilot(problem, search, set.count()) {
        return Ok(());
    }
    let (fits, removed) = (fits_in_memory(cx, graph)?, set.count());
    let (by_regions, has_places) =
        (regions::are_better(problem, fits), !is_tree_like && preset::are_few(graph, removed));
    let mut terrain = Terrain { fits, by_regions, is_tree_like, has_places, removed };
    let heats = preset::heats(is_tree_like, is_given);
    let mut refiner = Refiner::new(task, set, heats, report, log);
    let (before, time_share) =
        (refiner.cost(), if matches!(reach, Reach::Probe(_)) { 1.0 } else { 0.5 });
    match Pilot::new(problem, search, terrain, *origin) {
        Pilot::Pass(chain, attempt) => {
            chain.map(|(work, chain)| refiner.round(time_share, work, &[chain])).transpose()?;
            refiner.pass(1, attempt)?;
        }
        Pilot::Chain(work, chain, start) => {
            refiner.round(1.0, work, &[chain])?;
            let start = start.filter(|_| refiner.cost() < pilot::FAR_OFF * before);
            start.map(|work| refiner.round(1.0, work, &[Attempt::Start])).transpose()?;
        }
        Pilot::Multilevel(chain, work, attempt) => {
            chain.map(|(work, chain)| refiner.round(1.0, work, &[chain])).transpose()?;
            if !search.is_overdue() {
                refiner.round(1.0, work, &[attempt])?;
            }
            terrain.has_places = preset::are_few(graph, refiner.set.count());
        }
        Pilot::Duel(work, attempts, lead) => {
            let [chain, rival] = refiner.round(time_share, work, &attempts)?;
            terrain.has_places =
                attempts[1] == Attempt::Start && rival != before && rival < lead * chain;
        }
    }
    if pilot::is_fast(search)
        || preset::is_left_alone(graph, search, is_tree_like, refiner.cost() / before)
    {
        return Ok(());
    }
    let onward = match reach {
        Reach::Probe(decide) => decide(refiner.cost()),
        Reach::Full => Some(search),
        Reach::Proof(ticks) => {
            refiner.log.is_optimal =
                exact::prove(problem, exact, Goal::Bound(ticks), search, refiner.set, true)?;
            Some(search).filter(|_| !refiner.log.is_optimal)
        }
    };
    let Some(search) = onward else { return Ok(()) };
    (terrain.removed, refiner.task.search) = (refiner.set.count(), search);
    refiner.run(Pace::new(problem, search, terrain, !matches!(reach, Reach::Probe(_))))
}

/// One short step of refinement, for a set that has had the rest under a bound nearby.
pub(super) fn touch_up(task: &Task, set: &mut NodeSet) -> Result<()> {
    let (problem @ Problem { cx, graph, .. }, heats) = (&task.problem, spending::LOOSENING_HEATS);
    let (task, log) = (&Task { checkpoints: &Checkpoints::default(), ..*task }, &mut Log::new());
    let mut refiner = Refiner::new(task, set, heats, &|_, _| Ok(()), log);
    let attempt = if kind::leaves_few_cycles(problem, refiner.set)? {
        Attempt::Reheat(heats[0])
    } else {
        Attempt::Cycle
    };
    if regions::are_better(problem, fits_in_memory(cx, graph)?) {
        refiner.pass(1, attempt)
    } else {
        let attempts = [Attempt::Reheat(heats[1]), attempt];
        refiner.round(1.0, spending::loosening_work(graph), &attempts).map(drop)
    }
}
