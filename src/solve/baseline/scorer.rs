//! What the centralities have in common.

use super::part::Part;
use crate::base::error::Result;
use crate::storage::Context;

pub(super) trait Scorer {
    /// Fills `scores` for the nodes of `part`, so that they compare with those of any other. It may
    /// estimate them to stay within `most_work`.
    fn score(
        &mut self,
        cx: &Context,
        part: &Part,
        most_work: u64,
        scores: &mut [f64],
    ) -> Result<Work>;
}

/// In arcs that are read.
pub(super) struct Work {
    pub done: u64,
    /// What exact scores take.
    pub exact: u64,
}

/// `score` to seven digits, so that equal scores tie whatever the order of their sums.
pub(super) fn rounded(score: f64) -> f64 {
    (score as f32).into()
}
