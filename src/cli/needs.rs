//! Refuses too little memory before any file about nodes is read, so that the error names all that the
//! verb needs.

use std::path::PathBuf;

use super::common::Session;
use super::node_args::CostArgs;
use crate::{Contender, Graph, Measure, NodeCosts, NodeSizes, Result, Settings};

/// What a verb is about to read and do.
pub(super) struct Needs<'a> {
    pub costs: &'a CostArgs,
    pub has_protected: bool,
    pub has_start: bool,
    pub contenders: &'a [Contender],
    pub measure: Option<Measure>,
}

impl<'a> Needs<'a> {
    pub fn to_measure(measure: Measure, costs: &'a CostArgs) -> Self {
        Self {
            costs,
            has_protected: false,
            has_start: false,
            contenders: &[],
            measure: Some(measure),
        }
    }

    /// `settings` has all but what the files will add.
    pub fn require(&self, session: &Session, graph: &Graph, settings: &Settings) -> Result<()> {
        let CostArgs { costs, sizes, .. } = self.costs;
        let stand_in = Settings {
            costs: if costs.is_some() || self.has_protected {
                NodeCosts::Degree
            } else {
                NodeCosts::Unit
            },
            sizes: if sizes.is_some() { NodeSizes::Degree } else { NodeSizes::Unit },
            ..settings.clone()
        };
        let is_file =
            |name: &Option<PathBuf>| name.as_ref().is_some_and(|it| it.as_os_str() != "degree");
        let values = 4 * u64::from(is_file(costs)) + 8 * u64::from(is_file(sizes));
        let lists = 4 * (u64::from(self.has_protected) + u64::from(self.has_start));
        let require = |bytes_per_node: u64| {
            let unread = bytes_per_node * graph.nodes() as u64;
            session.engine.require_memory_beside(
                unread,
                graph,
                &stand_in,
                self.contenders,
                self.measure,
            )
        };
        // The lists may be short. But if the job fails even so, the advice must hold for any length.
        require(values).or_else(|_| require(values + lists))
    }
}
