//! What a result means: curves and reports, bounds and predictions.

pub(crate) mod report;
pub(crate) mod theory;
