//! `Engine`: the memory that all the steps of a verb need, so that one refusal names it.

use super::Engine;
use super::plan::{held_bytes, node_bytes};
use crate::base::error::Result;
use crate::graph::{Graph, SizeTally};
use crate::presets::{Contender, Method, Settings};
use crate::problem::ExactSizes;
use crate::solve::baseline::Baseline;

/// What is measured of a set. Each needs at least the memory of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Measure {
    /// What it leaves, by [`Engine::verify`], and its cost.
    Remainder,
    /// The component of each node, by [`Engine::fragments`].
    Fragments,
    /// Its curve, its robustness and its report.
    Curve,
}

impl Measure {
    /// The bytes for each node: the caller's list and the components, and then their numbers, or else
    /// the whole order. Sizes add their ticks, their totals, and for fragments a sorted copy.
    fn bytes(self, graph: &Graph, settings: &Settings) -> u64 {
        let (plain, sized, tally) = match self {
            Self::Remainder => (8, 2 * ExactSizes::BYTES_PER_NODE, false),
            Self::Fragments => (13, 2 * ExactSizes::BYTES_PER_NODE + 4, false),
            Self::Curve => {
                (13 + 4 * u64::from(settings.has_costs()), 2 * ExactSizes::BYTES_PER_NODE + 4, true)
            }
        };
        (plain + sized * u64::from(settings.has_sizes())) * graph.nodes() as u64
            + SizeTally::bytes_needed(graph, tally && settings.has_sizes())
            + held_bytes(settings)
            + graph.longest_row_bytes()
    }
}

impl Engine {
    /// Fails unless the memory suffices to run each of `contenders` with `settings`, and to `measure`
    /// their sets. The error names the whole need, where each single step would name only its own.
    pub fn require_memory(
        &self,
        graph: &Graph,
        settings: &Settings,
        contenders: &[Contender],
        measure: Option<Measure>,
    ) -> Result<()> {
        self.require_memory_beside(0, graph, settings, contenders, measure)
    }

    /// The same if `settings` will hold `unread_bytes` more.
    pub(crate) fn require_memory_beside(
        &self,
        unread_bytes: u64,
        graph: &Graph,
        settings: &Settings,
        contenders: &[Contender],
        measure: Option<Measure>,
    ) -> Result<()> {
        let to_run = contenders.iter().map(|contender| {
            let baseline = Baseline::of(&Settings {
                method: contender.method,
                static_scores: contender.static_scores || settings.static_scores,
                ..Settings::default()
            });
            // These spend a budget by way of a copy of the settings.
            let copies = settings.budget.is_some()
                && matches!(contender.method, Method::MinSum | Method::CoreHd);
            node_bytes(graph, settings, baseline.as_ref())
                + u64::from(copies) * (held_bytes(settings) + unread_bytes)
        });
        let to_measure = measure.map(|measure| measure.bytes(graph, settings));
        self.cx.memory.require(to_run.chain(to_measure).max().unwrap_or(0) + unread_bytes)
    }
}
