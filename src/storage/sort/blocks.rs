//! A run of ascending arcs on disk: a sequence of blocks, each compressed on its own.
//!
//! A block holds differences, with the bytes of equal weight side by side. Most of these planes
//! are constant or nearly so, and zstd needs little time for them.

use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use bytemuck::{Pod, Zeroable};
use zstd::bulk::{Compressor, Decompressor};

use super::{arc, ends};
use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::storage::DataFile;

pub(super) const BLOCK_ARCS: usize = 4096;
pub(super) const READ_BUFFER_BYTES: usize = 128 << 10;
const PLANE_BYTES: usize = 8 * BLOCK_ARCS;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct BlockHeader {
    pub first: u64,
    pub last: u64,
    pub arcs: u32,
    bytes: u32,
}

pub(super) struct Block {
    pub header: BlockHeader,
    compressed: Vec<u8>,
}

/// Compresses arcs, and keeps the blocks until they are appended to a run.
pub(super) struct Encoder {
    zstd: Compressor<'static>,
    planes: Vec<u8>,
    compressed: Vec<u8>,
    blocks: Vec<u8>,
}

impl Encoder {
    pub fn new() -> Result<Self> {
        let mut zstd = Compressor::new(1).map_err(codec_failure)?;
        zstd.include_checksum(true).map_err(codec_failure)?;
        let compressed = Vec::with_capacity(zstd::zstd_safe::compress_bound(PLANE_BYTES));
        Ok(Self { zstd, planes: vec![0; PLANE_BYTES], compressed, blocks: Vec::new() })
    }

    pub fn encode(&mut self, arcs: &[u64]) -> Result<()> {
        let mut steps = [[0u32; BLOCK_ARCS]; 2];
        for block in arcs.chunks(BLOCK_ARCS) {
            let [source_steps, target_steps] = &mut steps;
            let slots = source_steps[1..].iter_mut().zip(&mut target_steps[1..]);
            for ((source_step, target_step), pair) in slots.zip(block.windows(2)) {
                let ([last_source, last_target], [source, target]) = (ends(pair[0]), ends(pair[1]));
                *source_step = source - last_source;
                *target_step = target - if source == last_source { last_target } else { 0 };
            }
            let planes = &mut self.planes[..8 * block.len()];
            for (index, plane) in planes.chunks_exact_mut(block.len()).enumerate() {
                for (byte, step) in plane.iter_mut().zip(&steps[index / 4]) {
                    *byte = (step >> (index % 4 * 8)) as u8;
                }
            }
            let bytes = self
                .zstd
                .compress_to_buffer(planes, &mut self.compressed)
                .map_err(codec_failure)?;
            let (first, last) = (block[0], block[block.len() - 1]);
            let header = BlockHeader { first, last, arcs: block.len() as u32, bytes: bytes as u32 };
            self.blocks.extend_from_slice(bytemuck::bytes_of(&header));
            self.blocks.extend_from_slice(&self.compressed);
        }
        Ok(())
    }
}

pub(super) struct Decoder {
    zstd: Decompressor<'static>,
    planes: Vec<u8>,
}

impl Decoder {
    pub fn new() -> Result<Self> {
        Ok(Self { zstd: Decompressor::new().map_err(codec_failure)?, planes: vec![0; PLANE_BYTES] })
    }

    /// Writes the arcs of `block` to the start of `arcs`, and returns that part.
    pub fn decode<'a>(&mut self, block: &Block, arcs: &'a mut [u64]) -> Result<&'a mut [u64]> {
        let arcs = &mut arcs[..block.header.arcs as usize];
        let planes = &mut self.planes[..8 * arcs.len()];
        self.zstd.decompress_to_buffer(&block.compressed, planes).map_err(codec_failure)?;
        let plane: [&[u8]; 8] = std::array::from_fn(|at| &planes[at * arcs.len()..][..arcs.len()]);
        for (index, steps) in arcs.iter_mut().enumerate() {
            *steps = u64::from_le_bytes(std::array::from_fn(|at| plane[at ^ 4][index]));
        }
        let mut current = block.header.first;
        for slot in arcs.iter_mut() {
            let [source_step, _] = ends(*slot);
            let base = if source_step == 0 { current } else { arc(ends(current)[0], 0) };
            current = base + *slot;
            *slot = current;
        }
        Ok(arcs)
    }
}

fn codec_failure(cause: io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("a scratch file cannot be packed or read back: {cause}"))
}

pub(super) struct Run {
    file: DataFile,
    bytes: u64,
}

impl Run {
    pub fn new(file: DataFile) -> Self {
        Self { file, bytes: 0 }
    }

    /// The run that `file` holds.
    pub fn of_file(file: DataFile) -> Result<Self> {
        Ok(Self { bytes: file.len()?, file })
    }

    pub fn file(&self) -> Result<DataFile> {
        self.file.try_clone()
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// Takes the blocks that `encoder` holds.
    pub fn append(&mut self, encoder: &mut Encoder) -> Result<()> {
        self.file.write_at(&encoder.blocks, self.bytes)?;
        self.bytes += encoder.blocks.len() as u64;
        encoder.blocks.clear();
        Ok(())
    }

    pub fn reader(&self) -> Result<RunReader<'_>> {
        let (mut handle, path) = (self.file.handle(), self.file.path());
        handle.rewind().at(path)?;
        let source = BufReader::with_capacity(READ_BUFFER_BYTES, handle);
        Ok(RunReader { source, path, bytes_left: self.bytes })
    }
}

pub(super) struct RunReader<'run> {
    source: BufReader<&'run std::fs::File>,
    path: &'run Path,
    pub bytes_left: u64,
}

impl RunReader<'_> {
    pub fn next_block(&mut self) -> Result<Option<Block>> {
        if self.bytes_left == 0 {
            return Ok(None);
        }
        let mut header = BlockHeader::zeroed();
        self.source.read_exact(bytemuck::bytes_of_mut(&mut header)).at(self.path)?;
        let mut compressed = vec![0; header.bytes as usize];
        self.source.read_exact(&mut compressed).at(self.path)?;
        self.bytes_left -= (size_of::<BlockHeader>() + compressed.len()) as u64;
        Ok(Some(Block { header, compressed }))
    }
}
