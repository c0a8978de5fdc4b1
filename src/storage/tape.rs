//! A list of any length in a scratch file, written once and then read from either end.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::Pod;

use super::{Context, DataFile, SectionWriter};
use crate::base::error::Result;

/// The bytes in one read.
pub(super) const BLOCK_BYTES: usize = 64 << 10;

/// Clones and parts share the file.
#[derive(Clone)]
pub(crate) struct Tape<T> {
    file: Arc<DataFile>,
    checksum: u64,
    places: Range<u64>,
    items: PhantomData<T>,
}

pub(crate) struct TapeWriter<T> {
    file: DataFile,
    writer: SectionWriter,
    items: PhantomData<T>,
}

pub(crate) struct TapeReader<T> {
    unread: Tape<T>,
    is_backwards: bool,
    /// The next item is the last.
    block: Vec<T>,
}

impl<T: Pod> TapeWriter<T> {
    pub fn new(cx: &Context) -> Result<Self> {
        Ok(Self { file: cx.scratch.file()?, writer: SectionWriter::new(0), items: PhantomData })
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        self.writer.write(&self.file, bytemuck::bytes_of(&item))
    }

    pub fn extend(&mut self, items: &[T]) -> Result<()> {
        self.writer.write(&self.file, bytemuck::cast_slice(items))
    }

    pub fn finish(self) -> Result<Tape<T>> {
        let (bytes, checksum) = self.writer.finish(&self.file)?;
        let places = 0..bytes / size_of::<T>() as u64;
        Ok(Tape { file: Arc::new(self.file), checksum, places, items: PhantomData })
    }
}

impl<T: Pod> Tape<T> {
    pub fn of(cx: &Context, items: impl Iterator<Item = Result<T>>) -> Result<Self> {
        let (mut writer, mut work) = (TapeWriter::new(cx)?, 0);
        for item in items {
            cx.watch(&mut work, 1)?;
            writer.push(item?)?;
        }
        writer.finish()
    }

    pub fn len(&self) -> u64 {
        self.places.end - self.places.start
    }

    /// The items at those of `places` that it has.
    pub fn part(&self, places: Range<u64>) -> Self {
        let [start, end] =
            [places.start, places.end].map(|at| self.places.start + at.min(self.len()));
        Self { places: start..end, ..self.clone() }
    }

    /// Fills `items` with its first ones.
    pub fn read(&self, items: &mut [T]) -> Result<()> {
        self.file
            .read_at(bytemuck::cast_slice_mut(items), self.places.start * size_of::<T>() as u64)
    }

    pub fn iter(&self) -> TapeReader<T> {
        TapeReader { unread: self.clone(), is_backwards: false, block: Vec::new() }
    }

    pub fn backwards(&self) -> TapeReader<T> {
        TapeReader { is_backwards: true, ..self.iter() }
    }
}

/// It tells apart any two lists, and so can stand for one in the name of a job.
impl<T> std::fmt::Debug for Tape<T> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "#{:016x}[{:?}]", self.checksum, self.places)
    }
}

impl<T: Pod> TapeReader<T> {
    #[cold]
    fn refill(&mut self) -> Result<()> {
        let (left, most) = (self.unread.len(), (BLOCK_BYTES / size_of::<T>()) as u64);
        let count = left.min(most);
        let (block, rest) = match self.is_backwards {
            true => (left - count..left, 0..left - count),
            false => (0..count, count..left),
        };
        let block = self.unread.part(block);
        self.unread = self.unread.part(rest);
        self.block.resize(count as usize, T::zeroed());
        block.read(&mut self.block).inspect_err(|_| self.block.clear())?;
        if !self.is_backwards {
            self.block.reverse();
        }
        Ok(())
    }
}

impl<T: Pod> Iterator for TapeReader<T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        if self.block.is_empty()
            && let Err(error) = self.refill()
        {
            return Some(Err(error));
        }
        self.block.pop().map(Ok)
    }
}
