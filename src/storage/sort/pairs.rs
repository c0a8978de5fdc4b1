//! Sorts a tape of keys that each carry a word.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use rayon::prelude::*;

use crate::base::error::Result;
use crate::storage::tape::BLOCK_BYTES;
use crate::storage::{Array, Context, Tape, TapeWriter};

pub(crate) type Pair = [u64; 2];

/// A run of so many is sorted in about a second, during which no signal is heeded.
const LONGEST_RUN: u64 = 1 << 24;

/// It takes at most half of the memory that is left.
pub(crate) fn sort_pairs(cx: &Context, pairs: Tape<Pair>) -> Result<Tape<Pair>> {
    let (count, bytes) = (pairs.len(), cx.memory.available() / 2);
    let mut length = (bytes / size_of::<Pair>() as u64).min(count).clamp(1, LONGEST_RUN);
    let (mut buffer, mut runs) =
        (Array::zeroed(&cx.memory, length as usize)?, TapeWriter::new(cx)?);
    for first in (0..count).step_by(length as usize) {
        cx.check_interrupt()?;
        let run = &mut buffer[..length.min(count - first) as usize];
        pairs.part(first..count).read(run)?;
        run.par_sort_unstable();
        runs.extend(run)?;
    }
    drop((buffer, pairs));
    let mut runs = runs.finish()?;
    while length < count {
        let _blocks = cx.memory.lease(bytes)?;
        let merged_length = length * (bytes / BLOCK_BYTES as u64).max(2);
        let mut merged = TapeWriter::new(cx)?;
        for first in (0..count).step_by(merged_length as usize) {
            merge(cx, &runs.part(first..first + merged_length), length, &mut merged)?;
        }
        (runs, length) = (merged.finish()?, merged_length);
    }
    Ok(runs)
}

fn merge(
    cx: &Context,
    runs: &Tape<Pair>,
    length: u64,
    merged: &mut TapeWriter<Pair>,
) -> Result<()> {
    let firsts = (0..runs.len()).step_by(length as usize);
    let mut readers = Vec::from_iter(firsts.map(|first| runs.part(first..first + length).iter()));
    let (mut heads, mut work) = (BinaryHeap::new(), 0);
    for (run, reader) in readers.iter_mut().enumerate() {
        heads.extend(reader.next().transpose()?.map(|pair| Reverse((pair, run))));
    }
    while let Some(mut head) = heads.peek_mut() {
        cx.watch(&mut work, 1)?;
        let Reverse((pair, run)) = &mut *head;
        merged.push(*pair)?;
        match readers[*run].next() {
            Some(next) => *pair = next?,
            None => drop(PeekMut::pop(head)),
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing;

    #[test]
    fn any_number_of_pairs_is_sorted_in_any_memory_and_read_from_either_end() {
        let (cx, mut rng) = (&testing::context(), Rng::new(1));
        for (count, room) in [(0, 100), (1, 100), (700, 100), (30_000, 400_000), (9000, 1 << 24)] {
            let mut pairs = Vec::from_iter((0..count).map(|_| [rng.below(500) as u64, rng.word()]));
            let _rest = testing::leave_only(cx, room);
            let sorted =
                sort_pairs(cx, Tape::of(cx, pairs.iter().copied().map(Ok)).unwrap()).unwrap();
            pairs.sort_unstable();
            assert!(sorted.iter().map(Result::unwrap).eq(pairs.iter().copied()));
            assert!(sorted.backwards().map(Result::unwrap).eq(pairs.iter().rev().copied()));
        }
    }
}
