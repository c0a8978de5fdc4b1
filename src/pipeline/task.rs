//! What a goal is pursued with.

use crate::base::clock::Deadline;
use crate::presets::{Search, Settings};
use crate::problem::{ExactSizes, Problem};
use crate::storage::Context;

#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub problem: Problem<'a>,
    /// The sizes that the problem's were made from.
    pub exact: &'a ExactSizes,
    pub settings: &'a Settings,
    pub search: Search,
    /// A little after the deadline of the search. Whatever an answer can do without is broken off then.
    pub cutoff: Option<Deadline>,
}

impl<'a> Task<'a> {
    pub(super) fn within(self, cx: &'a Context) -> Self {
        Self { problem: Problem { cx, ..self.problem }, ..self }
    }

    pub(super) fn bounded(self, bound: u32) -> Self {
        Self { problem: Problem { bound, ..self.problem }, ..self }
    }

    /// The name of a stage that finds a set for the bound.
    pub(super) fn title(&self) -> String {
        format!("bound {}", self.problem.sizes.scale.shown(self.problem.bound.into()))
    }

    pub(super) fn with_time_share(self, share: f64) -> Self {
        Self { search: self.search.with_time_share(share), ..self }
    }
}
