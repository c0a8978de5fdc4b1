//! Loops for all cores that take their work by reference, so that each is compiled once and not for every
//! caller. The call through a pointer is made once for a long piece.

use rayon::prelude::*;

/// Visits `items` in pieces of `length`, each with the index of its first item.
pub(crate) fn for_each_piece<T: Send>(
    items: &mut [T],
    length: usize,
    visit: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    if items.len() <= length {
        return visit(0, items);
    }
    let pieces = items.par_chunks_mut(length).enumerate().with_max_len(8);
    pieces.for_each(|(index, piece)| visit(index * length, piece));
}

/// Visits each index below `count` as a job of its own.
pub(crate) fn for_each_job(count: usize, visit: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(visit);
}
