//! What a figure is made of.

use super::{TEXT_SIZE, font};

/// To the right and downwards.
pub(super) type Point = [f32; 2];

/// `0xRRGGBB`. Nothing is transparent, since some publishers refuse that.
pub(super) type Colour = u32;
pub(super) const BLACK: Colour = 0;
pub(super) const WHITE: Colour = 0xffffff;

pub(super) enum Mark {
    Line(Vec<Point>, Pen),
    /// Straight lines that are not joined.
    Segments(Vec<[Point; 2]>, Pen),
    /// The inside of an outline.
    Area(Vec<Point>, Colour),
    Dots(Vec<Point>, Dot),
    Text(Text),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub colour: Colour,
    pub width: f32,
    /// The lengths of strokes and gaps in turn, or none for a solid line.
    pub dash: &'static [f32],
    /// The factor by which those lengths are drawn.
    pub stretch: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Dot {
    pub shape: Shape,
    pub colour: Colour,
    pub radius: f32,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    Circle,
    Diamond,
}

pub(super) struct Text {
    pub content: String,
    /// On the baseline.
    pub at: Point,
    pub anchor: Anchor,
    pub size: f32,
    /// Whether it reads from the bottom to the top.
    pub is_turned: bool,
}

/// The part of a text that lies at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

impl Mark {
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(&text.content) } else { None }
    }
}

impl Pen {
    pub const fn solid(colour: Colour, width: f32) -> Self {
        Self { colour, width, dash: &[], stretch: 1.0 }
    }

    pub fn dashes(&self) -> impl Iterator<Item = f32> + '_ {
        self.dash.iter().map(|length| (100.0 * length * self.stretch).round() / 100.0)
    }
}

impl Dot {
    pub fn circle(colour: Colour, radius: f32) -> Self {
        Self { shape: Shape::Circle, colour, radius }
    }

    /// The top, right, bottom and left of this dot at `centre`.
    pub fn corners(&self, [x, y]: Point) -> [Point; 4] {
        let radius = self.radius;
        [[x, y - radius], [x + radius, y], [x, y + radius], [x - radius, y]]
    }
}

impl Text {
    pub fn new(content: impl Into<String>, at: Point, anchor: Anchor) -> Self {
        Self { content: content.into(), at, anchor, size: TEXT_SIZE, is_turned: false }
    }

    /// With its middle, rather than its baseline, at the height of `at`.
    pub fn level_with(content: impl Into<String>, [x, y]: Point, anchor: Anchor) -> Self {
        Self::new(content, [x, y + font::DIGIT_HEIGHT * TEXT_SIZE / 2.0], anchor)
    }

    /// The affine map to the figure from the text's own frame, in which it starts at the origin and
    /// y points up.
    pub fn frame(&self) -> [f32; 6] {
        let before = font::width(&self.content, self.size)
            * match self.anchor {
                Anchor::Start => 0.0,
                Anchor::Middle => 0.5,
                Anchor::End => 1.0,
            };
        let [x, y] = self.at;
        if self.is_turned {
            [0.0, -1.0, -1.0, 0.0, x, y + before]
        } else {
            [1.0, 0.0, 0.0, -1.0, x - before, y]
        }
    }
}

pub(super) fn channels(colour: Colour) -> [u8; 3] {
    let [_, red, green, blue] = colour.to_be_bytes();
    [red, green, blue]
}

/// `colour` with a `share` of `tint` in it.
pub(super) fn mixed(colour: Colour, tint: Colour, share: f32) -> Colour {
    let pairs = channels(colour).into_iter().zip(channels(tint));
    let mix =
        |(own, other): (u8, u8)| (f32::from(own) * (1.0 - share) + f32::from(other) * share) as u32;
    pairs.map(mix).fold(0, |colour, channel| colour << 8 | channel)
}
