//! Reads the `messages` snapshots of earlier releases.
//!
//! There a field filled a cell, with a lane for each time, and L could rise with time.

use std::io::{self, BufReader, Read};
use std::iter::repeat_n;

use super::layout::{Layout, fields_in};
use crate::solve::decycle::minsum::kernel::codec::{Codec, WIDE_WORDS};
use crate::solve::decycle::minsum::kernel::prices::{FRACTION_BITS, Field};

/// Turns such a state into today's, cell by cell.
pub(crate) struct Migration {
    /// For each chunk: the cells of its fields then and now, and its slots.
    stretches: Vec<(usize, usize, usize)>,
}

impl Migration {
    pub fn new(layout: &Layout) -> Self {
        let stretches = layout.chunks.iter().map(|chunk| {
            let slots = chunk.stretch_cells - chunk.field_cells;
            (layout.residence.padded(chunk.size.nodes), chunk.field_cells, slots)
        });
        Self { stretches: stretches.collect() }
    }

    pub fn saved_cells(&self) -> u64 {
        self.stretches.iter().map(|&(fields, _, slots)| (fields + slots) as u64).sum()
    }

    /// Returns a function that fills each piece of today's state in turn.
    pub fn filler<const WORDS: usize>(
        &self,
        saved: &mut dyn Read,
    ) -> impl FnMut(&mut [[u64; WORDS]]) -> io::Result<()> {
        let most = fields_in::<[u64; WORDS]>();
        // For each cell, the number of saved fields that it takes, or none for a slot.
        let mut field_counts = self.stretches.iter().flat_map(move |&(fields, cells, slots)| {
            let count = move |cell: usize| Some(fields.saturating_sub(cell * most).min(most));
            (0..cells).map(count).chain(repeat_n(None, slots))
        });
        let mut saved = BufReader::new(saved);
        let mut next = move || {
            let mut cell = [0; WORDS];
            saved.read_exact(bytemuck::cast_slice_mut(&mut cell)).map(|()| cell)
        };
        move |cells| {
            for (cell, count) in cells.iter_mut().zip(&mut field_counts) {
                match count {
                    None => *cell = message(&next()?),
                    Some(count) => {
                        *cell = [0; WORDS];
                        for place in &mut bytemuck::cast_slice_mut(cell)[..count] {
                            *place = field(&next()?);
                        }
                    }
                }
            }
            Ok(())
        }
    }
}

fn field<const WORDS: usize>(saved: &[u64; WORDS]) -> Field {
    let codec = Codec::of(WORDS);
    let saved_fraction_bits = if WORDS == WIDE_WORDS { 4 } else { 2 };
    let kept = (1..codec.times()).map(|time| codec.lane(saved, time)).fold(u64::MAX, u64::min);
    let field =
        (codec.lane(saved, 0) as i64 - kept as i64) << (FRACTION_BITS - saved_fraction_bits);
    field.clamp(Field::MIN.into(), Field::MAX.into()) as Field
}

fn message<const WORDS: usize>(saved: &[u64; WORDS]) -> [u64; WORDS] {
    let codec = Codec::of(WORDS);
    let (half, mut l) = (codec.lane_bits / 2, codec.clamp());
    codec.cell(|time| {
        if time == 0 {
            return 0;
        }
        let lane = codec.lane(saved, time);
        l = l.min(lane & codec.clamp());
        l | l.min(lane >> half) << half
    })
}
