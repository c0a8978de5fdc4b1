//! Dismantling and decycling, from the plan to the checked result.

use std::time::{Duration, Instant};

use super::plan::held_bytes;
use super::verify::check_nodes;
use super::{Engine, Outcome, Plan, order, weights};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet};
use crate::pipeline::Task;
use crate::presets::{Budget, Method, Search, Settings};
use crate::problem::verify::{self, Remainder};
use crate::problem::{Costs, ExactSizes, Excerpt, Goal, Log, Objective};
use crate::solve::baseline::Baseline;
use crate::storage::Context;

/// A cautious guess at the time to order, check and write a set, for each node and edge.
const FINISHING_TIME: Duration = Duration::from_nanos(150);

impl Engine {
    /// Finds a cheap set whose removal leaves no component above the bound, and checks it. With a
    /// [budget](Settings::budget), finds the set within it that leaves least.
    pub fn run(&self, graph: &Graph, settings: &Settings) -> Result<Outcome> {
        if settings.start.is_some()
            && !matches!(settings.method, Method::Auto | Method::PaperAnnealing | Method::Order)
        {
            return Err(Error::input("--start needs --method auto, order or paper-annealing"));
        }
        if settings.method == Method::Auto && !settings.reinserts() {
            return Err(Error::input(
                "--method auto always reinserts; choose another method for --no-reinsert",
            ));
        }
        settings.max_component.check(settings.has_sizes())?;
        if settings.static_scores && !settings.method.can_be_static() {
            return Err(Error::input(
                "--static needs --method degree, betweenness, pagerank or kcore",
            ));
        }
        let max_component = settings.max_component.resolve(graph.nodes());
        let bound = max_component.min(graph.nodes().max(1) as u64) as u32;
        let mut outcome = match (Baseline::of(settings), settings.budget) {
            (Some(baseline), _) => self.run_baseline(graph, settings, &baseline)?,
            (None, Some(budget)) => self.spend(graph, settings, budget)?,
            _ if settings.method == Method::Order => self.head_of_order(graph, settings, bound)?,
            _ => self.solve(graph, settings, Goal::Bound(bound))?,
        };
        if settings.budget.is_none() {
            let max_size = self.size_of_bound(graph, settings.max_component, &settings.sizes)?;
            (outcome.max_component, outcome.max_size) = (Some(max_size as u64), Some(max_size));
        }
        Ok(outcome)
    }

    fn spend(&self, graph: &Graph, settings: &Settings, budget: Budget) -> Result<Outcome> {
        if settings.method != Method::Auto {
            return self.spend_on_first_nodes(graph, settings, budget);
        }
        let goal = Goal::Budget(budget.limit(graph, settings)?, settings.minimise);
        let mut outcome = self.solve(graph, settings, goal)?;
        outcome.budget = Some(budget.resolve(graph, settings));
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

    /// The search that begins now, and leaves time to finish within the limit.
    pub(super) fn search(&self, graph: &Graph, settings: &Settings) -> Search {
        let finishing = FINISHING_TIME.mul_f64(graph.nodes() as f64 + graph.edges() as f64);
        let searching =
            settings.time_limit.map(|limit| limit.mul_f64(0.96).saturating_sub(finishing));
        let searching = if settings.finish { Some(Duration::ZERO) } else { searching };
        let deadline = searching.and_then(|time| self.cx.clock.after(time));
        Search { effort: settings.effort, seed: settings.seed, deadline }
    }

    pub(super) fn solve(&self, graph: &Graph, settings: &Settings, goal: Goal) -> Result<Outcome> {
        let (start, search) = (Instant::now(), self.search(graph, settings));
        settings.minsum.check()?;
        check_nodes(graph, &settings.protect)?;
        check_nodes(graph, settings.start.as_deref().unwrap_or_default())?;
        let method = match goal {
            Goal::Acyclic => Method::MinSum,
            Goal::Bound(_) | Goal::Budget(..) => settings.method,
            Goal::Order => Method::Order,
        };
        self.execute_watching(graph, |cx| {
            let plan = Plan::new(cx, graph, settings, method)?;
            cx.note(&plan.to_string());
            let _held = cx.memory.lease(graph.longest_row_bytes() + held_bytes(settings))?;
            self.check_feasible(graph, &settings.protect, goal)?;
            let costs = weights::costs(cx, graph, &settings.costs, &settings.protect)?;
            // Keeping a small graph mapped saves faulting it in again for every pass.
            let _pinned =
                graph.pin(cx, (4 * graph.adjacency_bytes()).max(32 * graph.nodes() as u64))?;
            self.resumable(goal.verb(), graph, settings, plan.checkpoint_bytes, |checkpoints| {
                let mut log = Log::new();
                let task = Task { cx, graph, costs: &costs, settings, search };
                let (mut order, excerpt) = task.solve(goal, checkpoints, &mut log)?;
                let is_order = goal == Goal::Order;
                let robustness = is_order.then(|| order::check(&task, &mut order)).transpose()?;
                let left = check(cx, graph, excerpt.as_ref(), &costs, goal, &order)?;
                log.record("verify", &NodeSet::of(cx, graph.nodes(), &order)?, &costs);
                let cost = costs.exact_total(&order);
                let Log { mut stages, sweeps, is_cut_short, .. } = log;
                if let Some(last) = stages.last_mut() {
                    last.robustness = robustness;
                    last.objective = match goal {
                        Goal::Budget(_, Objective::Pairs) => Some(left.connected_pairs),
                        Goal::Budget(..) => Some(left.largest_component as u64),
                        _ => None,
                    };
                }
                Ok(Outcome {
                    robustness,
                    stages,
                    sweeps,
                    cut_short: is_cut_short && !settings.finish,
                    ..Outcome::new(cost, order, &left, start.elapsed())
                })
            })
        })
    }
}

/// Returns what is left.
pub(super) fn check(
    cx: &Context,
    graph: &Graph,
    excerpt: Option<&Excerpt>,
    costs: &Costs,
    goal: Goal,
    removed: &[Node],
) -> Result<Remainder> {
    let left = verify::remainder(cx, graph, excerpt, &ExactSizes::unit(graph.nodes()), removed)?;
    let cost = removed.iter().map(|&node| f64::from(costs.of(node))).sum::<f64>();
    // A sum in another order may round the other way.
    if !goal.is_met(cost * (1.0 - 1e-12), &left)
        || removed.iter().any(|&node| costs.is_protected(node))
    {
        return Err(Error::internal("the set failed its own check"));
    }
    Ok(left)
}
