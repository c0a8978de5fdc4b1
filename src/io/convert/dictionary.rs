//! Ids of any kind, in bounded memory however many there are.
//!
//! The input is cut into chapters, each with as many distinct ids as fit in memory. A chapter's
//! edges go to scratch space under numbers of its own, and its ids become a sorted run. Merging
//! the runs numbers the nodes, and the edges are then read back and translated.

use super::assemble::Labels;
use super::numbering::{Chapter, Id, Translations, number_nodes};
use crate::base::error::Result;
use crate::graph::labels::Interner;
use crate::storage::Context;
use crate::storage::sort::{ArcSorter, KeySorter, Spool, Stash};

/// Ids are looked up in batches, which overlaps their cache misses.
const BATCH_IDS: usize = 128;
const BATCH_BYTES: usize = 16 << 10;

pub(super) struct Dictionary<'cx> {
    cx: &'cx Context,
    bytes: u64,
    /// The keys of the batch, two for each edge, and where each of them starts and ends.
    keys: Vec<u8>,
    key_bounds: Vec<usize>,
    numbers: Vec<u32>,
    /// The ids of the open chapter, and the number of its edges.
    open: Option<(Interner, u64)>,
    chapters: Vec<Chapter>,
    edges: Spool,
    runs: KeySorter<'cx>,
    has_names: bool,
}

impl<'cx> Dictionary<'cx> {
    /// A dictionary that leases at most `bytes`.
    pub fn new(cx: &'cx Context, bytes: u64) -> Result<Self> {
        Ok(Self {
            cx,
            bytes,
            keys: Vec::new(),
            key_bounds: vec![0],
            numbers: Vec::new(),
            open: None,
            chapters: Vec::new(),
            edges: Spool::new(cx)?,
            runs: KeySorter::new(cx, bytes / 2),
            has_names: false,
        })
    }

    /// Adds an edge, or only a node if both `ends` are the same.
    pub fn add(&mut self, ends: [Id; 2]) -> Result<()> {
        for id in ends {
            self.has_names |= matches!(id, Id::Name(_));
            id.push_key(&mut self.keys);
            self.key_bounds.push(self.keys.len());
        }
        if self.key_bounds.len() > BATCH_IDS || self.keys.len() > BATCH_BYTES {
            self.take_batch()?;
        }
        Ok(())
    }

    /// The labels of the nodes, and all edges between nodes in a sorter.
    pub fn finish(mut self) -> Result<(Labels, ArcSorter<'cx>)> {
        self.take_batch()?;
        self.close_chapter()?;
        let cx = self.cx;
        let mut edges = self.edges.close()?.reader()?;
        let mut translations = Translations::new(cx, &self.chapters, self.bytes / 4)?;
        let labels = number_nodes(cx, self.runs, self.has_names, &mut translations)?;
        translations.flush(cx)?;

        let mut sorter = ArcSorter::new(cx, self.bytes / 8 * 7);
        let (total, mut done) = (self.chapters.iter().map(|chapter| chapter.edges).sum(), 0);
        for (index, chapter) in self.chapters.iter().enumerate() {
            let nodes = translations.load(cx, index)?;
            edges.read_batches(chapter.edges, |batch: &mut [[u32; 2]]| {
                batch.as_flattened_mut().iter_mut().for_each(|end| *end = nodes[*end as usize]);
                done += batch.len() as u64;
                cx.advance("renumber the edges", done, total)?;
                sorter.extend(batch)
            })?;
        }
        Ok((labels, sorter))
    }

    /// Puts all that it was given in `stash`, and can still take more.
    pub fn stash(&mut self, stash: &mut Stash) -> Result<()> {
        self.take_batch()?;
        self.close_chapter()?;
        let edges = std::mem::replace(&mut self.edges, Spool::new(self.cx)?).close()?.0;
        self.edges = Spool::extending(&edges)?;
        stash.files.push(edges);
        stash.numbers.extend(self.chapters.iter().rev().flat_map(|it| [it.edges, it.ids as u64]));
        stash.numbers.extend([self.chapters.len() as u64, self.has_names.into()]);
        self.runs.stash(stash)
    }

    pub fn unstash(&mut self, stash: &mut Stash) -> Result<()> {
        self.runs.unstash(stash)?;
        self.has_names = stash.number()? == 1;
        for _ in 0..stash.number()? {
            self.chapters.push(Chapter { ids: stash.number()? as usize, edges: stash.number()? });
        }
        Spool::extending(&stash.file()?).map(|edges| self.edges = edges)
    }

    fn take_batch(&mut self) -> Result<()> {
        self.cx.check_interrupt()?;
        let is_full = |ids: &Interner| !ids.has_room(self.key_bounds.len(), self.keys.len());
        if self.open.as_ref().is_some_and(|(ids, _)| is_full(ids)) {
            self.close_chapter()?;
        }
        let (ids, edges) = match &mut self.open {
            Some(open) => open,
            closed => {
                let bytes = self.bytes.min(self.cx.memory.available()).max(1 << 20);
                closed.insert((Interner::new(&self.cx.memory, bytes)?, 0))
            }
        };
        let keys = self.key_bounds.windows(2).map(|bounds| &self.keys[bounds[0]..bounds[1]]);
        ids.intern_all(keys, &mut self.numbers)?;
        for edge in self.numbers.chunks_exact(2).filter(|edge| edge[0] != edge[1]) {
            self.edges.write(bytemuck::cast_slice(edge))?;
            *edges += 1;
        }
        self.keys.clear();
        self.key_bounds.truncate(1);
        self.numbers.clear();
        Ok(())
    }

    fn close_chapter(&mut self) -> Result<()> {
        let Some((ids, edges)) = self.open.take() else { return Ok(()) };
        let chapter = self.chapters.len() as u32;
        self.chapters.push(Chapter { ids: ids.count(), edges });
        self.runs.push(|write| ids.into_sorted(|key, number| write(key, [chapter, number])))
    }
}
