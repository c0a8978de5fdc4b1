//! Picks the kernel's instructions at run time.
#![allow(unsafe_code)]

use super::codec::WIDE_WORDS;
use super::kernel::update_tile;
use super::register::Portable;
use super::tile::{Sweep, Tile};
#[cfg(target_arch = "x86_64")]
use super::x86;

/// The vector instructions of the Min-Sum kernel. All give the same result, bit for bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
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
            Self::Avx2 => x86::has_avx2(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => x86::has_avx512(),
            #[cfg(not(target_arch = "x86_64"))]
            _ => false,
        }
    }

    /// Updates every node of `tile`.
    pub(super) fn update<const WORDS: usize>(self, sweep: &Sweep<WORDS>, tile: Tile<[u64; WORDS]>) {
        if const { WORDS == WIDE_WORDS } {
            self.update_lanes::<WORDS, true>(sweep, tile)
        } else {
            self.update_lanes::<WORDS, false>(sweep, tile)
        }
    }

    fn update_lanes<const WORDS: usize, const WIDE: bool>(
        self,
        sweep: &Sweep<WORDS>,
        tile: Tile<[u64; WORDS]>,
    ) {
        match self {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: the guard has found the instructions.
            Self::Avx512 if x86::has_avx512() => unsafe {
                x86::update_avx512::<WORDS, WIDE>(sweep, tile)
            },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Self::Avx2 if x86::has_avx2() => unsafe {
                x86::update_avx2::<WORDS, WIDE>(sweep, tile)
            },
            _ => update_tile::<Portable, WORDS, WIDE>(sweep, tile),
        }
    }
}
