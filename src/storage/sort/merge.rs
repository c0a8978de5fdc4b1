//! Merges runs on all cores. Their blocks are read in the order of their first arcs and grouped
//! into ranges of arcs, each of which one thread decodes and sorts on its own.

use std::sync::Arc;

use super::blocks::{BLOCK_ARCS, Block, Decoder, READ_BUFFER_BYTES, Run, RunReader};
use super::in_order;
use super::radix::sort_distinct;
use crate::base::error::Result;
use crate::storage::{Array, Context};

/// A range decodes one block of each run a second time, so it takes this many more of each.
const FRESH_BLOCKS_PER_RUN: usize = 5;

/// What one worker needs for each run: arcs, their spare copy, and the blocks as read and written.
const WORKER_BYTES_PER_RUN: usize = (FRESH_BLOCKS_PER_RUN + 1) * BLOCK_ARCS * (8 + 8 + 4 + 4);

/// The most runs that `workers` can merge at once in `bytes`.
pub(super) fn fan_in(bytes: u64, workers: usize) -> usize {
    bytes as usize / (workers * WORKER_BYTES_PER_RUN + READ_BUFFER_BYTES)
}

/// Like [`Buckets::sort`](super::buckets::Buckets::sort), for the arcs in `runs`.
pub(super) fn merge<Worker: Send>(
    cx: &Context,
    runs: &[Run],
    workers: Vec<Worker>,
    prepare: impl Fn(&mut Worker, &mut [u64]) -> Result<()> + Sync,
    mut consume: impl FnMut(&mut Worker, &[u64]) -> Result<()> + Send,
) -> Result<()> {
    let capacity = (FRESH_BLOCKS_PER_RUN + 1) * runs.len() * BLOCK_ARCS;
    let equip = |worker| {
        let buffer = || Array::<u64>::zeroed(&cx.memory, capacity);
        Ok((worker, Decoder::new()?, buffer()?, buffer()?))
    };
    let mut workers = workers.into_iter().map(equip).collect::<Result<Vec<_>>>()?;
    let mut planner = Planner::new(runs)?;
    let total: u64 = runs.iter().map(Run::bytes).sum();
    in_order(
        &mut workers,
        std::iter::from_fn(|| planner.next_range().transpose()),
        |(worker, decoder, arcs, spare), range| {
            let range = range?;
            let count = range.decode(decoder, arcs)?;
            let distinct = sort_distinct(&mut arcs[..count], spare);
            prepare(worker, &mut arcs[..distinct]).map(|()| (distinct, range.bytes_left))
        },
        |(worker, _, arcs, _), (distinct, bytes_left)| {
            cx.advance("merge the edges", total - bytes_left, total)?;
            consume(worker, &arcs[..distinct])
        },
    )
}

/// The arcs from `start` and below `end`, and every block that may hold one.
struct ArcRange {
    start: u64,
    end: Option<u64>,
    blocks: Vec<Arc<Block>>,
    bytes_left: u64,
}

impl ArcRange {
    fn decode(&self, decoder: &mut Decoder, arcs: &mut [u64]) -> Result<usize> {
        let mut count = 0;
        for block in &self.blocks {
            let decoded = decoder.decode(block, &mut arcs[count..])?;
            let start = decoded.partition_point(|&arc| arc < self.start);
            let end = decoded.partition_point(|&arc| self.end.is_none_or(|end| arc < end));
            if start > 0 {
                decoded.copy_within(start..end, 0);
            }
            count += end - start;
        }
        Ok(count)
    }
}

struct Planner<'runs> {
    /// Each run with its next block.
    runs: Vec<(RunReader<'runs>, Option<Block>)>,
    /// The blocks that reach into the next range: at most one of each run.
    open: Vec<Arc<Block>>,
}

impl<'runs> Planner<'runs> {
    fn new(runs: &'runs [Run]) -> Result<Self> {
        let start = |run: &'runs Run| {
            let mut reader = run.reader()?;
            let block = reader.next_block()?;
            Ok((reader, block))
        };
        Ok(Self { runs: runs.iter().map(start).collect::<Result<_>>()?, open: Vec::new() })
    }

    /// The lowest first arc among the next blocks, and its run.
    fn lowest(&self) -> Option<(u64, usize)> {
        let blocks = self.runs.iter().map(|(_, block)| block.as_ref()).enumerate();
        blocks.filter_map(|(run, block)| Some((block?.header.first, run))).min()
    }

    fn next_range(&mut self) -> Result<Option<ArcRange>> {
        let Some((start, _)) = self.lowest() else { return Ok(None) };
        let mut blocks = std::mem::take(&mut self.open);
        for _ in 0..FRESH_BLOCKS_PER_RUN * self.runs.len() {
            let Some((_, run)) = self.lowest() else { break };
            let (reader, next) = &mut self.runs[run];
            blocks.extend(std::mem::replace(next, reader.next_block()?).map(Arc::new));
        }
        let end = self.lowest().map(|(first, _)| first);
        let reaches_on = |block: &&Arc<Block>| end.is_some_and(|end| block.header.last >= end);
        self.open = blocks.iter().filter(reaches_on).cloned().collect();
        let bytes_left = self.runs.iter().map(|(reader, _)| reader.bytes_left).sum();
        Ok(Some(ArcRange { start, end, blocks, bytes_left }))
    }
}
