//! What removing a node costs in one sweep: its cost, its reinforcement and its noise.
//!
//! Prices and fields count sixteenths of a step. The loops are plain, so that they vectorise.

use super::codec::Codec;
use super::entry::Entry;
use crate::graph::Node;

/// By how much removing a node costs more than keeping it: the paper's h(0) − min h(t > 0).
pub(crate) type Field = i16;

pub(crate) const FRACTION_BITS: u32 = 4;

/// Turns each field into the node's price, and gives that price with its noise to `noisy`.
#[inline(always)]
pub(crate) fn reinforce(
    codec: Codec,
    strength: u16,
    key: u64,
    entries: &[Entry],
    fields: &mut [Field],
    noisy: &mut [u16],
) {
    for ((entry, field), noisy) in entries.iter().zip(fields).zip(noisy) {
        let reinforcement = (i32::from(*field) * i32::from(strength) + (1 << 15)) >> 16;
        let cost = match entry.cost() {
            Entry::PROTECTED if codec.lane_bits > 8 => 2 * i32::from(u16::MAX),
            steps => i32::from(steps) << FRACTION_BITS,
        };
        let price = cost + reinforcement.clamp(-codec.ceiling, codec.ceiling);
        *field = price.min(Field::MAX.into()) as Field;
        *noisy = (price + noise(key, entry.node)).clamp(0, codec.highest() as i32) as u16;
    }
}

/// Turns each price back into a field, given the steps that keeping the node costs.
#[inline(always)]
pub(crate) fn compare(fields: &mut [Field], keeping: &[u16]) {
    for (field, &steps) in fields.iter_mut().zip(keeping) {
        let steps = steps.min(Field::MAX as u16 >> FRACTION_BITS);
        *field = field.saturating_sub((steps << FRACTION_BITS) as Field);
    }
}

/// By how much `field` prefers removal, in 32nds of a typical cost. 0 keeps the node.
pub(crate) fn margin(codec: Codec, field: Field) -> u8 {
    let unit = (u16::from(codec.typical_cost) << FRACTION_BITS) / 32;
    field.min(0).unsigned_abs().div_ceil(unit).min(u8::MAX.into()) as u8
}

/// Less than half a step, at random. With the tilt it rounds a price, in place of the paper's ε.
#[inline(always)]
pub(crate) fn noise(key: u64, node: Node) -> i32 {
    // 32-bit products, which every instruction set has in vectors.
    let hash = (node ^ key as u32).wrapping_mul(0x7feb_352d);
    let hash = (hash ^ hash >> 15 ^ (key >> 32) as u32).wrapping_mul(0x846c_a68b);
    (hash >> (u32::BITS - (FRACTION_BITS - 1))) as i32
}

/// Falls from half a step at time 1 to nothing at the depth. A price is thus rounded up before some
/// time and down from then on, which keeps L from rising with time.
#[inline(always)]
pub(crate) fn tilt(time: usize, depth: u8) -> u64 {
    let (depth, levels) = (u64::from(depth), (1 << (FRACTION_BITS - 1)) + 1);
    (levels * (2 * depth + 1).saturating_sub(2 * time.max(1) as u64)) / (2 * depth).max(1)
}
