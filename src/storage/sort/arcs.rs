//! Edges in any order to their distinct arcs in ascending order.

use super::Stash;
use super::blocks::{Encoder, Run};
use super::buckets::{BYTES_PER_EDGE, Buckets};
use super::merge::{fan_in, merge};
use super::tiers::Tiers;
use crate::base::error::Result;
use crate::storage::{Array, Context};

/// The buffer grows piece by piece, so that a small graph pays for no more than it fills.
const FIRST_PIECE_EDGES: usize = 8 << 10;
const MAX_PIECE_EDGES: usize = 1 << 20;

/// The edges in one unit of parallel work.
const SLICE_EDGES: usize = 16 << 10;

/// A small budget is better spent on few workers.
const BYTES_PER_WORKER: u64 = 8 << 20;

/// One direction of an edge, as a word that sorts by source and then by target.
#[inline(always)]
pub(crate) fn arc(source: u32, target: u32) -> u64 {
    u64::from(source) << 32 | u64::from(target)
}

/// The source and the target of an [`arc`].
#[inline(always)]
pub(crate) fn ends(arc: u64) -> [u32; 2] {
    [(arc >> 32) as u32, arc as u32]
}

pub(crate) struct ArcSorter<'cx> {
    cx: &'cx Context,
    bytes: u64,
    pieces: Vec<Array<[u32; 2]>>,
    /// The edges in all pieces, and the free slots at the end of the last one.
    buffered: usize,
    room: usize,
    runs: Tiers<Run>,
}

impl<'cx> ArcSorter<'cx> {
    /// A sorter that leases at most `bytes`, and only as it needs them.
    pub fn new(cx: &'cx Context, bytes: u64) -> Self {
        let runs = Tiers::new(fan_in(bytes, workers(bytes)));
        Self { cx, bytes, pieces: Vec::new(), buffered: 0, room: 0, runs }
    }

    pub fn extend(&mut self, mut edges: &[[u32; 2]]) -> Result<()> {
        while !edges.is_empty() {
            if self.room == 0 {
                self.make_room()?;
            }
            let taken;
            (taken, edges) = edges.split_at(self.room.min(edges.len()));
            if let Some(piece) = self.pieces.last_mut() {
                let start = piece.len() - self.room;
                piece[start..start + taken.len()].copy_from_slice(taken);
            }
            self.buffered += taken.len();
            self.room -= taken.len();
        }
        Ok(())
    }

    /// Hands over the distinct arcs, ascending and in pieces. `prepare` sees each piece first, on
    /// any thread: it may rewrite it. Neither may use rayon.
    pub fn finish(
        mut self,
        prepare: impl Fn(&mut [u64]) + Sync,
        mut consume: impl FnMut(&[u64]) -> Result<()> + Send,
    ) -> Result<()> {
        let (cx, bytes) = (self.cx, self.bytes);
        let workers = vec![(); workers(bytes)];
        let prepare = |(): &mut (), arcs: &mut [u64]| {
            prepare(arcs);
            Ok(())
        };
        if self.runs.is_empty() {
            let (total, mut done) = (2 * self.buffered as u64, 0);
            return self.take_buckets()?.sort(cx, workers, prepare, |(), arcs| {
                done += arcs.len() as u64;
                cx.advance("sort the edges", done, total)?;
                consume(arcs)
            });
        }
        self.spill()?;
        let runs = self.runs.finish(|runs| merge_into_run(cx, &runs, bytes))?;
        merge(cx, &runs, workers, prepare, |(), arcs| consume(arcs))
    }

    pub fn has_spilled(&self) -> bool {
        !self.runs.is_empty()
    }

    /// Puts all its edges in `stash`, and can still take more.
    pub fn stash(&mut self, stash: &mut Stash) -> Result<()> {
        if self.buffered > 0 {
            self.spill()?;
        }
        self.runs.stash(stash, Run::file)
    }

    pub fn unstash(&mut self, stash: &mut Stash) -> Result<()> {
        self.runs.unstash(stash, Run::of_file)
    }

    fn make_room(&mut self) -> Result<()> {
        // Others may have leased since the start, such as a decompressor with a large window.
        let spare = self.cx.memory.available() + 8 * self.buffered as u64;
        let capacity = (self.bytes.min(spare) / BYTES_PER_EDGE).max(1) as usize;
        if self.buffered >= capacity {
            self.spill()?;
        }
        let wanted = self.buffered.clamp(FIRST_PIECE_EDGES, MAX_PIECE_EDGES);
        self.room = wanted.min(capacity - self.buffered);
        self.pieces.push(Array::zeroed(&self.cx.memory, self.room)?);
        Ok(())
    }

    fn take_buckets(&mut self) -> Result<Buckets> {
        let pieces = std::mem::take(&mut self.pieces);
        let mut filled: Vec<&[[u32; 2]]> = pieces.iter().map(|piece| &piece[..]).collect();
        if let Some(last) = filled.last_mut() {
            *last = &last[..last.len() - self.room];
        }
        (self.buffered, self.room) = (0, 0);
        let slices: Vec<_> = filled.iter().flat_map(|piece| piece.chunks(SLICE_EDGES)).collect();
        Buckets::deal(self.cx, &slices)
    }

    fn spill(&mut self) -> Result<()> {
        let (cx, bytes) = (self.cx, self.bytes);
        let mut run = Run::new(cx.scratch.file()?);
        self.take_buckets()?.sort(cx, encoders(bytes)?, encode, |blocks, _| run.append(blocks))?;
        self.runs.push(run, |runs| merge_into_run(cx, &runs, bytes))
    }
}

fn workers(bytes: u64) -> usize {
    ((bytes / BYTES_PER_WORKER) as usize).clamp(1, rayon::current_num_threads())
}

fn encoders(bytes: u64) -> Result<Vec<Encoder>> {
    (0..workers(bytes)).map(|_| Encoder::new()).collect()
}

fn encode(encoder: &mut Encoder, arcs: &mut [u64]) -> Result<()> {
    encoder.encode(arcs)
}

fn merge_into_run(cx: &Context, runs: &[Run], bytes: u64) -> Result<Run> {
    let mut run = Run::new(cx.scratch.file()?);
    merge(cx, runs, encoders(bytes)?, encode, |blocks, _| run.append(blocks))?;
    Ok(run)
}
