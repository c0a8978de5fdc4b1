//! Numbered lines from a stream, whatever ends them, in a buffer of bounded size.

use std::fmt::Display;
use std::io::Read;

use memchr::{memchr, memrchr};

use super::encoding::decode;
use crate::base::error::{Error, Result};
use crate::io::input::Delimiter;
use crate::io::input::container::{Stream, read_failure, truncated};
use crate::storage::Context;

/// The longest line of a format that has one edge on each.
pub(in crate::io) const MAX_LINE_BYTES: usize = 1 << 20;
const READ_BYTES: usize = 128 << 10;
/// DOS editors end a file with it.
const CONTROL_Z: u8 = 0x1a;

/// Files that were joined by `cat` keep their byte-order marks at the start of a line.
fn without_mark(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}

/// A line without its end.
#[derive(Clone, Copy, Debug)]
pub(in crate::io) struct Line<'a> {
    /// From 1.
    pub number: u64,
    pub text: &'a [u8],
}

impl<'a> Line<'a> {
    pub fn new(number: u64, text: &'a [u8]) -> Self {
        Self { number, text: without_mark(text) }
    }

    pub fn is_comment(&self) -> bool {
        matches!(self.text.trim_ascii(), [b'#' | b'%', ..] | b"//" | [b'/', b'/', b' ', ..])
    }

    /// Neither blank nor a comment.
    pub fn is_data(&self) -> bool {
        !self.text.trim_ascii().is_empty() && !self.is_comment()
    }

    pub fn error(&self, message: impl Display) -> Error {
        Error::input(format!("line {}: {message}", self.number))
    }

    pub fn maybe_comment(&self) -> Error {
        self.error(format_args!(
            "{} may be a comment or an edge; say which with --comments or --no-comments",
            excerpt(self.text)
        ))
    }

    /// An error that shows the line, and says what it should have been.
    pub fn expected(&self, what: impl Display) -> Error {
        self.error(format_args!("found {} but expected {what}", excerpt(self.text)))
    }
}

/// The start of the user's text, quoted and safe to print.
pub(in crate::io) fn excerpt(text: &[u8]) -> String {
    let text = decode(text.trim_ascii());
    let start: String = text.chars().take(60).collect();
    format!("{start:?}{}", if start.len() < text.len() { "..." } else { "" })
}

/// The lines of `text`, which ends with a line end, numbered from `before + 1`.
pub(super) fn split_lines(text: &[u8], before: u64) -> impl Iterator<Item = Line<'_>> {
    let mut start = 0;
    memchr::memchr_iter(b'\n', text).zip(before + 1..).map(move |(end, number)| {
        Line::new(number, &text[std::mem::replace(&mut start, end + 1)..end])
    })
}

pub(in crate::io) struct Lines<'a> {
    cx: &'a Context,
    source: Stream<'a>,
    /// `start..ready` is unread text whose lines all end in LF. The few bytes after it wait to
    /// show whether their CR is followed by an LF.
    buffer: Vec<u8>,
    start: usize,
    ready: usize,
    pub(super) has_ended: bool,
    /// How many whole lines were consumed.
    pub(super) consumed: u64,
}

impl<'a> Lines<'a> {
    /// `source` is in UTF-8.
    pub fn new(cx: &'a Context, source: Stream<'a>) -> Self {
        Self { cx, source, buffer: Vec::new(), start: 0, ready: 0, has_ended: false, consumed: 0 }
    }

    /// The first few kilobytes, which need not be text.
    pub fn head(&mut self) -> Result<&[u8]> {
        let text = self.fill(4096)?;
        Ok(without_mark(&text[..text.len().min(4096)]))
    }

