//! A graph, whose rows are in an open file or in memory.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;
use xxhash_rust::xxh3::xxh3_64;

use super::check::{Stamp, stamp};
use super::header::{HEADER_BYTES, Header, SectionEntry};
use super::{Compression, LabelKind, Node, Section};
use crate::base::error::Result;
use crate::storage::{Array, Context, DataFile, Lease, Mapping};

/// A simple undirected graph, mapped from its converted file.
pub struct Graph {
    pub(super) home: Home,
    pub(super) header: Header,
    /// Alive while the whole graph may stay resident.
    pub(super) residence: Mutex<Weak<Lease>>,
    /// Alive while a job may scan a compressed copy.
    pub(super) compression: Mutex<Weak<Compression>>,
    pub(super) intact: OnceLock<()>,
    pub(super) intact_but_for_rows: OnceLock<()>,
    /// How the file was last seen, if other programs can reach it.
    pub(super) stamp: Option<Mutex<Stamp>>,
}

pub(super) enum Home {
    /// The mapping holds the file open too, and so must be dropped first.
    File { mapping: Mapping, file: DataFile },
    /// A graph that a stage has made. It has no labels, and is pinned for as long as it lives.
    Memory { offsets: Array<u64>, neighbours: Array<Node>, _pin: Arc<Lease> },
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
            home: Home::File { mapping, file },
            header,
            residence: Mutex::default(),
            compression: Mutex::default(),
            intact: OnceLock::new(),
            intact_but_for_rows: OnceLock::new(),
            stamp: None,
        })
    }

    /// The graph whose rows, each ascending, lie between these `offsets` in `neighbours`.
    pub(crate) fn in_memory(
        cx: &Context,
        offsets: Array<u64>,
        neighbours: Array<Node>,
    ) -> Result<Self> {
        let max_degree = offsets.windows(2).map(|ends| ends[1] - ends[0]).max().unwrap_or(0);
        let (nodes, arcs) = (offsets.len() - 1, offsets[offsets.len() - 1]);
        let sections = [size_of_val(&offsets[..]) as u64, 4 * arcs, 0, 0]
            .map(|bytes| SectionEntry { bytes, checksum: 0 });
        let _pin = Arc::new(cx.memory.lease(0)?);
        Ok(Self {
            header: Header::new(nodes as u64, arcs, max_degree, LabelKind::Consecutive, sections),
            residence: Mutex::new(Arc::downgrade(&_pin)),
            home: Home::Memory { offsets, neighbours, _pin },
            compression: Mutex::default(),
            intact: OnceLock::from(()),
            intact_but_for_rows: OnceLock::new(),
            stamp: None,
        })
    }

    /// Only a graph that is streamed, checked or labelled is asked for these.
    fn stored(&self) -> (&Mapping, &DataFile) {
        match &self.home {
            Home::File { mapping, file } => (mapping, file),
            Home::Memory { .. } => unreachable!("a graph in memory has no file"),
        }
    }

    pub(super) fn mapping(&self) -> &Mapping {
        self.stored().0
    }

    pub(super) fn file(&self) -> &DataFile {
        self.stored().1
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
        (self.file(), range.start as u64..range.end as u64)
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Graph({} nodes, {} edges)", self.nodes(), self.edges())
    }
}
