//! `--method auto`: try the starts that can pay, keep the best, and spend the effort there.

use super::best::Best;
use super::steps::Steps;
use super::{kind, starts};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::presets::refining::{self as preset, GIVEN_START_HANDICAP};
use crate::presets::regions::{self, Allowance};
use crate::presets::{Effort, Search, Settings, spending};
use crate::problem::{Log, Problem};
use crate::solve::fragment;
use crate::solve::refine::{Attempt, Round, fits_in_memory};
use crate::storage::Checkpoints;

/// How far a search goes.
#[derive(Clone, Copy)]
pub(super) enum Reach<'a> {
    /// To the end of the pilot round. If this gives a search for the cost there, that goes on to the
    /// end of annealing under the bound.
    Probe(&'a dyn Fn(f64) -> Option<Search>),
    /// As far as the effort buys.
    Full,
}

/// The first valid set, and what it says about the graph.
pub(super) struct First<'a> {
    pub set: NodeSet,
    pub origin: Origin,
    pub is_tree_like: bool,
    /// It has the set already.
    pub best: &'a Best<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Given,
    CoreHd,
    MinSum,
}

/// `start` is a valid set to improve.
pub(super) fn solve(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    reach: Reach,
    start: Option<NodeSet>,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { cx, graph, costs, .. } = *problem;
    if kind::is_forest(cx, graph)?
        && let Some(set) = fragment::solve_forest(problem)?
    {
        log.record("solve the forest", &set, costs);
        return Ok(set);
    }
    let best = Best::new(problem, checkpoints)?;
    let (set, origin) = match start {
        Some(start) => (start, Origin::Given),
        None => first_set(problem, settings, search, checkpoints, log)?,
    };
    best.save(&set)?;
    let is_tree_like = !search.is_overdue() && kind::leaves_few_cycles(problem, &set)?;
    let first = First { set, origin, is_tree_like, best: &best };
    improve(problem, settings, search, reach, first, checkpoints, log)
}

