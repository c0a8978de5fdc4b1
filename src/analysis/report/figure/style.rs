//! The pen of each method. It is the same in every figure, Python's too, so that a paper's figures
//! agree.

use super::marks::{Colour, Pen, WHITE, mixed};
use super::output::svg;
use crate::analysis::report::{Comparison, Trial};
use crate::base::units::{Amount, counted};
use crate::presets::{Contender, Method};

const LINE_WIDTH: f32 = 1.4;

/// For the bound and the budget: thin and grey, so that it is not taken for a method.
pub(super) const LIMIT: Pen = Pen::solid(0x666666, 0.7);

/// For the second-largest component, beside the largest of any one method.
pub(super) const SECOND: Pen = Pen { dash: &[3.0, 1.5], ..Pen::solid(0x888888, 1.1) };

/// For a line that stands for no method in particular.
pub(super) const PLAIN: Pen = Pen::solid(0xd55e00, LINE_WIDTH);

/// The user's own orders are what a study is about, so their lines are heavier.
const OWN_WIDTH: f32 = 2.1;
const OWN: [(Colour, &[f32]); 6] = [
    (0x6a1b9a, &[20.0, 1.8]),
    (0x117733, &[9.0, 2.0]),
    (0xb2182b, &[2.1, 2.1]),
    (0x8c510a, &[8.0, 2.0, 2.1, 2.0]),
    (0x44aa99, &[5.0, 3.0]),
    (0x777777, &[14.0, 3.0]),
];

/// How a line is drawn, for those who make their own figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineStyle {
    /// `0xRRGGBB`.
    pub colour: u32,
    /// In points.
    pub width: f32,
    /// The lengths of strokes and gaps in turn, in points, or none for a solid line.
    pub dashes: Vec<f32>,
}

impl LineStyle {
    /// That of a method.
    pub fn of(contender: Contender) -> Self {
        pen_of(contender).into()
    }

    /// That of the user's own orders, counted from 0.
    pub fn of_own(index: usize) -> Self {
        own_pen(index).into()
    }
}

impl From<Pen> for LineStyle {
    fn from(pen: Pen) -> Self {
        Self { colour: pen.colour, width: pen.width, dashes: pen.dashes().collect() }
    }
}

/// The first seven colours are Okabe and Ito's and the rest Paul Tol's, both chosen for colour-blind
/// readers. No two dashes are alike, so that the lines differ in grey as well. A variant has another
/// shade of its method's colour, and its dashes at another length.
fn pen_of(contender: Contender) -> Pen {
    let (colour, dash): (Colour, &[f32]) = match contender.method {
        Method::Auto => (PLAIN.colour, &[]),
        Method::Order => (0x0072b2, &[6.0, 2.0]),
        Method::MinSum => (0x009e73, &[7.0, 1.8, 1.4, 1.8]),
        Method::CoreHd => (0x000000, &[1.4, 1.6]),
        Method::CollectiveInfluence => (0xcc79a7, &[12.0, 2.5]),
        Method::Degree => (0xe69f00, &[3.0, 2.0]),
        Method::Random => (0x56b4e9, &[7.0, 1.6, 1.4, 1.6, 1.4, 1.6]),
        Method::Eigenvector => (0x882255, &[1.4, 1.4, 1.4, 4.5]),
        Method::PaperAnnealing => (0xcc6677, &[1.4, 4.0]),
        Method::Betweenness => (0x332288, &[10.0, 2.0, 4.0, 2.0]),
        Method::PageRank => (0x999933, &[4.5, 1.5, 4.5, 1.5, 1.4, 1.5]),
        Method::KCore => (0xaa4499, &[4.5, 4.5]),
    };
    let variants = [
        (contender.static_scores, WHITE, 0.5),
        (contender.unusual_reinsertion().is_some(), 0x1f3a5f, 0.6),
        (contender.reorder, 0xa0a0a0, 1.7),
    ];
    let vary = |pen: Pen, (_, tint, stretch): (bool, Colour, f32)| Pen {
        colour: mixed(pen.colour, tint, 0.45),
        stretch: pen.stretch * stretch,
        ..pen
    };
    variants.into_iter().filter(|variant| variant.0).fold(Pen { colour, dash, ..PLAIN }, vary)
}

/// Once the styles run out, they come again with longer dashes and paler.
fn own_pen(index: usize) -> Pen {
    let ((colour, dash), round) = (OWN[index % OWN.len()], (index / OWN.len()) as f32);
    Pen {
        colour: mixed(colour, WHITE, round / (round + 2.0)),
        width: OWN_WIDTH,
        dash,
        stretch: 1.0 + round,
    }
}

impl Comparison {
    pub(super) fn pen(&self, trial: &Trial) -> Pen {
        match trial.kind {
            Some(contender) => pen_of(contender),
            None if trial.is_nameless() => PLAIN,
            None => {
                own_pen(self.own_names.iter().position(|name| *name == trial.method).unwrap_or(0))
            }
        }
    }

    /// What the legend says of `bound`.
    pub(super) fn bound_name(&self, bound: f64) -> String {
        format!("Bound: {}", in_units(bound, self.total_size, "node"))
    }

    /// A sample of the line of `trial`, as SVG for the table of a page.
    pub(in crate::analysis::report) fn key(&self, trial: &Trial) -> String {
        svg::key(self.pen(trial))
    }
}

/// An `amount` of the user's own units if there is a `total` of those, and else of what the `noun` names.
pub(super) fn in_units(amount: f64, total: Option<f64>, noun: &str) -> String {
    total.map_or_else(|| counted(amount as u64, noun), |_| Amount(amount).to_string())
}
