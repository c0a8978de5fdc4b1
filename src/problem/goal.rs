//! What a set must achieve.

use super::verify::Remainder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// No cycle is left.
    Acyclic,
    /// No component is left with more nodes than this, which is at least 1.
    Bound(u32),
}

impl Goal {
    /// The verb that asks for it, which names the job in a work directory.
    pub fn verb(self) -> &'static str {
        match self {
            Self::Acyclic => "decycle",
            Self::Bound(_) => "run",
        }
    }

    pub fn is_met(self, left: &Remainder) -> bool {
        match self {
            Self::Acyclic => left.cycles == 0,
            Self::Bound(bound) => left.largest_component <= bound as usize,
        }
    }
}
