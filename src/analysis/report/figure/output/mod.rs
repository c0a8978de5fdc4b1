//! Marks to bytes, with a file for each format.

mod pdf;
mod pdf_font;
mod png;
pub(super) mod svg;

use super::marks::Mark;
use super::{Figure, FigureFormat, title};
use crate::base::error::Result;

/// A figure with its title set.
struct Sheet<'a> {
    figure: &'a Figure,
    title: Vec<Mark>,
    /// The y of the upper edge, which a title makes negative.
    top: f32,
    height: f32,
}

impl Sheet<'_> {
    fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.title.iter().chain(&self.figure.marks)
    }

    /// The title, or else what the figure shows.
    fn name(&self) -> &str {
        if self.title.is_empty() { self.figure.description } else { &self.figure.title }
    }
}

impl Figure {
    fn sheet(&self) -> Sheet<'_> {
        let (title, above) = title::marks(&self.title);
        Sheet { figure: self, title, top: 0.0 - above, height: (above + self.height).ceil() }
    }

    pub(crate) fn to_svg(&self) -> String {
        svg::write(&self.sheet())
    }

    pub(crate) fn to_bytes(&self, format: FigureFormat) -> Result<Vec<u8>> {
        match format {
            FigureFormat::Svg => Ok(self.to_svg().into_bytes()),
            FigureFormat::Png => png::write(&self.sheet()),
            FigureFormat::Pdf => pdf::write(&self.sheet()),
        }
    }

    /// The most memory that [`to_bytes`](Self::to_bytes) takes.
    pub(crate) fn bytes_needed(&self, format: FigureFormat) -> u64 {
        // The longest text of an item, which is a PDF's, twice for a buffer that grows.
        let text_bytes = |mark: &Mark| match mark {
            Mark::Line(points, _) | Mark::Area(points, _) => 2 * (100 + 20 * points.len()),
            Mark::Segments(segments, _) => 2 * (100 + 40 * segments.len()),
            Mark::Dots(centres, _) => 2 * (100 + 200 * centres.len()),
            Mark::Text(text) => 2 * (100 + 8 * text.content.len()),
        };
        match format {
            FigureFormat::Png => png::bytes_needed(&self.sheet()),
            _ => self.sheet().marks().map(text_bytes).sum::<usize>() as u64,
        }
    }
}

/// A hundredth of a point is finer than any printer, and keeps a file short.
fn rounded(length: f32) -> f32 {
    (100.0 * length).round() / 100.0
}
