//! What the parts of a partition must keep to, in the sizes of the search.

use super::Objective;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cap {
    /// No part is larger than this.
    Size(u32),
    /// The squares of the sizes add up to at most this, which limits the connected pairs.
    Squares(u64),
}

/// What a cap looks at.
#[derive(Clone, Copy, Default)]
pub(crate) struct Census {
    pub largest: u32,
    pub squares: u64,
}

impl Cap {
    pub fn new(objective: Objective, limit: u64) -> Self {
        match objective {
            Objective::Largest => Self::Size(limit as u32),
            Objective::Pairs => Self::Squares(limit),
        }
    }

    pub fn limit(self) -> u64 {
        match self {
            Self::Size(bound) => bound.into(),
            Self::Squares(most) => most,
        }
    }

    /// No part that keeps to it is larger.
    pub fn largest(self) -> u32 {
        match self {
            Self::Size(bound) => bound,
            Self::Squares(most) => most.isqrt() as u32,
        }
    }

    /// Parts of up to this size keep to it, if they have this `total`.
    pub fn even_size(self, total: u32) -> u32 {
        match self {
            Self::Size(bound) => bound,
            Self::Squares(most) => {
                (most / u64::from(total.max(1))).clamp(1, total.max(1).into()) as u32
            }
        }
    }

    pub fn excess(self, census: Census) -> u64 {
        match self {
            Self::Size(bound) => census.largest.saturating_sub(bound).into(),
            Self::Squares(most) => census.squares.saturating_sub(most),
        }
    }
}

impl Census {
    pub fn of(sizes: impl Iterator<Item = u32>) -> Self {
        sizes.fold(Self::default(), |Self { largest, squares }, size| Self {
            largest: largest.max(size),
            squares: squares + u64::from(size).pow(2),
        })
    }

    /// In the units of a [`Cap`] for the `objective`.
    pub fn measure(self, objective: Objective) -> u64 {
        if objective == Objective::Pairs { self.squares } else { self.largest.into() }
    }
}
