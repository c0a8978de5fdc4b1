//! The sizes of nodes as the search sees them: at least 1 each, and under 2³¹ in all.
//!
//! The user's sizes are in [`ExactSizes`](super::ExactSizes), which is what checks, curves and
//! summaries use. `engine::weights::sizes` makes those, and `Bound::ticks` gives a bound in them.
