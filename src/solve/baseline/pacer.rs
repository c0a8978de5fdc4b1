//! Tells an attack when its time is up, however long one of its moves takes.

use super::Attack;
use crate::base::error::Result;

pub(super) struct Pacer<'a> {
    attack: Attack<'a>,
    arcs: u64,
    is_overdue: bool,
}

impl<'a> Pacer<'a> {
    pub fn new(attack: Attack<'a>) -> Self {
        Self { attack, arcs: 0, is_overdue: attack.search.is_overdue() }
    }

    /// Counts so many `arcs` as read, and says whether the time is known to be up.
    pub fn is_overdue_after(&mut self, arcs: usize) -> Result<bool> {
        if self.attack.cx.watch(&mut self.arcs, arcs as u64)? {
            self.is_overdue = self.attack.search.is_overdue();
        }
        Ok(self.is_overdue)
    }
}
