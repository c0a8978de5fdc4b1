//! `Engine`: a set or an order as a row of a report.

use super::node_files::line_of;
use super::{Engine, Outcome};
use crate::analysis::report::{Curve, Trial};
use crate::base::error::Result;
use crate::graph::{Graph, Removed};
use crate::presets::{Contender, Method, Settings};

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
        let (removed, contender) = (outcome.set(), Contender::from(settings));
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
        order: Removed,
    ) -> Result<Trial> {
        let whole = self.curve_with_sizes(graph, order, &settings.sizes)?;
        let steps = match settings.budget.map(|budget| budget.limit(graph, settings)).transpose()? {
            Some(limit) => {
                let (mut count, mut spent) = (0, 0.0);
                for cost in self.costs_along(graph, order, settings)? {
                    spent += cost?;
                    count += usize::from(spent <= limit);
                }
                Some(count)
            }
            None => whole.steps_to(self.size_of_bound(
                graph,
                settings.max_component,
                &settings.sizes,
            )?)?,
        };
        let trial = order.with_head(steps.unwrap_or(usize::MAX), |head| {
            let robustness = self.robustness(
                graph,
                if settings.budget.is_some() { head } else { order },
                settings,
            )?;
            let curve = self.curve_with_sizes(graph, head, &settings.sizes)?;
            self.given_trial(graph, settings, head, &curve, robustness)
        })?;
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
        removed: Removed,
        curve: &Curve,
        robustness: f64,
    ) -> Result<Trial> {
        let is_small = settings.budget.is_some() && removed.count() <= SMALL_SET;
        let mut first_removed = Vec::new();
        removed.with_head(if is_small { SMALL_SET } else { NAMED_NODES }, |named| {
            self.for_each_removal(graph, named, &mut |ids| {
                first_removed.push(line_of(ids).into_owned());
                Ok(())
            })
        })?;
        let (auc, outline) = (curve.auc()?, curve.outline()?);
        let (mut costs, mut spent, mut step) =
            (self.costs_along(graph, removed, settings)?, vec![], 0);
        for point in &outline {
            let added: Result<f64> = costs.by_ref().take(point.step - step).sum();
            spent.push(spent.last().unwrap_or(&0.0) + added?);
            step = point.step;
        }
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
            is_cut: removed.is_cut(),
            removed: removed.count(),
            fraction: removed.count() as f64 / settings.candidates(graph).max(1) as f64,
            cost: spent.last().copied().unwrap_or_default(),
            largest_component: curve.last().largest_component,
            largest_size: curve.last().largest_size,
            pairs_by_size: curve.by_size().pairs,
            area: curve.area(),
            auc_gdm: auc.gdm,
            auc_mind: auc.mind,
            robustness,
            seconds: 0.0,
            first_removed,
            curve_costs: if settings.is_priced() { spent } else { Vec::new() },
            curve: outline,
            sizes: curve.by_size().sizes.clone(),
        })
    }
}
