//! The figure of the largest component against the nodes removed.

use super::Figure;
use super::axis::{Axis, Scale};
use super::chart::{Chart, Value};
use super::marks::Dot;
use super::style::{self, count_of_nodes};
use crate::analysis::report::{Aim, Comparison, CurvePoint, Trial};
use crate::base::error::Result;

const X_NAME: &str = "Nodes removed (%)";
const END_RADIUS: f32 = 2.4;

impl Comparison {
    /// The largest component against the nodes removed, with a line for each method and one for the
    /// bound. A lone method has its second-largest component too. `scale` is that of the sizes.
    pub fn curve_figure(&self, scale: Scale) -> Figure {
        let is_alone = self.trials.len() == 1;
        let mut lines = Vec::new();
        for (trial, pen) in self.trials.iter().zip(self.pens()) {
            let name = match trial.kind {
                None => "Largest component".into(),
                Some(_) if is_alone => format!("{}: largest", trial.proper_name()),
                Some(_) => trial.proper_name(),
            };
            lines.push((name, pen, self.values(trial, |point| point.largest_size)));
            if is_alone {
                let values = self.values(trial, |point| point.second_largest_size);
                lines.push(("Second largest".into(), style::SECOND, values));
            }
        }
        let bound = self.bound.map(|bound| (bound, self.share_of_size(bound)));
        let y_name = match (is_alone, self.total_size) {
            (true, None) => "Component size (% of nodes)",
            (false, None) => "Largest component (% of nodes)",
            (true, Some(_)) => "Component size (% of total size)",
            (false, Some(_)) => "Largest component (% of total size)",
        };
        let y = match scale {
            Scale::Linear => Axis::linear(y_name, 100.0),
            Scale::Log => {
                let sizes = lines.iter().flat_map(|(_, _, values)| values).map(|&[_, size]| size);
                let sizes = sizes.chain(bound.map(|(_, size)| size)).filter(|&size| size > 0.0);
                Axis::log(y_name, sizes.fold(10.0, f64::min), 100.0)
            }
        };

        let mut chart = Chart::new(Axis::linear(X_NAME, self.right_edge(scale)), y);
        for (index, (name, pen, values)) in lines.into_iter().enumerate() {
            if index < self.trials.len() && self.aim != Aim::Order {
                chart.dots(values.last().copied(), Dot::circle(pen.colour, END_RADIUS));
            }
            chart.line(&values, pen);
            chart.legend.line(name, pen);
        }
        if let Some((bound, size)) = bound {
            chart.level(size, self.bound_name(bound), style::LIMIT);
        }
        if let Aim::Budget(Some(budget)) = self.aim {
            let name = format!("Budget: {}", count_of_nodes(budget));
            chart.post(self.percent(budget as usize), name, style::LIMIT);
        }
        chart.finish("The largest component against the share of nodes removed")
    }

    /// The [curves](Self::curve_figure) as SVG.
    pub fn to_svg(&self, title: &str) -> Result<String> {
        Ok(self.curve_figure(Scale::Linear).with_title(title).to_svg())
    }

    fn percent(&self, count: usize) -> f64 {
        100.0 * count as f64 / self.nodes.max(1) as f64
    }

    fn share_of_size(&self, size: f64) -> f64 {
        if size > 0.0 { 100.0 * size / self.total_size.unwrap_or(self.nodes as f64) } else { 0.0 }
    }

    fn values(&self, trial: &Trial, size: fn(&CurvePoint) -> f64) -> Vec<Value> {
        let value =
            |point: &CurvePoint| [self.percent(point.step), self.share_of_size(size(point))];
        trial.curve.iter().map(value).collect()
    }

    /// A set far larger than most, as a random one is, runs off the figure rather than squeeze the rest.
    fn right_edge(&self, scale: Scale) -> f64 {
        /// The curve of a whole order is flat from where it is this close to the end of its axis.
        const FLAT_PERCENT: f64 = 1.0;
        /// Leaves the others at least two fifths of the axis.
        const FAR: f64 = 2.5;
        let one_node = self.percent(1);
        let flat = if scale == Scale::Log { one_node } else { one_node.max(FLAT_PERCENT) };
        let flat = self.bound.map_or(flat, |bound| flat.min(self.share_of_size(bound)));
        let end = |trial: &Trial| {
            let is_flat = |point: &&CurvePoint| {
                self.aim == Aim::Order && self.share_of_size(point.largest_size) <= flat
            };
            self.percent(trial.curve.iter().find(is_flat).map_or(trial.removed, |point| point.step))
        };
        let mut ends: Vec<f64> = self.trials.iter().map(end).filter(|&end| end > 0.0).collect();
        ends.sort_by(f64::total_cmp);
        let usual = ends.get(ends.len() / 2).copied().unwrap_or(0.0);
        ends.into_iter().rfind(|&end| end <= FAR * usual).unwrap_or(100.0)
    }
}
