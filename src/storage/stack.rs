//! A list of bounded length that counts against the memory budget.

use std::ops::{Deref, DerefMut};

use super::{Array, Context};
use crate::base::error::Result;

pub(crate) struct Stack {
    items: Array<u32>,
    len: usize,
}

impl Stack {
    pub fn new(cx: &Context, capacity: usize) -> Result<Self> {
        Ok(Self { items: Array::zeroed(&cx.memory, capacity)?, len: 0 })
    }

    #[inline(always)]
    pub fn push(&mut self, item: u32) {
        self.items[self.len] = item;
        self.len += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<u32> {
        self.len = self.len.checked_sub(1)?;
        Some(self.items[self.len])
    }

    #[inline]
    pub fn retain(&mut self, keep: impl Fn(u32) -> bool) {
        for index in 0..std::mem::take(&mut self.len) {
            if keep(self.items[index]) {
                self.push(self.items[index]);
            }
        }
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn into_array(self) -> Result<Array<u32>> {
        self.items.first_items(self.len)
    }

    /// How many more items fit.
    pub fn room(&self) -> usize {
        self.items.len() - self.len
    }
}

impl Deref for Stack {
    type Target = [u32];

    #[inline(always)]
    fn deref(&self) -> &[u32] {
        &self.items[..self.len]
    }
}

impl DerefMut for Stack {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u32] {
        &mut self.items[..self.len]
    }
}
