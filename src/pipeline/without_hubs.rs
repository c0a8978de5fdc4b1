//! `auto` on a graph whose hubs hold most of its edges: the search runs on what they leave.

use super::auto::{self, Reach};
use super::first_set::{First, decycled_set};
use super::kind;
use super::pass::Report;
use super::task::Task;
use crate::base::error::Result;
use crate::graph::{Components, Node, NodeSet};
use crate::presets::{Search, Settings, hubs};
use crate::problem::{Excerpt, Log, Problem};
use crate::solve::fragment::{self, Reinsertion};
use crate::solve::hubs::{Hubs, STAGE, Split, are_in};
use crate::storage::Array;

/// A minimal set and the parts of the graph, if it has hubs that can be set aside.
pub(super) fn attempt(
    task: &Task,
    reach: Reach,
    report: Report,
    log: &mut Log,
) -> Result<Option<(NodeSet, Split)>> {
    let Task { problem: Problem { cx, graph, costs, .. }, settings, checkpoints, .. } = *task;
    // A search on the whole graph goes on there once it has begun.
    if !hubs::are_given_up(&settings.minsum) || checkpoints.has_begun("corehd") {
        return Ok(None);
    }
    let Some(found) = Hubs::find(cx, graph, costs)? else { return Ok(None) };
    let split = found.split(cx, graph)?;
    log.record(STAGE, &split.hubs, costs);
    Ok(solve(task, &split, reach, report, log)?.map(|set| (set, split)))
}

/// The order of any set. One that has the hubs is ordered on the parts of the graph, which are written
/// unless they are at hand, so that a resumed run gives the same order.
pub(super) fn removal_order(
    problem: &Problem,
    mut split: Option<Split>,
    removed: &NodeSet,
    search: Search,
) -> Result<(Array<Node>, Option<Excerpt>)> {
    let Problem { cx, graph, costs, .. } = *problem;
    if split.is_none() {
        let found = Hubs::find(cx, graph, costs)?.filter(|it| are_in(&it.hubs, removed));
        split = found.map(|found| found.split(cx, graph)).transpose()?;
    }
    let Some(split) = split.filter(|split| are_in(&split.hubs, removed)) else {
        return Ok((fragment::removal_order(problem, removed, search)?, None));
    };
    let order = fragment::removal_order_from_hubs(problem, &split, removed, search)?;
    Ok((order, Some(split.into_excerpt())))
}

/// A minimal set, unless a first one shows that the graph is clustered. Hubs may then be worth
/// keeping, which only a search on the whole graph can tell, if there is time for one.
fn solve(
    task: &Task,
    split: &Split,
    reach: Reach,
    report: Report,
    log: &mut Log,
) -> Result<Option<NodeSet>> {
    let Task { problem: ref whole, settings, search, .. } = *task;
    let (cx, hubs, graph) = (whole.cx, &split.hubs, &split.rest);
    let (problem, checkpoints) =
        (&Problem { graph, ..*whole }, &task.checkpoints.within("without-hubs"));
    // Keeping it mapped saves faulting it in again for every pass.
    let _pinned = graph.pin(cx, graph.adjacency_bytes() + 32 * graph.nodes() as u64)?;
    log.held = (hubs.count(), whole.costs.total(hubs));
    let settings = &with_slower_sweeps(settings, search);
    let task = &Task { problem: *problem, settings, checkpoints, ..*task };
    let (set, origin) = decycled_set(task, log)?;
    let fitting = |set| WithHubs::new(whole, split, set)?.fitting(whole).map(|hubs| hubs.count());
    let returns = kind::leaves_few_cycles(problem, &set)?.then(|| fitting(&set)).transpose()?;
    let is_tree_like = returns.is_some_and(|returns| hubs::are_few(returns, hubs.count()));
    let needing_all_hubs = (returns == Some(0)).then(|| set.try_clone()).transpose()?;
    let found = (is_tree_like || search.is_overdue()).then(|| {
        let report = &|set: &NodeSet, is_urgent| report(&hubs.union(set)?, is_urgent);
        report(&set, true)?;
        let held = whole.costs.total(hubs);
        let decide =
            &|cost: f64| if let Reach::Probe(decide) = reach { decide(cost + held) } else { None };
        // A proof for the rest would be none for the whole.
        let reach = if let Reach::Probe(_) = reach { Reach::Probe(decide) } else { Reach::Full };
        auto::improve(task, reach, First { set, origin, is_tree_like }, report, log)
    });
    log.held = (0, 0.0);
    let Some(mut removed) = found.transpose()? else { return Ok(None) };
    if needing_all_hubs.is_some_and(|first| first == removed) {
        removed.add_all(hubs);
    } else {
        let mut with_hubs = WithHubs::new(whole, split, &removed)?;
        let (components, hopeful) = (&mut with_hubs.components, with_hubs.hopeful);
        Reinsertion::of(whole).reinsert(whole, components, &mut with_hubs.removed, hopeful)?;
        removed = with_hubs.removed;
    }
    log.record("reinsert", &removed, whole.costs);
    Ok(Some(removed))
}

fn with_slower_sweeps(settings: &Settings, search: Search) -> Settings {
    let mut slower = settings.for_inner_sets();
    if slower.minsum.max_sweeps.is_none() {
        slower.minsum.gamma.get_or_insert(hubs::gamma(search));
    }
    slower
}

/// A valid set of the rest with the hubs added.
struct WithHubs {
    removed: NodeSet,
    components: Components,
    /// The hubs that their spokes do not rule out. Only their whole rows need be read.
    hopeful: NodeSet,
}

