//! What the user asks for, and every number that an effort level or a kind of graph decides.
//!
//! A stage holds only the constants of its own method. Each number here stands with its reason.

pub(crate) mod annealing;
pub(crate) mod baselines;
mod budget;
mod contender;
pub(crate) mod cut_course;
pub(crate) mod cutting;
pub(crate) mod decycling;
pub(crate) mod fragmenting;
pub(crate) mod hubs;
pub(crate) mod kinds;
mod minsum_settings;
pub(crate) mod multilevel;
mod names;
pub(crate) mod ordering;
pub(crate) mod pace;
pub(crate) mod pieces;
pub(crate) mod pilot;
pub(crate) mod plain;
pub(crate) mod proving;
pub(crate) mod refining;
pub(crate) mod regions;
mod search;
mod settings;
pub(crate) mod spending;

pub use baselines::AnnealingSchedule;
pub use budget::Budget;
pub use contender::Contender;
pub use minsum_settings::{InstructionSet, MinSumSettings};
pub(crate) use search::Search;
pub use settings::{
    Bound, EdgeSettings, Effort, Method, NodeCosts, NodeSizes, Settings, TreeBreaker,
};

/// The size of the population, and its sweeps, in a cavity prediction. Each level takes about ten
/// times as long as the one before, for a third of the sampling error.
pub(crate) fn cavity_population(effort: Effort) -> (usize, usize) {
    match effort {
        Effort::Fast => (1000, 100),
        Effort::Default => (4000, 300),
        Effort::Thorough => (16_000, 800),
    }
}
