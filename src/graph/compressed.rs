//! A compressed copy of the neighbours, for a job that scans a graph too large for the page cache.
//!
//! Scans show the same windows with it as without, so no result depends on whether there is one.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use zstd::bulk::{Compressor, Decompressor};

use super::{Graph, Node, NodeSet, Rows};
use crate::base::error::{AtPath, Error, Result};
use crate::storage::{Context, DataFile};

/// The arcs that are compressed together. A scan of a few rows skips the other chunks.
pub(super) const CHUNK_ARCS: usize = 1 << 14;

/// The chunks in one unit of parallel work, which repay setting up the coder.
const CHUNKS_A_JOB: usize = 4;

/// The copy must be so many times smaller than the rows. Beyond that, decoding is slower than a good disk.
const LEAST_RATIO: u64 = 4;

/// So many chunks predict its size.
const SAMPLED_CHUNKS: usize = 256;

/// While this lives, the second scan of most rows makes the copy, and later scans read that.
#[derive(Default)]
pub(crate) struct Compression {
    wide_scans: AtomicU64,
    copy: OnceLock<CompressedArcs>,
}

/// The file holds where each chunk starts and where the last one ends, and then the chunks.
pub(super) struct CompressedArcs(DataFile);

impl Graph {
    pub(crate) fn allow_compression(&self) -> Arc<Compression> {
        let compression = Arc::default();
        *self.compression.lock() = Arc::downgrade(&compression);
        compression
    }

    /// The most disk that the copy takes.
    pub(crate) fn compressed_bytes(&self) -> u64 {
        self.header.arcs * size_of::<Node>() as u64 / LEAST_RATIO
    }

    fn chunks(&self) -> usize {
        (self.header.arcs as usize).div_ceil(CHUNK_ARCS)
    }

    fn read_chunks(&self, chunks: Range<usize>) -> Result<Vec<Node>> {
        let [start, end] =
            [chunks.start, chunks.end].map(|it| self.header.arcs.min((it * CHUNK_ARCS) as u64));
        self.read_arcs(start, (end - start) as usize)
    }
}

impl Compression {
    /// The copy for a scan of the `wanted` rows of an intact `graph`, if there is one by now.
    pub(super) fn for_scan(
        &self,
        cx: &Context,
        graph: &Graph,
        wanted: Option<&NodeSet>,
    ) -> Result<Option<&CompressedArcs>> {
        let is_wide = || wanted.is_none_or(|set| 2 * set.count() > graph.nodes());
        if self.wide_scans.load(Relaxed) < 2
            && is_wide()
            && self.wide_scans.fetch_add(1, Relaxed) == 1
            && let Some(copy) = CompressedArcs::write(cx, graph)?
        {
            self.copy.get_or_init(|| copy);
        }
        Ok(self.copy.get())
    }
}

impl CompressedArcs {
    /// There is none of rows that compress badly.
    fn write(cx: &Context, graph: &Graph) -> Result<Option<Self>> {
        let (chunks, mut sampled) = (graph.chunks(), 0);
        let step = chunks / SAMPLED_CHUNKS + 1;
        for chunk in (0..chunks).step_by(step) {
            sampled += compress(&graph.read_chunks(chunk..chunk + 1)?)?[0].len();
        }
        if (sampled * step) as u64 > graph.compressed_bytes() {
            return Ok(None);
        }
        cx.note("the graph is too large to stay in RAM, so the search reads a compressed copy");
        let (file, mut evict_before) = (cx.scratch.file()?, graph.evictor());
        let (bytes, _lease) = graph.widen(cx);
        let step = (bytes / 2 / size_of::<[Node; CHUNK_ARCS]>()).max(1);
        let mut end = (size_of::<u64>() * (chunks + 1)) as u64;
        for first in (0..chunks).step_by(step) {
            cx.check_interrupt()?;
            let arcs = graph.read_chunks(first..first + step)?;
            let jobs = arcs.par_chunks(CHUNKS_A_JOB * CHUNK_ARCS).map(compress);
            let mut positions = vec![end];
            for frame in jobs.collect::<Result<Vec<_>>>()?.iter().flatten() {
                if end + frame.len() as u64 > graph.compressed_bytes() {
                    return Ok(None);
                }
                file.write_at(frame, end)?;
                end += frame.len() as u64;
                positions.push(end);
            }
            file.write_at(bytemuck::cast_slice(&positions), (size_of::<u64>() * first) as u64)?;
            evict_before(first * CHUNK_ARCS);
        }
        Ok(Some(Self(file)))
    }

    /// The `wanted` rows of `window`, decoded into `buffer`. That needs room for two chunks beyond them.
    pub(super) fn decode<'a>(
        &self,
        window: &Rows<'a>,
        wanted: Option<&NodeSet>,
        buffer: &'a mut [Node],
    ) -> Result<Rows<'a>> {
        let Range { start, end } = window.nodes();
        let offsets = &window.offsets[start as usize..=end as usize];
        let first_chunk = offsets[0] as usize / CHUNK_ARCS;
        let chunks = (offsets[offsets.len() - 1] as usize).div_ceil(CHUNK_ARCS) - first_chunk;
        let mut positions = vec![0u64; chunks + 1];
        let place = (size_of::<u64>() * first_chunk) as u64;
        self.0.read_at(bytemuck::cast_slice_mut(&mut positions), place)?;
        let is_wanted = |chunk: usize| {
            let [from, to] = [chunk, chunk + 1].map(|it| ((first_chunk + it) * CHUNK_ARCS) as u64);
            let first = start + offsets[1..].partition_point(|&end| end <= from) as Node;
            let last = end.min(start + offsets.partition_point(|&start| start < to) as Node);
            wanted.is_none_or(|set| set.within(first..last).next().is_some())
        };
        let jobs = buffer[..chunks * CHUNK_ARCS].par_chunks_mut(CHUNKS_A_JOB * CHUNK_ARCS);
        jobs.enumerate().try_for_each(|(job, arcs)| {
            let mut coder = Decompressor::new().map_err(Error::internal)?;
            let (mut frame, mut planes) = (Vec::new(), Vec::with_capacity(4 * CHUNK_ARCS));
            let chunks = (job * CHUNKS_A_JOB..).zip(arcs.chunks_mut(CHUNK_ARCS));
            for (chunk, arcs) in chunks.filter(|(chunk, _)| is_wanted(*chunk)) {
                frame.resize((positions[chunk + 1] - positions[chunk]) as usize, 0);
                self.0.read_at(&mut frame, positions[chunk])?;
                coder.decompress_to_buffer(&frame, &mut planes).at(self.0.path())?;
                join_planes(&planes, arcs);
            }
            Ok(())
        })?;
        Ok(window.with_neighbours(buffer, first_chunk * CHUNK_ARCS))
    }
}

