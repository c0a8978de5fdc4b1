//! Reads a file with an edge on each line as a pipeline: while one block is read and
//! decompressed, the one before is parsed in parallel pieces and the one before that is delivered.

use rayon::prelude::*;

use super::fast::{PADDING, Shape};
use super::lines::{Line, Lines, split_lines};
use crate::base::error::Result;
use crate::io::input::output::Output;

/// Three blocks of text and the edges of two, at worst four times their text, are held at once.
const BLOCK_BYTES: usize = 512 << 10;
const PIECES: usize = 8;

/// A format's own reading of the lines that the fast path leaves.
pub(in crate::io) trait LineReader: Send {
    fn read(&mut self, line: Line, out: &mut Output) -> Result<()>;

    /// Whether the next line continues a quoted field, whatever it looks like.
    fn is_mid_record(&self) -> bool {
        false
    }
}

impl<F: FnMut(Line, &mut Output) -> Result<()> + Send> LineReader for F {
    fn read(&mut self, line: Line, out: &mut Output) -> Result<()> {
        self(line, out)
    }
}

/// The lines `start..end` of a block. The fast path got `edges` from the `lines` before `stop`.
#[derive(Default)]
struct Piece {
    start: usize,
    stop: usize,
    end: usize,
    lines: u64,
    edges: Vec<[u64; 2]>,
}

/// Reads the rest of `lines`: those of `shape` directly, and the others through `reader`.
pub(in crate::io) fn read_in_blocks(
    lines: &mut Lines,
    shape: &Shape,
    reader: &mut dyn LineReader,
    out: &mut Output,
) -> Result<()> {
    let [mut to_read, mut to_parse, mut to_deliver] = <[Vec<u8>; 3]>::default();
    let [mut parsing, mut parsed] = <[[Piece; PIECES]; 2]>::default();
    let (mut consumed, mut outcome) = (lines.consumed, Ok(()));
    lines.take_block(BLOCK_BYTES, &mut to_parse)?;
    while !to_parse.is_empty() || !to_deliver.is_empty() {
        // Reading stays on this thread, since an archive's member cannot leave it.
        let read = rayon::in_place_scope(|scope| {
            scope.spawn(|_| outcome = deliver(&to_deliver, &parsed, &mut consumed, reader, out));
            scope.spawn(|_| parse(&mut to_parse, shape, &mut parsing));
            lines.take_block(BLOCK_BYTES, &mut to_read)
        });
        outcome.clone().and(read)?;
        (to_read, to_parse, to_deliver) = (to_deliver, to_read, to_parse);
        std::mem::swap(&mut parsing, &mut parsed);
    }
    // Only a line that is too long can be left, and now its number is known.
    lines.consumed = consumed;
    lines.next().map(drop)
}

fn parse(block: &mut Vec<u8>, shape: &Shape, pieces: &mut [Piece]) {
    let (length, mut start) = (block.len(), 0);
    if length == 0 {
        return;
    }
    for (index, piece) in pieces.iter_mut().enumerate() {
        let goal = (BLOCK_BYTES / PIECES * (index + 1)).clamp(start, length);
        let end = memchr::memchr(b'\n', &block[goal..]).map_or(length, |offset| goal + offset + 1);
        (piece.start, piece.end) = (std::mem::replace(&mut start, end), end);
    }
    block.extend([0; PADDING]);
    pieces.par_iter_mut().for_each(|piece| {
        // A vector of its own keeps the length out of a cache line that other threads write.
        let mut edges = std::mem::take(&mut piece.edges);
        (piece.stop, piece.lines) = shape.parse(block, piece.start, piece.end, &mut edges);
        piece.edges = edges;
    });
}

fn deliver(
    block: &[u8],
    pieces: &[Piece],
    consumed: &mut u64,
    reader: &mut dyn LineReader,
    out: &mut Output,
) -> Result<()> {
    for piece in pieces.iter().filter(|_| !block.is_empty()) {
        let mut rest = piece.start;
        if !reader.is_mid_record() {
            out.edges(&piece.edges)?;
            *consumed += piece.lines;
            rest = piece.stop;
        }
        for line in split_lines(&block[rest..piece.end], *consumed) {
            reader.read(line, out)?;
            *consumed += 1;
        }
    }
    Ok(())
}
