//! What a set must achieve.

use super::verify::Remainder;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Goal {
    /// No cycle is left.
    Acyclic,
    /// No component is left with more nodes than this, which is at least 1.
    Bound(u32),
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

    pub fn is_met(self, cost: f64, left: &Remainder) -> bool {
        match self {
            Self::Acyclic => left.cycles == 0,
            Self::Bound(bound) => left.largest_component <= bound as usize,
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
    /// What components of these `sizes` are judged by: this objective, and then the other.
    pub(crate) fn score(self, sizes: impl Iterator<Item = u32>) -> Score {
        let add =
            |[largest, pairs]: Score, size: u64| [largest.max(size), pairs + size * (size - 1) / 2];
        let [largest, pairs] = sizes.map(u64::from).fold([0, 0], add);
        if self == Self::Largest { [largest, pairs] } else { [pairs, largest] }
    }

    /// The largest component in a `score`.
    pub(crate) fn largest(self, score: Score) -> u64 {
        score[usize::from(self != Self::Largest)]
    }
}

/// What a set leaves, the objective first. Lower is better.
pub(crate) type Score = [u64; 2];
