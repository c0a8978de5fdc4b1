//! A read-only mapped file whose pages can be fetched ahead and given back.
//!
//! Files are only ever written with ordinary calls: a full disk under a writable mapping is SIGBUS.
#![allow(unsafe_code)]

use std::ops::Range;

use memmap2::Mmap;

use super::{DataFile, platform};
use crate::base::error::{AtPath, Result};

/// One fault can map every cached page that shares its page table.
const FAULT_SPAN_BYTES: usize = 2 << 20;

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

    /// Starts reading `range` into the page cache, which is not resident memory.
    pub fn prefetch(&self, range: Range<usize>) {
        platform::prefetch_pages(&self.0, range);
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
