//! `Engine`: the report of one set or order, and what a report says of the job.

use super::{Design, Engine, Outcome};
use crate::analysis::report::{Aim, Comparison, Curve, Trial};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, Removed};
use crate::presets::{Bound, Method, NodeCosts, NodeSizes, Settings};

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
        let design = Design { budgets: settings.budget.into_iter().collect(), ..Design::default() };
        let mut report =
            self.comparison(graph, settings, |method| method == settings.method, &design)?;
        if outcome.robustness.is_some() && outcome.max_size.is_none() {
            (report.aim, trial.kind, trial.reinsert) =
                (Aim::Order, Some(Method::Order.into()), false);
        }
        self.with_one(report, trial, outcome.max_size, (graph, settings), (outcome.set(), curve))
    }

    /// The report of anyone's set or `order`, whose curve is `curve`. Its figures show `bound`. Of
    /// `settings` it reads the costs, the sizes and the protected nodes.
    pub fn report_set<'a>(
        &self,
        graph: &Graph,
        settings: &Settings,
        order: impl Into<Removed<'a>>,
        curve: &Curve,
        bound: Option<Bound>,
    ) -> Result<Comparison> {
        let order = order.into();
        if order.count() != curve.last().step {
            return Err(Error::input("this curve belongs to another removal order"));
        }
        let trial = self.given_trial(
            graph,
            settings,
            order,
            curve,
            self.robustness(graph, order, settings)?,
        )?;
        let bound =
            bound.map(|bound| self.size_of_bound(graph, bound, &settings.sizes)).transpose()?;
        let mut report = self.comparison(graph, settings, |_| false, &Design::default())?;
        report.settings.retain(|(name, _)| {
            ["costs", "sizes", "protected nodes", "protected edges", "program"].contains(name)
        });
        if (order.count() + settings.protected()) as u64 >= settings.candidates(graph) {
            report.aim = Aim::Order;
        }
        self.with_one(report, trial, bound, (graph, settings), (order, curve))
    }

    /// `report` with the `trial` of `order`.
    fn with_one(
        &self,
        mut report: Comparison,
        mut trial: Trial,
        bound: Option<f64>,
        (graph, settings): (&Graph, &Settings),
        (order, curve): (Removed, &Curve),
    ) -> Result<Comparison> {
        if report.aim == Aim::Order {
            // A whole order leaves nothing, so its components are counted where it reaches the bound.
            let steps = curve.steps_to(bound.unwrap_or(report.max_size))?.unwrap_or(order.count());
            let head = order
                .with_head(steps, |head| self.curve_with_sizes(graph, head, &settings.sizes))?;
            (trial.sizes, report.counted_after) = (head.by_size().sizes.clone(), Some(steps));
        }
        // A goal without a bound is reported with the one that it reached.
        let max_size = bound.unwrap_or(trial.largest_size);
        (report.max_component, report.max_size, report.bound) = (max_size as u64, max_size, bound);
        report.push(trial);
        Ok(report)
    }

    /// A comparison that has no trials yet.
    pub(super) fn comparison(
        &self,
        graph: &Graph,
        settings: &Settings,
        uses: impl Fn(Method) -> bool,
        design: &Design,
    ) -> Result<Comparison> {
        let size_of = |bound| self.size_of_bound(graph, bound, &settings.sizes);
        let (max_size, has_bound) = (size_of(settings.max_component)?, design.budgets.is_empty());
        let ci_radius = uses(Method::CollectiveInfluence)
            .then(|| self.ci_radius(graph, settings))
            .transpose()?;
        Ok(Comparison {
            nodes: graph.nodes(),
            edges: graph.edges(),
            cuts_edges: settings.edges.is_some(),
            max_component: max_size as u64,
            max_size,
            total_size: settings.has_sizes().then(|| size_of(Bound::Percent(100.0))).transpose()?,
            total_cost: settings.is_priced().then(|| settings.whole_cost(graph)),
            trials: Vec::new(),
            bands: Vec::new(),
            interrupted: false,
            settings: in_words(settings, uses, ci_radius, design),
            aim: if has_bound { Aim::Set } else { Aim::Budget(settings.minimise) },
            bound: has_bound.then_some(max_size),
            own_names: Vec::new(),
            counted_after: None,
        })
    }
}

/// The settings that bear on the methods in use.
fn in_words(
    settings: &Settings,
    uses: impl Fn(Method) -> bool,
    ci_radius: Option<u32>,
    design: &Design,
) -> Vec<(&'static str, String)> {
    let Settings { minsum, annealing, .. } = settings;
    let by_effort = |value: Option<f64>| value.map_or("by effort".into(), |it| it.to_string());
    let cuts_edges = settings.edges.is_some();
    let costs = match settings.costs {
        _ if cuts_edges && settings.is_priced() => "given for each edge",
        _ if cuts_edges => "1 for each edge",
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
    let uses_minsum =
        !cuts_edges && [Method::Auto, Method::MinSum, Method::Order].into_iter().any(&uses);
    let budgets: Vec<_> = design.budgets.iter().map(ToString::to_string).collect();
    let entries = [
        (
            "budget",
            (!budgets.is_empty())
                .then(|| format!("{}, to minimise {}", budgets.join(", "), settings.minimise)),
        ),
        ("effort", Some(settings.effort.to_string())),
        ("seed", Some(settings.seed.to_string())),
        ("runs, with seeds counted up", (design.runs.get() > 1).then(|| design.runs.to_string())),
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
        (
            if cuts_edges { "protected edges" } else { "protected nodes" },
            Some(settings.protected().to_string()),
        ),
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
