//! The sizes that the user gave, as whole numbers of *ticks*, so that sums and bounds are exact.
//!
//! A tick is the largest power of ten, up to 1, in which all sizes are whole. So 0.1 and 0.2 fit a
//! bound of 0.3, whatever the order in which they are added.

use rayon::prelude::*;

use crate::base::error::Result;
use crate::graph::{Graph, Node};
use crate::storage::{Array, Context};

/// The ticks of all nodes stay under this. Digits that would need more are rounded.
const MOST_TICKS: f64 = (1u64 << 62) as f64;

pub(crate) struct ExactSizes {
    /// `None` when every node counts 1.
    ticks: Option<Array<u64>>,
    /// A size is its ticks over ten to this power.
    decimals: i32,
    total: u64,
}

impl ExactSizes {
    pub const BYTES_PER_NODE: u64 = 8;

    /// Each of `nodes` nodes counts 1.
    pub fn unit(nodes: usize) -> Self {
        Self { ticks: None, decimals: 0, total: nodes as u64 }
    }

    pub fn whole(ticks: Array<u64>) -> Self {
        Self { total: ticks.iter().sum(), ticks: Some(ticks), decimals: 0 }
    }

    /// Each of `sizes` must be at least 0, and their sum finite.
    pub fn new(cx: &Context, sizes: &[f64]) -> Result<Self> {
        let total: f64 = sizes.iter().sum();
        let most = (MOST_TICKS / total).log10().floor().min(300.0) as i32;
        let are_whole = |&decimals: &i32| {
            let scale = 10f64.powi(decimals);
            sizes.par_iter().all(|size| (size * scale).round() / scale == *size)
        };
        let decimals = (0..most).find(are_whole).unwrap_or(most);
        let scale = 10f64.powi(decimals);
        let ticks = |node: usize| (sizes[node] * scale).round() as u64;
        Ok(Self { decimals, ..Self::whole(Array::from_fn(&cx.memory, sizes.len(), ticks)?) })
    }

    /// Every node's ticks, unless all nodes count 1.
    pub fn ticks(&self) -> Option<&[u64]> {
        self.ticks.as_deref()
    }

    #[inline(always)]
    pub fn of(&self, node: Node) -> u64 {
        self.ticks.as_ref().map_or(1, |ticks| ticks[node as usize])
    }

    /// The ticks of all nodes.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The mean ticks of the nodes of `graph`, rounded down.
    pub fn mean(&self, graph: &Graph) -> u64 {
        self.total / graph.nodes().max(1) as u64
    }

    /// Whether the sizes count something, such as people, and have no fractions.
    pub fn are_whole(&self) -> bool {
        self.decimals == 0
    }

    /// So many `ticks` in the user's units.
    pub fn value(&self, ticks: u64) -> f64 {
        ticks as f64 / self.ticks_in_one()
    }

    pub fn ticks_in_one(&self) -> f64 {
        10f64.powi(self.decimals)
    }

    /// The most ticks that are no more than `size`.
    pub fn within(&self, size: f64) -> u64 {
        let nearest = (size * 10f64.powi(self.decimals)).round() as u64;
        nearest - u64::from(nearest > 0 && self.value(nearest) > size)
    }

    /// The connected pairs in a component of so many `ticks` and so of size S: S(S − 1)/2 for whole
    /// sizes. A quantity with fractions has no single member to leave out, and gives S²/2.
    pub fn pairs(&self, ticks: u64) -> f64 {
        self.value(ticks) * self.value(ticks.saturating_sub(self.are_whole().into())) / 2.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn decimals_add_up_as_typed_and_huge_or_tiny_sizes_keep_their_digits() {
        let of = |sizes: &[f64]| ExactSizes::new(&testing::context(), sizes).unwrap();
        let tenths = of(&[0.1, 0.2, 0.0]);
        assert_eq!((tenths.within(0.3), tenths.within(0.29), tenths.total()), (3, 2, 3));
        assert_eq!(tenths.value(tenths.total()), 0.3);
        assert_eq!(of(&[999_999_999_999.0, 0.25]).total(), 99_999_999_999_925);
        assert_eq!(of(&[3e-20, 4e-20]).ticks(), Some(&[3, 4][..]));
        assert_eq!((of(&[0.0]).total(), of(&[3.0, 2.0]).pairs(5)), (0, 10.0));
        let huge = of(&[1e30, 3e30]);
        assert!((huge.value(huge.total()) / 4e30 - 1.0).abs() < 1e-15);
    }
}
