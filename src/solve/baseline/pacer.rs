//! Looks at the clock and for an interrupt by the work that is done, however long one move takes.

use super::Attack;
use crate::base::error::Result;
use crate::presets::baselines::ARCS_BETWEEN_LOOKS;

pub(super) struct Pacer<'a> {
    attack: Attack<'a>,
    arcs_to_next_look: usize,
}

impl<'a> Pacer<'a> {
    pub fn new(attack: Attack<'a>) -> Self {
        Self { attack, arcs_to_next_look: 0 }
    }

    /// Counts so many `arcs` as read, and says whether the time is known to be up.
    pub fn is_overdue_after(&mut self, arcs: usize) -> Result<bool> {
        self.arcs_to_next_look = self.arcs_to_next_look.saturating_sub(arcs);
        if self.arcs_to_next_look > 0 {
            return Ok(false);
        }
        self.attack.cx.check_interrupt()?;
        let is_overdue = self.attack.search.is_overdue();
        self.arcs_to_next_look = if is_overdue { 0 } else { ARCS_BETWEEN_LOOKS };
        Ok(is_overdue)
    }
}
