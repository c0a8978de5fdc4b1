//! Writes a level from its edges, in any order and with repeats.

use crate::base::error::Result;
use crate::graph::{Graph, GraphWriter, Node, PricedEdge};
use crate::problem::Sizes;
use crate::storage::sort::{Pair, arc, ends, sort_pairs};
use crate::storage::{Context, TapeWriter};

pub(super) struct LevelWriter(TapeWriter<Pair>);

impl LevelWriter {
    pub fn new(cx: &Context) -> Result<Self> {
        TapeWriter::new(cx).map(Self)
    }

    /// A loop or a free edge ties nothing, and is left out.
    #[inline]
    pub fn push(&mut self, PricedEdge { edge: [a, b], cost }: PricedEdge) -> Result<()> {
        if a == b || cost == 0.0 {
            return Ok(());
        }
        self.0.extend(&[arc(a, b), arc(b, a)].map(|arc| [arc, cost.to_bits().into()]))
    }

    /// The rows of a coarse level of so many `nodes`. Sums are rounded up, so no cut seems too cheap.
    pub fn finish(self, cx: &Context, nodes: usize, sizes: &Sizes) -> Result<Graph> {
        let mut pairs = sort_pairs(cx, self.0.finish()?)?.iter();
        let (mut writer, mut work) = (GraphWriter::new(cx.scratch.file()?, nodes)?, 0);
        let mut next = pairs.next().transpose()?;
        for node in 0..nodes as Node {
            writer.extend_row(&[sizes.of(node)])?;
            while let Some([key, _]) = next.filter(|&[key, _]| ends(key)[0] == node) {
                let mut sum = 0.0;
                while let Some([_, bits]) = next.filter(|&[same, _]| same == key) {
                    sum += f64::from(f32::from_bits(bits as u32));
                    next = pairs.next().transpose()?;
                }
                let weight = sum as f32;
                let weight = if f64::from(weight) < sum { weight.next_up() } else { weight };
                writer.extend_row(&[ends(key)[1], weight.to_bits()])?;
                cx.watch(&mut work, 1)?;
            }
            writer.end_row()?;
        }
        writer.finish()
    }
}

/// A power of two near the mean of `count` costs with this `total`. Dividing by it loses no digit.
pub(super) fn unit(total: f64, count: u64) -> f64 {
    if total > 0.0 { (total / count as f64).log2().round().exp2() } else { 1.0 }
}

/// `cost` in such units, which the temperatures of a search assume.
pub(super) fn in_units(cost: f32, unit: f64) -> f32 {
    if cost > 0.0 { ((f64::from(cost) / unit) as f32).max(f32::MIN_POSITIVE) } else { 0.0 }
}
