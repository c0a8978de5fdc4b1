//! The figure of the largest component against the nodes removed, or against their cost.

use super::Figure;
use super::axis::{Axis, Scale};
use super::chart::{Chart, Value};
use super::marks::{Dot, Pen};
use super::style;
use crate::analysis::report::{Aim, Comparison, CurvePoint, Trial};
use crate::base::error::Result;

pub(super) const END_RADIUS: f32 = 2.4;

/// One method in a figure, in percent on both axes.
pub(super) struct Line {
    pub name: String,
    pub pen: Pen,
    pub values: Vec<Value>,
    /// The place, the lower and the upper edge. It is empty for a single run.
    pub band: Vec<[f64; 3]>,
}

impl Line {
    /// `points` hold a place, and there the lower edge, the mean and the upper edge.
    pub fn with_band(name: String, pen: Pen, points: &[[f64; 4]]) -> Self {
        let values = points.iter().map(|&[x, _, mean, _]| [x, mean]).collect();
        Self {
            name,
            pen,
            values,
            band: points.iter().map(|&[x, low, _, high]| [x, low, high]).collect(),
        }
    }

    pub fn draw(self, chart: &mut Chart) {
        chart.band(&self.band, self.pen);
        chart.line(&self.values, self.pen);
        chart.legend.line(self.name, self.pen);
    }
}

/// An axis up to 100% that shows `lines` and the `other` height.
pub(super) fn percent_axis(
    name: &'static str,
    scale: Scale,
    lines: &[Line],
    other: Option<f64>,
) -> Axis {
    let heights = lines.iter().flat_map(|line| &line.values).map(|&[_, y]| y).chain(other);
    match scale {
        Scale::Linear => Axis::linear(name, 100.0),
        Scale::Log => Axis::log(name, heights.filter(|&y| y > 0.0).fold(10.0, f64::min), 100.0),
    }
}

pub(super) fn percent(part: f64, whole: f64) -> f64 {
    if whole > 0.0 { 100.0 * part / whole } else { 0.0 }
}

impl Comparison {
    /// The largest component against the nodes removed, or their cost if they have costs, with a line
    /// for each method and one for the bound. A lone run has its second-largest component too. Several
    /// budgets give what is left against the budget. `scale` is that of the vertical axis.
    pub fn curve_figure(&self, scale: Scale) -> Figure {
        if self.has_many_budgets() {
            return self.budget_figure(scale);
        }
        let is_alone = self.trials.len() == 1;
        let mut lines: Vec<Line> =
            self.series().iter().map(|runs| self.line(runs, is_alone)).collect();
        let (methods, right_edge) = (lines.len(), self.right_edge(&lines, scale));
        if let [trial] = &self.trials[..] {
            let values = self.values(trial, |point| point.second_largest_size);
            lines.push(Line {
                name: "Second largest".into(),
                pen: style::SECOND,
                values,
                band: Vec::new(),
            });
        }
        let x_name = if self.total_cost.is_some() {
            "Cost of the removals (% of total cost)"
        } else if self.cuts_edges {
            "Edges removed (%)"
        } else {
            "Nodes removed (%)"
        };
        let y_name = match (is_alone, self.total_size) {
            (true, None) => "Component size (% of nodes)",
            (true, Some(_)) => "Component size (% of total size)",
            (false, _) => self.largest_axis_name(),
        };
        let y =
            percent_axis(y_name, scale, &lines, self.bound.map(|bound| self.share_of_size(bound)));

        let mut chart = Chart::new(Axis::linear(x_name, right_edge), y);
        for (index, line) in lines.into_iter().enumerate() {
            if index < methods && self.aim != Aim::Order {
                chart.dots(line.values.last().copied(), Dot::circle(line.pen.colour, END_RADIUS));
            }
            line.draw(&mut chart);
        }
        if let Some(bound) = self.bound {
            chart.level(self.share_of_size(bound), self.bound_name(bound), style::LIMIT);
        }
        if let [Some(budget)] = self.budgets()[..] {
            let name = format!("Budget: {}", style::in_units(budget, self.total_cost, self.noun()));
            chart.post(self.share_of_cost(budget), name, style::LIMIT);
        }
        chart.finish("The largest component against the share that is removed")
    }

    /// The [curves](Self::curve_figure) as SVG.
    pub fn to_svg(&self, title: &str) -> Result<String> {
        Ok(self.curve_figure(Scale::Linear).with_title(title).to_svg())
    }

    pub(super) fn largest_axis_name(&self) -> &'static str {
        self.total_size
            .map_or("Largest component (% of nodes)", |_| "Largest component (% of total size)")
    }

    pub(super) fn share_of_cost(&self, cost: f64) -> f64 {
        percent(cost, self.whole_cost())
    }

    pub(super) fn share_of_size(&self, size: f64) -> f64 {
        percent(size, self.total_size.unwrap_or(self.nodes as f64))
    }

    fn line(&self, runs: &[&Trial], is_alone: bool) -> Line {
        let (trial, pen) = (runs[0], self.pen(runs[0]));
        let name = match Trial::proper_name(runs) {
            _ if trial.is_nameless() => "Largest component".into(),
            name if is_alone => format!("{name}: largest"),
            name => name,
        };
        let Some(band) =
            self.bands.iter().find(|band| band.method == trial.method && band.has_many_runs())
        else {
            return Line {
                name,
                pen,
                values: self.values(trial, |point| point.largest_size),
                band: Vec::new(),
            };
        };
        let in_percent = |[cost, low, mean, high]: [f64; 4]| {
            let [low, mean, high] = [low, mean, high].map(|size| self.share_of_size(size));
            [self.share_of_cost(cost), low, mean, high]
        };
        Line::with_band(name, pen, &Vec::from_iter(band.points().into_iter().map(in_percent)))
    }

    fn values(&self, trial: &Trial, size: fn(&CurvePoint) -> f64) -> Vec<Value> {
        let in_percent = |[cost, size]: Value| [self.share_of_cost(cost), self.share_of_size(size)];
        trial.by_cost(size).into_iter().map(in_percent).collect()
    }

    /// A set far larger than most, as a random one is, runs off the figure rather than squeeze the rest.
    fn right_edge(&self, lines: &[Line], scale: Scale) -> f64 {
        /// The curve of a whole order is flat from where it is this close to the end of its axis.
        const FLAT_PERCENT: f64 = 1.0;
        /// Leaves the others at least two fifths of the axis.
        const FAR: f64 = 2.5;
        let one_node = percent(1.0, self.nodes as f64);
        let flat = if scale == Scale::Log { one_node } else { one_node.max(FLAT_PERCENT) };
        let flat = self.bound.map_or(flat, |bound| flat.min(self.share_of_size(bound)));
        let end = |line: &Line| {
            let flat_from = line.values.iter().find(|&&[_, y]| self.aim == Aim::Order && y <= flat);
            flat_from.or(line.values.last()).map(|&[x, _]| x)
        };
        let mut ends: Vec<f64> = lines.iter().filter_map(end).filter(|&end| end > 0.0).collect();
        ends.sort_by(f64::total_cmp);
        let usual = ends.get(ends.len() / 2).copied().unwrap_or(0.0);
        ends.into_iter().rfind(|&end| end <= FAR * usual).unwrap_or(100.0)
    }
}
