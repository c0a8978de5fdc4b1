//! Two axes in a frame, the data inside it and a legend below it.

use super::axis::{Axis, Tick};
use super::legend::Legend;
use super::marks::{Anchor, BLACK, Dot, Mark, Pen, Point, Text, WHITE, mixed};
use super::{Figure, MARGIN, TEXT_SIZE, WIDTH, font};

const TOP: f32 = MARGIN + 2.0;
/// The frame is about three fifths as high as it is wide.
const BOTTOM: f32 = TOP + 190.0;
const RIGHT: f32 = WIDTH - 2.0 * MARGIN;
const TICK: f32 = 3.5;
/// Between a tick and its label, and between labels and the name of their axis.
const GAP: f32 = 3.0;
const FRAME: Pen = Pen::solid(BLACK, 0.6);
const GRID: Pen = Pen::solid(0xececec, 0.5);

/// Neighbours that are closer than this look the same in print, so one is left out.
const RESOLUTION: f32 = 0.2;

/// A point in the units of the axes.
pub(super) type Value = [f64; 2];

pub(super) struct Chart {
    x: Axis,
    y: Axis,
    left: f32,
    /// The first lies on top, since the first method is the one of interest.
    data: Vec<Mark>,
    /// These lie behind all else.
    bands: Vec<Mark>,
    pub legend: Legend,
}

impl Chart {
    pub fn new(x: Axis, y: Axis) -> Self {
        let labels = y.ticks().into_iter().filter_map(|tick| tick.label);
        let widest = labels.map(|label| font::width(&label, TEXT_SIZE)).fold(0.0, f32::max);
        let left = MARGIN + TEXT_SIZE + widest + TICK + 2.0 * GAP;
        Self { x, y, left, data: Vec::new(), bands: Vec::new(), legend: Legend::default() }
    }

    /// A line through `values`, from left to right. It ends at the frame, and has a gap where the
    /// vertical axis cannot show a value, as a logarithmic one cannot show zero.
    pub fn line(&mut self, values: &[Value], pen: Pen) {
        for run in values.split(|&[_, y]| !self.y.shows(y)) {
            let mut points: Vec<Point> = run.iter().map(|&value| self.place(value)).collect();
            let inside = points.partition_point(|&[x, _]| x <= RIGHT);
            let ends = points[..inside].last().zip(points.get(inside));
            let exit = ends
                .map(|([x, y], [to_x, to_y])| [RIGHT, y + (to_y - y) * (RIGHT - x) / (to_x - x)]);
            points.truncate(inside);
            points.extend(exit);
            match thinned(points) {
                points if points.len() > 1 => self.data.push(Mark::Line(points, pen)),
                points => {
                    self.data.push(Mark::Dots(points, Dot::circle(pen.colour, pen.width / 2.0)))
                }
            }
        }
    }

    /// A pale band for the line of `pen`, from a place and the two heights there.
    pub fn band(&mut self, values: &[[f64; 3]], pen: Pen) {
        const PALENESS: f32 = 0.78;
        let inside = values.iter().take_while(|&&[x, ..]| self.x.shows(x)).count();
        let values = &values[..values.len().min(inside + 1)];
        let place =
            |x: f64, y: f64| [self.place_x(x).min(RIGHT), self.place_y(y).clamp(TOP, BOTTOM)];
        if values.iter().any(|[_, low, high]| low < high) {
            let upper = values.iter().map(|&[x, _, high]| place(x, high));
            let outline =
                upper.chain(values.iter().rev().map(|&[x, low, _]| place(x, low))).collect();
            self.bands.push(Mark::Area(thinned(outline), mixed(pen.colour, WHITE, PALENESS)));
        }
    }

    pub fn dots(&mut self, values: impl IntoIterator<Item = Value>, dot: Dot) {
        let shown = values.into_iter().filter(|&[x, y]| self.x.shows(x) && self.y.shows(y));
        self.data.push(Mark::Dots(thinned(shown.map(|value| self.place(value)).collect()), dot));
    }