/// CoreHD's set, which is ready soon, unless it is sure to lose to Min-Sum's and would take long.
pub(super) fn first_set(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<(NodeSet, Origin)> {
    let may_skip = preset::may_skip_corehd(problem.graph, search)
        && problem.costs.is_unit()
        && !checkpoints.has_begun("corehd");
    if may_skip && kind::is_locally_a_tree(problem.cx, problem.graph, search.seed)? {
        return Ok((starts::minsum(problem, settings, search, checkpoints, log)?, Origin::MinSum));
    }
    let quick = Search { effort: Effort::Fast, ..search };
    Ok((starts::corehd(problem, settings, quick, checkpoints, log)?, Origin::CoreHd))
}

/// Spends the effort on the `first` set.
pub(super) fn improve(
    problem: &Problem,
    settings: &Settings,
    search: Search,
    reach: Reach,
    first: First,
    checkpoints: &Checkpoints,
    log: &mut Log,
) -> Result<NodeSet> {
    let Problem { graph, costs, bound, .. } = *problem;
    let First { mut set, origin, is_tree_like, best } = first;
    if costs.total(&set) == 0.0 || search.is_overdue() {
        log.is_cut_short = costs.total(&set) > 0.0;
        return best.or_saved(set);
    }
    if is_tree_like && origin != Origin::MinSum {
        let minsum =
            starts::minsum(problem, settings, search.with_time_share(0.75), checkpoints, log)?;
        // Min-Sum is only one of the starts here.
        log.is_cut_short = false;
        if costs.total(&minsum) < costs.total(&set) {
            set = minsum;
            best.save(&set)?;
        }
    }
    let is_given = origin == Origin::Given;
    let is_minsum_alone = is_tree_like && !is_given && costs.is_unit();
    if is_minsum_alone && preset::may_skip_pilot(graph, search, bound, set.count()) {
        return best.or_saved(set);
    }
    if search.effort == Effort::Fast && search.deadline.is_none() {
        let (work, heat) = preset::fast_chain(graph, is_tree_like);
        let round = Round { problem, search, work, attempts: &[Attempt::Reheat(heat)] };
        round.improve(&mut set, checkpoints)?;
        log.record("anneal", &set, costs);
        return Ok(set);
    }
    let heats = preset::heats(is_tree_like, is_given);
    let mut steps = Steps::new(problem, search, set, heats, best, checkpoints, log);
    refine(problem, search, reach, &mut steps, is_tree_like, is_given)?;
    best.or_saved(steps.into_set())
}

/// One short step of refinement, for a set that has had the rest under a bound nearby.
pub(super) fn touch_up(problem: &Problem, search: Search, set: NodeSet) -> Result<NodeSet> {
    let Problem { cx, graph, bound, .. } = *problem;
    let (checkpoints, log) = (&Checkpoints::default(), &mut Log::new());
    let (best, heats) = (Best::new(problem, checkpoints)?, spending::LOOSENING_HEATS);
    let mut steps = Steps::new(problem, search, set, heats, &best, checkpoints, log);
    let before = steps.cost();
    if !fits_in_memory(cx, graph)? || regions::are_better(graph, bound, false) {
        let partitions = !kind::leaves_few_cycles(problem, steps.set())?;
        steps.pass(regions::limit(cx, graph, bound), regions::CARE, partitions)?;
    } else {
        steps.round(1.0, spending::loosening_work(graph), false)?;
    }
    let (has_gained, mut set) = (steps.cost() < before, steps.into_set());
    // A step that finds nothing better may leave the set as it was, which need not be minimal here.
    if !has_gained {
        fragment::reinsert(problem, &mut set)?;
    }
    Ok(set)
}

/// A pilot round shows what pays, and the rest of the effort goes there.
fn refine(
    problem: &Problem,
    search: Search,
    reach: Reach,
    steps: &mut Steps,
    is_tree_like: bool,
    is_given: bool,
) -> Result<()> {
    let Problem { cx, graph, bound, .. } = *problem;
    let partitions = preset::tries_partition(graph, search.is_patient(), is_tree_like);
    let before = steps.cost();
    let reached = steps.round(
        if matches!(reach, Reach::Full) { 0.5 } else { 1.0 },
        preset::pilot_work(graph, is_tree_like),
        partitions,
    )?;
    let handicap = if is_given { GIVEN_START_HANDICAP } else { 1.0 };
    let partitions = partitions && reached[1] != before && reached[1] < handicap * reached[0];
    if preset::is_left_alone(graph, search, is_tree_like, steps.cost() / before) {
        return Ok(());
    }
    let onward = if let Reach::Probe(decide) = reach { decide(steps.cost()) } else { Some(search) };
    let Some(search) = onward else { return Ok(()) };
    let fits = fits_in_memory(cx, graph)?;
    let is_loose = matches!(reach, Reach::Full) && fits && spending::is_loose(graph, bound);
    let under_bound = if is_loose { search.with_time_share(spending::BOUND_TIME) } else { search };
    steps.search = under_bound;
    if !fits || regions::are_better(graph, bound, partitions) {
        by_regions(problem, under_bound, steps, Allowance::new(graph, search, fits), partitions)?;
    } else if search.deadline.is_some() {
        fill_time(problem, under_bound, steps, partitions)?;
    } else {
        by_rounds(problem, search, steps, is_tree_like, partitions)?;
    }
    steps.search = search;
    if is_loose { by_budgets(problem, search, steps) } else { Ok(()) }
}

/// The rounds that the effort buys, and then more for as long as they gain much.
fn by_rounds(
    problem: &Problem,
    search: Search,
    steps: &mut Steps,
    is_tree_like: bool,
    partitions: bool,
) -> Result<()> {
    let quarter = preset::default_work(problem.graph) / 4;
    let (planned, further) = preset::main_rounds(search.effort, is_tree_like, partitions);
    let mut spent = preset::pilot_work(problem.graph, is_tree_like);
    for (index, &quarters) in planned.iter().chain(further).enumerate() {
        let before = (steps.cost(), spent);
        steps.round(1.0, quarter * quarters, partitions)?;
        spent += quarter * quarters;
        let doublings = (spent as f64 / before.1 as f64).log2();
        if index + 1 >= planned.len() && !preset::is_worth_more(steps.cost() / before.0, doublings)
        {
            break;
        }
    }
    Ok(())
}

/// Annealing at ever smaller budgets, which does better than under the bound where that is loose.
fn by_budgets(problem: &Problem, search: Search, steps: &mut Steps) -> Result<()> {
    for work in spending::loose_steps(problem.graph, search) {
        if search.is_overdue() || steps.cost() == 0.0 {
            break;
        }
        steps.undercut(work)?;
    }
    Ok(())
}

/// Rounds of growing length, the last of which ends at the deadline.
fn fill_time(problem: &Problem, search: Search, steps: &mut Steps, partitions: bool) -> Result<()> {
    let (mut work, growth) =
        (preset::default_work(problem.graph), preset::round_growth(partitions));
    while !search.is_overdue() && steps.cost() > 0.0 {
        let is_last = (1.0 + growth) * work as f64 > steps.affordable(search) as f64;
        steps.round(1.0, if is_last { u64::MAX } else { work }, partitions)?;
        work = (work as f64 * growth) as u64;
    }
    Ok(())
}

/// Passes over regions, or rounds on the whole graph, whichever last gained more for its work.
/// Regions win where the graph falls into places, and rounds where every part touches every other.
fn by_regions(
    problem: &Problem,
    search: Search,
    steps: &mut Steps,
    allowance: Allowance,
    partitions: bool,
) -> Result<()> {
    let limit = regions::limit(problem.cx, problem.graph, problem.bound);
    let (mut care, mut work) = (regions::CARE, preset::default_work(problem.graph) / 2);
    let untried = [f64::INFINITY, allowance.round_promise(partitions)];
    let ([mut pass_yield, mut round_yield], mut spent) = (untried, 0.0);
    while spent < allowance.passes && !search.is_overdue() && steps.cost() > 0.0 {
        let before = steps.cost();
        let round_effort = regions::round_effort(problem.graph, work, partitions);
        if spent + round_effort > allowance.passes {
            round_yield = 0.0;
        }
        let (effort, last_yield) = if steps.is_pass_next(pass_yield >= round_yield) {
            let share = steps.pass(limit, care, partitions)?;
            (regions::pass_effort(share, care, partitions), &mut pass_yield)
        } else {
            steps.round(1.0, work, partitions)?;
            work = work.saturating_mul(2);
            (round_effort, &mut round_yield)
        };
        *last_yield = allowance.promise(*last_yield, (1.0 - steps.cost() / before) / effort);
        spent += effort;
        if pass_yield.max(round_yield) < allowance.least_yield * regions::CARE as f64 / care as f64
        {
            if !allowance.is_patient {
                break;
            }
            (care, pass_yield) = (care.saturating_mul(2), f64::INFINITY);
        }
    }
    Ok(())
}
