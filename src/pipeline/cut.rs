//! The goal of a bound or a budget, by cutting edges.

use std::io::Read;

use super::best::{SavePace, nothing_saved};
use super::task::Task;
use crate::base::error::{AtPath, ErrorKind, Result};
use crate::graph::{EdgeCosts, EdgeList};
use crate::presets::cut_course::{Basis, Chart, Course, Quest};
use crate::presets::cutting::ORDER_TIME;
use crate::problem::{Cap, Goal, Log, Problem};
use crate::solve::cut::{self, Division, Network, Prepared};
use crate::storage::{Array, Checkpoints, Context};

/// It holds the course, the best partition, and perhaps the last one.
const SNAPSHOT: &str = "cut";

/// The edges to cut for `goal`, in removal order. Those that are protected have infinite `costs`.
pub(crate) fn solve(task: &Task, goal: Goal, costs: &EdgeCosts, log: &mut Log) -> Result<EdgeList> {
    let Task {
        problem: problem @ Problem { cx, graph, bound, .. },
        settings,
        search,
        exact,
        checkpoints,
        ..
    } = *task;
    let prepared = Prepared::new(problem, costs)?;
    let (network, start) =
        (prepared.network(cx), settings.edges.iter().find_map(|it| it.start.as_ref()));
    let uncut = Division::uncut(network)?;
    let chart = Chart {
        quest: match goal {
            Goal::Budget(budget, objective) => Quest::Budget(budget / prepared.unit, objective),
            _ => Quest::Bound(bound),
        },
        search: search.with_time_share(1.0 - ORDER_TIME),
        footprint: network.footprint(),
        has_start: start.is_some(),
        extremes: [network.least_census(), uncut.census],
        weight: graph.edges() as f64,
    };
    let mut state = match (CutSearch::load(network, checkpoints)?, uncut) {
        (Some(state), _) => state,
        (None, _) if settings.finish => return Err(nothing_saved()),
        (None, uncut) => {
            let given = start.map(|start| prepared.lower(start)).transpose()?;
            let is_affordable =
                |it: &Division| !matches!(chart.quest, Quest::Budget(most, _) if it.cost > most);
            let mut best = given.filter(is_affordable).unwrap_or(uncut);
            spend_the_rest(task, &prepared, &chart, &mut best)?;
            CutSearch { course: Course::new(&chart, best.census, best.cost), best, last: None }
        }
    };
    if !settings.finish {
        let outcome = state.run(task, &prepared, &chart, log);
        let is_stopped =
            outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Interrupted);
        if outcome.is_ok() || is_stopped {
            state.save(checkpoints)?;
        }
        outcome?;
    }
    let CutSearch { course, mut best, last } = state;
    drop(last);
    spend_the_rest(task, &prepared, &chart, &mut best)?;
    let least = match goal {
        Goal::Budget(_, objective) => {
            best.census.measure(objective) == chart.extremes[0].measure(objective)
        }
        _ => best.cost == 0.0,
    };
    (log.is_optimal, log.is_cut_short) =
        (least && problem.sizes.scale.is_faithful, !least && !course.has_begun(&chart));
    let cost = best.cost * prepared.unit;
    let (mut edges, mut components) = prepared.lift(best, exact)?;
    if let Goal::Bound(ticks) = goal {
        edges = cut::put_back(cx, &mut components, edges, [ticks].into_iter(), &mut |_, _| {})?;
    }
    let order = cut::removal_order(&problem, components.into_counts(), edges, search)?;
    log.record_step("order", order.len(), cost);
    Ok(order)
}

/// Under a budget, cuts bridges with whatever `division` leaves of it.
fn spend_the_rest(
    task: &Task,
    prepared: &Prepared,
    chart: &Chart,
    division: &mut Division,
) -> Result<()> {
    let Quest::Budget(budget, objective) = chart.quest else { return Ok(()) };
    let (goal, most) = ((budget, objective), chart.most_bridges());
    task.until_cutoff(|it| cut::cut_bridges(prepared.network(it.problem.cx), division, goal, most))
        .map(drop)
}

