//! PNG, painted by tiny-skia.

use std::io::Write;

use tiny_skia::{
    Color, FillRule, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};

use super::super::marks::{BLACK, Colour, Mark, Pen, Point, Shape, Text, WHITE, channels};
use super::super::{WIDTH, font};
use super::Sheet;
use crate::base::error::{Error, Result};

/// The least that journals ask for. Shrunk to one column, a figure has 440.
const PIXELS_PER_INCH: f32 = 300.0;
const SCALE: f32 = PIXELS_PER_INCH / 72.0;

fn pixels(sheet: &Sheet) -> [u32; 2] {
    [WIDTH, sheet.height].map(|length| (SCALE * length).round() as u32)
}

/// Four bytes a pixel to paint on, and at most three in the file.
pub(super) fn bytes_needed(sheet: &Sheet) -> u64 {
    7 * pixels(sheet).map(u64::from).iter().product::<u64>()
}

pub(super) fn write(sheet: &Sheet) -> Result<Vec<u8>> {
    let [width, height] = pixels(sheet);
    let mut pixmap =
        Pixmap::new(width, height).ok_or_else(|| Error::internal("a figure has no area"))?;
    pixmap.fill(paint(WHITE));
    let view = Transform::from_scale(SCALE, SCALE).pre_translate(0.0, -sheet.top);
    let mut canvas = Canvas { pixmap, view };
    sheet.marks().for_each(|mark| canvas.draw(mark));
    encode(&canvas.pixmap).map_err(Error::internal)
}

struct Canvas {
    pixmap: Pixmap,
    view: Transform,
}

impl Canvas {
    fn draw(&mut self, mark: &Mark) {
        match mark {
            Mark::Line(points, pen) => self.stroke(points, pen),
            // One path for all of them would take memory and time for its crossings.
            Mark::Segments(segments, pen) => {
                segments.iter().for_each(|ends| self.stroke(ends, pen))
            }
            Mark::Area(outline, colour) => self.fill(through(outline), *colour, self.view),
            Mark::Dots(centres, dot) => {
                for &[x, y] in centres {
                    let path = match dot.shape {
                        Shape::Circle => PathBuilder::from_circle(x, y, dot.radius),
                        Shape::Diamond => through(&dot.corners([x, y])),
                    };
                    self.fill(path, dot.colour, self.view);
                }
            }
            Mark::Text(text) => self.write(text),
        }
    }

    fn stroke(&mut self, points: &[Point], pen: &Pen) {
        let Some(path) = through(points) else { return };
        let dash = StrokeDash::new(pen.dashes().collect(), 0.0);
        let stroke =
            Stroke { width: pen.width, line_join: LineJoin::Round, dash, ..Stroke::default() };
        self.pixmap.stroke_path(&path, &brush(pen.colour), &stroke, self.view, None);
    }

    fn fill(&mut self, path: Option<Path>, colour: Colour, view: Transform) {
        if let Some(path) = path {
            self.pixmap.fill_path(&path, &brush(colour), FillRule::Winding, view, None);
        }
    }

    fn write(&mut self, text: &Text) {
        let [a, b, c, d, x, y] = text.frame();
        let mut view = self.view.pre_concat(Transform::from_row(a, b, c, d, x, y));
        let scale = text.size * font::unit();
        for glyph in text.content.chars().map(font::glyph) {
            let mut outline = Outline(PathBuilder::new());
            font::FACE.outline_glyph(glyph.id, &mut outline);
            self.fill(outline.0.finish(), BLACK, view.pre_scale(scale, scale));
            view = view.pre_translate(text.size * glyph.advance, 0.0);
        }
    }
}

fn through(points: &[Point]) -> Option<Path> {
    let (&[x, y], rest) = points.split_first()?;
    let mut path = PathBuilder::new();
    path.move_to(x, y);
    rest.iter().for_each(|&[x, y]| path.line_to(x, y));
    path.finish()
}

fn paint(colour: Colour) -> Color {
    let [red, green, blue] = channels(colour);
    Color::from_rgba8(red, green, blue, u8::MAX)
}

fn brush(colour: Colour) -> Paint<'static> {
    let mut brush = Paint::default();
    brush.set_color(paint(colour));
    brush
}

/// Without an alpha channel, and with the resolution, from which a word processor takes the size.
fn encode(pixmap: &Pixmap) -> std::result::Result<Vec<u8>, png::EncodingError> {
    const INCHES_PER_METRE: f32 = 1.0 / 0.0254;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgb);
    let density = (PIXELS_PER_INCH * INCHES_PER_METRE).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: density,
        yppu: density,
        unit: png::Unit::Meter,
    }));
    // Flat colours compress better as they are than as differences.
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer()?;
    for row in pixmap.pixels().chunks(pixmap.width() as usize) {
        let row: Vec<[u8; 3]> =
            row.iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
        stream.write_all(row.as_flattened())?;
    }
    stream.finish()?;
    writer.finish()?;
    Ok(file)
}

struct Outline(PathBuilder);

impl ttf_parser::OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
