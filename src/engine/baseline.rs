//! `Engine`: the methods to compare with, and how they spend a budget.

use std::time::Instant;

use super::node_values::{NodeValues, check_nodes};
use super::plan::held_bytes;
use super::{Engine, Outcome, Plan, node_values};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node, NodeSet, SizedComponents};
use crate::presets::{Bound, Budget, Method, Settings};
use crate::problem::{Costs, ExactSizes, Goal, Log, Problem, verify};
use crate::solve::baseline::{self, Attack, Baseline, Listing};
use crate::solve::fragment;
use crate::storage::{Array, Context};

impl Engine {
    /// Runs a method that needs neither the solver's stages nor checkpoints.
    pub(super) fn run_baseline(
        &self,
        graph: &Graph,
        settings: &Settings,
        baseline: &Baseline,
    ) -> Result<Outcome> {
        if settings.finish {
            let method = settings.method;
            return Err(Error::input(format!(
                "--method {method} saves no checkpoints; leave --finish out"
            )));
        }
        let (start, (search, _)) = (Instant::now(), self.search(graph, settings));
        check_nodes(graph, &settings.protect)?;
        check_nodes(graph, settings.start.as_deref().unwrap_or_default())?;
        let limit = settings.budget.map(|budget| budget.limit(graph, settings)).transpose()?;
        let mut outcome = self.execute_watching(graph, |cx| {
            cx.note(&Plan::new(cx, graph, settings, settings.method)?.to_string());
            let _held = cx.memory.lease(graph.longest_row_bytes() + held_bytes(settings))?;
            let values = &NodeValues::new(cx, graph, settings, limit.is_none().then_some(settings.max_component))?;
            let NodeValues { costs, exact: sizes, .. } = values;
            let (asked, least) = (settings.max_component.ticks(sizes), least_bound(cx, graph, settings, sizes)?);
            let chooses_at_once = settings.reinserts() || settings.reorder || settings.method == Method::PaperAnnealing;
            let (bound, budget) = match limit {
                Some(limit) if !chooses_at_once => (least, limit),
                Some(_) => (asked.max(least), f64::INFINITY),
                None => self.check_feasible(graph, &settings.protect, sizes, Goal::Bound(asked)).map(|()| (asked, f64::INFINITY))?,
            };
            let (attack, mut log) = (Attack { cx, graph, costs, sizes, bound, budget, search }, Log::new());
            let Listing { order, is_cut_short, is_approximate } = list(attack, values, settings, baseline, &mut log)?;
            let order = head(cx, costs, order, limit.unwrap_or(f64::INFINITY))?;
            let left = verify::remainder(cx, graph, None, sizes, &order)?;
            if limit.is_none() && left.largest_ticks > bound || order.iter().any(|&node| costs.is_protected(node)) {
                return Err(Error::internal("the set failed its own check"));
            }
            log.record("verify", &NodeSet::of(cx, graph.nodes(), &order)?, costs);
            if is_approximate {
                cx.note(&format!(
                    "{} is approximate here, as exact scores for every removal would take long; --effort thorough computes them",
                    settings.method
                ));
            }
            Ok(Outcome {
                stages: log.stages,
                cut_short: is_cut_short,
                approximate: is_approximate,
                ..Outcome::new(costs.exact_total(&order), order, &left, start.elapsed())
            })
        })?;
        outcome.budget = settings.budget.map(|budget| budget.resolve(graph, settings));
        Ok(outcome)
    }

    /// Spends `budget` on the first nodes that `minsum`, `corehd` or `order` lists.
    pub(super) fn spend_on_first_nodes(
        &self,
        graph: &Graph,
        settings: &Settings,
        budget: Budget,
    ) -> Result<Outcome> {
        let limit = budget.limit(graph, settings)?;
        self.require_memory(graph, settings, &[settings.method.into()], None)?;
        check_nodes(graph, &settings.protect)?;
        let whole = if settings.method == Method::Order {
            self.order(graph, settings)?
        } else {
            let bound = self.execute_on(graph, 0, |cx| {
                let sizes = node_values::sizes(cx, graph, &settings.sizes)?;
                let least = least_bound(cx, graph, settings, &sizes)?;
                Ok(Bound::Size(sizes.value(settings.max_component.ticks(&sizes).max(least))))
            })?;
            let _copy = self.cx.memory.lease(held_bytes(settings))?;
            self.run(graph, &Settings { budget: None, max_component: bound, ..settings.clone() })?
        };
        let Outcome { order, stages, sweeps, cut_short, time, .. } = whole;
        self.execute_on(graph, 0, |cx| {
            let costs = node_values::costs(cx, graph, &settings.costs, &settings.protect)?;
            let order = head(cx, &costs, order, limit)?;
            let left = verify::remainder(
                cx,
                graph,
                None,
                &node_values::sizes(cx, graph, &settings.sizes)?,
                &order,
            )?;
            let outcome = Outcome::new(costs.exact_total(&order), order, &left, time);
            Ok(Outcome {
                budget: Some(budget.resolve(graph, settings)),
                stages,
                sweeps,
                cut_short,
                ..outcome
            })
        })
    }
}

/// The method's own list, and then the variants that `settings` asks for.
fn list(
    attack: Attack,
    values: &NodeValues,
    settings: &Settings,
    baseline: &Baseline,
    log: &mut Log,
) -> Result<Listing> {
    let Attack { cx, graph, costs, .. } = attack;
    let set_of = |nodes: &[Node]| NodeSet::of(cx, graph.nodes(), nodes);
    let own =
        baseline.solve(attack, settings.start.as_deref().map(set_of).transpose()?.as_ref())?;
    let mut removed = set_of(&own.order)?;
    log.record(&settings.method.to_string(), &removed, costs);
    if !settings.reinserts() && !settings.reorder {
        return Ok(own);
    }
    let problem = values.problem(cx, graph);
    let problem = &Problem { bound: problem.sizes.scale.bound(attack.bound), ..problem };
    if settings.reinserts() {
        fragment::reinsert(problem, &mut removed)?;
        log.record("reinsert", &removed, costs);
    }
    let Listing { order, is_cut_short, is_approximate } = own;
    let order = if settings.reorder {
        drop(order);
        fragment::removal_order(problem, &removed, attack.search)?
    } else {
        baseline::listed(cx, &removed, &order)?
    };
    Ok(Listing { order, is_cut_short, is_approximate })
}

/// The least bound that the protected nodes allow, in ticks. Without sizes, it is at least 1.
fn least_bound(
    cx: &Context,
    graph: &Graph,
    settings: &Settings,
    sizes: &ExactSizes,
) -> Result<u64> {
    let least = u64::from(!settings.has_sizes());
    if settings.protect.is_empty() {
        return Ok(least);
    }
    let others = NodeSet::of(cx, graph.nodes(), &settings.protect)?.complement()?;
    let clusters = SizedComponents::without(cx, graph, sizes.ticks(), &others)?;
    Ok(clusters.roots(&others).map(|(_, size)| size).fold(least, u64::max))
}

/// How many of the first nodes of `order` cost at most `limit`.
fn affordable(costs: &Costs, order: &[Node], limit: f64) -> usize {
    let mut spent = 0.0;
    let fits = |&&node: &&Node| {
        spent += f64::from(costs.of(node));
        spent <= limit
    };
    order.iter().take_while(fits).count()
}

fn head(cx: &Context, costs: &Costs, order: Array<Node>, limit: f64) -> Result<Array<Node>> {
    match affordable(costs, &order, limit) {
        all if all == order.len() => Ok(order),
        count => Array::from_fn(&cx.memory, count, |at| order[at]),
    }
}
