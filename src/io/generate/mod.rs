//! Random graphs, as streams of edges.
//!
//! Each model computes any part of its edges from the seed alone, so the parts are drawn on all
//! cores in next to no memory, and the result does not depend on who draws which.

mod erdos_renyi;
mod model;
mod output;
mod permutation;
mod regular;
mod rmat;
mod rules;
mod scale_free;
mod small_world;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use model::Model;
pub(crate) use output::{into_graph, into_text};

use crate::graph::Node;

/// One drawn graph, as a sequence of units, such as edges or nodes, that each yield some edges.
trait Source: Sync {
    fn units(&self) -> u64;

    /// The most edges that a unit yields.
    fn edges_per_unit(&self) -> u64 {
        1
    }

    /// Appends the edges of `units`.
    fn draw(&self, units: Range<u64>, edges: &mut Vec<[Node; 2]>);
}
