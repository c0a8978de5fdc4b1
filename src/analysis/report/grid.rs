//! The tables of a comparison and of a study, as cells that a terminal and a page both show.

use std::fmt;

use serde::Serialize;

use super::spread::Spread;
use super::{Aim, Comparison, Trial};
use crate::base::units::{Amount, significant};
use crate::problem::Objective;

/// A table of results for people to read.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Grid {
    /// What all the cells give, unless each column has its own.
    pub title: String,
    /// The first row holds the headings, and the first column names each row.
    pub rows: Vec<Vec<Cell>>,
}

/// One entry of a [`Grid`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cell {
    /// What it says.
    pub text: String,
    /// Whether it is the best of its row.
    pub is_best: bool,
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self { text: text.into(), is_best: false }
    }
}

/// Something that each trial may have, and of which less is better.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Removed,
    Cost,
    Largest,
    Pairs,
    Area,
    Robustness,
    Auc,
    Seconds,
}

impl Quantity {
    pub fn of(self, trial: &Trial) -> Option<f64> {
        match self {
            Self::Removed => Some(trial.removed as f64),
            Self::Cost => Some(trial.cost),
            Self::Largest => Some(trial.largest_size),
            Self::Pairs => Some(trial.pairs_by_size),
            Self::Area => Some(trial.area),
            Self::Robustness => Some(trial.robustness),
            Self::Auc => trial.auc_gdm,
            Self::Seconds => trial.kind.map(|_| trial.seconds),
        }
    }

    pub fn heading(self) -> &'static str {
        match self {
            Self::Removed => "removed",
            Self::Cost => "cost",
            Self::Largest => "largest left",
            Self::Pairs => "pairs left",
            Self::Area => "area",
            Self::Robustness => "R",
            Self::Auc => "AUC",
            Self::Seconds => "seconds",
        }
    }

    /// `None` unless each of `runs` has it.
    pub fn over(self, runs: &[&Trial]) -> Option<Spread> {
        runs.iter()
            .map(|trial| self.of(trial))
            .collect::<Option<Spread>>()
            .filter(|it| it.count > 0)
    }

    /// The mean by which `runs` compete. A list that misses the bound has no cost to compare.
    pub fn merit(self, runs: &[&Trial]) -> Option<f64> {
        let counts =
            runs.iter().all(|trial| trial.valid) || !matches!(self, Self::Removed | Self::Cost);
        self.over(runs).map(|spread| spread.mean).filter(|_| counts)
    }

    /// The mean over `runs`, and their deviation if they differ.
    pub fn text(self, runs: &[&Trial]) -> String {
        let Some(spread) = self.over(runs) else { return "-".into() };
        let (mean, deviation) = (spread.mean, spread.deviation());
        let decimals = match self {
            Self::Area => 5,
            Self::Robustness => significant(mean).len().saturating_sub(2),
            Self::Auc | Self::Seconds => 2,
            _ if deviation == 0.0 => return Amount(mean).to_string(),
            _ => (2.0 - mean.log10().floor()).clamp(1.0, 15.0) as usize,
        };
        if deviation > 0.0 && self != Self::Seconds {
            format!("{mean:.decimals$} ± {deviation:.decimals$}")
        } else {
            format!("{mean:.decimals$}")
        }
    }
}

/// Whether a `mean` is the `best`, but for the rounding of its sum.
fn is_best(mean: f64, best: f64) -> bool {
    mean <= best * (1.0 + 1e-12)
}

impl Comparison {
    /// What the goal asks to make small.
    pub(super) fn objective(&self) -> Quantity {
        match self.aim {
            Aim::Budget(Objective::Largest) => Quantity::Largest,
            Aim::Budget(Objective::Pairs) => Quantity::Pairs,
            _ if self.total_cost.is_some() => Quantity::Cost,
            _ => Quantity::Removed,
        }
    }

