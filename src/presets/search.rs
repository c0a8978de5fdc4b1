//! How one stage should search.

use super::Effort;
use crate::base::clock::Deadline;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Search {
    pub effort: Effort,
    pub seed: u64,
    /// With a deadline, a stage fits its schedule to the time: shorter or longer.
    pub deadline: Option<Deadline>,
}

impl Search {
    pub fn is_overdue(&self) -> bool {
        self.deadline.is_some_and(|deadline| deadline.left().is_zero())
    }

    /// Whether the user has offered more time than default effort takes.
    pub fn is_patient(&self) -> bool {
        self.effort == Effort::Thorough || self.deadline.is_some()
    }

    /// The same search with `share` of the time that is left.
    pub fn with_time_share(self, share: f64) -> Self {
        Self { deadline: self.deadline.map(|deadline| deadline.share(share)), ..self }
    }
}
