//! The results of one or more methods on one graph.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::CurvePoint;
use super::grid::{self, Grid};
use super::spread::Band;
use crate::base::units::as_amount;
use crate::presets::Contender;
use crate::problem::Objective;

pub(super) const INTERRUPTED: &str = "The comparison was interrupted, so some runs are missing.";

/// What one run of a method achieved.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trial {
    /// Its name, as `--methods` takes it.
    pub method: String,
    /// Its seed, unless it reports a list of nodes outside a comparison.
    pub seed: Option<u64>,
    /// The budget as a cost, if there was one.
    pub budget: Option<f64>,
    /// Whether the set meets the goal. Only a list from elsewhere may not.
    pub valid: bool,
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
    /// The same as a share of all nodes, or of all edges for a cut.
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
    /// The ids of the first few nodes of the set, or of all of a small set for a budget. An edge has two
    /// ids, as on a line of its set file.
    pub first_removed: Vec<String>,
    /// Enough points of the curve to draw it. Only a method's first seed has these and the ids.
    pub curve: Vec<CurvePoint>,
    /// The cost of the removals up to each of those points, if the nodes have costs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve_costs: Vec<f64>,
    /// `None` for nodes that the user gave.
    #[serde(skip)]
    pub(crate) kind: Option<Contender>,
    /// Whether it cut edges.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) is_cut: bool,
    /// Each size of component that is left, rising, with how many have it.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) sizes: Vec<(f64, u32)>,
}

/// What the nodes of a comparison were chosen as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    Set,
    /// A set within a budget.
    Budget(Objective),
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
    /// Whether the methods cut edges, where otherwise they remove nodes.
    pub cuts_edges: bool,
    /// The bound on components, rounded down.
    #[serde(skip)]
    pub max_component: u64,
    /// The bound in the units of [size](crate::Settings::sizes).
    #[serde(rename = "max_component", serialize_with = "as_amount")]
    pub max_size: f64,
    /// The size of all nodes, if they have sizes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_size: Option<f64>,
    /// The cost of all nodes, if they have costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_cost: Option<f64>,
    /// A run for each seed, budget and method, in the order in which they ran.
    #[serde(rename = "methods")]
    pub trials: Vec<Trial>,
    /// The mean curves, where there are several seeds.
    #[serde(skip_serializing_if = "has_one_run_each")]
    pub(crate) bands: Vec<Band>,
    /// Whether an interrupt has left some of the runs out.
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
    /// The names of the user's own orders.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) own_names: Vec<String>,
    /// For a whole order, the removals after which its components are counted.
    #[serde(skip)]
    #[cfg_attr(not(feature = "plot"), allow(dead_code))]
    pub(crate) counted_after: Option<usize>,
}

fn has_one_run_each(bands: &[Band]) -> bool {
    !bands.iter().any(Band::has_many_runs)
}

impl Trial {
    /// What follows the name of these `runs` of a method wherever that is shown.
    pub(super) fn remark(runs: &[&Self]) -> &'static str {
        let remarks = [
            (runs.iter().any(|run| !run.valid), " (misses the bound)"),
            (runs.iter().any(|run| run.cut_short), " (cut short)"),
            (runs.iter().any(|run| run.approximate), " (approximate)"),
        ];
        remarks.into_iter().find_map(|(applies, text)| applies.then_some(text)).unwrap_or_default()
    }

    #[cfg(feature = "plot")]
    pub(super) fn is_nameless(&self) -> bool {
        self.seed.is_none()
    }

    /// The cost so far and a `size` at each point of the curve.
    pub(super) fn by_cost(&self, size: fn(&CurvePoint) -> f64) -> Vec<[f64; 2]> {
        let cost = |index: usize, at: &CurvePoint| {
            self.curve_costs.get(index).copied().unwrap_or(at.step as f64)
        };
        self.curve.iter().enumerate().map(|(index, at)| [cost(index, at), size(at)]).collect()
    }
}

impl Comparison {
    pub(crate) fn push(&mut self, mut trial: Trial) {
        trial.is_cut = self.cuts_edges;
        let known = self
            .bands
            .iter()
            .position(|band| (&band.method, band.budget) == (&trial.method, trial.budget));
        if known.is_none() {
            self.bands.push(Band::new(&trial, self.candidates(), self.whole_cost()));
        }
        let last = self.bands.len() - 1;
        self.bands[known.unwrap_or(last)].add(&trial);
        if known.is_some() {
            (trial.curve, trial.curve_costs, trial.sizes, trial.first_removed) = Default::default();
        }
        self.trials.push(trial);
    }

    /// The number of nodes, or of edges if those are removed.
    pub(super) fn candidates(&self) -> u64 {
        if self.cuts_edges { self.edges } else { self.nodes as u64 }
    }

    pub(super) fn whole_cost(&self) -> f64 {
        self.total_cost.unwrap_or(self.candidates() as f64)
    }

    /// What is removed, in a word.
    #[cfg(feature = "plot")]
    pub(super) fn noun(&self) -> &'static str {
        if self.cuts_edges { "edge" } else { "node" }
    }

    /// The runs of each method with each budget, the first seed first.
    pub(super) fn series(&self) -> Vec<Vec<&Trial>> {
        let mut series: Vec<Vec<&Trial>> = Vec::new();
        for trial in &self.trials {
            match series
                .iter_mut()
                .find(|runs| (&runs[0].method, runs[0].budget) == (&trial.method, trial.budget))
            {
                Some(runs) => runs.push(trial),
                None => series.push(vec![trial]),
            }
        }
        series
    }

    /// Rising, or just `None` for another goal.
    pub(super) fn budgets(&self) -> Vec<Option<f64>> {
        let mut budgets: Vec<_> = self.bands.iter().map(|band| band.budget).collect();
        budgets.dedup();
        budgets
    }

    pub(super) fn has_budget(&self) -> bool {
        matches!(self.aim, Aim::Budget(_))
    }

    pub(super) fn has_many_budgets(&self) -> bool {
        self.budgets().len() > 1
    }

    pub(super) fn has_many_runs(&self) -> bool {
        !has_one_run_each(&self.bands)
    }

    /// The table that it prints.
    pub fn grid(&self) -> Grid {
        if self.has_many_budgets() {
            grid::by_goal(&[("", self)], self.objective())
        } else {
            self.by_method()
        }
    }

    /// What must be said beside the table.
    pub fn caveats(&self) -> impl Iterator<Item = &'static str> {
        let any = |test: fn(&Trial) -> bool| self.trials.iter().any(test);
        let caveats = [
            (
                self.has_many_runs(),
                "A number is the mean over the seeds, with their standard deviation where they differ.",
            ),
            (
                any(|it| it.cut_short),
                "A method that was cut short ran out of time, and a quicker one finished its set, so the row does not show what it can do.",
            ),
            (
                any(|it| it.approximate),
                "An approximate method estimated its scores, or made several removals by the same scores. Thorough effort is exact.",
            ),
            (self.interrupted, INTERRUPTED),
        ];
        caveats.into_iter().filter_map(|(applies, text)| applies.then_some(text))
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.grid())?;
        self.caveats().try_for_each(|caveat| write!(out, "\n{caveat}"))
    }
}
