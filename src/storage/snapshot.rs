//! The file of one snapshot: its header and its checksum. docs/resuming.md specifies it.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::Xxh3;

use crate::base::error::Error;

pub(super) const MAGIC: [u8; 8] = *b"\x89DSMCKP\n";
pub(super) const VERSION: u64 = 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SnapshotHeader {
    pub magic: [u8; 8],
    pub version: u64,
    /// A hash of the job and the snapshot's name.
    pub owner: u64,
    /// The length of the content before compression.
    pub bytes: u64,
}

/// Tests the checksum of the whole file, and leaves it at the end of its header.
pub(super) fn intact_header(file: &mut File) -> Option<SnapshotHeader> {
    let covered = file.metadata().ok()?.len().checked_sub(8)?;
    let mut sink = Checksummed { inner: std::io::sink(), checksum: Xxh3::new() };
    std::io::copy(&mut std::io::BufReader::with_capacity(1 << 20, file.take(covered)), &mut sink)
        .ok()?;
    let (mut checksum, mut header) = ([0; 8], SnapshotHeader::zeroed());
    file.read_exact(&mut checksum).ok()?;
    file.seek(SeekFrom::Start(0))
        .and_then(|_| file.read_exact(bytemuck::bytes_of_mut(&mut header)))
        .ok()?;
    (header.magic == MAGIC && u64::from_le_bytes(checksum) == sink.checksum.digest())
        .then_some(header)
}

/// Puts the snapshot's own path in its errors, as a stage knows only that of its scratch files.
pub(super) struct Named<'a, T> {
    pub inner: T,
    pub path: &'a Path,
}

impl<T> Named<'_, T> {
    fn blame(&self, cause: std::io::Error) -> std::io::Error {
        if cause.kind() == std::io::ErrorKind::Interrupted {
            cause
        } else {
            std::io::Error::other(Error::io(self.path, cause))
        }
    }
}

impl<R: Read> Read for Named<'_, R> {
    fn read(&mut self, target: &mut [u8]) -> std::io::Result<usize> {
        self.inner.read(target).map_err(|cause| self.blame(cause))
    }
}

impl<W: Write> Write for Named<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.inner.write(bytes).map_err(|cause| self.blame(cause))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner.flush().map_err(|cause| self.blame(cause))
    }
}

pub(super) struct Checksummed<W> {
    pub inner: W,
    pub checksum: Xxh3,
}

impl<W: Write> Write for Checksummed<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.inner.write(bytes).inspect(|&written| self.checksum.update(&bytes[..written]))
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.inner.flush()
    }
}
