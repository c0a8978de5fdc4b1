//! A fixed-length array that counts against the budget and returns to the system on drop.
#![allow(unsafe_code)]

use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;
use std::sync::atomic::{AtomicI32, AtomicU8, AtomicU32, AtomicU64};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

use super::{Lease, Memory, platform};
use crate::base::error::Result;
use crate::base::parallel::for_each_piece;

/// Larger arrays bypass the allocator, which may keep freed memory resident.
const HEAP_LIMIT_BYTES: usize = 64 << 10;

/// The items in one unit of parallel work: whole huge pages, so that no two cores fault on one.
const FILLED_AT_ONCE: usize = 1 << 21;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

enum Backing {
    Heap(Vec<CacheLine>),
    Mapped(MmapMut),
}

/// Derefs to a slice that starts on a cache line. Pages that are never touched cost no time.
pub(crate) struct Array<T: Pod> {
    start: NonNull<T>,
    len: usize,
    _backing: Backing,
    lease: Lease,
}

// SAFETY: `start` points into the backing, which the array alone owns, as a `Vec` would.
unsafe impl<T: Pod + Send> Send for Array<T> {}
// SAFETY: as for `Send`; shared references give out only shared slices.
unsafe impl<T: Pod + Sync> Sync for Array<T> {}

impl<T: Pod> Array<T> {
    pub fn zeroed(memory: &Memory, len: usize) -> Result<Self> {
        Self::allocate(memory, len, HEAP_LIMIT_BYTES)
    }

    /// Zeroed, and fit for transfers that bypass the page cache.
    pub fn page_aligned(memory: &Memory, len: usize) -> Result<Self> {
        Self::allocate(memory, len, 0)
    }

    fn allocate(memory: &Memory, len: usize, heap_limit: usize) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<T>());
        let lease = memory.lease(bytes as u64)?;
        let mut backing = if bytes <= heap_limit {
            Backing::Heap(vec![CacheLine::zeroed(); bytes.div_ceil(size_of::<CacheLine>())])
        } else {
            Backing::Mapped(platform::map_zeroed(bytes)?)
        };
        let raw: &mut [u8] = match &mut backing {
            Backing::Heap(lines) => bytemuck::cast_slice_mut(lines),
            Backing::Mapped(pages) => pages,
        };
        let items: &mut [T] = bytemuck::cast_slice_mut(&mut raw[..bytes]);
        Ok(Self { start: NonNull::from(items).cast(), len, _backing: backing, lease })
    }

    pub fn filled(memory: &Memory, len: usize, value: T) -> Result<Self>
    where
        T: Send + Sync,
    {
        Self::from_fn(memory, len, |_| value)
    }

    /// All cores fill it with the `item` for each index.
    pub fn from_fn(memory: &Memory, len: usize, item: impl Fn(usize) -> T + Sync) -> Result<Self>
    where
        T: Send,
    {
        let mut array = Self::zeroed(memory, len)?;
        for_each_piece(&mut array, FILLED_AT_ONCE, &|first, piece| {
            piece.iter_mut().zip(first..).for_each(|(place, index)| *place = item(index));
        });
        Ok(array)
    }

    /// The first `len` of the `items`, and zeros where they run out.
    pub fn collect(
        memory: &Memory,
        len: usize,
        items: impl IntoIterator<Item = T>,
    ) -> Result<Self> {
        let mut array = Self::zeroed(memory, len)?;
        array.iter_mut().zip(items).for_each(|(place, item)| *place = item);
        Ok(array)
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut copy = Self::zeroed(self.lease.memory(), self.len)?;
        copy.copy_from_slice(self);
        Ok(copy)
    }

    /// The first `len` items, on a lease of their own size.
    pub fn first_items(self, len: usize) -> Result<Self> {
        let mut copy = Self::zeroed(self.lease.memory(), len)?;
        copy.copy_from_slice(&self[..len]);
        Ok(copy)
    }

    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self)
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        bytemuck::cast_slice_mut(self)
    }
}

/// An integer with an atomic twin.
///
/// # Safety
/// `Atomic` must have the size and the valid bit patterns of `Self`, and need no more alignment
/// than its size.
pub(crate) unsafe trait HasAtomic: Pod {
    type Atomic;
}

// SAFETY: the standard library guarantees the layout of the atomic types.
unsafe impl HasAtomic for u8 {
    type Atomic = AtomicU8;
}
// SAFETY: as above.
unsafe impl HasAtomic for u32 {
    type Atomic = AtomicU32;
}
// SAFETY: as above.
unsafe impl HasAtomic for i32 {
    type Atomic = AtomicI32;
}
// SAFETY: as above.
unsafe impl HasAtomic for u64 {
    type Atomic = AtomicU64;
}

impl<T: HasAtomic> Array<T> {
    /// A view that many threads can write through.
    pub fn atomic(&mut self) -> &[T::Atomic] {
        // SAFETY: the layouts agree (`HasAtomic`), the array starts on a cache line, and the
        // exclusive borrow rules out plain access while the view lives.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr().cast(), self.len) }
    }
}

impl<T: Pod> Array<T> {
    /// The same for items of eight bytes.
    pub fn atomic_words(&mut self) -> &[AtomicU64] {
        const { assert!(size_of::<T>() == size_of::<AtomicU64>()) };
        // SAFETY: as above, and any bits are a valid `Pod`.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr().cast(), self.len) }
    }
}

impl<T: Pod> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `start` and `len` describe initialised memory in the backing, which never moves.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<T: Pod> DerefMut for Array<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}
