//! Numbers distinct byte strings in the order in which they come, within a fixed budget.

use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_64;

use crate::base::error::Result;
use crate::storage::{Array, Memory, platform::prefetch};

/// Positions in the arena have 32 bits.
const MAX_BYTES: u64 = 4 << 30;
const FIRST_SLOTS: usize = 1 << 12;

/// An entry is its number, the length of its key, and the key.
const ENTRY_HEADER_BYTES: usize = 8;

/// A key's hash and the position of its key in the arena, which is never 0.
type Slot = [u32; 2];

pub(crate) struct Interner {
    memory: Memory,
    /// Open addressing, at most half full.
    slots: Array<Slot>,
    max_slots: usize,
    arena: Array<u8>,
    used: usize,
    count: usize,
}

impl Interner {
    /// An interner that leases at most `bytes`.
    pub fn new(memory: &Memory, bytes: u64) -> Result<Self> {
        let half = (bytes.min(MAX_BYTES) / 2) as usize;
        // While the table doubles, both sizes are alive.
        let max_slots = 1 << (half * 2 / 3 / size_of::<Slot>()).ilog2();
        let slots = Array::zeroed(memory, FIRST_SLOTS.min(max_slots))?;
        let arena = Array::zeroed(memory, half)?;
        Ok(Self { memory: memory.clone(), slots, max_slots, arena, used: 0, count: 0 })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn capacity(&self) -> usize {
        self.max_slots / 2
    }

    /// Whether `keys` more keys of `bytes` in all are sure to fit.
    pub fn has_room(&self, keys: usize, bytes: usize) -> bool {
        self.count + keys <= self.capacity()
            && self.used + keys * ENTRY_HEADER_BYTES + bytes <= self.arena.len()
    }

    pub fn find(&self, key: &[u8]) -> Option<u32> {
        self.probe(key, hash(key)).ok()
    }

    /// The number of `key`, for which there must be [room](Self::has_room).
    pub fn intern(&mut self, key: &[u8]) -> Result<u32> {
        self.intern_hashed(key, hash(key))
    }

    /// Appends the number of each key to `numbers`, with the cache misses of all overlapped.
    pub fn intern_all<'k>(
        &mut self,
        keys: impl Iterator<Item = &'k [u8]> + Clone,
        numbers: &mut Vec<u32>,
    ) -> Result<()> {
        let (start, mask) = (numbers.len(), self.slots.len() - 1);
        numbers.extend(keys.clone().map(hash));
        let hashes = &mut numbers[start..];
        hashes.iter().for_each(|&hash| prefetch(&self.slots, hash as usize & mask));
        for &hash in &*hashes {
            prefetch(&self.arena, self.slots[hash as usize & mask][1] as usize);
        }
        for (key, hash) in keys.zip(hashes) {
            *hash = self.intern_hashed(key, *hash)?;
        }
        Ok(())
    }

    /// The key with `number`, found by a walk: for messages.
    pub fn key(&self, number: u32) -> &[u8] {
        let position = positions(&self.arena[..self.used]).nth(number as usize);
        position.map_or(&[], |position| entry(&self.arena, position).0)
    }

    /// Visits the keys in ascending order, each with its number.
    pub fn into_sorted(mut self, mut visit: impl FnMut(&[u8], u32) -> Result<()>) -> Result<()> {
        // The table is at most half full, so its memory holds the order.
        let order = &mut bytemuck::cast_slice_mut::<_, u128>(&mut self.slots)[..self.count];
        let arena = &self.arena[..self.used];
        order.iter_mut().zip(positions(arena)).for_each(|(item, position)| *item = position.into());
        sort_by_keys(order, arena, 0);
        for (index, &item) in order.iter().enumerate() {
            prefetch(arena, order.get(index + 16).map_or(0, |&ahead| ahead as u32 as usize));
            let (key, number) = entry(arena, item as u32);
            visit(key, number)?;
        }
        Ok(())
    }

    fn intern_hashed(&mut self, key: &[u8], hash: u32) -> Result<u32> {
        let free = match self.probe(key, hash) {
            Ok(number) => return Ok(number),
            Err(free) => free,
        };
        let (number, position) = (self.count as u32, self.used + ENTRY_HEADER_BYTES);
        let header = [number, key.len() as u32];
        self.arena[self.used..position].copy_from_slice(bytemuck::bytes_of(&header));
        self.arena[position..position + key.len()].copy_from_slice(key);
        self.slots[free] = [hash, position as u32];
        (self.used, self.count) = (position + key.len(), self.count + 1);
        if 2 * self.count > self.slots.len() {
            self.grow()?;
        }
        Ok(number)
    }

    /// The number of `key`, or the free slot where it belongs.
    #[inline]
    fn probe(&self, key: &[u8], hash: u32) -> std::result::Result<u32, usize> {
        let mask = self.slots.len() - 1;
        let mut index = hash as usize & mask;
        loop {
            match self.slots[index] {
                [_, 0] => return Err(index),
                [found, position] if found == hash => {
                    let (found, number) = entry(&self.arena, position);
                    if found == key {
                        return Ok(number);
                    }
                }
                _ => {}
            }
            index = (index + 1) & mask;
        }
    }

    fn grow(&mut self) -> Result<()> {
        let mut slots = Array::<Slot>::zeroed(&self.memory, 2 * self.slots.len())?;
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| slot[1] != 0) {
            let mut index = slot[0] as usize & mask;
            while slots[index][1] != 0 {
                index = (index + 1) & mask;
            }
            slots[index] = slot;
        }
        self.slots = slots;
        Ok(())
    }
}

/// Sorts items whose low 32 bits are the positions of keys that agree in `depth` bytes. The other
/// bits take the next bytes of each key, so that comparing two misses no cache.
fn sort_by_keys(items: &mut [u128], arena: &[u8], depth: usize) {
    const STEP_BYTES: usize = 12;
    const FEW_KEYS: usize = 8;
    const MAX_DEPTH: usize = 16 * STEP_BYTES;
    let key = |item: u128| entry(arena, item as u32).0;
    if items.len() <= FEW_KEYS || depth == MAX_DEPTH {
        return items.sort_unstable_by_key(|&item| key(item));
    }
    for item in items.iter_mut() {
        let (rest, mut bytes) = (key(*item).get(depth..).unwrap_or(&[]), [0; 16]);
        bytes[..STEP_BYTES].iter_mut().zip(rest).for_each(|(to, &from)| *to = from);
        *item = u128::from_be_bytes(bytes) | u128::from(*item as u32);
    }
    items.par_sort_unstable();
    let ties = items.par_chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|tie| tie.len() > 1);
    ties.for_each(|tie| sort_by_keys(tie, arena, depth + STEP_BYTES));
}

#[inline]
fn hash(key: &[u8]) -> u32 {
    xxh3_64(key) as u32
}

/// The key at `position`, and its number.
#[inline]
fn entry(arena: &[u8], position: u32) -> (&[u8], u32) {
    let (before, key) = arena.split_at(position as usize);
    let header = &before[before.len() - ENTRY_HEADER_BYTES..];
    let [number, length]: [u32; 2] = bytemuck::pod_read_unaligned(header);
    (&key[..length as usize], number)
}

fn positions(arena: &[u8]) -> impl Iterator<Item = u32> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let position = (end < arena.len()).then_some((end + ENTRY_HEADER_BYTES) as u32)?;
        end = position as usize + entry(arena, position).0.len();
        Some(position)
    })
}
