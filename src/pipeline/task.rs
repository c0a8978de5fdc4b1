//! What a goal is pursued with.

use crate::base::clock::Deadline;
use crate::base::error::Result;
use crate::presets::{Search, Settings};
use crate::problem::{ExactSizes, Problem};
use crate::storage::{Checkpoints, Context, StageResult};

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: Problem<'a>,
    /// The sizes that the problem's were made from.
    pub exact: &'a ExactSizes,
    pub settings: &'a Settings,
    pub search: Search,
    /// A little after the deadline of the search. Whatever an answer can do without is broken off then.
    pub cutoff: Option<Deadline>,
    pub checkpoints: &'a Checkpoints,
}

impl<'a> Task<'a> {
    pub(super) fn within(self, cx: &'a Context) -> Self {
        Self { problem: Problem { cx, ..self.problem }, ..self }
    }

    pub(super) fn bounded(self, bound: u32) -> Self {
        Self { problem: Problem { bound, ..self.problem }, ..self }
    }

    pub(super) fn with_time_share(self, share: f64) -> Self {
        Self { search: self.search.with_time_share(share), ..self }
    }

    /// The name of a stage that finds a set for the bound.
    pub(super) fn title(&self) -> String {
        format!("bound {}", self.problem.sizes.scale.shown(self.problem.bound.into()))
    }

    /// What `solve` returns, which is saved under `name` and loaded on a later run.
    pub(super) fn stage<T: StageResult>(
        &self,
        name: &str,
        solve: impl FnOnce(&Task) -> Result<T>,
    ) -> Result<T> {
        let Problem { cx, graph, .. } = self.problem;
        self.checkpoints
            .stage(cx, name, graph.nodes(), |checkpoints| solve(&Task { checkpoints, ..*self }))
    }

    /// The result of `work`, unless the cutoff has broken it off.
    pub(super) fn until_cutoff<T>(
        &self,
        work: impl FnOnce(&Task) -> Result<T>,
    ) -> Result<Option<T>> {
        self.problem.cx.until(self.cutoff, |cx| work(&self.within(cx)))
    }
}
