//! PageRank with the usual damping, times the number of nodes in the graph.
//!
//! A node's rank over its degree, y, solves `degree · y = (1 − d) + d · Σ y` over its neighbours. No
//! other component appears in that, and the system is symmetric, so over-relaxation converges.

use super::part::Part;
use super::scorer::{Scorer, Work, rounded};
use crate::base::error::Result;
use crate::presets::baselines::{DAMPING, OVER_RELAXATION, PAGERANK_TOLERANCE};
use crate::storage::Context;

pub(super) struct PageRank;

impl Scorer for PageRank {
    fn score(&mut self, cx: &Context, part: &Part, _: u64, scores: &mut [f64]) -> Result<Work> {
        let degree = |place: usize| part.row(place).len().max(1) as f64;
        scores.fill(part.nodes() as f64 / part.arcs().max(1) as f64);
        let (mut done, mut is_moving) = (0, true);
        while std::mem::take(&mut is_moving) {
            cx.watch(&mut done, (part.nodes() + part.arcs()) as u64)?;
            for place in 0..part.nodes() {
                let around: f64 = part.row(place).iter().map(|&other| scores[other as usize]).sum();
                let change = (1.0 - DAMPING + DAMPING * around) / degree(place) - scores[place];
                scores[place] += OVER_RELAXATION * change;
                is_moving |= change.abs() > PAGERANK_TOLERANCE * scores[place];
            }
        }
        (0..part.nodes()).for_each(|place| scores[place] = rounded(scores[place] * degree(place)));
        Ok(Work { done, exact: done })
    }
}
