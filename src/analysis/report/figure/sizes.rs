//! The figure of how many components of each size are left.

use super::Figure;
use super::axis::Axis;
use super::chart::{Chart, Value};
use super::marks::{BLACK, Dot};
use super::style;
use crate::analysis::report::{Comparison, Trial};
use crate::base::units::grouped;

const COUNT_RADIUS: f32 = 1.7;

impl Comparison {
    /// The components that each set leaves, on logarithmic axes. A line gives the number of at least
    /// each size, which needs no bins. For a lone set, dots give the number of exactly each size.
    /// Among several runs of a method, it shows the first seed with the largest budget.
    pub fn size_figure(&self) -> Figure {
        let (mut series, last_budget) = (self.series(), self.budgets().pop().flatten());
        series.retain(|runs| runs[0].budget == last_budget);
        let (trials, is_counted) =
            (|| series.iter().map(|runs| runs[0]), series.len() == 1 && self.total_size.is_none());
        let total = self.total_size.unwrap_or(self.nodes as f64);
        let bound = self.bound.filter(|&bound| bound > 0.0 && bound <= total);
        let sizes = || trials().flat_map(|trial| &trial.sizes).map(|&(size, _)| size).chain(bound);
        let (x_name, least) = match sizes().filter(|&size| size > 0.0).reduce(f64::min) {
            least if self.total_size.is_some() => ("Component size", least.unwrap_or(1.0)),
            _ => ("Component size (nodes)", 1.0),
        };
        let counts = trials().map(|trial| trial.sizes.iter().map(|&(_, count)| count).sum());
        let y_name = if is_counted { "Components" } else { "Components of this size or larger" };
        let mut chart = Chart::new(
            Axis::log(x_name, least, sizes().fold(10.0 * least, f64::max)),
            Axis::log(y_name, 1.0, counts.fold(10, u32::max).into()),
        );
        for runs in &series {
            let (trial, mut name, mut pen) = (runs[0], Trial::proper_name(runs), self.pen(runs[0]));
            if is_counted {
                let dot = Dot::circle(BLACK, COUNT_RADIUS);
                chart.dots(trial.sizes.iter().map(|&(size, count)| [size, count.into()]), dot);
                chart.legend.dots("Exactly this size".into(), vec![dot]);
                (name, pen) = ("This size or larger".into(), style::PLAIN);
            }
            name.extend(
                self.counted_after.map(|steps| format!(", after {} removals", grouped(steps))),
            );
            chart.line(&at_least(trial, least), pen);
            chart.legend.line(name, pen);
        }
        if let Some(bound) = bound {
            chart.post(bound, self.bound_name(bound), style::LIMIT);
        }
        chart.finish("The number of components that are left against their size")
    }
}

/// The corners of the staircase that counts the components of at least each size from `least`.
fn at_least(trial: &Trial, least: f64) -> Vec<Value> {
    let sizes = trial.sizes.iter().filter(|&&(size, _)| size >= least);
    let mut left: u32 = sizes.clone().map(|&(_, count)| count).sum();
    let (mut corners, mut smaller) = (Vec::new(), least);
    for &(size, count) in sizes {
        corners.extend([smaller, size].map(|size| [size, f64::from(left)]));
        (left, smaller) = (left - count, size);
    }
    corners
}
