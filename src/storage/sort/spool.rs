//! A compressed scratch file that is written once and then read once.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::PathBuf;

use crate::base::error::{AtPath, Result};
use crate::storage::{Context, DataFile};

const BUFFER_BYTES: usize = 64 << 10;
const WINDOW_LOG: u32 = 16;

/// What a [`SpoolReader`] takes, zstd's buffers included.
pub(super) const SPOOL_READER_BYTES: u64 = 768 << 10;

pub(crate) struct Spool {
    writer: BufWriter<zstd::Encoder<'static, File>>,
    folder: PathBuf,
}

/// A spool between writing and reading, when it holds no memory.
pub(crate) struct ClosedSpool(pub DataFile);

pub(crate) struct SpoolReader {
    reader: BufReader<zstd::Decoder<'static, BufReader<File>>>,
    folder: PathBuf,
}

impl Spool {
    pub fn new(cx: &Context) -> Result<Self> {
        Self::extending(&cx.scratch.file()?)
    }

    /// One that goes on after what the spool in `file` holds.
    pub fn extending(file: &DataFile) -> Result<Self> {
        let folder = file.path().to_owned();
        let mut file = file.handle().try_clone().at(&folder)?;
        file.seek(SeekFrom::End(0)).at(&folder)?;
        let mut encoder = zstd::Encoder::new(file, 1).at(&folder)?;
        encoder.window_log(WINDOW_LOG).and_then(|()| encoder.include_checksum(true)).at(&folder)?;
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_BYTES, encoder), folder })
    }

    #[inline]
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).at(&self.folder)
    }

    pub fn close(self) -> Result<ClosedSpool> {
        let encoder = self.writer.into_inner().map_err(|failure| failure.into_error());
        let file = encoder.and_then(zstd::Encoder::finish).at(&self.folder)?;
        Ok(ClosedSpool(DataFile::new(file, &self.folder)))
    }
}

impl ClosedSpool {
    pub fn reader(self) -> Result<SpoolReader> {
        let folder = self.0.path().to_owned();
        let mut file = self.0.handle().try_clone().at(&folder)?;
        let decoder = file.rewind().and_then(|()| zstd::Decoder::new(file)).at(&folder)?;
        Ok(SpoolReader { reader: BufReader::with_capacity(BUFFER_BYTES, decoder), folder })
    }
}

impl SpoolReader {
    pub fn is_at_end(&mut self) -> Result<bool> {
        Ok(self.reader.fill_buf().at(&self.folder)?.is_empty())
    }

    #[inline]
    pub fn read(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.reader.read_exact(bytes).at(&self.folder)
    }

    /// Visits the next `count` items in batches.
    pub fn read_batches<T: bytemuck::Pod>(
        &mut self,
        count: u64,
        mut visit: impl FnMut(&mut [T]) -> Result<()>,
    ) -> Result<()> {
        let mut batch = vec![T::zeroed(); BUFFER_BYTES / size_of::<T>()];
        for start in (0..count).step_by(batch.len()) {
            let length = (count - start).min(batch.len() as u64) as usize;
            self.read(bytemuck::cast_slice_mut(&mut batch[..length]))?;
            visit(&mut batch[..length])?;
        }
        Ok(())
    }
}
