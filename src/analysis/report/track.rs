//! One replay of a removal order, with the two largest sizes at each step in a scratch file.

use std::collections::BTreeMap;

use crate::base::error::Result;
use crate::graph::{Graph, Removed, Rewind, SizeTally, SizedComponents, for_each_row_in_order};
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
    pub fn replay(cx: &Context, graph: &Graph, sizes: &ExactSizes, order: Removed) -> Result<Self> {
        let (file, has_sizes) = (cx.scratch.file()?, sizes.ticks().is_some());
        let _tally = cx.memory.lease(SizeTally::bytes_needed(graph, has_sizes))?;
        let (components, removed) = order.components(cx, graph)?;
        let (mut components, steps) =
            (SizedComponents::new(cx, components, sizes.ticks())?, order.count());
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
            cx.advance("curve", (steps - step) as u64, steps as u64)
        };
        let (mut step, mut sum) = (steps, 0);
        let mut step_back = |tally: &SizeTally| {
            let ticks = tally.top_two();
            (step, sum) = (step - 1, sum + u128::from(ticks[0]));
            record(step + 1, ticks)
        };
        match order {
            Removed::Nodes(nodes) => {
                let mut rewind = Rewind { components, removed };
                for_each_row_in_order(cx, graph, nodes.iter().rev().copied(), |node, row| {
                    step_back(&tally)?;
                    let size = rewind.restore(node, row, |absorbed| tally.remove(absorbed));
                    tally.add(size);
                    Ok(())
                })?;
            }
            Removed::Edges(edges) => {
                for edge in edges.tape.backwards() {
                    step_back(&tally)?;
                    let [a, b] = edge?.map(|end| components.find(end));
                    if a != b {
                        [a, b].iter().for_each(|&root| tally.remove(components.size(root)));
                        let root = components.join(a, b);
                        tally.add(components.size(root));
                    }
                }
            }
        }
        record(0, tally.top_two())?;
        let (scale, total) = (sizes.ticks_in_one(), sizes.total());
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
