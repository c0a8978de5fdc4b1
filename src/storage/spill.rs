//! Deals words into buckets on disk, which are then read back one at a time.

use std::ops::Range;

use super::{Array, Context, DataFile};
use crate::base::error::Result;

/// The bounds on a bucket's buffer. Larger ones gain nothing, and smaller ones make the disk seek.
const LEAST_BUFFER_WORDS: usize = 1 << 6;
const MOST_BUFFER_WORDS: usize = 1 << 16;

/// The buckets while they fill.
pub(crate) struct Spill {
    spilled: Spilled,
    buffers: Array<u32>,
    buffer_words: usize,
    filled: Vec<usize>,
}

/// The buckets once they are complete. Each holds its words in the order in which they came.
pub(crate) struct Spilled {
    file: DataFile,
    bytes: u64,
    /// Where in the file each bucket's bytes are.
    pieces: Vec<Vec<Range<u64>>>,
}

impl Spill {
    /// The buffers take up to a quarter of the memory that is left.
    pub fn new(cx: &Context, buckets: usize) -> Result<Self> {
        let share = cx.memory.available() as usize / 4 / size_of::<u32>() / buckets.max(1);
        let buffer_words = share.clamp(LEAST_BUFFER_WORDS, MOST_BUFFER_WORDS);
        Ok(Self {
            spilled: Spilled { file: cx.scratch.file()?, bytes: 0, pieces: vec![vec![]; buckets] },
            buffers: Array::zeroed(&cx.memory, buckets * buffer_words)?,
            buffer_words,
            filled: vec![0; buckets],
        })
    }

    #[inline]
    pub fn push(&mut self, bucket: usize, words: &[u32]) -> Result<()> {
        if self.filled[bucket] + words.len() > self.buffer_words {
            self.flush(bucket)?;
            if words.len() > self.buffer_words {
                return self.spilled.append(bucket, words);
            }
        }
        let start = bucket * self.buffer_words + self.filled[bucket];
        self.buffers[start..start + words.len()].copy_from_slice(words);
        self.filled[bucket] += words.len();
        Ok(())
    }

    /// The bytes on disk so far.
    pub fn bytes(&self) -> u64 {
        self.spilled.bytes
    }

    pub fn finish(mut self) -> Result<Spilled> {
        (0..self.filled.len()).try_for_each(|bucket| self.flush(bucket))?;
        Ok(self.spilled)
    }

    fn flush(&mut self, bucket: usize) -> Result<()> {
        let filled = std::mem::take(&mut self.filled[bucket]);
        self.spilled.append(bucket, &self.buffers[bucket * self.buffer_words..][..filled])
    }
}

impl Spilled {
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The words of `bucket`, or its first `most`.
    pub fn read(&self, cx: &Context, bucket: usize, most: usize) -> Result<Array<u32>> {
        let length = |piece: &Range<u64>| (piece.end - piece.start) as usize;
        let total = self.pieces[bucket].iter().map(length).sum::<usize>() / size_of::<u32>();
        let mut words = Array::<u32>::zeroed(&cx.memory, total.min(most))?;
        let mut rest = words.bytes_mut();
        for piece in &self.pieces[bucket] {
            let place = rest.split_off_mut(..length(piece).min(rest.len())).unwrap_or_default();
            self.file.read_at(place, piece.start)?;
        }
        Ok(words)
    }

    fn append(&mut self, bucket: usize, words: &[u32]) -> Result<()> {
        let start = self.bytes;
        self.bytes += size_of_val(words) as u64;
        self.pieces[bucket].push(start..self.bytes);
        self.file.write_at(bytemuck::cast_slice(words), start)
    }
}

/// Cuts `words` into records, each a key, a length and that many words. Each comes with its place.
/// A last record that was cut short is left out.
pub(crate) fn records(words: &[u32]) -> impl Iterator<Item = (usize, &[u32])> {
    let mut place = 0;
    std::iter::from_fn(move || {
        let record = words.get(place..place + 2 + *words.get(place + 1)? as usize)?;
        place += record.len();
        Some((place - record.len(), record))
    })
}

/// Appends the record of `key`, whose words `fill` appends.
#[inline]
pub(crate) fn push_record(words: &mut Vec<u32>, key: u32, fill: impl FnOnce(&mut Vec<u32>)) {
    let start = words.len();
    words.extend([key, 0]);
    fill(words);
    words[start + 1] = (words.len() - start - 2) as u32;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing;

    #[test]
    fn each_bucket_gives_back_its_records_in_order_with_any_buffers() {
        for (seed, room) in [(1, 4_000), (2, 1 << 24)] {
            let (cx, mut rng) = (testing::context(), Rng::new(seed));
            let rest = cx.memory.lease(cx.memory.available() - room).unwrap();
            let (mut spill, mut expected) = (Spill::new(&cx, 5).unwrap(), vec![vec![]; 5]);
            for key in 0..500 {
                let (bucket, length, mut record) = (rng.below(4), rng.below(90), Vec::new());
                push_record(&mut record, key, |words| words.extend(key..key + length as u32));
                spill.push(bucket, &record).unwrap();
                expected[bucket].push(record);
            }
            let spilled = spill.finish().unwrap();
            drop(rest);
            for (bucket, expected) in expected.iter().enumerate() {
                let words = spilled.read(&cx, bucket, usize::MAX).unwrap();
                assert!(records(&words).map(|(_, record)| record).eq(expected));
                let cut = spilled.read(&cx, bucket, words.len().saturating_sub(1)).unwrap();
                assert_eq!(records(&cut).count(), expected.len().saturating_sub(1));
            }
        }
    }
}
