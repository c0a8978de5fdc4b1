//! `Engine`: several methods on one graph.

use std::fmt;
use std::str::FromStr;

use super::{Engine, Measure};
use crate::analysis::report::Comparison;
use crate::base::error::{Error, ErrorKind, Result};
use crate::graph::Graph;
use crate::presets::baselines::CI_RADIUS;
use crate::presets::{Method, Settings};
use crate::solve::baseline;

/// A method in a comparison. It parses from `ci`, `ci+reinsert`, `corehd+reorder` or
/// `minsum+no-reinsert+reorder`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contender {
    /// How the set is found.
    pub method: Method,
    /// Overrides [`Settings::reinsert`].
    pub reinsert: Option<bool>,
    /// Turns [`Settings::reorder`] on.
    pub reorder: bool,
    /// Turns [`Settings::static_scores`] on.
    pub static_scores: bool,
}

impl From<&Settings> for Contender {
    fn from(settings: &Settings) -> Self {
        let reorder = settings.reorder && !matches!(settings.method, Method::Auto | Method::Order);
        Self {
            method: settings.method,
            reinsert: settings.reinsert,
            reorder,
            static_scores: settings.static_scores,
        }
    }
}

impl From<Method> for Contender {
    fn from(method: Method) -> Self {
        Self { method, reinsert: None, reorder: false, static_scores: false }
    }
}

impl FromStr for Contender {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = text.trim().split('+');
        let mut contender = Self::from(parts.next().unwrap_or_default().parse::<Method>()?);
        for variant in parts {
            match variant {
                "reinsert" => contender.reinsert = Some(true),
                "no-reinsert" => contender.reinsert = Some(false),
                "static" if contender.method.can_be_static() => contender.static_scores = true,
                "static" => {
                    return Err(Error::input(
                        "only degree, betweenness, pagerank and kcore can be static",
                    ));
                }
                "reorder" => contender.reorder = true,
                _ => {
                    return Err(Error::input(
                        "only +static, +reinsert, +no-reinsert or +reorder can follow a method",
                    ));
                }
            }
        }
        match (contender.method, contender.reinsert, contender.reorder) {
            (Method::Auto, Some(false), _) => Err(Error::input("auto always reinserts")),
            (Method::Order, Some(true), _) => Err(Error::input("order never reinserts")),
            (Method::Auto | Method::Order, _, true) => {
                Err(Error::input("auto and order already choose the best order they can find"))
            }
            _ => Ok(contender),
        }
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let usual = Settings { method: self.method, ..Settings::default() }.reinserts();
        let reinsertion = match self.reinsert.filter(|&reinsert| reinsert != usual) {
            None => "",
            Some(true) => "+reinsert",
            Some(false) => "+no-reinsert",
        };
        let scores = if self.static_scores { "+static" } else { "" };
        write!(
            out,
            "{}{scores}{reinsertion}{}",
            self.method,
            if self.reorder { "+reorder" } else { "" }
        )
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
        self.execute_on(graph, 0, |cx| baseline::quick_ci_radius(cx, graph, most))
    }

    /// The radius that Collective Influence has on `graph` with `settings`.
    pub(super) fn ci_radius(&self, graph: &Graph, settings: &Settings) -> Result<u32> {
        match settings.ci_radius {
            0 => self.quick_ci_radius(graph, CI_RADIUS),
            given => Ok(given),
        }
    }

    /// Like [`compare`](Self::compare), but an interrupt leaves the methods that have ended.
    pub fn compare_until_interrupted(
        &self,
        graph: &Graph,
        mut settings: Settings,
        contenders: &[Contender],
    ) -> Result<Comparison> {
        settings.annealing.check()?;
        let (shared_reinsert, shared_reorder) = (settings.reinsert, settings.reorder);
        let shared_static = settings.static_scores;
        self.require_memory(graph, &settings, contenders, Some(Measure::Curve))?;
        let enter = |settings: &mut Settings, contender: &Contender| {
            let shared = shared_reinsert
                .filter(|_| !matches!(contender.method, Method::Auto | Method::Order));
            (settings.method, settings.reinsert) =
                (contender.method, contender.reinsert.or(shared));
            settings.reorder = contender.reorder || shared_reorder;
            settings.static_scores =
                (contender.static_scores || shared_static) && contender.method.can_be_static();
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
                self.trial(
                    graph,
                    &settings,
                    &outcome,
                    &self.curve_with_sizes(graph, outcome.removed(), &settings.sizes)?,
                )
            });
            match trial {
                Err(error) if error.kind() == ErrorKind::Interrupted => break,
                trial => trials.push(trial?),
            }
        }
        let uses = |method| contenders.iter().any(|contender| contender.method == method);
        Ok(Comparison {
            interrupted: trials.len() < contenders.len(),
            ..self.comparison(graph, &settings, uses, trials)?
        })
    }
}
