//! Dismantling and decycling, from the plan to the checked result.

use std::time::{Duration, Instant};

use super::plan::held_bytes;
use super::verify::check_nodes;
use super::{Engine, Outcome, Plan, weights};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet};
use crate::pipeline::Task;
use crate::presets::{Method, Search, Settings};
use crate::problem::{Costs, Goal, Log, verify};
use crate::storage::Context;

/// A cautious guess at the time to order, check and write a set, for each node and edge.
const FINISHING_TIME: Duration = Duration::from_nanos(150);

impl Engine {
    /// Finds a cheap set whose removal leaves no component above the bound, and checks it.
    pub fn run(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if settings.start.is_some()
            && !matches!(settings.method, Method::Auto | Method::PaperAnnealing)
        {
            return Err(Error::input("--start needs --method auto or paper-annealing"));
        }
        if settings.method == Method::Auto && !settings.reinserts() {
            return Err(Error::input(
                "--method auto always reinserts; choose another method for --no-reinsert",
            ));
        }
        let max_component = settings.max_component.resolve(graph.nodes());
        let bound = max_component.min(graph.nodes().max(1) as u64) as u32;
        let mut outcome = self.solve(graph, settings, Goal::Bound(bound))?;
        outcome.max_component = Some(max_component);
        Ok(outcome)
    }

    /// Finds a cheap set whose removal leaves no cycle, highest degree first, and checks it.
    pub fn decycle(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if settings.finish {
            return Err(Error::input(
                "only `run` can finish from a checkpoint; let decycling resume instead",
            ));
        }
        self.solve(graph, settings, Goal::Acyclic)
    }

    fn solve(&self, graph: &Graph, settings: &Settings, goal: Goal) -> Result<Outcome> {
        let start = Instant::now();
        let finishing = FINISHING_TIME.mul_f64(graph.nodes() as f64 + graph.edges() as f64);
        let searching =
            settings.time_limit.map(|limit| limit.mul_f64(0.96).saturating_sub(finishing));
        let searching = if settings.finish { Some(Duration::ZERO) } else { searching };
        let deadline = searching.and_then(|time| self.cx.clock.after(time));
        let search = Search { effort: settings.effort, seed: settings.seed, deadline };
        settings.minsum.check()?;
        check_nodes(graph, &settings.protect)?;
        check_nodes(graph, settings.start.as_deref().unwrap_or_default())?;
        let method = if goal == Goal::Acyclic { Method::MinSum } else { settings.method };
        self.execute(|cx| {
            cx.note(&Plan::new(cx, graph, settings, method)?.to_string());
            let _held = cx.memory.lease(graph.longest_row_bytes() + held_bytes(settings))?;
            self.check_feasible(graph, &settings.protect, goal)?;
            let costs = weights::costs(cx, graph, settings)?;
            // Keeping a small graph mapped saves faulting it in again for every pass.
            let _pinned =
                graph.pin(cx, (4 * graph.adjacency_bytes()).max(32 * graph.nodes() as u64));
            self.resumable(goal.verb(), graph, settings, |checkpoints| {
                let mut log = Log::new();
                let task = Task { cx, graph, costs: &costs, settings, search };
                let order = task.solve(goal, checkpoints, &mut log)?;
                let largest_component = check(cx, graph, &costs, goal, &order)?;
                log.record("verify", &NodeSet::of(cx, graph.nodes(), &order)?, &costs);
                let cost = costs.exact_total(&order);
                let Log { stages, sweeps, .. } = log;
                Ok(Outcome {
                    order,
                    largest_component,
                    max_component: None,
                    cost,
                    stages,
                    sweeps,
                    time: start.elapsed(),
                })
            })
        })
    }
}

/// Returns the size of the largest component that is left.
fn check(
    cx: &Context,
    graph: &Graph,
    costs: &Costs,
    goal: Goal,
    removed: &[Node],
) -> Result<usize> {
    let left = verify::remainder(cx, graph, removed.iter().copied())?;
    if !goal.is_met(&left) || removed.iter().any(|&node| costs.is_protected(node)) {
        return Err(Error::internal("the set failed its own check"));
    }
    Ok(left.largest_component)
}
