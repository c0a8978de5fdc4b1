//! Merges sorted runs of byte strings, each of which carries a tag.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use super::Stash;
use super::spool::{ClosedSpool, SPOOL_READER_BYTES, Spool, SpoolReader};
use super::tiers::Tiers;
use crate::base::error::Result;
use crate::storage::Context;

type Tag = [u32; 2];

pub(crate) struct KeySorter<'cx> {
    cx: &'cx Context,
    runs: Tiers<ClosedSpool>,
    keys: u64,
}

impl<'cx> KeySorter<'cx> {
    /// A sorter whose merges lease at most `bytes`.
    pub fn new(cx: &'cx Context, bytes: u64) -> Self {
        Self { cx, runs: Tiers::new((bytes / SPOOL_READER_BYTES) as usize), keys: 0 }
    }

    /// Adds the run of ascending keys that `list` writes. A merge may follow once it returns.
    pub fn push(
        &mut self,
        list: impl FnOnce(&mut dyn FnMut(&[u8], Tag) -> Result<()>) -> Result<()>,
    ) -> Result<()> {
        let mut run = Spool::new(self.cx)?;
        list(&mut |key, tag| {
            self.keys += 1;
            write_record(&mut run, key, tag)
        })?;
        self.runs.push(run.close()?, |runs| merge_into_run(self.cx, runs))
    }

    pub fn stash(&self, stash: &mut Stash) -> Result<()> {
        stash.numbers.push(self.keys);
        self.runs.stash(stash, |run| run.0.try_clone())
    }

    pub fn unstash(&mut self, stash: &mut Stash) -> Result<()> {
        self.runs.unstash(stash, |file| Ok(ClosedSpool(file)))?;
        stash.number().map(|keys| self.keys = keys)
    }

    /// Visits all keys in ascending order, repeats included.
    pub fn finish(self, mut visit: impl FnMut(&[u8], Tag) -> Result<()>) -> Result<()> {
        let runs = self.runs.finish(|runs| merge_into_run(self.cx, runs))?;
        let mut done = 0u64;
        merge(self.cx, runs, |key, tag| {
            if done.is_multiple_of(1 << 16) {
                self.cx.advance("number the nodes", done, self.keys)?;
            }
            done += 1;
            visit(key, tag)
        })
    }
}

fn write_record(run: &mut Spool, key: &[u8], tag: Tag) -> Result<()> {
    run.write(bytemuck::bytes_of(&[key.len() as u32, tag[0], tag[1]]))?;
    run.write(key)
}

fn read_record(run: &mut SpoolReader, key: &mut Vec<u8>) -> Result<Option<Tag>> {
    if run.is_at_end()? {
        return Ok(None);
    }
    let mut header = [0u32; 3];
    run.read(bytemuck::bytes_of_mut(&mut header))?;
    key.resize(header[0] as usize, 0);
    run.read(key)?;
    Ok(Some([header[1], header[2]]))
}

fn merge(
    cx: &Context,
    runs: Vec<ClosedSpool>,
    mut visit: impl FnMut(&[u8], Tag) -> Result<()>,
) -> Result<()> {
    let _buffers = cx.memory.lease(runs.len() as u64 * SPOOL_READER_BYTES)?;
    let mut readers = runs.into_iter().map(ClosedSpool::reader).collect::<Result<Vec<_>>>()?;
    let mut heads = BinaryHeap::new();
    for (run, reader) in readers.iter_mut().enumerate() {
        let mut key = Vec::new();
        heads.extend(read_record(reader, &mut key)?.map(|tag| Reverse((key, tag, run))));
    }
    while let Some(mut head) = heads.peek_mut() {
        let Reverse((key, tag, run)) = &mut *head;
        visit(key, *tag)?;
        match read_record(&mut readers[*run], key)? {
            Some(next) => *tag = next,
            None => drop(PeekMut::pop(head)),
        }
    }
    Ok(())
}

fn merge_into_run(cx: &Context, runs: Vec<ClosedSpool>) -> Result<ClosedSpool> {
    let mut merged = Spool::new(cx)?;
    merge(cx, runs, |key, tag| {
        cx.check_interrupt()?;
        write_record(&mut merged, key, tag)
    })?;
    merged.close()
}
