//! An open graph file.

use std::ops::Range;
use std::path::Path;
use std::sync::{OnceLock, Weak};

use parking_lot::Mutex;
use xxhash_rust::xxh3::xxh3_64;

use super::check::{Stamp, stamp};
use super::header::{HEADER_BYTES, Header};
use super::{LabelKind, Section};
use crate::base::error::Result;
use crate::storage::{DataFile, Lease, Mapping};

/// A simple undirected graph, mapped from its converted file.
pub struct Graph {
    /// It holds the file open too, and so must be dropped first.
    pub(super) mapping: Mapping,
    pub(super) file: DataFile,
    pub(super) header: Header,
    /// Alive while the whole graph may stay resident.
    pub(super) residence: Mutex<Weak<Lease>>,
    pub(super) intact: OnceLock<()>,
    pub(super) intact_but_for_rows: OnceLock<()>,
    /// How the file was last seen, if other programs can reach it.
    pub(super) stamp: Option<Mutex<Stamp>>,
}

impl Graph {
    /// Opens a converted graph at once, whatever its size. Its checksums are tested by the first
    /// job that uses it.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let file = DataFile::open(path.as_ref())?;
        let stamp = Some(Mutex::new(stamp(&file)?));
        Ok(Self { stamp, ..Self::from_file(file)? })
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
        Ok(Self {
            file,
            mapping,
            header,
            residence: Mutex::default(),
            intact: OnceLock::new(),
            intact_but_for_rows: OnceLock::new(),
            stamp: None,
        })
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
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Graph({} nodes, {} edges)", self.nodes(), self.edges())
    }
}
