//! Rows as they wait on disk for their region's turn. Numbers ascend, so their gaps are stored, each in
//! as few bytes as it needs. That saves most where neighbours have nearby numbers.

use unsigned_varint::{decode, encode};

use crate::base::error::{Error, Result};
use crate::graph::Node;

/// The most bytes that a number takes.
const LONGEST: usize = 5;

/// Packs rows of ascending nodes into words.
#[derive(Default)]
pub(super) struct Packer {
    bytes: Vec<u8>,
    used: usize,
    last_node: Node,
}

impl Packer {
    /// Adds the row of `node`, whose `neighbours` ascend.
    #[inline]
    pub fn push(&mut self, node: Node, neighbours: &[Node]) {
        let most = self.used + LONGEST * (2 + neighbours.len());
        self.bytes.resize(self.bytes.len().max(most), 0);
        let (bytes, mut used) = (&mut self.bytes[..], self.used);
        let mut put = |number: u32| {
            if let Some(place) = bytes[used..].first_chunk_mut() {
                used += encode::u32(number, place).len();
            }
        };
        // No row starts with 0, which is left for padding.
        put(neighbours.len() as u32 + 1);
        put(node - std::mem::replace(&mut self.last_node, node));
        let mut last = 0;
        neighbours.iter().for_each(|&other| put(other - std::mem::replace(&mut last, other)));
        self.used = used;
    }

    /// Appends the rows so far to `words`, and starts anew.
    pub fn drain_into(&mut self, words: &mut Vec<u32>) {
        let (start, bytes) = (words.len(), &self.bytes[..self.used]);
        words.resize(start + bytes.len().div_ceil(size_of::<u32>()), 0);
        bytemuck::cast_slice_mut(&mut words[start..])[..bytes.len()].copy_from_slice(bytes);
        (self.used, self.last_node) = (0, 0);
    }
}

/// Visits the rows that a [`Packer`] has drained into `words`. `row` is a buffer.
pub(super) fn unpack(
    words: &[u32],
    row: &mut Vec<Node>,
    mut visit: impl FnMut(Node, &[Node]) -> Result<()>,
) -> Result<()> {
    let (mut bytes, mut node): (&[u8], _) = (bytemuck::cast_slice(words), 0);
    while bytes.first().is_some_and(|&first| first > 0) {
        row.clear();
        row.resize(take(&mut bytes)? as usize - 1, 0);
        node += take(&mut bytes)?;
        let mut last = 0;
        for other in row.iter_mut() {
            last += take(&mut bytes)?;
            *other = last;
        }
        visit(node, row)?;
    }
    Ok(())
}

#[inline(always)]
fn take(bytes: &mut &[u8]) -> Result<u32> {
    let number;
    (number, *bytes) = decode::u32(bytes).map_err(Error::internal)?;
    Ok(number)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_with_gaps_of_every_length_and_any_padding() {
        let gaps = [0, 1, 127, 128, 1 << 14, 1 << 21, 1 << 28, (1 << 31) - 1];
        let rows: Vec<_> =
            (0..gaps.len()).map(|index| (gaps[index], gaps[..index].to_vec())).collect();
        let mut packer = Packer::default();
        for count in (0..=rows.len()).rev() {
            let (mut words, mut found) = (vec![7], Vec::new());
            rows[..count].iter().for_each(|(node, row)| packer.push(*node, row));
            packer.drain_into(&mut words);
            let keep = |node, row: &[Node]| {
                found.push((node, row.to_vec()));
                Ok(())
            };
            unpack(&words[1..], &mut vec![9], keep).unwrap();
            assert_eq!(found, rows[..count]);
        }
    }
}
