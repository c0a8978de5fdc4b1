//! What the paper proves and predicts about the size of a smallest decycling set.

pub(crate) mod bound;
mod cavity;
mod degrees;
mod population;
mod predict;
mod regular;
#[cfg(test)]
mod tests;

pub use degrees::DegreeDistribution;
pub(crate) use predict::predict;
pub use predict::{CavitySettings, Estimate, Prediction};
