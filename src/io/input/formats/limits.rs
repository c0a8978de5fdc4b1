//! What a nested format may ask of its parser, and a stream that keeps the parser to it.

use std::io::{self, BufRead, Read};

use crate::base::error::{Error, Result};
use crate::io::input::container::Stream;

/// The longest tag, text, string or record.
pub(super) const MAX_ITEM_BYTES: usize = 4 << 20;
pub(super) const MAX_DEPTH: usize = 100;

pub(super) fn check(item_bytes: usize, depth: usize) -> Result<()> {
    let fault = if item_bytes > MAX_ITEM_BYTES {
        format!("one item is longer than the limit of {} MiB", MAX_ITEM_BYTES >> 20)
    } else if depth > MAX_DEPTH {
        format!("items nest deeper than the limit of {MAX_DEPTH}")
    } else {
        return Ok(());
    };
    Err(Error::input(format!(
        "{fault}; save the graph without its attributes, or as a list of edges"
    )))
}

pub(super) struct Counted<'a> {
    source: Stream<'a>,
    /// From 1.
    pub line: u64,
    /// What has been read of the current item, if it is to be stopped before the parser gathers it.
    pub item_bytes: Option<usize>,
}

impl<'a> Counted<'a> {
    pub fn new(source: Stream<'a>) -> Self {
        Self { source, line: 1, item_bytes: None }
    }
}

impl BufRead for Counted<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        check(self.item_bytes.unwrap_or(0), 0).map_err(io::Error::other)?;
        self.source.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.line += self.source.held()[..count].iter().filter(|&&it| it == b'\n').count() as u64;
        self.item_bytes = self.item_bytes.map(|bytes| bytes + count);
        self.source.consume(count);
    }
}

impl Read for Counted<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(target)?;
        self.consume(count);
        Ok(count)
    }
}
