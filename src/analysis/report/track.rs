//! One replay of a removal order, with the two largest sizes at each step in a scratch file.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::graph::{
    Graph, Node, NodeSet, Rewind, SizeTally, SizedComponents, for_each_row_in_order,
};
use crate::problem::ExactSizes;
use crate::storage::{Context, DataFile};

/// The largest and second-largest size, in ticks.
type Ticks = [u64; 2];

/// The steps in one read or write.
const BLOCK: usize = 4096;

/// Totals of the users' sizes that agree in so many leading bits look the same in a figure.
const DRAWN_BITS: u32 = 8;

pub(crate) struct Track {
    file: DataFile,
    steps: usize,
    /// The ticks in a size of 1.
    scale: f64,
    /// The ticks of all nodes.
    pub total: u64,
    pub last: Ticks,
    /// The largest size, summed over the steps from 1.
    pub sum: u128,
    /// The connected pairs at the end.
    pub pairs: f64,
    /// Each size of component at the end, rising, with how many have it.
    pub sizes: Vec<(f64, u32)>,
}

impl Track {
    pub fn replay(cx: &Context, graph: &Graph, sizes: &ExactSizes, order: &[Node]) -> Result<Self> {
        let (file, has_sizes) = (cx.scratch.file()?, sizes.ticks().is_some());
        let _tally = cx.memory.lease(SizeTally::bytes_needed(graph, has_sizes))?;
        let removed = NodeSet::of(cx, graph.nodes(), order)?;
        let components = SizedComponents::without(cx, graph, sizes.ticks(), &removed)?;
        let (mut tally, mut pairs) = (SizeTally::default(), 0.0);
        let mut counts = BTreeMap::<u64, (f64, u32)>::new();
        for (_, size) in components.roots(&removed) {
            tally.add(size);
            pairs += sizes.pairs(size);
            let dropped =
                if has_sizes { size.max(1).ilog2().saturating_sub(DRAWN_BITS) } else { 0 };
            let (largest, count) = counts.entry(size >> dropped << dropped).or_default();
            (*largest, *count) = (largest.max(sizes.value(size)), *count + 1);
        }
        let last = tally.top_two();

        let mut block = Vec::<Ticks>::with_capacity(BLOCK);
        let mut record = |step: usize, ticks: Ticks| {
            block.push(ticks);
            if !step.is_multiple_of(BLOCK) {
                return Ok(());
            }
            block.reverse();
            file.write_at(bytemuck::cast_slice(&block), position(step))?;
            block.clear();
            cx.advance("curve", (order.len() - step) as u64, order.len() as u64)
        };
        let (mut step, mut sum) = (order.len(), 0);
        let mut rewind = Rewind { components, removed };
        for_each_row_in_order(cx, graph, order.iter().rev().copied(), |node, row| {
            let ticks = tally.top_two();
            record(step, ticks)?;
            (step, sum) = (step - 1, sum + u128::from(ticks[0]));
            let size = rewind.restore(node, row, |absorbed| tally.remove(absorbed));
            tally.add(size);
            Ok(())
        })?;
        record(0, tally.top_two())?;
        let (steps, scale, total) = (order.len(), sizes.ticks_in_one(), sizes.total());
        Ok(Self {
            file,
            steps,
            scale,
            total,
            last,
            sum,
            pairs,
            sizes: counts.into_values().collect(),
        })
    }

    /// So many `ticks` in the user's units.
    pub fn value(&self, ticks: u64) -> f64 {
        ticks as f64 / self.scale
    }

    /// From step 0, which is the whole graph.
    pub fn steps(&self) -> impl Iterator<Item = Result<Ticks>> + Send + '_ {
        let (count, mut block) = (self.steps + 1, vec![[0; 2]; BLOCK]);
        (0..count).map(move |step| {
            if step % BLOCK == 0 {
                let block = &mut block[..BLOCK.min(count - step)];
                self.file.read_at(bytemuck::cast_slice_mut(block), position(step))?;
            }
            Ok(block[step % BLOCK])
        })
    }
}

fn position(step: usize) -> u64 {
    step as u64 * size_of::<Ticks>() as u64
}
