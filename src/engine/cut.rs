//! One job that cuts edges, from the plan to the checked result.

use std::time::Instant;

use super::node_values::NodeValues;
use super::plan::{Plan, held_bytes};
use super::{Engine, Outcome};
use crate::base::error::{Error, Result};
use crate::base::units::grouped;
use crate::graph::labels::LabelCursor;
use crate::graph::{
    Components, EdgeCosts, EdgeList, Graph, NodeSet, PricedEdge, Removed, SizedComponents,
};
use crate::pipeline::{self, Task};
use crate::presets::{EdgeSettings, Method, Settings};
use crate::problem::{Goal, Log, Problem, as_typed, verify};
use crate::solve::baseline::{Attack, Baseline, edges};
use crate::solve::cut;
use crate::storage::{Array, Checkpoints, Tape};

impl Engine {
    pub(super) fn cut(
        &self,
        graph: &Graph,
        settings: &Settings,
        edges: &EdgeSettings,
    ) -> Result<Outcome> {
        let (start, (search, cutoff)) = (Instant::now(), self.search(graph, settings));
        settings.require_kind(true)?;
        if settings.method != Method::Auto && (settings.finish || edges.start.is_some()) {
            return Err(Error::input("for edges, --start and --finish need --method auto"));
        }
        let limit = settings.budget.map(|budget| budget.limit(graph, settings)).transpose()?;
        let mut outcome = self.execute_watching(graph, |cx| {
            let plan = Plan::new(cx, graph, settings, settings.method)?;
            cx.note(&plan.to_string());
            let _held = cx.memory.lease(graph.longest_row_bytes() + held_bytes(settings))?;
            let values = &NodeValues::new(
                cx,
                graph,
                settings,
                limit.is_none().then_some(settings.max_component),
            )?;
            let goal = limit
                .map_or(Goal::Bound(values.bound), |limit| Goal::Budget(limit, settings.minimise));
            let costs = &edges.costs.protecting(cx, graph, edges.protect.as_ref())?;
            let task = &Task {
                problem: values.problem(cx, graph),
                exact: &values.exact,
                settings,
                search,
                cutoff,
                checkpoints: &Checkpoints::default(),
            };
            let least = least_bound(task, costs, values.bound)?;
            let checked = |order, log| checked(task, goal, costs, order, log, start);
            let Some(baseline) = Baseline::of(settings) else {
                return self.resumable(
                    "run",
                    graph,
                    settings,
                    plan.checkpoint_bytes,
                    |checkpoints| {
                        let (task, mut log) = (&Task { checkpoints, ..*task }, Log::new());
                        let search = || pipeline::cut::solve(task, goal, costs, &mut log);
                        checked(plan.searching(graph, search)?, log)
                    },
                );
            };
            let mut log = Log::new();
            let (order, approximate) = list(task, &baseline, limit, least, costs, &mut log)?;
            Ok(Outcome { approximate, ..checked(order, log)? })
        })?;
        outcome.budget = settings.budget.map(|budget| budget.resolve(graph, settings));
        Ok(outcome)
    }
}

/// The least bound that any cut can reach, in ticks. It fails if that is above `bound`.
fn least_bound(task: &Task, costs: &EdgeCosts, bound: u64) -> Result<u64> {
    let Task { problem: Problem { cx, graph, .. }, exact, settings, .. } = *task;
    let mut joined = Components::singletons(cx, graph.nodes(), None)?;
    if settings.protected() > 0 {
        costs.join_protected(cx, graph, &mut joined)?;
    }
    let (joined, none) =
        (SizedComponents::new(cx, joined, exact.ticks())?, NodeSet::new(cx, graph.nodes())?);
    let (root, least) = joined.roots(&none).max_by_key(|&(_, size)| size).unwrap_or_default();
    if least <= bound {
        return Ok(least);
    }
    let (count, name) =
        (joined.into_counts().size(root), LabelCursor::new(cx, graph).label(root)?.to_owned());
    let [size, most] = [least, bound].map(|ticks| exact.value(ticks));
    Err(Error::input(match count {
        1 => format!(
            "the node {name:?} has the size {size}, above the bound of {most}, and no cut can make it smaller; raise --max-component"
        ),
        _ => format!(
            "protected edges join {} nodes, among them the node {name:?}, in a component of size {size}, above the bound of {most}; protect fewer edges or raise --max-component",
            grouped(count)
        ),
    }))
}

