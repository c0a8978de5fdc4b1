//! Cells that many threads update at once, without locks.
//!
//! Every access is `unsafe` for one reason: its cells must be in bounds, and no other thread may use
//! them meanwhile. Testing that would slow the kernel, so a [`Tile`](super::Tile) vouches for it.
#![allow(unsafe_code)]

use std::marker::PhantomData;
use std::ops::Range;

use super::register::TwoWords;
use crate::storage::platform;

#[derive(Clone, Copy)]
pub(crate) struct SharedCells<'a, Cell> {
    start: *mut Cell,
    len: usize,
    borrow: PhantomData<&'a mut [Cell]>,
}

// SAFETY: every access is `unsafe`, and its caller promises that threads use different cells.
unsafe impl<Cell: Send> Sync for SharedCells<'_, Cell> {}
// SAFETY: as above.
unsafe impl<Cell: Send> Send for SharedCells<'_, Cell> {}

impl<'a, Cell> SharedCells<'a, Cell> {
    pub fn new(cells: &'a mut [Cell]) -> Self {
        Self { start: cells.as_mut_ptr(), len: cells.len(), borrow: PhantomData }
    }

    /// # Safety
    /// While the slice lives, nothing else may use these cells.
    pub unsafe fn exclusive(self, cells: Range<usize>) -> &'a mut [Cell] {
        assert!(cells.start <= cells.end && cells.end <= self.len);
        // SAFETY: the cells are in bounds, and the caller has promised the rest.
        unsafe { std::slice::from_raw_parts_mut(self.start.add(cells.start), cells.len()) }
    }
}

impl<const WORDS: usize> SharedCells<'_, [u64; WORDS]> {
    #[inline(always)]
    pub unsafe fn get(self, index: u32) -> [u64; WORDS] {
        // SAFETY: the caller has promised that the cell is in bounds and its own.
        unsafe { self.address(index).read() }
    }

    #[inline(always)]
    pub unsafe fn set(self, index: u32, cell: [u64; WORDS]) {
        // SAFETY: as in `get`.
        unsafe { self.address(index).write(cell) }
    }

    /// Words 2 × `pair` and the next.
    #[inline(always)]
    pub unsafe fn pair(self, index: u32, pair: usize) -> TwoWords {
        assert!(pair < WORDS / 2);
        // SAFETY: as in `get`, and the pair is within the cell.
        unsafe { self.address(index).cast::<TwoWords>().add(pair).read() }
    }

    #[inline(always)]
    pub unsafe fn set_pair(self, index: u32, pair: usize, words: TwoWords) {
        assert!(pair < WORDS / 2);
        // SAFETY: as in `pair`.
        unsafe { self.address(index).cast::<TwoWords>().add(pair).write(words) }
    }

    /// Fills `bytes` from the cells that start at `first`.
    #[inline(always)]
    pub unsafe fn read_bytes(self, first: u32, bytes: &mut [u8]) {
        let source = self.start_of(first, bytes.len());
        // SAFETY: `start_of` has tested the bounds, and the caller has promised the rest.
        unsafe { source.copy_to_nonoverlapping(bytes.as_mut_ptr(), bytes.len()) }
    }

    #[inline(always)]
    pub unsafe fn write_bytes(self, first: u32, bytes: &[u8]) {
        let target = self.start_of(first, bytes.len());
        // SAFETY: as in `read_bytes`.
        unsafe { target.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) }
    }

    #[inline(always)]
    fn start_of(self, first: u32, bytes: usize) -> *mut u8 {
        assert!(first as usize + bytes.div_ceil(size_of::<[u64; WORDS]>()) <= self.len);
        self.address(first).cast()
    }

    #[inline(always)]
    pub fn prefetch(self, index: u32) {
        platform::prefetch_address(self.address(index));
    }

    #[inline(always)]
    fn address(self, index: u32) -> *mut [u64; WORDS] {
        debug_assert!((index as usize) < self.len);
        self.start.wrapping_add(index as usize)
    }
}
