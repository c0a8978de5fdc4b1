//! Sums what one row gives to each part.

/// More parts than this in one row are not counted, which bounds each thread's buffers.
const MAX_ENTRIES: usize = 1 << 14;

#[derive(Clone, Copy)]
pub(crate) struct PartSum {
    pub part: u32,
    pub amount: f32,
    slot: u32,
}

/// A hash table that is as small as the row, and lists its entries in order of first sight.
#[derive(Default)]
pub(crate) struct Tally {
    /// An index into `entries` plus 1, or 0 where empty.
    slots: Vec<u16>,
    entries: Vec<PartSum>,
    shift: u32,
}

impl Tally {
    /// Empties the tally for a row of `length` neighbours.
    #[inline]
    pub fn reset(&mut self, length: usize) {
        for entry in self.entries.drain(..) {
            self.slots[entry.slot as usize] = 0;
        }
        let slots = (4 * length.clamp(64, MAX_ENTRIES)).next_power_of_two();
        if self.slots.len() < slots {
            self.slots.resize(slots, 0);
        }
        self.shift = u32::BITS - slots.trailing_zeros();
    }

    #[inline(always)]
    pub fn add(&mut self, part: u32, amount: f32) {
        let slot = self.slot(part);
        match self.slots[slot as usize] {
            0 if self.is_full() => {}
            0 => {
                self.entries.push(PartSum { part, amount, slot });
                self.slots[slot as usize] = self.entries.len() as u16;
            }
            position => self.entries[position as usize - 1].amount += amount,
        }
    }

    /// The index of `part` among the entries.
    #[inline(always)]
    pub fn position(&self, part: u32) -> Option<usize> {
        (self.slots[self.slot(part) as usize] as usize).checked_sub(1)
    }

    #[inline(always)]
    pub fn entries(&self) -> &[PartSum] {
        &self.entries
    }

    /// The sum for `part`.
    #[inline]
    pub fn amount(&self, part: u32) -> f32 {
        self.position(part).map_or(0.0, |index| self.entries[index].amount)
    }

    /// Whether parts may have been left out.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.entries.len() == MAX_ENTRIES
    }

    #[inline(always)]
    fn slot(&self, part: u32) -> u32 {
        let mut slot = part.wrapping_mul(0x9e37_79b1) >> self.shift;
        loop {
            let position = self.slots[slot as usize] as usize;
            if position == 0 || self.entries[position - 1].part == part {
                return slot;
            }
            slot = (slot + 1) & (u32::MAX >> self.shift);
        }
    }
}
