//! One job of the solver, from the plan to the checked result.

use std::time::{Duration, Instant};

use super::node_values::NodeValues;
use super::node_values::check_nodes;
use super::plan::{Plan, held_bytes};
use super::{Engine, Outcome};
use crate::analysis::report::robustness;
use crate::analysis::theory::bound::decycling_lower_bound;
use crate::base::clock::Deadline;
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet};
use crate::pipeline::{self, Task};
use crate::presets::{Method, Search, Settings};
use crate::problem::verify::{self, Remainder};
use crate::problem::{Excerpt, Goal, Log, Problem};

/// A cautious guess at the time to order, check and write a set, for each node and edge.
const FINISHING_TIME: Duration = Duration::from_nanos(150);

/// The search aims to end after this share of a time limit. Its last step may overrun by the second
/// share, or by this time, before it is broken off.
const SEARCH_SHARE: f64 = 0.96;
const OVERRUN: (f64, Duration) = (0.05, Duration::from_millis(400));

impl Engine {
    /// The search of a job that begins now, and its cutoff.
    pub(super) fn search(&self, graph: &Graph, settings: &Settings) -> (Search, Option<Deadline>) {
        let finishing = FINISHING_TIME.mul_f64(graph.nodes() as f64 + graph.edges() as f64);
        let limit = if settings.finish { Some(Duration::ZERO) } else { settings.time_limit };
        let searching = limit.map(|limit| limit.mul_f64(SEARCH_SHARE).saturating_sub(finishing));
        let overrun =
            limit.map(|limit| limit.mul_f64(OVERRUN.0).max(OVERRUN.1)).unwrap_or_default();
        let [deadline, cutoff] = [Duration::ZERO, overrun]
            .map(|more| searching.and_then(|time| self.cx.clock.after(time.saturating_add(more))));
        (Search { effort: settings.effort, seed: settings.seed, deadline }, cutoff)
    }

    /// Without a `goal`, it is the bound of the `settings`.
    pub(super) fn solve(
        &self,
        graph: &Graph,
        settings: &Settings,
        goal: Option<Goal>,
    ) -> Result<Outcome> {
        let (start, (search, cutoff)) = (Instant::now(), self.search(graph, settings));
        settings.require_nodes(goal.map_or("run", Goal::verb))?;
        settings.minsum.check()?;
        check_nodes(graph, &settings.protect)?;
        check_nodes(graph, settings.start.as_deref().unwrap_or_default())?;
        let method = match goal {
            Some(Goal::Acyclic) => Method::MinSum,
            Some(Goal::Order) => Method::Order,
            _ => settings.method,
        };
        self.execute_watching(graph, |cx| {
            let plan = Plan::new(cx, graph, settings, method)?;
            cx.note(&plan.to_string());
            let _held = cx.memory.lease(graph.longest_row_bytes() + held_bytes(settings))?;
            let values = NodeValues::new(
                cx,
                graph,
                settings,
                goal.is_none().then_some(settings.max_component),
            )?;
            let (goal, exact) = (goal.unwrap_or(Goal::Bound(values.bound)), &values.exact);
            self.check_feasible(graph, &settings.protect, exact, goal)?;
            // Keeping a small graph mapped saves faulting it in again for every pass.
            let _pinned =
                graph.pin(cx, (4 * graph.adjacency_bytes()).max(32 * graph.nodes() as u64))?;
            self.resumable(goal.verb(), graph, settings, plan.checkpoint_bytes, |checkpoints| {
                let (problem, mut log) = (values.problem(cx, graph), Log::new());
                let task = Task { problem, exact, settings, search, cutoff, checkpoints };
                let (order, excerpt) =
                    plan.searching(graph, || pipeline::solve(&task, goal, &mut log))?;
                let robustness =
                    (goal == Goal::Order).then(|| check_order(&task, &order)).transpose()?;
                let left = check(&task.problem, &values, excerpt.as_ref(), goal, &order)?;
                let optimal = match goal {
                    Goal::Acyclic if values.costs.are_even() => {
                        order.len() <= decycling_lower_bound(cx, graph)?
                    }
                    Goal::Acyclic => values.costs.exact_total(&order) == 0.0,
                    _ => log.is_optimal,
                };
                log.record("verify", &NodeSet::of(cx, graph.nodes(), &order)?, &values.costs);
                let Log { mut stages, sweeps, is_cut_short, .. } = log;
                if let Some(last) = stages.last_mut() {
                    last.robustness = robustness;
                    last.objective = goal.objective_of(&left);
                }
                let (cut_short, time) = (is_cut_short && !settings.finish, start.elapsed());
                Ok(Outcome {
                    robustness,
                    optimal,
                    stages,
                    sweeps,
                    cut_short,
                    ..Outcome::new(values.costs.exact_total(&order), order, &left, time)
                })
            })
        })
    }
}

/// Returns what is left.
pub(super) fn check(
    problem: &Problem,
    values: &NodeValues,
    excerpt: Option<&Excerpt>,
    goal: Goal,
    removed: &[Node],
) -> Result<Remainder> {
    let Problem { cx, graph, costs, .. } = *problem;
    let left = verify::remainder(cx, graph, excerpt, &values.exact, removed)?;
    let cost = removed.iter().map(|&node| f64::from(costs.of(node))).sum::<f64>();
    // A sum in another order may round the other way.
    if !goal.is_met(cost * (1.0 - 1e-12), &left)
        || removed.iter().any(|&node| costs.is_protected(node))
    {
        return Err(Error::internal("the set failed its own check"));
    }
    Ok(left)
}

/// Checks that `order` has each removable node once, and returns its robustness.
fn check_order(task: &Task, order: &[Node]) -> Result<f64> {
    let Problem { cx, graph, costs, .. } = task.problem;
    let removable = task.problem.removable()?;
    if order.len() != removable.count() || NodeSet::of(cx, graph.nodes(), order)? != removable {
        return Err(Error::internal("the order failed its own check"));
    }
    drop(removable);
    Ok(task.settings.robustness(graph, robustness::area(cx, graph, costs, task.exact, order)?))
}
