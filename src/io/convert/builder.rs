//! Takes edges as they come and sends them down the path that their ids allow.

use super::assemble::{Ends, Labels, assemble, too_many_nodes};
use super::destination::require_room;
use super::dictionary::Dictionary;
use super::numbering::Id;
use super::{Conversion, Names};
use crate::base::error::{Error, Result};
use crate::graph::labels::{MAX_LABEL_BYTES, parse_decimal};
use crate::graph::{Graph, MAX_NODES, Ranks};
use crate::io::input::EdgeSink;
use crate::storage::sort::{ArcSorter, ClosedSpool, Spool, Stash, ends};
use crate::storage::{Context, DataFile};

/// The edges that are narrowed to 32 bits at a time.
const STEP_EDGES: usize = 2048;

/// How far ahead the bits of an edge's ids are prefetched, once the bitmap outgrows the cache.
const LOOKAHEAD_EDGES: usize = 24;
const CACHED_IDS: u64 = 1 << 22;

/// A bitmap for this many ids costs too little to avoid, whatever the size of the input.
const CHEAP_IDS: u64 = 1 << 24;

/// The ids that a byte of the bitmap covers, while it grows from half its size.
const IDS_PER_BYTE: u64 = 2;

/// The part of the budget that the bitmap may take.
const BITMAP_SHARE: u64 = 4;

/// With less than this, sorting would crawl.
const LEAST_BYTES: u64 = 16 << 20;

pub(crate) struct Builder<'cx> {
    cx: &'cx Context,
    file: DataFile,
    input_bytes: Option<u64>,
    /// The most memory to use, and once a path is open, what it uses.
    bytes: u64,
    /// The ids below this take the dense path.
    dense_limit: u64,
    path: Path<'cx>,
    narrow: Vec<[u32; 2]>,
    edges: u64,
    self_loops: u64,
    names: Option<&'cx Names>,
}

