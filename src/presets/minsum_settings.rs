//! The knobs of Min-Sum that a user can turn.

use std::num::NonZero;

use crate::base::error::{Error, Result};

/// The latest removal time that a message has a lane for.
const MAX_DEPTH: u8 = 31;

/// The knobs of Min-Sum. The effort sets those that are `None`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct MinSumSettings {
    /// The paper's γ: how fast the reinforcement grows. Smaller is slower and better.
    pub gamma: Option<f64>,
    /// The paper's T, the latest removal time, from 1 to 31.
    pub depth: u8,
    /// The most sweeps, over all rounds.
    pub max_sweeps: Option<u32>,
    /// Nodes of higher degree in the 2-core are removed before Min-Sum. `None` keeps them.
    pub hub_degree: Option<NonZero<u32>>,
    /// The default is the fastest that the processor has.
    pub instructions: Option<InstructionSet>,
}

impl Default for MinSumSettings {
    fn default() -> Self {
        Self {
            gamma: None,
            depth: MAX_DEPTH,
            max_sweeps: None,
            hub_degree: NonZero::new(32),
            instructions: None,
        }
    }
}

impl MinSumSettings {
    pub(crate) fn check(&self) -> Result<()> {
        if !(1..=MAX_DEPTH).contains(&self.depth) {
            return Err(Error::input(format!("--depth must be from 1 to {MAX_DEPTH}")));
        }
        if self.gamma.is_some_and(|gamma| !(0.0..=1.0).contains(&gamma)) {
            return Err(Error::input("--gamma must be from 0 to 1"));
        }
        if self.instructions.is_some_and(|set| !set.is_available()) {
            return Err(Error::input(
                "this processor lacks the instructions that --simd names; leave the flag out",
            ));
        }
        Ok(())
    }
}

/// The vector instructions of the Min-Sum kernel. All give the same result, bit for bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum InstructionSet {
    /// The 128-bit vectors that any processor has, such as SSE2 or NEON
    Portable,
    /// AVX2
    Avx2,
    /// AVX-512
    Avx512,
}

impl InstructionSet {
    /// Those that this processor has, the fastest last.
    pub fn available() -> Vec<Self> {
        [Self::Portable, Self::Avx2, Self::Avx512]
            .into_iter()
            .filter(|set| set.is_available())
            .collect()
    }

    pub(crate) fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => is_x86_feature_detected!("avx2"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => is_x86_feature_detected!("avx512bw"),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }
}
