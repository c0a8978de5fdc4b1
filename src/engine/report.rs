//! `Engine`: a set or an order as a row of a report.

use super::{Contender, Engine, Outcome};
use crate::analysis::report::{Aim, Comparison, Curve, Trial};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Node};
use crate::presets::{Bound, Method, NodeCosts, NodeSizes, Settings};

/// How many nodes of each set a report names.
const NAMED_NODES: usize = 10;

impl Engine {
    /// The report of one finished run, whose `curve` is that of its set.
    pub fn report(
        &self,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
        curve: &Curve,
    ) -> Result<Comparison> {
        let mut trial = self.trial(graph, settings, outcome, curve)?;
        let is_order = outcome.robustness.is_some() && outcome.max_component.is_none();
        if is_order {
            (trial.kind, trial.reinsert) = (Some(Method::Order), false);
        }
        let report =
            self.comparison(graph, settings, |method| method == settings.method, vec![trial])?;
        // A goal without a bound is reported with the one that it reached.
        let max_size = outcome.max_size.unwrap_or(outcome.largest_size);
        Ok(Comparison {
            max_component: max_size as u64,
            max_size,
            bound: outcome.max_size,
            aim: if is_order { Aim::Order } else { report.aim },
            ..report
        })
    }

    /// The report of anyone's set or `order`, whose curve is `curve`. Its figures show `bound`. Of
    /// `settings` it reads the costs, the sizes and the protected nodes.
    pub fn report_set(
        &self,
        graph: &Graph,
        settings: &Settings,
        order: &[Node],
        curve: &Curve,
        bound: Option<Bound>,
    ) -> Result<Comparison> {
        if order.len() != curve.last().step {
            return Err(Error::input("this curve belongs to another removal order"));
        }
        let robustness = self.robustness(graph, order, settings)?;
        let cost = self.cost(graph, order, &settings.costs)?;
        let trial = self.given_trial(graph, order, curve, cost, robustness)?;
        let bound =
            bound.map(|bound| self.size_of_bound(graph, bound, &settings.sizes)).transpose()?;
        let max_size = bound.unwrap_or(trial.largest_size);
        let is_whole = order.len() + settings.protect.len() >= graph.nodes();
        let mut report = Comparison {
            max_component: max_size as u64,
            max_size,
            bound,
            aim: if is_whole { Aim::Order } else { Aim::Set },
            ..self.comparison(graph, settings, |_| false, vec![trial])?
        };
        report
            .settings
            .retain(|(name, _)| ["costs", "sizes", "protected nodes", "program"].contains(name));
        Ok(report)
    }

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
        Ok(Trial {
            method: contender.to_string(),
            kind: Some(settings.method),
            reinsert: settings.reinserts(),
            ci_radius: (settings.method == Method::CollectiveInfluence)
                .then(|| self.ci_radius(graph, settings))
                .transpose()?,
            reorder: contender.reorder,
            static_scores: contender.static_scores,
            cut_short: outcome.cut_short,
            approximate: outcome.approximate,
            seconds: outcome.time.as_secs_f64(),
            ..self.given_trial(graph, removed, curve, outcome.cost, robustness)?
        })
    }

    /// What can be said of a set without knowing how it was found.
    fn given_trial(
        &self,
        graph: &Graph,
        removed: &[Node],
        curve: &Curve,
        cost: f64,
        robustness: f64,
    ) -> Result<Trial> {
        let (mut first_removed, auc) = (Vec::new(), curve.auc()?);
        self.for_each_label(graph, &removed[..removed.len().min(NAMED_NODES)], |id| {
            first_removed.push(id.to_owned());
            Ok(())
        })?;
        Ok(Trial {
            method: "given".into(),
            kind: None,
            reinsert: false,
            reorder: false,
            ci_radius: None,
            static_scores: false,
            cut_short: false,
            approximate: false,
            removed: removed.len(),
            fraction: removed.len() as f64 / graph.nodes().max(1) as f64,
            cost,
            largest_component: curve.last().largest_component,
            largest_size: curve.last().largest_size,
            pairs_by_size: curve.by_size().pairs,
            area: curve.area(),
            auc_gdm: auc.gdm,
            auc_mind: auc.mind,
            robustness,
            seconds: 0.0,
            first_removed,
            curve: curve.outline()?,
            sizes: curve.by_size().sizes.clone(),
        })
    }

    pub(super) fn comparison(
        &self,
        graph: &Graph,
        settings: &Settings,
        uses: impl Fn(Method) -> bool,
        trials: Vec<Trial>,
    ) -> Result<Comparison> {
        let max_size = self.size_of_bound(graph, settings.max_component, &settings.sizes)?;
        let budget = settings.budget.map(|budget| budget.resolve(graph, settings) as u64);
        let counts_nodes = matches!(settings.costs, NodeCosts::Unit);
        Ok(Comparison {
            nodes: graph.nodes(),
            edges: graph.edges(),
            max_component: max_size as u64,
            max_size,
            total_size: settings
                .has_sizes()
                .then(|| self.size_of_bound(graph, Bound::Percent(100.0), &settings.sizes))
                .transpose()?,
            settings: in_words(settings, uses, trials.iter().find_map(|trial| trial.ci_radius)),
            trials,
            interrupted: false,
            aim: budget.map_or(Aim::Set, |budget| Aim::Budget(counts_nodes.then_some(budget))),
            bound: budget.is_none().then_some(max_size),
        })
    }
}