enum Path<'cx> {
    /// The budget is shared out at the first id, when a decompressor has leased its window.
    Unopened,
    /// The ids are small numbers, and an id's node is its rank among those seen.
    Dense(Ranks, ArcSorter<'cx>),
    Dictionary(Box<Dictionary<'cx>>),
}

impl<'cx> Builder<'cx> {
    /// Builds into `file`. `input_bytes`, where it is known, keeps a few large ids in a small
    /// file from costing a large bitmap.
    pub fn new(cx: &'cx Context, file: DataFile, input_bytes: Option<u64>) -> Self {
        let (bytes, path, narrow) = (u64::MAX, Path::Unopened, vec![[0; 2]; STEP_EDGES]);
        Self {
            cx,
            file,
            input_bytes,
            bytes,
            dense_limit: 0,
            path,
            narrow,
            edges: 0,
            self_loops: 0,
            names: None,
        }
    }

    pub fn with_names(self, names: Option<&'cx Names>) -> Self {
        Self { names, ..self }
    }

    #[cfg(test)]
    pub fn within(self, bytes: u64) -> Self {
        Self { bytes, ..self }
    }

    /// Takes edges whose ids are numbers, of any width.
    pub fn extend<Number: Copy + Into<u64>>(&mut self, edges: &[[Number; 2]]) -> Result<()> {
        self.edges += edges.len() as u64;
        edges.chunks(STEP_EDGES).try_for_each(|step| self.take_step(step))
    }

    /// Writes the graph, with `notes` and the counts of what was dropped.
    pub fn finish(self, mut notes: Conversion) -> Result<Graph> {
        let (labels, arcs) = match self.path {
            Path::Unopened => {
                let labels = Labels::Consecutive { nodes: 0, first: 0 };
                (labels, (ArcSorter::new(self.cx, 0), Ends::Nodes))
            }
            Path::Dense(ids, sorter) => (Labels::of_dense(ids), (sorter, Ends::Ids)),
            Path::Dictionary(dictionary) => {
                let (labels, sorter) = dictionary.finish()?;
                (labels, (sorter, Ends::Nodes))
            }
        };
        notes.input.check_nodes(self.cx, labels.nodes())?;
        let named = self.names.map(|names| labels.named(self.cx, names)).transpose()?;
        let notes = self.names.iter().fold(notes, |notes, names| names.noted(notes));
        let (self_loops, others) = (self.self_loops, self.edges - self.self_loops);
        let notes = |distinct| Conversion { duplicates: others - distinct, self_loops, ..notes };
        assemble(self.file, (labels, named), arcs, notes)
    }

    /// Whether its edges are in scratch files anyway, so that a [`stash`](Self::stash) costs little.
    pub fn has_spilled(&self) -> bool {
        match &self.path {
            Path::Unopened => false,
            Path::Dense(_, sorter) => sorter.has_spilled(),
            Path::Dictionary(_) => true,
        }
    }

    /// All that it was given, as files. It can still take more.
    pub fn stash(&mut self) -> Result<Stash> {
        self.open()?;
        let mut stash = Stash::default();
        // The highest id that the dense path has room for, or else none.
        let mut highest = u64::MAX;
        match &mut self.path {
            Path::Unopened => {}
            Path::Dense(ids, sorter) => {
                let (mut spool, mut last) = (Spool::new(self.cx)?, 0);
                // The gaps between ids pack better than the ids.
                ids.iter().try_for_each(|id| {
                    spool.write(&((id - std::mem::replace(&mut last, id)) as u32).to_le_bytes())
                })?;
                sorter.stash(&mut stash)?;
                stash.files.push(spool.close()?.0);
                stash.numbers.push(ids.iter().count() as u64);
                highest = last;
            }
            Path::Dictionary(dictionary) => dictionary.stash(&mut stash)?,
        }
        stash.numbers.extend([highest, self.edges, self.self_loops]);
        Ok(stash)
    }

    /// Goes on from `stash`, in place of all that it was given. False if its ids do not fit here.
    pub fn unstash(&mut self, mut stash: Stash) -> Result<bool> {
        (self.self_loops, self.edges) = (stash.number()?, stash.number()?);
        let highest = stash.number()?;
        if highest == u64::MAX {
            self.open()?;
            let mut dictionary = Box::new(Dictionary::new(self.cx, self.bytes)?);
            dictionary.unstash(&mut stash)?;
            self.path = Path::Dictionary(dictionary);
            return Ok(true);
        }
        let (true, Path::Dense(ids, sorter)) = (self.is_dense_up_to(highest)?, &mut self.path)
        else {
            return Ok(false);
        };
        let (count, mut id) = (stash.number()?, 0);
        ClosedSpool(stash.file()?).reader()?.read_batches(count, |gaps: &mut [u32]| {
            for gap in gaps {
                id += *gap;
                ids.insert(id);
            }
            Ok(())
        })?;
        sorter.unstash(&mut stash).map(|()| true)
    }

    fn take_step<Number: Copy + Into<u64>>(&mut self, edges: &[[Number; 2]]) -> Result<()> {
        let all_ids = edges.as_flattened().iter().map(|&id| id.into());
        // A bound on the ids is cheaper to find than the highest.
        let bound = Some(all_ids.clone().fold(0, |bits, id| bits | id));
        let highest = bound.filter(|&bound| bound < self.dense_limit).or_else(|| all_ids.max());
        if !self.is_dense_up_to(highest.unwrap_or(0))? {
            return edges.iter().try_for_each(|&[from, to]| {
                self.add_edge_to_dictionary([Id::Number(from.into()), Id::Number(to.into())])
            });
        }
        if let Path::Dense(ids, sorter) = &mut self.path {
            let kept = insert_ends(ids, edges, &mut self.narrow);
            self.self_loops += (edges.len() - kept) as u64;
            sorter.extend(&self.narrow[..kept])?;
        }
        Ok(())
    }

    fn open(&mut self) -> Result<()> {
        let Path::Unopened = self.path else { return Ok(()) };
        let memory = &self.cx.memory;
        drop(memory.lease(LEAST_BYTES)?);
        // The rest is for the decompressors of later files.
        self.bytes = self.bytes.min(memory.available() / 8 * 7);
        let worthwhile = self.input_bytes.map_or(u64::MAX, |bytes| bytes.saturating_mul(16));
        let affordable = self.bytes / BITMAP_SHARE * IDS_PER_BYTE;
        self.dense_limit = worthwhile.max(CHEAP_IDS).min(affordable).min(1 << 32);
        let bitmap_bytes = self.dense_limit / IDS_PER_BYTE;
        let sorter = ArcSorter::new(self.cx, self.bytes - bitmap_bytes);
        self.path = Path::Dense(Ranks::new(memory, 0)?, sorter);
        Ok(())
    }

    /// Whether the dense path is still open, and now ready for the ids up to `highest`.
    fn is_dense_up_to(&mut self, highest: u64) -> Result<bool> {
        self.open()?;
        match &mut self.path {
            Path::Dense(ids, _) if highest < self.dense_limit => {
                if highest >= ids.capacity() {
                    let capacity = (highest + 1).next_power_of_two().min(self.dense_limit);
                    ids.grow(&self.cx.memory, capacity)?;
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    fn add_edge_to_dictionary(&mut self, edge: [Id; 2]) -> Result<()> {
        self.self_loops += u64::from(edge[0] == edge[1]);
        self.add_to_dictionary(edge)
    }

    fn add_to_dictionary(&mut self, edge: [Id; 2]) -> Result<()> {
        if let Path::Dictionary(dictionary) = &mut self.path {
            return dictionary.add(edge);
        }
        self.leave_dense_path()?;
        self.add_to_dictionary(edge)
    }

    /// Moves what has come so far to a dictionary, by way of scratch space: the sorter and the
    /// dictionary each need all the memory.
    fn leave_dense_path(&mut self) -> Result<()> {
        self.open()?;
        let dictionary = Path::Dictionary(Box::new(Dictionary::new(self.cx, self.bytes)?));
        let Path::Dense(ids, sorter) = std::mem::replace(&mut self.path, dictionary) else {
            return Ok(());
        };
        let (mut spool, mut count) = (Spool::new(self.cx)?, 0);
        let mut keep = |edge: [u32; 2]| {
            count += 1;
            spool.write(bytemuck::bytes_of(&edge))
        };
        ids.iter().try_for_each(|id| keep([id as u32; 2]))?;
        drop(ids);
        sorter.finish(
            |_| {},
            |arcs| arcs.iter().map(|&arc| ends(arc)).filter(|[a, b]| a < b).try_for_each(&mut keep),
        )?;
        spool.close()?.reader()?.read_batches(count, |edges: &mut [[u32; 2]]| {
            let as_ids = |edge: &[u32; 2]| edge.map(|id| Id::Number(id.into()));
            edges.iter().try_for_each(|edge| self.add_to_dictionary(as_ids(edge)))
        })
    }
}

impl EdgeSink for Builder<'_> {
    fn numbered_edges(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        self.extend(edges)
    }

    fn named_edge(&mut self, from: &str, to: &str) -> Result<()> {
        match [id(from)?, id(to)?] {
            [Id::Number(from), Id::Number(to)] => self.numbered_edges(&[[from, to]]),
            edge => {
                self.edges += 1;
                self.add_edge_to_dictionary(edge)
            }
        }
    }

    fn numbered_nodes(&mut self, first: u64, count: u64) -> Result<()> {
        let Some(span) = count.checked_sub(1) else { return Ok(()) };
        let last = first.checked_add(span).filter(|_| count <= MAX_NODES);
        let last = last.ok_or_else(too_many_nodes)?;
        if count > CHEAP_IDS / 4 {
            require_room(&self.file, 8 * count)?;
            let bitmap_bytes = count.div_ceil(IDS_PER_BYTE);
            self.cx.memory.require((BITMAP_SHARE + 1) * bitmap_bytes)?;
        }
        if self.is_dense_up_to(last)?
            && let Path::Dense(ids, _) = &mut self.path
        {
            (first as u32..=last as u32).for_each(|id| ids.insert(id));
            return Ok(());
        }
        (first..=last).try_for_each(|id| self.add_to_dictionary([Id::Number(id); 2]))
    }

    fn named_node(&mut self, name: &str) -> Result<()> {
        match id(name)? {
            Id::Number(number) => self.numbered_nodes(number, 1),
            name => self.add_to_dictionary([name; 2]),
        }
    }
}

/// Inserts the ends of `edges`, copies those that are no self-loops to `narrow` and returns their
/// number.
fn insert_ends<Number: Copy + Into<u64>>(
    ids: &mut Ranks,
    edges: &[[Number; 2]],
    narrow: &mut [[u32; 2]],
) -> usize {
    let ahead = edges.get(LOOKAHEAD_EDGES..).filter(|_| ids.capacity() > CACHED_IDS);
    let (mut ahead, mut kept) = (ahead.unwrap_or_default().iter(), 0);
    for &[from, to] in edges {
        if let Some(upcoming) = ahead.next() {
            upcoming.iter().for_each(|&id| ids.prefetch(id.into() as u32));
        }
        let (from, to) = (from.into() as u32, to.into() as u32);
        ids.insert(from);
        ids.insert(to);
        narrow[kept] = [from, to];
        kept += usize::from(from != to);
    }
    kept
}

/// A set file has one id on each line, which rules some names out.
fn id(name: &str) -> Result<Id<'_>> {
    if let Some(number) = parse_decimal(name) {
        return Ok(Id::Number(number));
    }
    let has_line_break = name.bytes().fold(false, |found, byte| found | matches!(byte, 10 | 13));
    if name.is_empty() || name.len() > MAX_LABEL_BYTES || has_line_break {
        return Err(Error::input(format!(
            "{:?} cannot be a node's id, which has 1 to {MAX_LABEL_BYTES} bytes and no line \
             break; check --columns and --delimiter",
            name.chars().take(60).collect::<String>(),
        )));
    }
    Ok(Id::Name(name.as_bytes()))
}
