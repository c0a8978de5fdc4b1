//! How a component's size counts towards the clumping.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Penalty {
    /// The power 5/4, under which a middling component is hardly better than the largest.
    Gentle,
    /// About the square of what it has beyond this size. Beyond a single node, that is twice its pairs.
    Square(u32),
    Cube,
}

impl Penalty {
    #[inline(always)]
    pub fn clumping(self, size: u32) -> f64 {
        match self {
            Self::Gentle => f64::from(size) * f64::from((size as f32).sqrt().sqrt() - 1.0),
            Self::Square(free) => {
                let excess = f64::from(size.saturating_sub(free));
                excess * (excess + 1.0)
            }
            Self::Cube => f64::from(size).powi(3),
        }
    }
}
