//! What a set must achieve.

use super::verify::Remainder;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    /// No cycle is left.
    Acyclic,
    /// No component is left with more [ticks](super::ExactSizes) than this.
    Bound(u64),
    /// The set costs at most this, and leaves as little as it can.
    Budget(f64, Objective),
    /// Every removable node goes, in the order with the least area under its curve.
    Order,
}

impl Goal {
    /// The verb that asks for it, which names the job in a work directory.
    pub fn verb(self) -> &'static str {
        match self {
            Self::Acyclic => "decycle",
            Self::Bound(_) | Self::Budget(..) => "run",
            Self::Order => "order",
        }
    }

    /// What is `left` of the objective of a budget.
    pub fn objective_of(self, left: &Remainder) -> Option<u64> {
        let Self::Budget(_, objective) = self else { return None };
        Some(objective.ranked([left.largest_size, left.pairs_by_size])[0].round() as u64)
    }

    pub fn is_met(self, cost: f64, left: &Remainder) -> bool {
        match self {
            Self::Acyclic => left.cycles == 0,
            Self::Bound(bound) => left.largest_ticks <= bound,
            Self::Budget(budget, _) => cost <= budget,
            Self::Order => true,
        }
    }
}

/// What a budget is spent on making small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Objective {
    /// The largest component
    #[default]
    Largest,
    /// The number of pairs of nodes that are still connected
    Pairs,
}

impl Objective {
    /// The score of a largest component and a number of pairs, and the reverse.
    pub(crate) fn ranked(self, [largest, pairs]: Score) -> Score {
        if self == Self::Largest { [largest, pairs] } else { [pairs, largest] }
    }

    /// The largest component in a `score`.
    pub(crate) fn largest(self, score: Score) -> f64 {
        self.ranked(score)[0]
    }
}

/// What an answer is judged by, and then what breaks a tie. Lower is better.
pub(crate) type Score = [f64; 2];