    /// A row for each method, in the order of [`series`](Self::series). There is one goal.
    pub(super) fn by_method(&self) -> Grid {
        let (series, objective) = (self.series(), self.objective());
        let best =
            series.iter().filter_map(|runs| objective.merit(runs)).fold(f64::INFINITY, f64::min);
        let column = |heading: &str, cell: &dyn Fn(&[&Trial]) -> String| -> Vec<Cell> {
            std::iter::once(heading.into())
                .chain(series.iter().map(|runs| cell(runs).into()))
                .collect()
        };
        let quantity = |it: Quantity| column(it.heading(), &|runs| it.text(runs));
        let if_any = |it: Quantity| {
            self.trials.iter().any(|trial| it.of(trial).is_some()).then(|| quantity(it))
        };
        let over_best = |runs: &[&Trial]| match objective.merit(runs) {
            None => "-".to_owned(),
            Some(mean) if is_best(mean, best) => "best".to_owned(),
            _ if best == 0.0 => "more".to_owned(),
            Some(mean) => format!("+{:.2}%", 100.0 * (mean / best - 1.0)),
        };
        let share = |runs: &[&Trial]| {
            format!("{:.2}%", 100.0 * Spread::from_iter(runs.iter().map(|it| it.fraction)).mean)
        };
        let over_best = (series.len() > 1).then(|| column("over best", &over_best));
        let (after_cost, after_damage) =
            if self.has_budget() { (None, over_best) } else { (over_best, None) };
        let columns = [
            Some(column("method", &|runs| format!("{}{}", runs[0].method, Trial::remark(runs)))),
            Some(quantity(Quantity::Removed)),
            Some(column("share", &share)),
            self.total_cost.map(|_| quantity(Quantity::Cost)),
            after_cost,
            Some(quantity(Quantity::Largest)),
            self.has_budget().then(|| quantity(Quantity::Pairs)),
            after_damage,
            (!self.has_budget()).then(|| quantity(Quantity::Area)),
            Some(quantity(Quantity::Robustness)),
            if_any(Quantity::Auc).filter(|_| !self.has_budget()),
            if_any(Quantity::Seconds),
        ];
        let row = |row: usize| columns.iter().flatten().map(|cells| cells[row].clone()).collect();
        Grid { title: String::new(), rows: (0..=series.len()).map(row).collect() }
    }
}

/// A column for each method, and a row for each of the named `graphs` and each of its budgets.
pub(super) fn by_goal(graphs: &[(&str, &Comparison)], quantity: Quantity) -> Grid {
    let mut methods: Vec<&str> = Vec::new();
    for trial in graphs.iter().flat_map(|(_, comparison)| &comparison.trials) {
        methods.extend((!methods.contains(&&*trial.method)).then_some(&*trial.method));
    }
    let corner = if graphs.iter().all(|(name, _)| name.is_empty()) { "budget" } else { "graph" };
    let mut rows = vec![Vec::from_iter([corner].iter().chain(&methods).map(|&it| Cell::from(it)))];
    let mut ratios = vec![Some(0.0); methods.len()];
    for (name, comparison) in graphs {
        let series = comparison.series();
        for budget in comparison.budgets() {
            let of = |method: &&str| {
                series.iter().find(|runs| runs[0].method == *method && runs[0].budget == budget)
            };
            let found: Vec<&[&Trial]> =
                methods.iter().map(|method| of(method).map_or(&[][..], |runs| runs)).collect();
            let best =
                found.iter().filter_map(|runs| quantity.merit(runs)).fold(f64::INFINITY, f64::min);
            let mut row = vec![Cell::from(match budget.map(Amount) {
                Some(budget) if name.is_empty() => budget.to_string(),
                Some(budget) => format!("{name}, budget {budget}"),
                None => name.to_string(),
            })];
            for (runs, sum) in found.into_iter().zip(&mut ratios) {
                let merit = quantity.merit(runs);
                let is_best = merit.is_some_and(|mean| is_best(mean, best));
                row.push(Cell { text: quantity.text(runs) + Trial::remark(runs), is_best });
                *sum =
                    sum.zip(merit).map(|(sum, mean)| sum + if is_best { 1.0 } else { mean / best });
            }
            rows.push(row);
        }
    }
    let goals = (rows.len() - 1) as f64;
    let ratio = |sum: &Option<f64>| {
        sum.filter(|sum| sum.is_finite()).map_or("-".into(), |sum| format!("{:.3}", sum / goals))
    };
    rows.push(
        ["mean ratio to best".into()]
            .into_iter()
            .chain(ratios.iter().map(ratio))
            .map(Cell::from)
            .collect(),
    );
    let title = match quantity {
        Quantity::Removed if graphs.iter().any(|(_, it)| it.cuts_edges) => "Edges removed",
        Quantity::Removed => "Nodes removed",
        Quantity::Cost => "Cost of the set",
        Quantity::Largest => "Largest component left",
        Quantity::Pairs => "Connected pairs left",
        Quantity::Robustness => "Robustness R",
        Quantity::Auc => "AUC, as in the paper on GDM",
        other => other.heading(),
    };
    Grid { title: title.into(), rows }
}

impl fmt::Display for Grid {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |cell: &Cell| format!("{}{}", if cell.is_best { "*" } else { "" }, cell.text);
        let rows: Vec<Vec<String>> =
            self.rows.iter().map(|row| row.iter().map(text).collect()).collect();
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        if !self.title.is_empty() {
            writeln!(out, "{} (* marks the best)", self.title)?;
        }
        for (index, row) in rows.iter().enumerate() {
            write!(out, "{}{:2$}", if index > 0 { "\n" } else { "" }, row[0], width(0))?;
            (1..row.len()).try_for_each(|at| write!(out, "  {:>1$}", row[at], width(at)))?;
        }
        Ok(())
    }
}