struct CutSearch {
    course: Course,
    best: Division,
    last: Option<Division>,
}

impl CutSearch {
    fn run(
        &mut self,
        task: &Task,
        prepared: &Prepared,
        chart: &Chart,
        log: &mut Log,
    ) -> Result<()> {
        let (cx, checkpoints, mut pace) = (task.problem.cx, task.checkpoints, SavePace::new());
        while let Some((basis, cap, step)) =
            self.course.next(chart, self.best.census, self.best.cost)
        {
            cx.advance("search", (1e3 * self.course.progress(chart, self.best.cost)) as u64, 1000)?;
            let search = chart.search.fork(self.course.steps);
            // Without a valid partition there is no answer, so nothing breaks the first step off.
            let is_needed =
                matches!(chart.quest, Quest::Bound(_)) && cap.excess(self.best.census) > 0;
            let found = cx.until(task.cutoff.filter(|_| !is_needed), |cx| {
                let network = prepared.network(cx);
                let uncut =
                    (basis == Basis::Uncut).then(|| Division::uncut(network)).transpose()?;
                let last = self.last.as_ref().filter(|_| basis == Basis::Last);
                cut::improve(
                    network,
                    uncut.as_ref().or(last).unwrap_or(&self.best),
                    cap,
                    step,
                    search,
                )
            })?;
            let Some(found) = found else { break };
            self.take(chart, cap, found);
            self.show(cx, prepared, chart.quest, step.name(), log);
            pace.when_due(cx, checkpoints, false, || self.save(checkpoints))?;
        }
        Ok(())
    }

    fn take(&mut self, chart: &Chart, cap: Cap, found: Division) {
        let was_probe = !self.course.has_begun(chart);
        let [new, old] = [&found, &self.best].map(|it| (it.census, it.cost));
        if self.course.record(chart, cap, new, old) {
            (self.best, self.last) = (found, None);
        } else if !was_probe {
            self.last = Some(found);
        }
    }

    fn show(&self, cx: &Context, prepared: &Prepared, quest: Quest, name: &str, log: &mut Log) {
        let (&Division { edges, cost, census, .. }, network) = (&self.best, prepared.network(cx));
        let stage = log.record_step(name, edges, cost * prepared.unit);
        if let Quest::Budget(_, objective) = quest {
            stage.objective =
                Some(network.sizes.scale.shown_census(objective, census, network.total()));
        }
        match (&cx.progress, stage.objective) {
            (Some(progress), Some(objective)) => progress.best_within_budget(objective),
            (Some(progress), None) => progress.best(edges, stage.cost),
            (None, _) => {}
        }
    }

    fn save(&self, checkpoints: &Checkpoints) -> Result<()> {
        let last = self.last.as_ref().map_or(&[][..], |last| last.parts.bytes());
        match self.course.steps {
            0 => Ok(()),
            _ => checkpoints
                .save(SNAPSHOT, &[bytemuck::bytes_of(&self.course), self.best.parts.bytes(), last]),
        }
    }

    fn load(network: Network, checkpoints: &Checkpoints) -> Result<Option<Self>> {
        let (cx, mut state) = (network.cx, None);
        let one = size_of::<Course>() + 4 * network.nodes();
        let has_last = checkpoints.saved_bytes(SNAPSHOT).is_some_and(|bytes| bytes > one as u64);
        let bytes = one + usize::from(has_last) * 4 * network.nodes();
        checkpoints.load_with(cx, SNAPSHOT, bytes as u64, |saved: &mut dyn Read| {
            let (mut course, folder) = (bytemuck::Zeroable::zeroed(), cx.scratch.folder());
            saved.read_exact(bytemuck::bytes_of_mut::<Course>(&mut course)).at(folder)?;
            let mut division = || {
                let mut parts = Array::<u32>::zeroed(&cx.memory, network.nodes())?;
                saved.read_exact(parts.bytes_mut()).at(folder)?;
                Division::new(network, parts)
            };
            state = Some(Self {
                course,
                best: division()?,
                last: has_last.then(division).transpose()?,
            });
            Ok(())
        })?;
        Ok(state)
    }
}