    /// A horizontal line across the frame, if the axis reaches `y`.
    pub fn level(&mut self, y: f64, name: String, pen: Pen) {
        if self.y.shows(y) {
            let y = self.place_y(y);
            self.rule([[self.left, y], [RIGHT, y]], name, pen);
        }
    }

    /// A vertical line across the frame, if the axis reaches `x`.
    pub fn post(&mut self, x: f64, name: String, pen: Pen) {
        if self.x.shows(x) {
            let x = self.place_x(x);
            self.rule([[x, TOP], [x, BOTTOM]], name, pen);
        }
    }

    fn rule(&mut self, ends: [Point; 2], name: String, pen: Pen) {
        self.data.push(Mark::Line(ends.into(), pen));
        self.legend.line(name, pen);
    }

    pub fn finish(mut self, description: &'static str) -> Figure {
        let (left, x_ticks, y_ticks) = (self.left, self.x.ticks(), self.y.ticks());
        let length = |tick: &Tick| if tick.label.is_some() { TICK } else { TICK / 2.0 };
        let label_line = BOTTOM + TICK + GAP + font::DIGIT_HEIGHT * TEXT_SIZE;
        let (mut grid, mut ticks, mut texts) = (Vec::new(), Vec::new(), Vec::new());
        for tick in x_ticks {
            let x = self.place_x(tick.value);
            ticks.push([[x, BOTTOM], [x, BOTTOM + length(&tick)]]);
            let Some(label) = tick.label else { continue };
            grid.push([[x, TOP], [x, BOTTOM]]);
            let x = x.min(WIDTH - 1.0 - font::width(&label, TEXT_SIZE) / 2.0);
            texts.push(Text::new(label, [x, label_line], Anchor::Middle));
        }
        for tick in y_ticks {
            let y = self.place_y(tick.value);
            ticks.push([[left - length(&tick), y], [left, y]]);
            let Some(label) = tick.label else { continue };
            grid.push([[left, y], [RIGHT, y]]);
            texts.push(Text::level_with(label, [left - TICK - GAP, y], Anchor::End));
        }
        let name_line = label_line + GAP + 1.1 * TEXT_SIZE;
        texts.push(Text::new(self.x.name, [(left + RIGHT) / 2.0, name_line], Anchor::Middle));
        let beside = [MARGIN + font::DIGIT_HEIGHT * TEXT_SIZE, (TOP + BOTTOM) / 2.0];
        texts.push(Text { is_turned: true, ..Text::new(self.y.name, beside, Anchor::Middle) });

        let frame = vec![[left, TOP], [left, BOTTOM], [RIGHT, BOTTOM], [RIGHT, TOP], [left, TOP]];
        let mut marks = vec![Mark::Segments(grid, GRID)];
        marks.append(&mut self.bands);
        marks.extend(self.data.drain(..).rev());
        marks.extend([Mark::Line(frame, FRAME), Mark::Segments(ticks, FRAME)]);
        marks.extend(texts.into_iter().map(Mark::Text));
        let height = self.legend.draw(name_line + 3.0 * GAP, &mut marks);
        Figure::new(description, marks, height)
    }

    fn place(&self, [x, y]: Value) -> Point {
        [self.place_x(x), self.place_y(y)]
    }

    fn place_x(&self, x: f64) -> f32 {
        self.left + (RIGHT - self.left) * self.x.share(x)
    }

    fn place_y(&self, y: f64) -> f32 {
        BOTTOM - (BOTTOM - TOP) * self.y.share(y)
    }
}

fn thinned(mut points: Vec<Point>) -> Vec<Point> {
    points.dedup_by(|a, b| (a[0] - b[0]).abs().max((a[1] - b[1]).abs()) < RESOLUTION);
    points.shrink_to_fit();
    points
}