/// The list of a baseline, with the variants that the settings ask for, and whether it is approximate.
fn list(
    task: &Task,
    baseline: &Baseline,
    limit: Option<f64>,
    least: u64,
    costs: &EdgeCosts,
    log: &mut Log,
) -> Result<(EdgeList, bool)> {
    let Task {
        problem: problem @ Problem { cx, graph, .. }, exact: sizes, settings, search, ..
    } = *task;
    let chooses_at_once = settings.reinserts() || settings.reorder;
    let (bound, budget) = match limit {
        Some(limit) if !chooses_at_once => (least, limit),
        _ => (settings.max_component.ticks(sizes).max(least), f64::INFINITY),
    };
    let attack = Attack { cx, graph, costs: problem.costs, sizes, bound, budget, search };
    let edges::EdgeListing { mut order, is_cut_short, is_approximate } =
        edges::solve(baseline, attack, costs)?;
    if chooses_at_once {
        let (components, _) = Removed::Edges(&order).components(cx, graph)?;
        let mut components = SizedComponents::new(cx, components, sizes.ticks())?;
        // A bound of 0 puts back only the edges within a component, which have no place in a new order.
        let bounds =
            cut::doublings(sizes.mean(graph), if settings.reinserts() { bound } else { 0 });
        let listed = Tape::of(cx, costs.along(cx, graph, &order)?)?;
        let needed = cut::put_back(cx, &mut components, listed, bounds, &mut |_, _| {})?;
        order = match settings.reorder {
            true => cut::removal_order(&problem, components.into_counts(), needed, search)?,
            false => EdgeList::new(graph, Tape::of(cx, needed.iter().map(|it| Ok(it?.edge)))?),
        };
    }
    let (mut count, mut spent) = (0, 0.0);
    for priced in costs.along(cx, graph, &order)? {
        let total = spent + f64::from(priced?.cost);
        if limit.is_some_and(|limit| total > limit) {
            break;
        }
        (count, spent) = (count + 1, total);
    }
    log.record_step(&settings.method.to_string(), count, spent);
    log.is_cut_short = is_cut_short;
    Ok((order.head(count), is_approximate))
}

fn checked(
    task: &Task,
    goal: Goal,
    costs: &EdgeCosts,
    order: EdgeList,
    mut log: Log,
    start: Instant,
) -> Result<Outcome> {
    let Task { problem: Problem { cx, graph, .. }, exact, settings, .. } = *task;
    let left = verify::remainder_of_cut(cx, graph, exact, &order)?;
    let (mut stored, mut cost) = (0.0, 0.0);
    for priced in costs.along(cx, graph, &order)? {
        let PricedEdge { cost: own, .. } = priced?;
        (stored, cost) = (stored + f64::from(own), cost + as_typed(own));
    }
    // A sum in another order may round the other way.
    if !stored.is_finite() || !goal.is_met(stored * (1.0 - 1e-9), &left) {
        return Err(Error::internal("the cut failed its own check"));
    }
    log.record_step("verify", order.len(), cost).objective = goal.objective_of(&left);
    let outcome = Outcome::new(cost, Array::zeroed(&cx.memory, 0)?, &left, start.elapsed());
    let cut_short = log.is_cut_short && !settings.finish;
    Ok(Outcome {
        cut: Some(order),
        stages: log.stages,
        optimal: log.is_optimal,
        cut_short,
        ..outcome
    })
}
