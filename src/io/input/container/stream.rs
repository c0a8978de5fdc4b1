//! A byte stream that can be looked into before it is read, so that pipes can be sniffed too.

use std::io::{self, BufRead, Read};
use std::path::Path;

use crate::base::error::{Error, Result};

const BUFFER_BYTES: usize = 64 << 10;

pub(in crate::io) struct Stream<'a> {
    source: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    start: usize,
}

impl<'a> Stream<'a> {
    pub fn new(source: impl Read + 'a) -> Self {
        Self { source: Box::new(source), buffer: Vec::new(), start: 0 }
    }

    /// The next `count` bytes, or all that are left, without consuming them.
    pub fn peek(&mut self, count: usize) -> Result<&[u8]> {
        if let Some(missing) = count.checked_sub(self.buffer.len() - self.start) {
            self.buffer.drain(..std::mem::take(&mut self.start));
            let mut source = self.source.by_ref().take(missing as u64);
            source.read_to_end(&mut self.buffer).map_err(read_failure)?;
        }
        Ok(&self.held()[..count.min(self.held().len())])
    }

    /// What has been looked into and is not consumed.
    pub fn held(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// Reads to the end, which makes a decompressor compare its checksum.
    pub fn drain(&mut self) -> Result<()> {
        io::copy(self, &mut io::sink()).map(drop).map_err(read_failure)
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        if self.start == self.buffer.len() {
            return self.source.read(target);
        }
        let count = (&self.buffer[self.start..]).read(target)?;
        self.start += count;
        Ok(count)
    }
}

impl BufRead for Stream<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.buffer.len() {
            self.peek(BUFFER_BYTES).map_err(io::Error::other)?;
        }
        Ok(self.held())
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
    }
}

/// Our own errors travel through decoders inside an `io::Error`; any other is a decoder's verdict
/// on the data.
pub(in crate::io) fn read_failure(cause: io::Error) -> Error {
    match cause.downcast::<Error>() {
        Ok(error) => error,
        Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => truncated(),
        Err(cause) if cause.raw_os_error().is_some() => {
            Error::io(Path::new("the input or its copy in scratch space"), cause)
        }
        Err(cause) => damaged(cause),
    }
}

pub(in crate::io) fn truncated() -> Error {
    Error::input("the file is truncated: it ends in the middle of its data; fetch it again")
}

pub(in crate::io) fn damaged(cause: impl std::fmt::Display) -> Error {
    let cause: String = cause.to_string().chars().filter(|c| !c.is_control()).take(200).collect();
    Error::input(format!("the file is damaged or truncated ({cause}); fetch it again"))
}