impl WithHubs {
    fn new(whole: &Problem, split: &Split, set: &NodeSet) -> Result<Self> {
        let (cx, hubs, removed) = (whole.cx, &split.hubs, set.union(&split.hubs)?);
        let components = Problem { graph: &split.rest, ..*whole }.components(&removed)?;
        let (returns, spokes) = (Reinsertion::of(whole), &split.spokes);
        let hopeful = returns.fitting(cx, spokes, &components, &removed, hubs, |_, _, _| {})?;
        Ok(Self { removed, components, hopeful })
    }

    /// The hubs that could each return alone.
    fn fitting(&self, whole: &Problem) -> Result<NodeSet> {
        let (Self { removed, components, hopeful }, returns) = (self, Reinsertion::of(whole));
        returns.fitting(whole.cx, whole.graph, components, removed, hopeful, |_, _, _| {})
    }
}

#[cfg(test)]
mod tests {
    use parking_lot::Mutex;

    use super::*;
    use crate::base::random::Rng;
    use crate::problem::{Costs, ExactSizes, verify};
    use crate::storage::Checkpoints;
    use crate::testing::{self, Sample, assert_valid, search};

    const NODES: Node = 6000;
    const HUBS: Node = 400;

    /// A sparse random graph, and hubs that are all joined to each other. The first `tied` of them
    /// also have 60 random neighbours in that graph, and the others none.
    fn with_hubs(tied: Node) -> Sample {
        let (rest, mut rng) = (Sample::erdos_renyi(1, NODES as usize, 3.5), Rng::new(2));
        let edges =
            (0..).zip(&rest.adjacency).flat_map(|(a, row)| row.iter().map(move |&b| (a, b)));
        let clique = (0..HUBS).flat_map(|a| (0..a).map(move |b| (NODES + a, NODES + b)));
        let spokes =
            (0..60 * tied).map(|arc| (NODES + arc / 60, rng.below(NODES as usize) as Node));
        Sample::from_edges((NODES + HUBS) as usize, edges.chain(clique).chain(spokes))
    }

    #[test]
    fn whether_a_hub_fits_depends_on_the_neighbours_that_its_spokes_leave_out() {
        // Three stars of 41 nodes. Hub 0 of a clique touches all of their centres, and hub 1 two.
        let centres = [200, 241, 282];
        let stars = centres.into_iter().flat_map(|at| (1..=40).map(move |leaf| (at, at + leaf)));
        let clique = (0..200).flat_map(|a| (0..a).map(move |b| (a, b)));
        let ties = [(0, 200), (0, 241), (0, 282), (1, 200), (1, 241)];
        let cx = &testing::context_with_windows(1 << 10);
        let graph = &Sample::from_edges(323, stars.chain(clique).chain(ties)).graph(cx);
        let split = Hubs::above(cx, graph, 100, 32).unwrap().split(cx, graph).unwrap();
        assert_eq!((split.spokes.edges(), split.rest.edges()), (0, 120));
        let (graph, costs) = (graph, &Costs::default());
        let problem = &Problem::by_count(cx, graph, costs, 100);
        let with_hubs = WithHubs::new(problem, &split, &NodeSet::new(cx, 323).unwrap()).unwrap();
        assert!(with_hubs.fitting(problem).unwrap().iter().eq(1..200));
    }

    #[test]
    fn hubs_stay_aside_unless_many_can_return_and_sets_are_valid_for_the_whole_graph() {
        for tied in [HUBS, HUBS - 1, HUBS / 2] {
            let (cx, sample) = (&testing::context_with_windows(1 << 14), with_hubs(tied));
            let (graph, costs) = (&sample.graph(cx), &Costs::default());
            let problem = &Problem::by_count(cx, graph, costs, 100);
            let split = Hubs::above(cx, graph, 100, 32).unwrap().split(cx, graph).unwrap();
            assert!(split.hubs.iter().eq(NODES..NODES + HUBS));
            let (settings, log, exact) =
                (&Settings::default(), &mut Log::new(), &ExactSizes::unit(sample.nodes()));
            let (checkpoints, saved) = (&Checkpoints::default(), Mutex::new(None));
            let task = Task {
                problem: *problem,
                exact,
                settings,
                search: search(1),
                cutoff: None,
                checkpoints,
            };
            let report = &|set: &NodeSet, _| set.try_clone().map(|set| *saved.lock() = Some(set));
            let found = solve(&task, &split, Reach::Full, report, log).unwrap();
            let saved = saved.into_inner();
            let Some(set) = found else {
                assert!(tied == HUBS / 2 && saved.is_none());
                continue;
            };
            assert_valid(problem, &sample, &saved.unwrap());
            assert_valid(problem, &sample, &set);
            assert_eq!(set.within(NODES..NODES + HUBS).count(), tied as usize);
            assert_eq!(log.stages.last().unwrap().removed, set.count());
            let absent = Vec::from_iter(set.iter());
            let is_needed = |&node: &Node| {
                sample.largest_component(|other| other != node && set.contains(other)) > 100
            };
            assert!(absent.iter().step_by(7).all(is_needed));

            let (order, excerpt) = removal_order(problem, Some(split), &set, search(1)).unwrap();
            let left = |excerpt| verify::remainder(cx, graph, excerpt, exact, &order).unwrap();
            assert_eq!(left(Some(&excerpt.unwrap())), left(None));
            let (mut hubs, mut sorted) = (order[..tied as usize].iter(), order.to_vec());
            sorted.sort_unstable();
            assert!(hubs.all(|&hub| hub >= NODES) && sorted == absent);
        }
    }
}
