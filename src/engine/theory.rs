//! `Engine`: what theory says about a graph.

use super::Engine;
use crate::analysis::theory::{self, CavitySettings, DegreeDistribution, Prediction, bound};
use crate::base::error::Result;
use crate::graph::Graph;

impl Engine {
    /// A number of nodes that every decycling set of `graph` has at least: the paper's degree
    /// bound, taken on the 2-core. It streams the graph twice and holds 8 bytes a node.
    pub fn decycling_lower_bound(&self, graph: &Graph) -> Result<usize> {
        self.execute_on(graph, bound::BYTES_PER_NODE, |cx| bound::decycling_lower_bound(cx, graph))
    }

    /// The degrees of `graph`, for [`predict`](Self::predict).
    pub fn degree_distribution(&self, graph: &Graph) -> Result<DegreeDistribution> {
        self.execute_on(graph, 0, |cx| DegreeDistribution::of_graph(cx, graph))
    }

    /// The cavity estimates of the smallest decycling set of a large random graph with `degrees`.
    pub fn predict(
        &self,
        degrees: &DegreeDistribution,
        settings: &CavitySettings,
    ) -> Result<Prediction> {
        self.execute(|cx| theory::predict(cx, degrees, settings))
    }
}
