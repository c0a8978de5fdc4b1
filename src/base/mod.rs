//! What every layer needs, and that knows nothing of graphs.

pub(crate) mod adder;
pub(crate) mod clock;
pub(crate) mod error;
pub(crate) mod parallel;
pub(crate) mod progress;
pub(crate) mod random;
pub(crate) mod units;
