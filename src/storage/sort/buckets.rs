//! Sorts the arcs of the edges in memory: one pass deals them into buckets by source, and each
//! bucket is then sorted within the cache.

use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::radix::{bit_width, keep_distinct, sort_distinct};
use super::{arc, in_order};
use crate::base::error::Result;
use crate::storage::platform::prefetch;
use crate::storage::{Array, Context};

/// The peak: an edge and its two arcs. Sorting then needs less than the edge gave back.
pub(super) const BYTES_PER_EDGE: u64 = 24;

const BUCKET_ARCS: usize = 16 << 10;
const MAX_BUCKETS: usize = 2048;

/// Small buckets are handed out together, so that threads seldom wait for their turn.
const TASK_ARCS: usize = 128 << 10;

pub(super) struct Buckets {
    arcs: Array<u64>,
    sizes: Vec<usize>,
}

impl Buckets {
    /// Deals both arcs of each edge.
    pub fn deal(cx: &Context, edges: &[&[[u32; 2]]]) -> Result<Self> {
        let total = 2 * edges.iter().map(|piece| piece.len()).sum::<usize>();
        let count = (total / BUCKET_ARCS).next_power_of_two().clamp(2, MAX_BUCKETS);
        let [lowest, highest] = sampled_range(edges);
        let shift = bit_width(highest.saturating_sub(lowest)).saturating_sub(count.ilog2());
        let bucket = move |source: u32| {
            ((source.saturating_sub(lowest) >> shift) as usize).min(count - 1) % MAX_BUCKETS
        };

        let pieces_per_share = edges.len().div_ceil(4 * rayon::current_num_threads().min(16));
        let shares = edges.par_chunks(pieces_per_share.max(1));
        let count_share = |share: &[&[[u32; 2]]]| {
            let mut counts = Box::new([0usize; MAX_BUCKETS]);
            for piece in share {
                piece.as_flattened().iter().for_each(|&end| counts[bucket(end)] += 1);
            }
            counts
        };
        let mut cursors: Vec<_> = shares.clone().map(count_share).collect();
        let (mut sizes, mut start) = (vec![0; count], 0);
        for (index, size) in sizes.iter_mut().enumerate() {
            for share in &mut cursors {
                *size += share[index];
                start += std::mem::replace(&mut share[index], start);
            }
        }

        let mut arcs = Array::<u64>::zeroed(&cx.memory, total)?;
        let slots = arcs.atomic();
        shares.zip(cursors).for_each(|(share, mut cursors)| {
            let mut place = |source, target| {
                let cursor = &mut cursors[bucket(source)];
                slots[*cursor].store(arc(source, target), Relaxed);
                prefetch(slots, *cursor + 8);
                *cursor += 1;
            };
            for piece in share {
                for &[a, b] in *piece {
                    place(a, b);
                    place(b, a);
                }
            }
        });
        Ok(Self { arcs, sizes })
    }

    /// Hands the distinct arcs, ascending and in pieces, to `prepare` on any of the `workers`,
    /// and its results to `consume` in order.
    pub fn sort<Worker: Send>(
        mut self,
        cx: &Context,
        workers: Vec<Worker>,
        prepare: impl Fn(&mut Worker, &mut [u64]) -> Result<()> + Sync,
        mut consume: impl FnMut(&mut Worker, &[u64]) -> Result<()> + Send,
    ) -> Result<()> {
        let limit = (self.arcs.len() / (4 * workers.len())).clamp(1, 16 * TASK_ARCS);
        let longest = self.sizes.iter().copied().filter(|&size| size <= limit).max().unwrap_or(0);
        let with_spare = |worker| Ok((worker, Array::<u64>::zeroed(&cx.memory, longest)?));
        let mut workers = workers.into_iter().map(with_spare).collect::<Result<Vec<_>>>()?;
        in_order(
            &mut workers,
            tasks(&mut self.arcs, &self.sizes, limit).into_iter(),
            |(worker, spare), task| {
                cx.check_interrupt()?;
                let arcs = task.sort(spare);
                prepare(worker, arcs).map(|()| &*arcs)
            },
            |(worker, _), arcs| consume(worker, arcs),
        )
    }
}

/// The lowest and highest of some ids. The few outside this range go to the outer buckets.
fn sampled_range(edges: &[&[[u32; 2]]]) -> [u32; 2] {
    let sample = edges.iter().flat_map(|piece| piece.as_flattened().iter().step_by(255));
    sample.fold([u32::MAX, 0], |[lowest, highest], &id| [lowest.min(id), highest.max(id)])
}

enum Chore<'a> {
    Sorted(&'a mut [u64]),
    Buckets(&'a mut [u64], &'a [usize]),
}

impl<'a> Chore<'a> {
    fn sort(self, spare: &mut [u64]) -> &'a mut [u64] {
        match self {
            Self::Sorted(arcs) => arcs,
            Self::Buckets(arcs, sizes) => {
                let (mut start, mut kept) = (0, 0);
                for size in sizes {
                    let distinct = sort_distinct(&mut arcs[start..start + size], spare);
                    if kept < start {
                        arcs.copy_within(start..start + distinct, kept);
                    }
                    (start, kept) = (start + size, kept + distinct);
                }
                &mut arcs[..kept]
            }
        }
    }
}

/// Cuts the arcs into tasks of at most `limit`. A larger bucket, a hub's, is sorted here in place.
fn tasks<'a>(mut arcs: &'a mut [u64], mut sizes: &'a [usize], limit: usize) -> Vec<Chore<'a>> {
    let wanted = TASK_ARCS.min(limit);
    let mut tasks = Vec::new();
    while let Some(&first) = sizes.first() {
        let (mut count, mut total) = (1, first);
        while let Some(size) = sizes.get(count).filter(|&size| total + size <= wanted) {
            (count, total) = (count + 1, total + size);
        }
        let (taken, group);
        (taken, arcs) = arcs.split_at_mut(total);
        (group, sizes) = sizes.split_at(count);
        if total <= limit {
            tasks.push(Chore::Buckets(taken, group));
        } else {
            taken.par_sort_unstable();
            let distinct = keep_distinct(taken);
            tasks.extend(taken[..distinct].chunks_mut(wanted).map(Chore::Sorted));
        }
    }
    tasks
}
