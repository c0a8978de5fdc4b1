//! `Engine`: a set or an order as a row of a report.

use super::baseline::affordable;
use super::{Engine, Outcome, node_values};
use crate::analysis::report::{Curve, Trial};
use crate::base::error::Result;
use crate::graph::{Graph, Node};
use crate::presets::{Contender, Method, NodeCosts, Settings};

/// How many nodes of each set a report names. A small set for a budget is the answer itself, and is
/// named whole.
const NAMED_NODES: usize = 10;
const SMALL_SET: usize = 200;

impl Engine {
    pub(super) fn trial(
        &self,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
        curve: &Curve,
    ) -> Result<Trial> {
        let (removed, contender) = (outcome.removed(), Contender::from(settings));
        let robustness =
            outcome.robustness.map_or_else(|| self.robustness(graph, removed, settings), Ok)?;
        let is_ci = settings.method == Method::CollectiveInfluence;
        Ok(Trial {
            method: contender.to_string(),
            kind: Some(contender),
            seed: Some(settings.seed),
            reinsert: settings.reinserts(),
            reorder: contender.reorder,
            static_scores: contender.static_scores,
            ci_radius: is_ci.then(|| self.ci_radius(graph, settings)).transpose()?,
            cut_short: outcome.cut_short,
            approximate: outcome.approximate,
            seconds: outcome.time.as_secs_f64(),
            ..self.given_trial(graph, settings, removed, curve, robustness)?
        })
    }

    /// As many of the first nodes of `order` as reach the bound or fit the budget. For a bound, the
    /// robustness is that of all of `order`.
    pub(super) fn trial_of_order(
        &self,
        graph: &Graph,
        settings: &Settings,
        name: &str,
        order: &[Node],
    ) -> Result<Trial> {
        let whole = self.curve_with_sizes(graph, order, &settings.sizes)?;
        let steps = match settings.budget.map(|budget| budget.limit(graph, settings)).transpose()? {
            Some(limit) => Some(affordable(
                &self.execute(|cx| node_values::costs(cx, graph, &settings.costs, &[]))?,
                order,
                limit,
            )),
            None => whole.steps_to(self.size_of_bound(
                graph,
                settings.max_component,
                &settings.sizes,
            )?)?,
        };
        let head = &order[..steps.unwrap_or(order.len())];
        let judged = if settings.budget.is_some() { head } else { order };
        let (curve, robustness) = (
            self.curve_with_sizes(graph, head, &settings.sizes)?,
            self.robustness(graph, judged, settings)?,
        );
        let trial = self.given_trial(graph, settings, head, &curve, robustness)?;
        Ok(Trial {
            method: name.to_owned(),
            seed: Some(settings.seed),
            valid: steps.is_some(),
            ..trial
        })
    }

    /// What can be said of a set without knowing how it was found.
    pub(super) fn given_trial(
        &self,
        graph: &Graph,
        settings: &Settings,
        removed: &[Node],
        curve: &Curve,
        robustness: f64,
    ) -> Result<Trial> {
        let is_small = settings.budget.is_some() && removed.len() <= SMALL_SET;
        let named = if is_small { removed } else { &removed[..removed.len().min(NAMED_NODES)] };
        let mut first_removed = Vec::new();
        self.for_each_label(graph, named, |id| {
            first_removed.push(id.to_owned());
            Ok(())
        })?;
        let (auc, outline) = (curve.auc()?, curve.outline()?);
        let costs = self.execute(|cx| node_values::costs(cx, graph, &settings.costs, &[]))?;
        let spent = outline.iter().scan((0, 0.0), |(step, spent), point| {
            *spent += costs.exact_total(&removed[std::mem::replace(step, point.step)..point.step]);
            Some(*spent)
        });
        Ok(Trial {
            method: "given".into(),
            kind: None,
            seed: None,
            budget: settings.budget.map(|budget| budget.resolve(graph, settings)),
            reinsert: false,
            reorder: false,
            static_scores: false,
            ci_radius: None,
            valid: true,
            cut_short: false,
            approximate: false,
            removed: removed.len(),
            fraction: removed.len() as f64 / graph.nodes().max(1) as f64,
            cost: costs.exact_total(removed),
            largest_component: curve.last().largest_component,
            largest_size: curve.last().largest_size,
            pairs_by_size: curve.by_size().pairs,
            area: curve.area(),
            auc_gdm: auc.gdm,
            auc_mind: auc.mind,
            robustness,
            seconds: 0.0,
            first_removed,
            curve_costs: if matches!(settings.costs, NodeCosts::Unit) {
                Vec::new()
            } else {
                spent.collect()
            },
            curve: outline,
            sizes: curve.by_size().sizes.clone(),
        })
    }
}
