//! Chooses the removed nodes that part the regions from each other.

use crate::base::error::{Result, unless_short_of_memory};
use crate::base::random::{Rng, derive};
use crate::graph::{Components, Node, NodeSet};
use crate::presets::Search;
use crate::presets::regions::node_footprint;
use crate::problem::Problem;
use crate::solve::fragment::Reinsertion;
use crate::solve::nets;

/// Each step of the threshold is a pass over the graph, so it starts at this share of the limit and
/// rises steeply. The order in which small pieces join hardly matters.
const FIRST_THRESHOLD: f32 = 1.0 / 256.0;
const THRESHOLD_GROWTH: f32 = 2.0;

/// The plan of one pass, before anything is written.
pub(crate) struct Seams {
    /// The pieces of the regions, with their footprints as sizes.
    pub(super) components: Components,
    /// The removed nodes that are in no region.
    pub(super) held: NodeSet,
    pub(super) limit: u32,
}

impl Seams {
    /// Puts nodes of `removed` back as reverse greedy does, while their components have a footprint of at most
    /// `limit`. Where memory allows, only nodes within closely tied groups of components return, so that few
    /// are left. Each score gets a random factor of up to two, which moves the seams from pass to pass.
    pub fn choose(
        problem: &Problem,
        removed: &NodeSet,
        limit: u32,
        search: Search,
    ) -> Result<Self> {
        let Problem { cx, graph, .. } = *problem;
        let mut components = Components::without(cx, graph, removed)?;
        components.measure(cx, graph, node_footprint, limit + 1)?;
        let score = |node: Node, footprint: u32, _| {
            footprint as f32 * (1.0 + Rng::new(derive(search.seed, node.into())).unit() as f32)
        };
        let returns = Reinsertion {
            stage: "cut into regions",
            bound: limit,
            first_threshold: FIRST_THRESHOLD * limit as f32,
            growth: THRESHOLD_GROWTH,
        };
        let inner = nets::within_groups(problem, &components, removed, limit - limit / 8, search);
        let inner = unless_short_of_memory(inner)?.map_or_else(|| removed.try_clone(), Ok)?;
        let mut held = removed.try_clone()?;
        returns.make(cx, graph, &mut components, &mut held, inner, score)?;
        Ok(Self { components, held, limit })
    }
}
