//! The pen of each method. It is the same in every figure, so that a paper's figures agree.

use super::marks::{Colour, Pen};
use super::output::svg;
use crate::analysis::report::Comparison;
use crate::base::units::{Amount, grouped};
use crate::presets::Method;

/// The first seven colours are Okabe and Ito's and the rest Paul Tol's, both chosen for colour-blind
/// readers. No two dashes are alike, so that the lines differ in grey as well.
const STYLES: [(Colour, &[f32]); 12] = [
    (0xd55e00, &[]),
    (0x0072b2, &[6.0, 2.0]),
    (0x009e73, &[7.0, 1.8, 1.4, 1.8]),
    (0x000000, &[1.4, 1.6]),
    (0xcc79a7, &[12.0, 2.5]),
    (0xe69f00, &[3.0, 2.0]),
    (0x56b4e9, &[7.0, 1.6, 1.4, 1.6, 1.4, 1.6]),
    (0x882255, &[1.4, 1.4, 1.4, 4.5]),
    (0x999933, &[10.0, 2.0, 4.0, 2.0]),
    (0xcc6677, &[1.4, 4.0]),
    (0xaa4499, &[4.5, 1.5, 4.5, 1.5, 1.4, 1.5]),
    (0x332288, &[4.5, 4.5]),
];
const LINE_WIDTH: f32 = 1.4;

/// For the bound and the budget: thin and grey, so that it is not taken for a method.
pub(super) const LIMIT: Pen = Pen::solid(0x666666, 0.7);

/// For the second-largest component, beside the largest of any one method.
pub(super) const SECOND: Pen = Pen { colour: 0x888888, width: 1.1, dash: &[3.0, 1.5] };

/// For a line that stands for no method in particular.
pub(super) const PLAIN: Pen = Pen::solid(STYLES[0].0, LINE_WIDTH);

fn usual_style(method: Option<Method>) -> usize {
    match method {
        None | Some(Method::Auto) => 0,
        Some(Method::Order) => 1,
        Some(Method::MinSum) => 2,
        Some(Method::CoreHd) => 3,
        Some(Method::CollectiveInfluence) => 4,
        Some(Method::Degree) => 5,
        Some(Method::Random) => 6,
        Some(Method::Eigenvector) => 7,
        Some(Method::PaperAnnealing) => 8,
        Some(Method::Betweenness) => 9,
        Some(Method::PageRank) => 10,
        Some(Method::KCore) => 11,
    }
}

impl Comparison {
    /// A pen for each trial. A method's second trial, as with and without reinsertion, takes a style
    /// that no other needs. Once the styles run out, they come again on thinner lines.
    pub(super) fn pens(&self) -> Vec<Pen> {
        let usual: Vec<usize> = self.trials.iter().map(|trial| usual_style(trial.kind)).collect();
        let free = (0..STYLES.len()).rev().filter(|style| !usual.contains(style));
        let mut spare = free.chain(STYLES.len()..);
        let pen = |(index, style): (usize, &usize)| {
            let style =
                if usual[..index].contains(style) { spare.next().unwrap_or(0) } else { *style };
            let (colour, dash) = STYLES[style % STYLES.len()];
            Pen { colour, dash, width: LINE_WIDTH / if style < STYLES.len() { 1.0 } else { 2.0 } }
        };
        usual.iter().enumerate().map(pen).collect()
    }

    /// What the legend says of `bound`.
    pub(super) fn bound_name(&self, bound: f64) -> String {
        let size = if self.total_size.is_some() {
            Amount(bound).to_string()
        } else {
            count_of_nodes(bound as u64)
        };
        format!("Bound: {size}")
    }

    /// A sample of each trial's line, as SVG for the table of a page.
    pub(in crate::analysis::report) fn keys(&self) -> Vec<String> {
        self.pens().into_iter().map(svg::key).collect()
    }
}

/// `1 node` or `1,200 nodes`.
pub(super) fn count_of_nodes(count: u64) -> String {
    format!("{} node{}", grouped(count), if count == 1 { "" } else { "s" })
}
