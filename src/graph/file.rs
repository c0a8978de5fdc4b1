//! An open graph file.

use std::ops::Range;
use std::path::Path;
use std::sync::{OnceLock, Weak};

use parking_lot::Mutex;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::header::{HEADER_BYTES, Header, damaged};
use super::{LabelKind, Section};
use crate::base::error::Result;
use crate::storage::{Context, DataFile, Lease, Mapping};

/// A simple undirected graph, mapped from its converted file.
pub struct Graph {
    pub(super) file: DataFile,
    pub(super) mapping: Mapping,
    pub(super) header: Header,
    /// Alive while the whole graph may stay resident.
    pub(super) residence: Mutex<Weak<Lease>>,
    intact: OnceLock<()>,
}

impl Graph {
    /// Opens a converted graph at once, whatever its size. Its checksums are tested by the first
    /// job that uses it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_file(DataFile::open(path.as_ref())?)
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.header.nodes as usize
    }

    /// The number of edges.
    pub fn edges(&self) -> u64 {
        self.header.arcs / 2
    }

    /// The largest number of neighbours of any node.
    pub fn max_degree(&self) -> usize {
        self.header.max_degree as usize
    }

    pub(crate) fn from_file(file: DataFile) -> Result<Self> {
        let file_bytes = file.len()?;
        let mut start = vec![0; file_bytes.min(HEADER_BYTES as u64) as usize];
        file.read_at(&mut start, 0)?;
        let header = Header::parse(&start, file_bytes, file.path())?;
        let mapping = Mapping::new(&file)?;
        Ok(Self { file, mapping, header, residence: Mutex::default(), intact: OnceLock::new() })
    }

    /// Spares a file that this process has just written the check.
    pub(super) fn trusted(self) -> Self {
        self.intact.get_or_init(|| ());
        self
    }

    /// The size of the offsets and neighbours, which is what [`pin`](Self::pin) leases.
    pub(crate) fn adjacency_bytes(&self) -> u64 {
        self.header.range(Section::Neighbours).end as u64
    }

    /// The same for any two files with the same nodes, labels and edges.
    pub(crate) fn fingerprint(&self) -> u64 {
        xxh3_64(bytemuck::cast_slice(&self.header.sections[..Section::Notes as usize]))
    }

    pub(crate) fn label_kind(&self) -> LabelKind {
        self.header.label_kind()
    }

    /// The file, and where `section` lies in it. Reading through the file maps nothing.
    pub(crate) fn section(&self, section: Section) -> (&DataFile, Range<u64>) {
        let range = self.header.range(section);
        (&self.file, range.start as u64..range.end as u64)
    }

    /// Tests every checksum, once, and that no offset or neighbour points out of bounds.
    pub(crate) fn check(&self, cx: &Context) -> Result<()> {
        if self.intact.get().is_some() {
            return Ok(());
        }
        let mut buffer = vec![0u64; 32 << 10];
        let mut last_offset = 0;
        for section in Section::ALL {
            let (file, range) = self.section(section);
            let mut checksum = Xxh3::new();
            let mut in_bounds = true;
            let buffer: &mut [u8] = bytemuck::cast_slice_mut(&mut buffer);
            for start in range.clone().step_by(buffer.len()) {
                cx.advance("check the graph", start, self.mapping.bytes().len() as u64)?;
                let length = buffer.len().min((range.end - start) as usize);
                let piece = &mut buffer[..length];
                file.read_at(piece, start)?;
                checksum.update(piece);
                in_bounds &= self.is_in_bounds(section, piece, &mut last_offset);
            }
            if checksum.digest() != self.header.sections[section as usize].checksum || !in_bounds {
                let name = format!("{section:?}").to_lowercase();
                return Err(damaged(file.path(), &format!("its {name} fail their checksum")));
            }
        }
        self.intact.get_or_init(|| ());
        Ok(())
    }

    fn is_in_bounds(&self, section: Section, piece: &[u8], last_offset: &mut u64) -> bool {
        match section {
            Section::Offsets => bytemuck::cast_slice(piece).iter().all(|&offset: &u64| {
                let degree = offset.wrapping_sub(std::mem::replace(last_offset, offset));
                offset <= self.header.arcs && degree <= self.header.max_degree.min(self.header.arcs)
            }),
            Section::Neighbours => {
                let highest = bytemuck::cast_slice::<u8, u32>(piece)
                    .iter()
                    .fold(0, |highest, &node| node.max(highest));
                u64::from(highest) < self.header.nodes
            }
            Section::Labels | Section::Notes => true,
        }
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Graph({} nodes, {} edges)", self.nodes(), self.edges())
    }
}