/// The settings that bear on the methods in use.
fn in_words(
    settings: &Settings,
    uses: impl Fn(Method) -> bool,
    ci_radius: Option<u32>,
) -> Vec<(&'static str, String)> {
    let Settings { minsum, annealing, .. } = settings;
    let by_effort = |value: Option<f64>| value.map_or("by effort".into(), |it| it.to_string());
    let costs = match settings.costs {
        NodeCosts::Unit => "1 for each node",
        NodeCosts::Degree => "each node's degree",
        NodeCosts::Given(_) => "given for each node",
    };
    let minsum = format!(
        "depth {}, gamma {}, sweeps {}, hub degree {}",
        minsum.depth,
        by_effort(minsum.gamma),
        by_effort(minsum.max_sweeps.map(f64::from)),
        minsum.hub_degree.map_or("none".into(), |degree| degree.to_string()),
    );
    let annealing = format!(
        "nu {}, beta from {} to {}, step {}",
        annealing.nu,
        annealing.beta_min,
        annealing.beta_max,
        by_effort(annealing.beta_step),
    );
    let uses_minsum = [Method::Auto, Method::MinSum, Method::Order].into_iter().any(&uses);
    let entries = [
        (
            "budget",
            settings.budget.map(|budget| format!("{budget}, to minimise {}", settings.minimise)),
        ),
        ("effort", Some(settings.effort.to_string())),
        ("seed", Some(settings.seed.to_string())),
        ("time limit", settings.time_limit.map(|limit| format!("{:.1} s", limit.as_secs_f64()))),
        ("costs", Some(costs.to_owned())),
        (
            "sizes",
            match settings.sizes {
                NodeSizes::Unit => None,
                NodeSizes::Degree => Some("each node's degree".into()),
                NodeSizes::Given(_) => Some("given for each node".into()),
            },
        ),
        ("protected nodes", Some(settings.protect.len().to_string())),
        ("nodes in the start", settings.start.as_ref().map(|start| start.len().to_string())),
        ("Min-Sum", uses_minsum.then_some(minsum)),
        (
            "tree breaker",
            (uses_minsum || uses(Method::CoreHd)).then(|| settings.tree_breaker.to_string()),
        ),
        ("CI radius", ci_radius.map(|radius| radius.to_string())),
        ("annealing", uses(Method::PaperAnnealing).then_some(annealing)),
        ("program", Some(concat!("dismantle ", env!("CARGO_PKG_VERSION")).to_owned())),
    ];
    entries.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
