//! Builds the graph of a level's clusters: one pass deals the edges between clusters into buckets
//! on disk, and then each bucket is summed in memory.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::groups::Groups;
use super::level::{Level, for_each_pair};
use crate::base::adder::Adder;
use crate::base::error::Result;
use crate::base::parallel::{join, map_with_buffers};
use crate::graph::{Graph, GraphWriter, Node, Rows};
use crate::solve::tally::Tally;
use crate::storage::spill::{Spill, push_record, records};
use crate::storage::{Array, Context};

/// A larger bucket would only miss the cache more.
const MOST_BUCKET_WORDS: usize = 1 << 22;

/// The words of the records that are summed while the rows before them are written, and the units of
/// parallel work that they make.
const WAVE_WORDS: usize = 1 << 18;
const BLOCKS_A_WAVE: usize = 128;

const LOOKAHEAD: Node = 8;

/// The next level, unless it and its buckets need more than `allowance` bytes of disk. The groups
/// must be numbered from 0. A row keeps only as many neighbours as a [`Tally`] and a bucket hold,
/// which can make a cut seem lighter but never a set invalid.
pub(super) fn contract(cx: &Context, groups: &Groups, allowance: u64) -> Result<Option<Graph>> {
    let (level, clusters, sizes) = (groups.level, groups.labels(), groups.sizes());
    // A bucket shares the memory with the places of its records, which take at most as much.
    let capacity = (cx.memory.available() as usize / 4 / size_of::<u32>()).min(MOST_BUCKET_WORDS);
    let buckets = plan_buckets(cx, level, clusters, sizes.len(), capacity)?;
    let mut spill = Spill::new(cx, buckets.len())?;
    let is_too_large = AtomicBool::new(false);
    let deal = |tally: &mut Tally, rows: &Rows, block: Range<Node>| {
        let mut words = Vec::new();
        for node in block.clone().filter(|_| !is_too_large.load(Relaxed)) {
            level.prefetch(rows, (node + LOOKAHEAD).min(block.end - 1), clusters);
            let own = clusters[node as usize];
            tally.reset(level.degree(rows, node));
            level.for_each_edge(rows, node, |other, weight| {
                if clusters[other as usize] != own {
                    tally.add(clusters[other as usize], weight);
                }
            });
            if !tally.entries().is_empty() {
                push_record(&mut words, own, |words| push_pairs(words, tally));
            }
        }
        words
    };
    level.graph().map_blocks(cx, None, deal, |words| {
        if spill.bytes() > allowance {
            is_too_large.store(true, Relaxed);
            return Ok(());
        }
        records(&words).try_for_each(|(_, record)| {
            spill.push(buckets.partition_point(|bucket| bucket.end <= record[0] as usize), record)
        })
    })?;
    let spilled = spill.finish()?;
    // Summing only shortens the records, and adds an offset and a size for each cluster.
    if 2 * spilled.bytes() + 12 * sizes.len() as u64 > allowance {
        return Ok(None);
    }
    let mut writer = GraphWriter::new(cx.scratch.file()?, sizes.len())?;
    for (index, bucket) in buckets.into_iter().enumerate() {
        cx.check_interrupt()?;
        let words = spilled.read(cx, index, capacity)?;
        write_rows(cx, &words, bucket, sizes, &mut writer)?;
    }
    writer.finish().map(Some)
}

/// Runs of clusters whose records surely fit `capacity` words, or else single clusters.
fn plan_buckets(
    cx: &Context,
    level: Level,
    clusters: &[u32],
    count: usize,
    capacity: usize,
) -> Result<Vec<Range<usize>>> {
    let mut words = Array::<u32>::zeroed(&cx.memory, count)?;
    let words_an_entry = if matches!(level, Level::Coarse(_)) { 1 } else { 2 };
    let totals = words.atomic();
    level.graph().par_scan_degrees(cx, |rows, block| {
        let mut words = Adder::new(totals, u32::MAX);
        for node in block {
            words.add(clusters[node as usize], 2 + words_an_entry * rows.degree(node) as u64);
        }
    })?;
    let (mut buckets, mut filled) = (Vec::<Range<usize>>::new(), 0);
    for (cluster, &words) in words.iter().enumerate() {
        filled += words as usize;
        match buckets.last_mut() {
            Some(bucket) if filled <= capacity => bucket.end += 1,
            _ => {
                buckets.push(cluster..cluster + 1);
                filled = words as usize;
            }
        }
    }
    Ok(buckets)
}

/// Sums the records in `words` for each cluster of `bucket`.
fn write_rows(
    cx: &Context,
    words: &[u32],
    bucket: Range<usize>,
    sizes: &[u32],
    writer: &mut GraphWriter,
) -> Result<()> {
    // A counting sort, which leaves the places of a cluster's records between two `starts`.
    let mut starts = Array::<u32>::zeroed(&cx.memory, bucket.len() + 2)?;
    let index = |record: &[u32]| record[0] as usize - bucket.start;
    records(words).for_each(|(_, record)| starts[index(record) + 2] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let mut places = Array::<u32>::zeroed(&cx.memory, starts[bucket.len() + 1] as usize)?;
    for (place, record) in records(words) {
        places[starts[index(record) + 1] as usize] = place as u32;
        starts[index(record) + 1] += 1;
    }
    let pairs_of = |index: usize| {
        let places = places[starts[index] as usize..starts[index + 1] as usize].iter();
        places.map(|&place| &words[place as usize + 2..][..words[place as usize + 1] as usize])
    };
    let sum = |tally: &mut Tally, block: Range<usize>| {
        let mut rows = Vec::new();
        for index in block {
            tally.reset(pairs_of(index).map(|pairs| pairs.len() / 2).sum());
            pairs_of(index)
                .for_each(|pairs| for_each_pair(pairs, |to, weight| tally.add(to, weight)));
            push_record(&mut rows, 0, |row| {
                row.push(sizes[bucket.start + index]);
                push_pairs(row, tally);
            });
        }
        rows
    };
    let mut write = |blocks: Vec<Vec<u32>>| {
        let mut rows = blocks.iter().flat_map(|rows| records(rows));
        rows.try_for_each(|(_, record)| writer.push_row(&record[2..]))
    };
    let (mut first, mut summed) = (0, Vec::new());
    while first < bucket.len() {
        let mut filled = 0;
        let wave = (first..bucket.len()).take_while(|&index| {
            let has_room = filled < WAVE_WORDS;
            filled += 3 + pairs_of(index).map(<[u32]>::len).sum::<usize>();
            has_room
        });
        let end = first + wave.count();
        let length = (end - first).div_ceil(BLOCKS_A_WAVE);
        let blocks = (first..end).step_by(length).map(|start| start..end.min(start + length));
        let (written, next) = join(|| write(summed), || map_with_buffers(blocks, 2, sum));
        written?;
        (first, summed) = (end, next);
    }
    write(summed)
}

#[inline]
fn push_pairs(words: &mut Vec<u32>, tally: &Tally) {
    words.extend(tally.entries().iter().flat_map(|entry| [entry.part, entry.amount.to_bits()]));
}
