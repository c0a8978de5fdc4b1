//! Strings the stages together. Each goal has a file.

mod acyclic;
mod auto;
mod best;
mod bound;
mod budget;
mod cost_curve;
mod incumbent;
mod kind;
mod leader;
mod order;
mod pass;
mod probes;
mod starts;
mod steps;
#[cfg(test)]
mod tests;
mod without_hubs;

pub(crate) use order::completed;

use crate::base::error::Result;
use crate::graph::{Graph, Node};
use crate::presets::{Search, Settings};
use crate::problem::{Costs, Excerpt, Goal, Log, Problem};
use crate::storage::{Array, Checkpoints, Context};

/// What a goal is pursued with.
pub(crate) struct Task<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub costs: &'a Costs,
    pub settings: &'a Settings,
    pub search: Search,
}

impl Task<'_> {
    /// A set that meets `goal`, in removal order, and perhaps an excerpt to check it on.
    pub fn solve(
        &self,
        goal: Goal,
        checkpoints: &Checkpoints,
        log: &mut Log,
    ) -> Result<(Array<Node>, Option<Excerpt>)> {
        let Self { cx, graph, costs, settings, search } = *self;
        let order = match goal {
            Goal::Acyclic => acyclic::solve(self, checkpoints, log),
            Goal::Budget(budget, objective) => {
                budget::solve(self, budget, objective, checkpoints, log)
            }
            Goal::Order => order::solve(self, checkpoints, log),
            Goal::Bound(bound) => {
                let problem = &Problem { cx, graph, costs, bound };
                return bound::solve(problem, settings, search, checkpoints, log);
            }
        };
        Ok((order?, None))
    }
}
