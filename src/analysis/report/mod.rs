//! What a removal order does to a graph, as a curve, a figure and a page.

mod auc;
mod comparison;
pub(crate) mod curve;
#[cfg(feature = "plot")]
pub(crate) mod figure;
mod grid;
#[cfg(feature = "plot")]
mod page;
pub(crate) mod robustness;
mod spread;
mod study;
pub(crate) mod table;
#[cfg(feature = "plot")]
mod text;
pub(crate) mod track;

pub use auc::Auc;
pub(crate) use comparison::Aim;
pub use comparison::{Comparison, Trial};
pub use curve::{Curve, CurvePoint};
pub use grid::{Cell, Grid};
pub use study::Study;
