//! The figure of what each method leaves against the budget.

use super::Figure;
use super::axis::{Axis, Scale};
use super::chart::Chart;
use super::curves::{END_RADIUS, Line, percent, percent_axis};
use super::marks::Dot;
use crate::analysis::report::grid::Quantity;
use crate::analysis::report::{Comparison, Trial};

impl Comparison {
    pub(super) fn budget_figure(&self, scale: Scale) -> Figure {
        let (objective, series) = (self.objective(), self.series());
        let (y_name, whole) = match (objective, self.total_size) {
            (Quantity::Pairs, size) => {
                let nodes = self.nodes as f64;
                (
                    "Connected pairs (% of all pairs)",
                    size.map_or(nodes * (nodes - 1.0), |size| size * size) / 2.0,
                )
            }
            (_, size) => (self.largest_axis_name(), size.unwrap_or(self.nodes as f64)),
        };
        let mut lines = Vec::new();
        for (index, runs) in series.iter().enumerate() {
            let is_same = |other: &&Vec<&Trial>| other[0].method == runs[0].method;
            if series[..index].iter().any(|other| is_same(&other)) {
                continue;
            }
            let point = |runs: &Vec<&Trial>| {
                let [low, mean, high] =
                    objective.over(runs)?.band().map(|left| percent(left, whole));
                Some([self.share_of_cost(runs[0].budget?), low, mean, high])
            };
            let points: Vec<_> = series.iter().filter(is_same).filter_map(point).collect();
            let all_runs: Vec<&Trial> = series.iter().filter(is_same).flatten().copied().collect();
            lines.push(Line::with_band(Trial::proper_name(&all_runs), self.pen(runs[0]), &points));
        }
        let most = self
            .budgets()
            .into_iter()
            .flatten()
            .map(|budget| self.share_of_cost(budget))
            .fold(0.0, f64::max);
        let by_count = if self.cuts_edges { "Budget (% of edges)" } else { "Budget (% of nodes)" };
        let x_name = self.total_cost.map_or(by_count, |_| "Budget (% of total cost)");
        let x = Axis::linear(x_name, if most > 0.0 { most } else { 100.0 });
        let mut chart = Chart::new(x, percent_axis(y_name, scale, &lines, None));
        for line in lines {
            chart.dots(line.values.iter().copied(), Dot::circle(line.pen.colour, END_RADIUS));
            line.draw(&mut chart);
        }
        chart.finish("What each method leaves against the budget")
    }
}
