//! How one stage should search.

use super::Effort;
use crate::base::clock::Deadline;
use crate::base::random::derive;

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

    /// The search of the part `index` of this one, which has random numbers of its own.
    pub fn fork(self, index: u64) -> Self {
        Self { seed: derive(self.seed, index), ..self }
    }

    pub fn fast(self) -> Self {
        Self { effort: Effort::Fast, ..self }
    }

    /// How far it has come, in thousandths: by the clock, or else by the work `spent` of its `total`.
    pub fn permille(&self, spent: u64, total: u64) -> u64 {
        (1e3 * self.deadline.map_or(spent as f64 / total as f64, Deadline::used)) as u64
    }

    /// The same search with `share` of the time that is left.
    pub fn with_time_share(self, share: f64) -> Self {
        Self { deadline: self.deadline.map(|deadline| deadline.share(share)), ..self }
    }
}