/// A frame for each chunk of `arcs`.
fn compress(arcs: &[Node]) -> Result<Vec<Vec<u8>>> {
    let mut coder = Compressor::new(1).map_err(Error::internal)?;
    let frame = |arcs| {
        let mut frame = coder.compress(&split_planes(arcs)).map_err(Error::internal)?;
        frame.shrink_to_fit();
        Ok(frame)
    };
    arcs.chunks(CHUNK_ARCS).map(frame).collect()
}

/// The steps from arc to arc, with the sign in the lowest bit: all their first bytes, then all their second
/// ones, and so on. Where neighbours have nearby numbers, the later bytes are long runs of zeros.
fn split_planes(arcs: &[Node]) -> Vec<u8> {
    let (mut planes, mut last) = (vec![0; size_of_val(arcs)], 0);
    for (index, &end) in arcs.iter().enumerate() {
        let step = end.wrapping_sub(std::mem::replace(&mut last, end)) as i32;
        for (plane, byte) in ((step << 1) ^ (step >> 31)).to_le_bytes().into_iter().enumerate() {
            planes[plane * arcs.len() + index] = byte;
        }
    }
    planes
}

fn join_planes(planes: &[u8], arcs: &mut [Node]) {
    let count = planes.len() / size_of::<Node>();
    let [a, b, c, d] = [0, 1, 2, 3].map(|plane| &planes[plane * count..][..count]);
    // A loop of its own, as it can take many arcs at once, and the sum cannot.
    for (index, step) in arcs[..count].iter_mut().enumerate() {
        let code = u32::from_le_bytes([a[index], b[index], c[index], d[index]]);
        *step = (code >> 1) ^ (code & 1).wrapping_neg();
    }
    let mut last: Node = 0;
    for end in &mut arcs[..count] {
        last = last.wrapping_add(*end);
        *end = last;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    /// Each window's nodes, and the wanted rows in it.
    type Seen = Vec<(Range<Node>, Vec<Vec<Node>>)>;

    fn windows(cx: &Context, graph: &Graph, wanted: &NodeSet) -> Seen {
        let mut seen = Vec::new();
        let keep = |rows: &Rows| {
            let copies = wanted.within(rows.nodes()).map(|node| rows.neighbours(node).to_vec());
            seen.push((rows.nodes(), copies.collect()));
            Ok(())
        };
        graph.scan_only(cx, wanted, keep).unwrap();
        seen
    }

    #[test]
    fn scans_show_the_same_windows_and_rows_from_the_copy() {
        // A band with gaps in it, and a hub whose row spans several chunks.
        let band = (0..60_000).filter(|node| node % 9000 < 7000);
        let band = band.flat_map(|node| [(node, node + 1), (node, node + 2 + node % 5)]);
        let spokes = (20_000..70_000).map(|node| (30_000, node));
        let sample = Sample::from_edges(70_500, band.chain(spokes));
        for window_bytes in [3000, 100_000, 1 << 22] {
            let cx = testing::context_with_windows(window_bytes);
            let graph = sample.graph(&cx);
            let sets = [1.0, 0.9, 0.1, 1e-4, 0.0].map(|share| sample.random_set(&cx, 1, share));
            let expected = sets.each_ref().map(|set| windows(&cx, &graph, set));
            let compression = graph.allow_compression();
            for (set, expected) in sets.iter().zip(&expected).cycle().take(6) {
                let seen = windows(&cx, &graph, set);
                let rows = seen.iter().flat_map(|(_, rows)| rows);
                assert!(rows.eq(set.iter().map(|node| &sample.adjacency[node as usize])));
                assert!(seen == *expected);
            }
            assert!(compression.copy.get().unwrap().0.len().unwrap() <= graph.compressed_bytes());
        }
    }

    #[test]
    fn there_is_no_copy_for_one_scan_or_of_random_rows() {
        let cx = testing::context();
        let path = Sample::from_edges(50_000, (1..50_000).map(|node| (node - 1, node)));
        for (sample, scans) in [(path, 1), (Sample::erdos_renyi(1, 50_000, 4.0), 3)] {
            let graph = sample.graph(&cx);
            let compression = graph.allow_compression();
            (0..scans).for_each(|_| graph.scan(&cx, |_| Ok(())).unwrap());
            assert!(compression.copy.get().is_none());
        }
    }

    #[test]
    fn steps_of_any_length_come_back() {
        let (arcs, mut found) = ([7, 0, (1 << 31) - 1, 1, 1 << 24, 1 << 24, 65_535, 256], [0; 8]);
        join_planes(&split_planes(&arcs), &mut found);
        assert_eq!(found, arcs);
    }
}
