//! Sizes as Python numbers.

use pyo3::prelude::*;

/// An `int` if it is whole, so that a number of nodes stays one.
#[derive(IntoPyObject)]
pub enum Amount {
    Whole(u64),
    Fraction(f64),
}

impl Amount {
    /// The connected pairs. Those of nodes may have more digits than a float.
    pub fn of_pairs(of_nodes: u64, by_size: f64) -> Self {
        if of_nodes as f64 == by_size { Self::Whole(of_nodes) } else { by_size.into() }
    }
}

impl From<f64> for Amount {
    fn from(value: f64) -> Self {
        let whole = value as u64;
        if whole < u64::MAX && whole as f64 == value {
            Self::Whole(whole)
        } else {
            Self::Fraction(value)
        }
    }
}
