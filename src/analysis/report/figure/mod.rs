//! Figures. `curves`, `budgets`, `sizes` and `drawing` each make a list of marks, and `output` turns any such
//! list into SVG, PNG or PDF, so that the three formats show the same.

mod axis;
mod budgets;
mod captions;
mod chart;
mod curves;
pub(crate) mod drawing;
pub(crate) mod font;
mod layout;
mod legend;
mod marks;
mod names;
mod output;
mod short_ids;
mod sizes;
mod style;
#[cfg(test)]
mod tests;
pub(crate) mod title;

use std::path::Path;

pub use axis::Scale;
use marks::Mark;
pub use style::LineStyle;

use crate::base::error::{Error, Result};
use crate::storage::Lease;

/// All lengths are in points, 72 to the inch. Shrunk from this width to a journal's column of 86 mm,
/// text of [`TEXT_SIZE`] keeps the 7 points that journals ask for.
const WIDTH: f32 = 360.0;
const TEXT_SIZE: f32 = 10.5;
/// Keeps the outermost marks clear of the edge.
const MARGIN: f32 = 6.0;

/// A chart or a drawing, which [`Engine::write_figure`](crate::Engine::write_figure) writes.
pub struct Figure {
    /// The first lies at the back.
    marks: Vec<Mark>,
    height: f32,
    title: String,
    /// What it shows, for a reader who cannot see it.
    description: &'static str,
    _lease: Option<Lease>,
}

/// The kind of file that a [`Figure`] becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FigureFormat {
    /// Vector graphics whose text can be edited.
    Svg,
    /// An image at 300 pixels to the inch.
    Png,
    /// One page of vector graphics, with its font.
    Pdf,
}

impl FigureFormat {
    /// The format that the suffix of `path` names. A path without one, such as a pipe, gets SVG.
    pub fn of_path(path: &Path) -> Result<Self> {
        match path.extension().map(|suffix| suffix.to_string_lossy().to_lowercase()).as_deref() {
            None | Some("svg") => Ok(Self::Svg),
            Some("png") => Ok(Self::Png),
            Some("pdf") => Ok(Self::Pdf),
            Some(_) => Err(Error::input(format!(
                "{}: a figure cannot be written in this format; use .svg, .png or .pdf",
                path.display()
            ))),
        }
    }
}

impl Figure {
    fn new(description: &'static str, marks: Vec<Mark>, height: f32) -> Self {
        Self { marks, height, title: String::new(), description, _lease: None }
    }

    /// The same with `title` above it. A long title takes several lines, and an empty one none.
    #[must_use]
    pub fn with_title(self, title: &str) -> Self {
        Self { title: title::tidied(title), ..self }
    }

    /// The characters that only SVG can show, because there the viewer's fonts draw them.
    pub(crate) fn missing_characters(&self) -> Option<String> {
        let texts = self.marks.iter().filter_map(Mark::text);
        font::missing(texts.chain([&*self.title]).flat_map(str::chars))
    }
}

impl std::fmt::Debug for Figure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Figure({})", self.description)
    }
}
