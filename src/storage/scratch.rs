//! Scratch files, and positioned I/O that names the file when it fails.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::platform;
use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::base::units::format_bytes;

/// The folder for scratch files. They have no names, so not even SIGKILL leaves one behind.
#[derive(Clone, Debug)]
pub(crate) struct Scratch {
    folder: PathBuf,
}

impl Scratch {
    pub fn new(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).at(folder)?;
        Ok(Self { folder: folder.to_owned() })
    }

    /// The first of the usual temporary folders that is writable and on a disk.
    pub fn on_disk() -> Result<Self> {
        let candidates = [
            Some(std::env::temp_dir()),
            Some("/var/tmp".into()),
            platform::cache_folder(),
            Some(".".into()),
        ];
        let usable = |folder: &PathBuf| {
            !platform::is_ram_backed(folder) && tempfile::tempfile_in(folder).is_ok()
        };
        let folder = candidates.into_iter().flatten().find(usable).ok_or_else(|| {
            Error::new(
                ErrorKind::Io,
                "found no writable folder on a disk for scratch files; name one with --work-dir",
            )
        })?;
        Ok(Self { folder })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn file(&self) -> Result<DataFile> {
        let handle = tempfile::tempfile_in(&self.folder).at(&self.folder)?;
        let last = LastHandle(handle.try_clone().ok());
        Ok(DataFile { handle, path: self.folder.clone(), _last: last })
    }

    pub fn free_bytes(&self) -> Result<u64> {
        fs4::available_space(&self.folder).at(&self.folder)
    }

    /// Refuses a job before it starts if the disk lacks `bytes`.
    pub fn require(&self, bytes: u64) -> Result<()> {
        let free = self.free_bytes()?;
        if free >= bytes {
            return Ok(());
        }
        let message = format!(
            "{}: the job needs {} of scratch disk and {}M is free; free some space or choose another disk with --work-dir",
            self.folder.display(),
            format_bytes(bytes),
            free >> 20,
        );
        Err(Error::new(ErrorKind::Io, message))
    }
}

/// An open file that any thread can read or write at any position.
#[derive(Debug)]
pub(crate) struct DataFile {
    handle: File,
    path: PathBuf,
    _last: LastHandle,
}

/// Closing the last handle of a scratch file frees its space, which waits for the disk. For a large
/// file, a thread of its own does that while the job goes on.
#[derive(Debug)]
struct LastHandle(Option<File>);

impl Drop for LastHandle {
    fn drop(&mut self) {
        const LARGE_BYTES: u64 = 64 << 20;
        let is_large = |file: &mut File| file.metadata().is_ok_and(|it| it.len() > LARGE_BYTES);
        if let Some(file) = self.0.take_if(is_large) {
            let _ = std::thread::Builder::new().spawn(move || drop(file));
        }
    }
}

impl DataFile {
    /// `path` is what errors will name.
    pub fn new(handle: File, path: &Path) -> Self {
        Self { handle, path: path.to_owned(), _last: LastHandle(None) }
    }

    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self::new(File::open(path).at(path)?, path))
    }

    pub fn handle(&self) -> &File {
        &self.handle
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self::new(self.handle.try_clone().at(&self.path)?, &self.path))
    }

    pub fn len(&self) -> Result<u64> {
        Ok(self.handle.metadata().at(&self.path)?.len())
    }

    /// Grows the file to `bytes` with zeros, claiming the space now where the file system can.
    pub fn reserve(&self, bytes: u64) -> Result<()> {
        match fs4::FileExt::allocate(&self.handle, bytes) {
            Err(cause)
                if matches!(
                    cause.kind(),
                    io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded
                ) =>
            {
                Err(cause)
            }
            _ => self.handle.set_len(bytes),
        }
        .at(&self.path)
    }

    pub fn read_at(&self, buffer: &mut [u8], position: u64) -> Result<()> {
        self.transfer(buffer.len(), |done| {
            platform::read_at(&self.handle, &mut buffer[done..], position + done as u64)
        })
    }

    pub fn write_at(&self, bytes: &[u8], position: u64) -> Result<()> {
        self.transfer(bytes.len(), |done| {
            platform::write_at(&self.handle, &bytes[done..], position + done as u64)
        })
    }

    fn transfer(
        &self,
        total: usize,
        mut step: impl FnMut(usize) -> io::Result<usize>,
    ) -> Result<()> {
        let mut done = 0;
        while done < total {
            match step(done) {
                Ok(0) => return Err(Error::io(&self.path, io::ErrorKind::UnexpectedEof.into())),
                Ok(bytes) => done += bytes,
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                Err(cause) => return Err(Error::io(&self.path, cause)),
            }
        }
        Ok(())
    }
}

/// Appends to one region of a file through a small buffer, and checksums what it writes.
pub(crate) struct SectionWriter {
    position: u64,
    buffer: Vec<u8>,
    checksum: Xxh3,
}

impl SectionWriter {
    const BUFFER_BYTES: usize = 256 << 10;

    pub fn new(position: u64) -> Self {
        Self { position, buffer: Vec::new(), checksum: Xxh3::new() }
    }

    #[inline]
    pub fn write(&mut self, file: &DataFile, bytes: &[u8]) -> Result<()> {
        if self.buffer.len() + bytes.len() > Self::BUFFER_BYTES {
            return self.flush_with(file, bytes);
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    /// Returns the position after the section, and its checksum.
    pub fn finish(mut self, file: &DataFile) -> Result<(u64, u64)> {
        self.flush_with(file, &[])?;
        Ok((self.position, self.checksum.digest()))
    }

    fn flush_with(&mut self, file: &DataFile, bytes: &[u8]) -> Result<()> {
        for piece in [&self.buffer, bytes] {
            file.write_at(piece, self.position)?;
            self.checksum.update(piece);
            self.position += piece.len() as u64;
        }
        self.buffer.clear();
        Ok(())
    }
}
