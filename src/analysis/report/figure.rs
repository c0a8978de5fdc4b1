//! The dismantling curves as SVG.

use plotters::prelude::*;

use super::{Comparison, CurvePoint, Trial};
use crate::base::error::{Error, Result};

const SIZE: (u32, u32) = (960, 540);
const FONT: &str = "sans-serif";

/// The first seven are Okabe and Ito's, which colour-blind readers can tell apart.
const COLOURS: [u32; 12] = [
    0xd55e00, 0x0072b2, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000, 0x882255, 0x999933,
    0x332288, 0x888888, 0x663300,
];

/// The colour of the trial at `index`, as `0xRRGGBB`.
pub(super) fn colour(index: usize) -> u32 {
    COLOURS[index % COLOURS.len()]
}

struct Line {
    name: String,
    colour: RGBColor,
    /// Percent of the nodes removed, and percent in the component.
    points: Vec<(f64, f64)>,
}

impl Comparison {
    /// The curves as an SVG figure.
    pub fn to_svg(&self, title: &str) -> Result<String> {
        draw(self, Some(title))
    }
}

pub(super) fn draw(comparison: &Comparison, title: Option<&str>) -> Result<String> {
    let mut svg = String::new();
    draw_lines(&mut svg, &lines(comparison), title).map_err(Error::internal)?;
    Ok(svg)
}

/// One line for each method, or for a lone method one for each of the two largest components.
fn lines(comparison: &Comparison) -> Vec<Line> {
    let percent = |count: usize| 100.0 * count as f64 / comparison.nodes.max(1) as f64;
    let line = |index: usize, name: &str, trial: &Trial, size: fn(&CurvePoint) -> usize| {
        let [_, red, green, blue] = colour(index).to_be_bytes();
        let points = trial.curve.iter().map(|point| (percent(point.step), percent(size(point))));
        Line { name: name.into(), colour: RGBColor(red, green, blue), points: points.collect() }
    };
    let trials = comparison.trials.iter().enumerate();
    let mut lines: Vec<_> = trials
        .map(|(index, trial)| line(index, &trial.label(), trial, |point| point.largest_component))
        .collect();
    if let [trial] = &comparison.trials[..] {
        lines.push(line(1, "second largest", trial, |point| point.second_largest_component));
    }
    lines
}

/// A set far larger than most, as a random one is, runs off the figure rather than squeeze the rest.
fn right_edge(lines: &[Line]) -> f64 {
    let mut ends: Vec<_> = lines.iter().filter_map(|line| Some(line.points.last()?.0)).collect();
    ends.sort_by(f64::total_cmp);
    let usual = ends.get(ends.len() / 2).copied().unwrap_or(0.0);
    let last_shown = ends.into_iter().rfind(|&end| end <= 2.5 * usual && end > 0.0);
    last_shown.map_or(1.0, |end| 1.08 * end)
}

fn draw_lines(
    svg: &mut String,
    lines: &[Line],
    title: Option<&str>,
) -> std::result::Result<(), Box<dyn std::error::Error>> {
    const LEGEND_WIDTH: u32 = 230;
    let canvas = SVGBackend::with_string(svg, SIZE).into_drawing_area();
    canvas.fill(&WHITE)?;
    let (plot, legend) = canvas.split_horizontally(SIZE.0 - LEGEND_WIDTH);
    let right = right_edge(lines);

    let mut builder = ChartBuilder::on(&plot);
    if let Some(title) = title {
        builder.caption(printable(title, 60), (FONT, 22));
    }
    builder.margin(14).x_label_area_size(50).y_label_area_size(62);
    let mut chart = builder.build_cartesian_2d(0.0..right, 0.0..100.0)?;
    // Ticks are at least a tenth of the range apart.
    let decimals = (1.0 - right.log10().floor()).max(0.0) as usize;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1))
        .label_style((FONT, 17))
        .x_label_formatter(&|x| format!("{x:.decimals$}"))
        .y_label_formatter(&|y| format!("{y:.0}"))
        .x_desc("nodes removed (%)")
        .y_desc("largest component (% of nodes)")
        .draw()?;
    // The first method is the one of interest, so it goes on top.
    for (index, line) in lines.iter().enumerate().rev() {
        let stroke = line.colour.stroke_width(2);
        let is_shown = |&(x, _): &(f64, f64)| x <= right;
        chart.draw_series(LineSeries::new(line.points.iter().copied().filter(is_shown), stroke))?;
        let end = line.points.last().copied().filter(is_shown);
        chart.draw_series(end.map(|end| Circle::new(end, 4, stroke.filled())))?;
        let y = 60 + 24 * index as i32;
        legend.draw(&PathElement::new([(0, y), (24, y)], line.colour.stroke_width(3)))?;
        legend.draw(&Text::new(&*line.name, (32, y - 6), (FONT, 17)))?;
    }
    Ok(canvas.present()?)
}

/// A user's name for something, cut to `limit` characters, without those that XML forbids or that
/// turn the text around it.
pub(super) fn printable(name: &str, limit: usize) -> String {
    let is_unfit = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    let kept = name.chars().take(limit).map(|c| if is_unfit(c) { '\u{fffd}' } else { c });
    kept.chain(name.chars().nth(limit).map(|_| '…')).collect()
}
