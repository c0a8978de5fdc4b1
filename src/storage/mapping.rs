//! A read-only mapped file whose pages can be fetched ahead and given back.
//!
//! Files are only ever written with ordinary calls: a full disk under a writable mapping is SIGBUS.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Range;

use memmap2::Mmap;

use super::{DataFile, platform};
use crate::base::error::{AtPath, Result};

/// One fault can map every cached page that shares its page table.
const FAULT_SPAN_BYTES: usize = 2 << 20;

/// A shorter range is asked for without waiting, so that the disk has many at once. The system may
/// cut a longer request of that kind short.
const SHORT_READ_BYTES: u64 = 512 << 10;

/// The cache is asked about this many bytes at once. That is more than the system reads ahead by itself,
/// so a stream from disk never looks cached, which would stall it.
const SURVEYED_BYTES: u64 = 64 << 20;

pub(crate) struct Mapping(Mmap);

impl Mapping {
    pub fn new(file: &DataFile) -> Result<Self> {
        // SAFETY: the crate never changes a file once it is mapped, and replaces files by
        // renaming. Other programs must leave a graph file alone while it is open.
        unsafe { Mmap::map(file.handle()) }.map(Self).at(file.path())
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Takes `range` and what was mapped along with it out of resident memory. It stays readable.
    pub fn release(&self, range: Range<usize>) {
        let base = self.0.as_ptr() as usize;
        let start = (base + range.start) / FAULT_SPAN_BYTES * FAULT_SPAN_BYTES;
        let end = (base + range.end).next_multiple_of(FAULT_SPAN_BYTES);
        platform::release_pages(
            &self.0,
            start.saturating_sub(base)..(end - base).min(self.0.len()),
        );
    }
}

/// Brings parts of a mapped file into the page cache, which is not resident memory. They must come
/// in ascending order.
pub(crate) struct ReadAhead<'a> {
    file: &'a DataFile,
    mapping: &'a Mapping,
    stream: Option<platform::Stream>,
    /// Where the part that was last surveyed ends, and whether all of it was cached.
    survey: Cell<(u64, bool)>,
}

impl<'a> ReadAhead<'a> {
    pub fn new(file: &'a DataFile, mapping: &'a Mapping) -> Self {
        let stream = platform::Stream::of(file.handle());
        Self { file, mapping, stream, survey: Cell::new((0, false)) }
    }

    /// Whether `range` needs no fetching, which takes time even for pages that are cached.
    pub fn has(&self, range: &Range<u64>) -> bool {
        if range.end > self.survey.get().0 {
            let end = range.end.max(range.start + SURVEYED_BYTES).min(self.mapping.0.len() as u64);
            let surveyed = range.start.min(end)..end;
            self.survey.set((end, platform::is_cached(self.file.handle(), surveyed)));
        }
        self.survey.get().1
    }

    pub fn fetch(&self, range: Range<u64>) {
        let range = range.start..range.end.min(self.mapping.0.len() as u64);
        if self.has(&range) {
            return;
        }
        let stream = self.stream.as_ref().filter(|_| range.end > range.start + SHORT_READ_BYTES);
        if !stream.is_some_and(|stream| stream.read(range.clone())) {
            for start in range.clone().step_by(SHORT_READ_BYTES as usize) {
                let end = range.end.min(start + SHORT_READ_BYTES);
                platform::prefetch_pages(&self.mapping.0, start as usize..end as usize);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn a_cached_range_is_still_fetched_if_what_follows_it_is_not_cached() {
        let file = testing::context().scratch.file().unwrap();
        file.write_at(&[1; 1 << 16], 0).unwrap();
        file.handle().set_len(SURVEYED_BYTES + 5).unwrap();
        let mapping = Mapping::new(&file).unwrap();
        let reader = ReadAhead::new(&file, &mapping);
        assert!(!reader.has(&(0..1 << 16)));
        assert!(!reader.has(&(SURVEYED_BYTES..SURVEYED_BYTES + 5)));
    }
}
