//! The results of one or more methods on one graph.

use std::fmt;

use serde::Serialize;

use super::CurvePoint;
use crate::base::units::{Amount, as_amount, grouped, significant};
use crate::presets::Method;

/// What one method achieved.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    /// Its name, as `--methods` takes it.
    pub method: String,
    /// Whether nodes were put back.
    pub reinsert: bool,
    /// See [`Settings::reorder`](crate::Settings::reorder).
    pub reorder: bool,
    /// See [`Settings::static_scores`](crate::Settings::static_scores).
    #[serde(rename = "static")]
    pub static_scores: bool,
    /// The radius, if the method is Collective Influence.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ci_radius: Option<u32>,
    /// See [`Outcome::cut_short`](crate::Outcome::cut_short).
    pub cut_short: bool,
    /// See [`Outcome::approximate`](crate::Outcome::approximate).
    pub approximate: bool,
    /// The size of the set.
    pub removed: usize,
    /// The same as a share of all nodes.
    pub fraction: f64,
    /// The total cost of the set.
    pub cost: f64,
    /// The most nodes in any component that is left.
    #[serde(skip)]
    pub largest_component: usize,
    /// See [`Remainder::largest_size`](crate::Remainder::largest_size).
    #[serde(rename = "largest_component", serialize_with = "as_amount")]
    pub largest_size: f64,
    /// See [`Remainder::pairs_by_size`](crate::Remainder::pairs_by_size).
    #[serde(rename = "connected_pairs", serialize_with = "as_amount")]
    pub pairs_by_size: f64,
    /// See [`Curve::area`](super::Curve::area).
    pub area: f64,
    /// See [`Auc::gdm`](super::Auc::gdm).
    pub auc_gdm: Option<f64>,
    /// See [`Auc::mind`](super::Auc::mind).
    pub auc_mind: Option<f64>,
    /// See [`Engine::robustness`](crate::Engine::robustness).
    pub robustness: f64,
    /// The wall time of the run.
    pub seconds: f64,
    /// The ids of the first few nodes of the set.
    pub first_removed: Vec<String>,
    /// Enough points of the curve to draw it.
    pub curve: Vec<CurvePoint>,
    /// `None` for nodes that the user gave.
    #[serde(skip)]
    pub(crate) kind: Option<Method>,
    /// Each size of component that is left, rising, with how many have it.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) sizes: Vec<(f64, u32)>,
}

/// What the nodes of a comparison were chosen as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Set,
    /// A set within a budget. That is a number of nodes, unless they have costs.
    Budget(Option<u64>),
    /// An order of all the removable nodes.
    Order,
}

/// Methods side by side. It prints as a table, and stays small for a graph of any size.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The nodes of the graph.
    pub nodes: usize,
    /// The edges of the graph.
    pub edges: u64,
    /// The bound on components, rounded down.
    #[serde(skip)]
    pub max_component: u64,
    /// The bound in the units of [size](crate::Settings::sizes).
    #[serde(rename = "max_component", serialize_with = "as_amount")]
    pub max_size: f64,
    /// The size of all nodes, if they have sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_size: Option<f64>,
    /// In the order in which they ran.
    #[serde(rename = "methods")]
    pub trials: Vec<Trial>,
    /// Whether an interrupt has left some of the methods out.
    pub interrupted: bool,
    /// Each setting that bears on the results, in words.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) settings: Vec<(&'static str, String)>,
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) aim: Aim,
    /// The bound that was asked for. Without one, `max_component` is what was reached.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) bound: Option<f64>,
}

impl Trial {
    /// Its name in the table as text.
    fn label(&self) -> String {
        format!("{}{}", self.method, self.remark())
    }

    /// What follows its name wherever that is shown.
    pub(super) fn remark(&self) -> &'static str {
        match (self.cut_short, self.approximate) {
            (true, _) => " (cut short)",
            (_, true) => " (approximate)",
            _ => "",
        }
    }
}

impl Comparison {
    /// What must be said beside the table.
    pub(super) fn caveats(&self) -> impl Iterator<Item = &'static str> {
        let cut_short = "A method that was cut short ran out of time, and a quicker one finished its set, so the row does not show what it can do.";
        let caveats = [
            (self.trials.iter().any(|trial| trial.cut_short), cut_short),
            (
                self.trials.iter().any(|trial| trial.approximate),
                "An approximate method estimated its scores, or removed several nodes by the same scores. Thorough effort is exact.",
            ),
            (self.interrupted, "The comparison was interrupted, so some methods are missing."),
        ];
        caveats.into_iter().filter_map(|(applies, text)| applies.then_some(text))
    }

    /// The table as text, with the headings in the first row.
    pub(super) fn cells(&self) -> Vec<Vec<String>> {
        let shows_cost = self.trials.iter().any(|trial| trial.cost != trial.removed as f64);
        let is_timed = self.trials.iter().all(|trial| trial.kind.is_some());
        let best = self.trials.iter().map(|trial| trial.cost).fold(f64::INFINITY, f64::min);
        let column = |heading: &str, cell: &dyn Fn(&Trial) -> String| -> Vec<String> {
            std::iter::once(heading.to_owned()).chain(self.trials.iter().map(cell)).collect()
        };
        let over_best = |trial: &Trial| match trial.cost {
            cost if cost == best => "best".to_owned(),
            _ if best == 0.0 => "more".to_owned(),
            cost => format!("+{:.2}%", 100.0 * (cost / best - 1.0)),
        };
        let columns = [
            Some(column("method", &Trial::label)),
            Some(column("removed", &|trial| grouped(trial.removed))),
            Some(column("share", &|trial| format!("{:.2}%", 100.0 * trial.fraction))),
            shows_cost.then(|| column("cost", &|trial| format!("{:.2}", trial.cost))),
            (self.trials.len() > 1).then(|| column("over best", &over_best)),
            Some(column("largest left", &|trial| Amount(trial.largest_size).to_string())),
            Some(column("area", &|trial| format!("{:.5}", trial.area))),
            Some(column("R", &|trial| significant(trial.robustness))),
            is_timed.then(|| column("seconds", &|trial| format!("{:.2}", trial.seconds))),
        ];
        let row = |row: usize| columns.iter().flatten().map(|cells| cells[row].clone()).collect();
        (0..=self.trials.len()).map(row).collect()
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.cells();
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        for (index, row) in rows.iter().enumerate() {
            write!(out, "{}{:2$}", if index > 0 { "\n" } else { "" }, row[0], width(0))?;
            (1..row.len()).try_for_each(|at| write!(out, "  {:>1$}", row[at], width(at)))?;
        }
        self.caveats().try_for_each(|caveat| write!(out, "\n{caveat}"))
    }
}
