//! A bitmap that numbers its members from 0, with one cache miss for each question.

use bytemuck::{Pod, Zeroable};

use super::{NodeSet, set_bits};
use crate::base::error::Result;
use crate::storage::{Array, Memory, platform};

/// 32 bits, beside the number of members before them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Group {
    members: u32,
    before: u32,
}

pub(crate) struct Ranks {
    groups: Array<Group>,
}

impl Ranks {
    /// An empty set with room for the values below `capacity`.
    pub fn new(memory: &Memory, capacity: u64) -> Result<Self> {
        Ok(Self { groups: Array::zeroed(memory, capacity.div_ceil(32) as usize)? })
    }

    /// The members of `set`, already numbered.
    pub fn of_set(memory: &Memory, set: &NodeSet) -> Result<Self> {
        let words: &[u32] = bytemuck::cast_slice(set.words());
        let mut ranks = Self::new(memory, 32 * words.len() as u64)?;
        ranks.groups.iter_mut().zip(words).for_each(|(group, &word)| group.members = word);
        ranks.number();
        Ok(ranks)
    }

    pub fn capacity(&self) -> u64 {
        32 * self.groups.len() as u64
    }

    pub fn grow(&mut self, memory: &Memory, capacity: u64) -> Result<()> {
        let mut larger = Self::new(memory, capacity)?;
        larger.groups[..self.groups.len()].copy_from_slice(&self.groups);
        *self = larger;
        Ok(())
    }

    /// The ranks are stale until the next [`number`](Self::number).
    #[inline(always)]
    pub fn insert(&mut self, value: u32) {
        self.groups[value as usize / 32].members |= 1 << (value % 32);
    }

    /// Prepares [`of`](Self::of), and returns the number of members.
    pub fn number(&mut self) -> u64 {
        self.groups.iter_mut().fold(0, |before, group| {
            group.before = before as u32;
            before + u64::from(group.members.count_ones())
        })
    }

    /// The number of members before `value`, and whether it is one.
    #[inline(always)]
    pub fn of(&self, value: u32) -> (u32, bool) {
        let (Group { members, before }, bit) =
            (self.groups[value as usize / 32], 1 << (value % 32));
        (before + (members & (bit - 1)).count_ones(), members & bit != 0)
    }

    #[inline(always)]
    pub fn prefetch(&self, value: u32) {
        platform::prefetch(&self.groups, value as usize / 32);
    }

    /// The members, ascending.
    pub fn iter(&self) -> impl Iterator<Item = u64> {
        self.groups.iter().zip(0u64..).flat_map(|(group, index)| {
            set_bits(group.members.into()).map(move |bit| 32 * index + u64::from(bit))
        })
    }

    pub fn last(&self) -> Option<u64> {
        let index = self.groups.iter().rposition(|group| group.members != 0)?;
        Some(32 * index as u64 + u64::from(self.groups[index].members.ilog2()))
    }
}
