//! `--method auto`: try the starts that can pay, keep the best, and spend the effort there.

use super::pass::Report;
use super::refiner::Refiner;
use super::task::Task;
use super::{kind, starts};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::pace::Pace;
use crate::presets::refining::{self as preset, GIVEN_START_HANDICAP};
use crate::presets::{Effort, Search, plain, regions, spending};
use crate::problem::{Goal, Log, Problem};
use crate::solve::refine::{Attempt, Round, fits_in_memory};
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

/// The first valid set, and what it says about the graph.
pub(super) struct First {
    pub set: NodeSet,
    pub origin: Origin,
    pub is_tree_like: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Given,
    CoreHd,
    MinSum,
}

/// CoreHD's set, which is ready soon, unless it is sure to lose to Min-Sum's and would take long.
pub(super) fn first_set(
    task: &Task,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<(NodeSet, Origin)> {
    let Task { ref problem, settings, search, .. } = *task;
    let may_skip = preset::may_skip_corehd(problem, search) && !checkpoints.has_begun("corehd");
    if may_skip && kind::is_locally_a_tree(problem.cx, problem.graph, search.seed)? {
        return Ok((starts::minsum(problem, settings, search, checkpoints, log)?, Origin::MinSum));
    }
    let quick = Search { effort: Effort::Fast, ..search };
    Ok((starts::corehd(problem, settings, quick, checkpoints, log)?, Origin::CoreHd))
}

/// Spends the effort on the `first` set.
pub(super) fn improve(
    task: &Task,
    reach: Reach,
    mut first: First,
    report: Report,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let (problem, mut has_ended) = (&task.problem, false);
    for rule in plain::rules(problem, true) {
        let mut rival = solve::plain::ranking(problem, rule)?.sorted().head(problem)?;
        fragment::reinsert(problem, &mut rival)?;
        if problem.costs.total(&rival) < problem.costs.total(&first.set) {
            first.set = rival;
            log.record("greedy", &first.set, problem.costs);
        }
    }
    if problem.costs.total(&first.set) == 0.0 || task.search.is_overdue() {
        log.is_cut_short = problem.costs.total(&first.set) > 0.0;
        return Ok(first.set);
    }
    problem.cx.until(task.cutoff, |cx| {
        refine(&task.within(cx), reach, &mut first, report, checkpoints, log)?;
        has_ended = true;
        Ok(())
    })?;
    if !has_ended {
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
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<()> {
    let Task { ref problem, settings, search, exact, .. } = *task;
    let (Problem { cx, graph, costs, .. }, First { set, origin, is_tree_like }) = (*problem, first);
    let (is_tree_like, is_given) = (*is_tree_like, *origin == Origin::Given);
    if is_tree_like && *origin != Origin::MinSum {
        let minsum =
            starts::minsum(problem, settings, search.with_time_share(0.75), checkpoints, log)?;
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
    if search.effort == Effort::Fast && search.deadline.is_none() {
        let (work, heat) = preset::fast_chain(graph, is_tree_like);
        Round { problem, search, work, attempts: &[Attempt::Reheat(heat)] }
            .improve(set, checkpoints)?;
        log.record("anneal", set, costs);
        return Ok(());
    }
    let mut refiner = Refiner::new(
        problem,
        search,
        set,
        preset::heats(is_tree_like, is_given),
        report,
        checkpoints,
        log,
    );
    let (before, partitions) =
        (refiner.cost(), preset::tries_partition(graph, search.is_patient(), is_tree_like));
    let (time_share, work) = (
        if matches!(reach, Reach::Probe(_)) { 1.0 } else { 0.5 },
        preset::pilot_work(graph, is_tree_like),
    );
    let reached = refiner.round(time_share, work, partitions)?;
    let handicap = if is_given { GIVEN_START_HANDICAP } else { 1.0 };
    let partitions = partitions && reached[1] != before && reached[1] < handicap * reached[0];
    if preset::is_left_alone(graph, search, is_tree_like, refiner.cost() / before) {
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
    let (fits, may_undercut) = (fits_in_memory(cx, graph)?, !matches!(reach, Reach::Probe(_)));
    refiner.search = search;
    refiner.run(Pace::new(problem, search, [fits, is_tree_like, partitions, may_undercut]))
}

/// One short step of refinement, for a set that has had the rest under a bound nearby.
pub(super) fn touch_up(problem: &Problem, search: Search, set: &mut NodeSet) -> Result<()> {
    let Problem { cx, graph, .. } = *problem;
    let (checkpoints, log, heats) =
        (&Checkpoints::default(), &mut Log::new(), spending::LOOSENING_HEATS);
    let mut refiner = Refiner::new(problem, search, set, heats, &|_, _| Ok(()), checkpoints, log);
    if !fits_in_memory(cx, graph)? || regions::are_better(problem, false) {
        let partitions = !kind::leaves_few_cycles(problem, refiner.set)?;
        refiner.pass(regions::CARE, partitions).map(drop)
    } else {
        refiner.round(1.0, spending::loosening_work(graph), false).map(drop)
    }
}
