//! Loops for all cores. They hand their work to rayon by reference, so that its machinery is compiled once
//! and not for every caller. The call through a pointer is made once for a long job.

use parking_lot::Mutex;
use rayon::prelude::*;

/// Visits each index below `count` as a job of its own.
pub(crate) fn for_each_job(count: usize, visit: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(visit);
}

/// The result of a `job` for each of the `items`, in their order.
pub(crate) fn map_jobs<Item: Send, Done: Send>(
    items: impl IntoIterator<Item = Item>,
    job: impl Fn(Item) -> Done + Sync,
) -> Vec<Done> {
    map_with_buffers(items, 1, |(): &mut (), item| job(item))
}

/// The same where up to so `many` items make one job, and share its buffers.
pub(crate) fn map_with_buffers<Buffers: Default, Item: Send, Done: Send>(
    items: impl IntoIterator<Item = Item>,
    many: usize,
    job: impl Fn(&mut Buffers, Item) -> Done + Sync,
) -> Vec<Done> {
    let slots = Vec::from_iter(items.into_iter().map(|item| Mutex::new((Some(item), None))));
    let length = (slots.len() / (2 * rayon::current_num_threads())).clamp(1, many);
    for_each_job(slots.len().div_ceil(length), &|index| {
        let mut buffers = Buffers::default();
        for slot in &slots[index * length..slots.len().min((index + 1) * length)] {
            let (item, done) = &mut *slot.lock();
            *done = item.take().map(|item| job(&mut buffers, item));
        }
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().1).collect()
}

/// Visits `items` in pieces of `length`, each with the index of its first item.
pub(crate) fn for_each_piece<T: Send>(
    items: &mut [T],
    length: usize,
    visit: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    if items.len() <= length {
        return visit(0, items);
    }
    let pieces = items.chunks_mut(length).enumerate();
    map_with_buffers(pieces, 8, |(): &mut (), (index, piece)| visit(index * length, piece));
}

/// Runs `first` and `second` side by side if a core is free.
pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    fn both(first: Box<dyn FnOnce() + Send + '_>, second: Box<dyn FnOnce() + Send + '_>) {
        rayon::join(first, second);
    }
    let (mut a, mut b) = (None, None);
    both(Box::new(|| a = Some(first())), Box::new(|| b = Some(second())));
    a.zip(b).expect("both have run")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_mapped_once_and_in_order_whatever_the_threads_and_the_jobs() {
        for (threads, count, many) in [(1, 0, 1), (1, 37, 4), (3, 5, 8), (3, 1001, 8)] {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let job = |before: &mut usize, item| (item, std::mem::replace(before, *before + 1));
            let done = pool.install(|| map_with_buffers(0..count, many, job));
            assert!(done.iter().map(|&(item, _)| item).eq(0..count));
            assert!(done.iter().all(|&(_, before)| before < many));
        }
    }
}
