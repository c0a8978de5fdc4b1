//! Reads a pipe on a thread of its own, so that a job which waits for its input can still be stopped.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::Context;
use crate::base::error::{AtPath, Error, Result};

const CHUNK_BYTES: usize = 64 << 10;
/// A reader takes blocks of half a megabyte, and the next should be ready by then.
const CHUNKS_AHEAD: usize = 16;
const PATIENCE: Duration = Duration::from_millis(50);

pub(crate) struct Pipe<'a> {
    cx: &'a Context,
    name: PathBuf,
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: io::Cursor<Vec<u8>>,
}

impl<'a> Pipe<'a> {
    /// `-` is standard input.
    pub fn open(cx: &'a Context, path: &Path) -> Result<Self> {
        let name = path.to_owned();
        Self::of(cx, path, move || -> io::Result<Box<dyn Read>> {
            Ok(if name == Path::new("-") {
                Box::new(io::stdin())
            } else {
                Box::new(std::fs::File::open(name)?)
            })
        })
    }

    /// What standard input has ready, which stays unread.
    pub fn peek_at_stdin(cx: &'a Context) -> Result<Vec<u8>> {
        let (name, mut start) = (Path::new("-"), Vec::new());
        let peek = || Ok(io::Cursor::new(io::BufRead::fill_buf(&mut io::stdin().lock())?.to_vec()));
        Self::of(cx, name, peek)?.read_to_end(&mut start).at(name).map(|_| start)
    }

    fn of<R: Read>(
        cx: &'a Context,
        name: &Path,
        open: impl FnOnce() -> io::Result<R> + Send + 'static,
    ) -> Result<Self> {
        let (sender, chunks) = mpsc::sync_channel(CHUNKS_AHEAD);
        let pump = move || {
            let outcome = open().and_then(|mut source| {
                loop {
                    let mut chunk = vec![0; CHUNK_BYTES];
                    match source.read(&mut chunk) {
                        Err(cause) if cause.kind() == io::ErrorKind::Interrupted => continue,
                        count => chunk.truncate(count?),
                    }
                    if chunk.is_empty() || sender.send(Ok(chunk)).is_err() {
                        return Ok(());
                    }
                }
            });
            let _ = outcome.map_err(|cause| sender.send(Err(cause)));
        };
        std::thread::Builder::new().spawn(pump).at(name)?;
        Ok(Self { cx, name: name.to_owned(), chunks, chunk: io::Cursor::default() })
    }
}

impl Read for Pipe<'_> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let received = self.chunks.recv_timeout(PATIENCE);
            // The signal may have ended the writer too, and its end must not pass for that of the data.
            self.cx.check_interrupt().map_err(io::Error::other)?;
            match received {
                Ok(chunk) => {
                    let chunk =
                        chunk.map_err(|cause| io::Error::other(Error::io(&self.name, cause)))?;
                    self.chunk = io::Cursor::new(chunk);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.chunk.read(target)
    }
}
