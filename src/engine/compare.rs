//! `Engine`: several methods on one graph.

use std::fmt;
use std::str::FromStr;

use super::{Engine, Outcome};
use crate::analysis::report::{Comparison, Curve, Trial};
use crate::base::error::{Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::presets::{Method, NodeCosts, Settings, baselines};

/// How many nodes of each set a report names.
const NAMED_NODES: usize = 10;

/// A method in a comparison. It parses from `ci`, `ci+reinsert` or `minsum+no-reinsert`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contender {
    /// How the set is found.
    pub method: Method,
    /// Overrides [`Settings::reinsert`].
    pub reinsert: Option<bool>,
}

impl From<Method> for Contender {
    fn from(method: Method) -> Self {
        Self { method, reinsert: None }
    }
}

impl FromStr for Contender {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (method, reinsert) = match text.trim().split_once('+') {
            None => (text.trim(), None),
            Some((method, "reinsert")) => (method, Some(true)),
            Some((method, "no-reinsert")) => (method, Some(false)),
            Some(_) => {
                return Err(Error::input("only +reinsert or +no-reinsert can follow a method"));
            }
        };
        let method = method.parse()?;
        if (method, reinsert) == (Method::Auto, Some(false)) {
            return Err(Error::input("auto always reinserts"));
        }
        if (method, reinsert) == (Method::Order, Some(true)) {
            return Err(Error::input("order never reinserts"));
        }
        Ok(Self { method, reinsert })
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let usual = Settings { method: self.method, ..Settings::default() }.reinserts();
        match self.reinsert.filter(|&reinsert| reinsert != usual) {
            None => write!(out, "{}", self.method),
            Some(true) => write!(out, "{}+reinsert", self.method),
            Some(false) => write!(out, "{}+no-reinsert", self.method),
        }
    }
}

impl Engine {
    /// Runs each contender in turn with `settings`, whose time limit is for each. If one cannot
    /// work within the budget, none starts.
    pub fn compare(
        &self,
        graph: &Graph,
        settings: Settings,
        contenders: &[Contender],
    ) -> Result<Comparison> {
        let comparison = self.compare_until_interrupted(graph, settings, contenders)?;
        if comparison.interrupted {
            self.cx.check_interrupt().map(|()| comparison)
        } else {
            Ok(comparison)
        }
    }

    /// The largest radius up to `most` at which Collective Influence is quick on `graph`.
    pub fn quick_ci_radius(&self, graph: &Graph, most: u32) -> Result<u32> {
        let mut squares = 0.0;
        self.execute_on(graph, 0, |cx| {
            graph.scan(cx, |rows| {
                squares += rows.nodes().map(|node| (rows.degree(node) as f64).powi(2)).sum::<f64>();
                Ok(())
            })
        })?;
        Ok(baselines::quick_ci_radius(graph, squares, most))
    }

    /// Like [`compare`](Self::compare), but an interrupt leaves the methods that have ended.
    pub fn compare_until_interrupted(
        &self,
        graph: &Graph,
        mut settings: Settings,
        contenders: &[Contender],
    ) -> Result<Comparison> {
        settings.annealing.check()?;
        let shared_reinsert = settings.reinsert;
        let enter = |settings: &mut Settings, contender: &Contender| {
            let shared = shared_reinsert
                .filter(|_| !matches!(contender.method, Method::Auto | Method::Order));
            (settings.method, settings.reinsert) =
                (contender.method, contender.reinsert.or(shared));
        };
        for contender in contenders {
            enter(&mut settings, contender);
            self.plan(graph, &settings)
                .map_err(|refusal| Error::new(refusal.kind(), format!("{contender}: {refusal}")))?;
        }
        let mut trials = Vec::new();
        for (contender, number) in contenders.iter().zip(1..) {
            self.cx.note(&format!("method {number} of {}: {contender}", contenders.len()));
            enter(&mut settings, contender);
            let trial = self.run(graph, &settings).and_then(|outcome| {
                self.trial(graph, &settings, &outcome, &self.curve(graph, outcome.removed())?)
            });
            match trial {
                Err(error) if error.kind() == ErrorKind::Interrupted => break,
                trial => trials.push(trial?),
            }
        }
        let uses = |method| contenders.iter().any(|contender| contender.method == method);
        Ok(Comparison {
            interrupted: trials.len() < contenders.len(),
            ..comparison(graph, &settings, uses, trials)
        })
    }

    /// The report of one finished run, whose `curve` is that of its set.
    pub fn report(
        &self,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
        curve: &Curve,
    ) -> Result<Comparison> {
        let trial = self.trial(graph, settings, outcome, curve)?;
        let report = comparison(graph, settings, |method| method == settings.method, vec![trial]);
        // A goal without a bound is reported with the one that it reached.
        let max_component = outcome.max_component.unwrap_or(outcome.largest_component as u64);
        Ok(Comparison { max_component, ..report })
    }

    fn trial(
        &self,
        graph: &Graph,
        settings: &Settings,
        outcome: &Outcome,
        curve: &Curve,
    ) -> Result<Trial> {
        let removed = outcome.removed();
        let mut first_removed = Vec::new();
        self.for_each_label(graph, &removed[..removed.len().min(NAMED_NODES)], |id| {
            first_removed.push(id.to_owned());
            Ok(())
        })?;
        Ok(Trial {
            method: Contender { method: settings.method, reinsert: settings.reinsert }.to_string(),
            reinsert: settings.reinserts(),
            ci_radius: (settings.method == Method::CollectiveInfluence)
                .then_some(settings.ci_radius),
            cut_short: outcome.cut_short,
            removed: removed.len(),
            fraction: removed.len() as f64 / graph.nodes().max(1) as f64,
            cost: outcome.cost,
            largest_component: outcome.largest_component,
            area: curve.area(),
            robustness: outcome
                .robustness
                .map_or_else(|| self.robustness(graph, removed, settings), Ok)?,
            seconds: outcome.time.as_secs_f64(),
            first_removed,
            curve: curve.outline()?,
        })
    }
}

fn comparison(
    graph: &Graph,
    settings: &Settings,
    uses: impl Fn(Method) -> bool,
    trials: Vec<Trial>,
) -> Comparison {
    Comparison {
        nodes: graph.nodes(),
        edges: graph.edges(),
        max_component: settings.max_component.resolve(graph.nodes()),
        trials,
        interrupted: false,
        settings: in_words(settings, uses),
    }
}

/// The settings that bear on the methods in use.
fn in_words(settings: &Settings, uses: impl Fn(Method) -> bool) -> Vec<(&'static str, String)> {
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
        ("protected nodes", Some(settings.protect.len().to_string())),
        ("nodes in the start", settings.start.as_ref().map(|start| start.len().to_string())),
        ("Min-Sum", uses_minsum.then_some(minsum)),
        (
            "tree breaker",
            (uses_minsum || uses(Method::CoreHd)).then(|| settings.tree_breaker.to_string()),
        ),
        ("CI radius", uses(Method::CollectiveInfluence).then(|| settings.ci_radius.to_string())),
        ("annealing", uses(Method::PaperAnnealing).then_some(annealing)),
        ("program", Some(concat!("dismantle ", env!("CARGO_PKG_VERSION")).to_owned())),
    ];
    entries.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
}
