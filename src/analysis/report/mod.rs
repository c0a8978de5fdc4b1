//! What a removal order does to a graph, as a curve, a figure and a page.

mod comparison;
pub(crate) mod curve;
#[cfg(feature = "plot")]
mod figure;
#[cfg(feature = "plot")]
mod page;
pub(crate) mod robustness;
pub(crate) mod table;

pub use comparison::{Comparison, Trial};
pub use curve::{Curve, CurvePoint};
