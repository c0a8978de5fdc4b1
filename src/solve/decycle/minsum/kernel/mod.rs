//! Updates a tile: prices its nodes, hands them to the update in groups, and keeps their fields.
#![allow(unsafe_code)]

mod audit;
mod cells;
pub(super) mod codec;
mod dispatch;
mod entry;
mod group;
mod lanes;
pub(super) mod prices;
mod register;
mod tile;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use audit::trusted_instructions;
pub(super) use cells::SharedCells;
use codec::Codec;
pub(super) use dispatch::update;
pub(super) use entry::Entry;
use group::{GroupUpdate, LOOKAHEAD, Nodes};
use prices::Field;
use register::Register;
pub(super) use tile::{Sweep, TILE_NODES, Tile};

/// A value for each node of a tile. Its alignment also aligns the registers that the update spills.
#[repr(align(64))]
struct ForEachNode<T>([T; TILE_NODES]);

#[inline(always)]
fn update_tile<V: Register, const WORDS: usize, const WIDE: bool>(
    sweep: &Sweep<WORDS>,
    tile: Tile<[u64; WORDS]>,
) {
    let Tile { entries, arcs, first_field, cells } = tile;
    arcs.iter().take(LOOKAHEAD).for_each(|&slot| cells.prefetch(slot));

    let fields: &mut [Field] = &mut ForEachNode([0; TILE_NODES]).0[..entries.len()];
    let costs = &mut ForEachNode([0; TILE_NODES]).0[..entries.len()];
    // SAFETY: the tile vouches for its fields.
    unsafe { cells.read_bytes(first_field, bytemuck::cast_slice_mut(fields)) };
    prices::reinforce(Codec::of(WORDS), sweep.strength, sweep.key, entries, fields, costs);

    let groups = GroupUpdate::<V, WORDS, WIDE>::new(sweep, cells);
    let mut rest = Nodes { entries, arcs, costs };
    while let Some(first) = rest.entries.first() {
        // Most nodes of a sparse core have these degrees, which get code of their own. For wide
        // cells, more of it would double the time of a build.
        // SAFETY: the arcs and the cells are those of one tile.
        unsafe {
            match first.degree() {
                _ if !sweep.uses_all_times => {}
                2 => groups.update_all_full::<2>(&mut rest),
                3 => groups.update_all_full::<3>(&mut rest),
                4 if const { !WIDE } => groups.update_all_full::<4>(&mut rest),
                5 if const { !WIDE } => groups.update_all_full::<5>(&mut rest),
                6 if const { !WIDE } => groups.update_all_full::<6>(&mut rest),
                _ => {}
            }
            groups.update_next(&mut rest);
        }
    }

    prices::compare(fields, costs);
    // SAFETY: as when they were read.
    unsafe { cells.write_bytes(first_field, bytemuck::cast_slice(fields)) };
}
