//! The header of a graph file. docs/format.md is its specification.

use std::ops::Range;
use std::path::Path;

use bytemuck::{Pod, Zeroable};
use xxhash_rust::xxh3::xxh3_64;

use super::MAX_NODES;
use crate::base::error::{Error, Result};

#[cfg(target_endian = "big")]
compile_error!("graph files are little-endian and are mapped as they are");

pub(crate) const MAGIC: [u8; 8] = *b"\x89DSMCSR\n";
const VERSION: u32 = 1;
pub(super) const HEADER_BYTES: usize = size_of::<Header>();

/// The sections, in file order. Each starts on a multiple of 8 bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Section {
    Offsets,
    Neighbours,
    Labels,
    Notes,
}

/// How the labels section holds the original ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LabelKind {
    /// One `u64`, the id of node 0; the others count up from it.
    Consecutive = 0,
    /// One `u64` for each node, ascending.
    Numbers = 1,
    /// Text.
    Names = 2,
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct SectionEntry {
    pub bytes: u64,
    pub checksum: u64,
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Header {
    magic: [u8; 8],
    version: u32,
    label_kind: u32,
    pub nodes: u64,
    pub arcs: u64,
    pub max_degree: u64,
    pub sections: [SectionEntry; 4],
    checksum: u64,
}

impl Header {
    pub fn new(
        nodes: u64,
        arcs: u64,
        max_degree: u64,
        labels: LabelKind,
        sections: [SectionEntry; 4],
    ) -> Self {
        let label_kind = labels as u32;
        let header = Self {
            magic: MAGIC,
            version: VERSION,
            label_kind,
            nodes,
            arcs,
            max_degree,
            sections,
            checksum: 0,
        };
        Self { checksum: header.own_checksum(), ..header }
    }

    /// Accepts only a header that agrees with itself and with the length of its file.
    pub fn parse(start: &[u8], file_bytes: u64, path: &Path) -> Result<Self> {
        if !start.starts_with(&MAGIC) {
            let path = path.display();
            return Err(Error::input(format!(
                "{path}: not a converted graph; make one with `dismantle convert`"
            )));
        }
        let bytes = start.get(..HEADER_BYTES).ok_or_else(|| damaged(path, "it is truncated"))?;
        let header: Self = bytemuck::pod_read_unaligned(bytes);
        if header.version > VERSION {
            return Err(Error::input(format!(
                "{}: the graph file has format version {}, newer than the {VERSION} that this release reads; \
                 upgrade dismantle, or convert the original input again",
                path.display(),
                header.version,
            )));
        }
        if header.checksum != header.own_checksum() || !header.is_consistent() {
            return Err(damaged(path, "its header fails its checksum"));
        }
        match (header.range(Section::Notes).end as u64).cmp(&file_bytes) {
            std::cmp::Ordering::Equal => Ok(header),
            std::cmp::Ordering::Greater => Err(damaged(path, "it is truncated")),
            std::cmp::Ordering::Less => Err(damaged(path, "it has bytes past its end")),
        }
    }

    pub fn label_kind(&self) -> LabelKind {
        [LabelKind::Consecutive, LabelKind::Numbers, LabelKind::Names][self.label_kind as usize]
    }

    pub fn range(&self, section: Section) -> Range<usize> {
        let before =
            self.sections[..section as usize].iter().map(|entry| entry.bytes.next_multiple_of(8));
        let start = HEADER_BYTES + before.sum::<u64>() as usize;
        start..start + self.sections[section as usize].bytes as usize
    }

    fn own_checksum(&self) -> u64 {
        xxh3_64(&bytemuck::bytes_of(self)[..HEADER_BYTES - 8])
    }

    fn is_consistent(&self) -> bool {
        let bytes = |section: Section| self.sections[section as usize].bytes;
        self.version > 0
            && self.nodes <= MAX_NODES
            && self.sections.iter().all(|entry| entry.bytes < 1 << 60)
            && bytes(Section::Offsets) == 8 * (self.nodes + 1)
            && Some(bytes(Section::Neighbours)) == self.arcs.checked_mul(4)
            && match self.label_kind {
                0 => bytes(Section::Labels) == 8,
                1 => bytes(Section::Labels) == 8 * self.nodes,
                other => other == 2,
            }
    }
}

pub(crate) fn damaged(path: &Path, how: &str) -> Error {
    Error::input(format!(
        "{}: the graph file is damaged: {how}; convert the original input again",
        path.display()
    ))
}