    /// What is unread, for a format that has no lines.
    pub fn into_stream(mut self) -> Stream<'a> {
        let start = self.ready - without_mark(self.unread()).len();
        Stream::new(std::io::Cursor::new(self.buffer.split_off(start)).chain(self.source))
    }

    pub fn next(&mut self) -> Result<Option<Line<'_>>> {
        match self.line_length()? {
            Some(length) => Ok(Some(self.take(length, true))),
            None if self.unread().is_empty() => Ok(None),
            None => Err(self.endless()),
        }
    }

    /// The next line, which stays unread.
    pub fn peek(&mut self) -> Result<Option<Line<'_>>> {
        match self.line_length()? {
            Some(length) => Ok(Some(Line::new(self.consumed + 1, &self.unread()[..length]))),
            None => self.next(),
        }
    }

    /// Consumes the lines up to and including line `number`.
    pub fn skip_through(&mut self, number: u64) -> Result<()> {
        while self.consumed < number && self.next()?.is_some() {}
        Ok(())
    }

    /// For formats that put all of a hub's neighbours on one line: visits the lines that are no
    /// comments, a long one in parts that are cut at a `delimiter`. The flag marks a first part.
    pub fn for_each_part(
        &mut self,
        delimiter: Delimiter,
        mut visit: impl FnMut(Line, bool) -> Result<()>,
    ) -> Result<()> {
        let (mut is_first, mut is_comment) = (true, false);
        loop {
            let (length, is_last) = match self.line_length()? {
                Some(length) => (length, true),
                None if self.unread().is_empty() => return Ok(()),
                None => {
                    let cut = self.unread().iter().rposition(|&byte| delimiter.matches(byte));
                    let is_useful =
                        |&cut: &usize| !is_comment && !self.unread()[..cut].trim_ascii().is_empty();
                    (cut.filter(is_useful).ok_or_else(|| self.endless())?, false)
                }
            };
            let part = self.take(length, is_last);
            is_comment = if is_first { part.is_comment() } else { is_comment };
            if !is_comment {
                visit(part, is_first)?;
            }
            (is_first, is_comment) = (is_last, is_comment && !is_last);
        }
    }

    /// Moves whole lines, about `bytes` of them, to `block`, and leaves it to the caller to count
    /// them. It moves none at the end of the file or before a line that is too long.
    pub(super) fn take_block(&mut self, bytes: usize, block: &mut Vec<u8>) -> Result<()> {
        let text = self.fill(bytes)?;
        let end = match memrchr(b'\n', &text[..bytes.min(text.len())]) {
            Some(end) => Some(end),
            None => self.line_length()?,
        };
        let length = end.map_or(0, |end| end + 1);
        block.clear();
        block.extend_from_slice(&self.unread()[..length]);
        self.start += length;
        Ok(())
    }

    pub(super) fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.ready]
    }

    /// Consumes `length` bytes and the one that ends them.
    fn take(&mut self, length: usize, ends_line: bool) -> Line<'_> {
        let line = Line::new(self.consumed + 1, &self.buffer[self.start..][..length]);
        self.start += length + 1;
        self.consumed += u64::from(ends_line);
        line
    }

    fn line_length(&mut self) -> Result<Option<usize>> {
        let mut searched = 0;
        loop {
            let text = self.unread();
            if let Some(offset) = memchr(b'\n', &text[searched..]) {
                return Ok(Some(searched + offset));
            }
            searched = text.len();
            if self.has_ended || searched >= MAX_LINE_BYTES {
                return Ok(None);
            }
            self.fill(searched + 1)?;
        }
    }

    fn endless(&self) -> Error {
        Line::new(self.consumed + 1, &[]).error(
            "no line end in the first 1 MiB, so this is no list of edges or ids; if it lists a \
             node's neighbours, use --format adjlist or --format metis, and for a matrix --format matrix",
        )
    }

    /// The unread text, which is at least `bytes` long unless the file ends first.
    pub(super) fn fill(&mut self, bytes: usize) -> Result<&[u8]> {
        while self.ready - self.start < bytes && !self.has_ended {
            self.cx.check_interrupt()?;
            self.buffer.drain(..self.start);
            self.ready -= std::mem::take(&mut self.start);
            let wanted = (bytes - self.ready).max(READ_BYTES);
            self.buffer.reserve(wanted);
            let mut source = self.source.by_ref().take(wanted as u64);
            self.has_ended = source.read_to_end(&mut self.buffer).map_err(read_failure)? < wanted;
            if self.has_ended {
                // That is what the decoder makes of half a character.
                if self.buffer.ends_with("\u{fffd}".as_bytes()) {
                    return Err(truncated());
                }
                self.buffer.pop_if(|last| *last == CONTROL_Z);
                if self.buffer.last().is_some_and(|&last| last != b'\n') {
                    self.buffer.push(b'\n');
                }
            }
            self.unify_line_ends();
        }
        Ok(self.unread())
    }

    /// A CR before an LF becomes a trailing blank and any other an LF, so that no byte moves.
    fn unify_line_ends(&mut self) {
        while let Some(offset) = memchr(b'\r', &self.buffer[self.ready..]) {
            self.ready += offset;
            self.buffer[self.ready] = match self.buffer[self.ready + 1..] {
                [] | [b'\r'] => return,
                [b'\n', ..] | [b'\r', b'\n', ..] => b' ',
                _ => b'\n',
            };
        }
        self.ready = self.buffer.len();
    }
}
