//! Gives each id of the dictionary its node, and tells each chapter.

use super::assemble::{Labels, too_many_nodes};
use crate::base::error::Result;
use crate::graph::labels::push_decimal;
use crate::graph::{LabelKind, MAX_NODES, Node};
use crate::storage::sort::{KeySorter, Spool};
use crate::storage::{Array, Context, DataFile};

const MAX_BUFFERED_PAIRS: usize = 8 << 10;

/// An id's number in its chapter, and its node.
type Pair = [u32; 2];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Id<'a> {
    Number(u64),
    /// Never the plain spelling of a number.
    Name(&'a [u8]),
}

impl<'a> Id<'a> {
    /// Keys sort as the nodes do.
    pub fn push_key(self, keys: &mut Vec<u8>) {
        keys.push(matches!(self, Self::Name(_)).into());
        match self {
            Self::Number(number) => keys.extend_from_slice(&number.to_be_bytes()),
            Self::Name(name) => keys.extend_from_slice(name),
        }
    }

    pub fn from_key(key: &'a [u8]) -> Self {
        match (key[0], key[1..].try_into()) {
            (0, Ok(bytes)) => Self::Number(u64::from_be_bytes(bytes)),
            _ => Self::Name(&key[1..]),
        }
    }
}

pub(super) struct Chapter {
    pub ids: usize,
    pub edges: u64,
}

/// Merges the chapters' ids. The nodes are the distinct ones, in order.
pub(super) fn number_nodes(
    cx: &Context,
    runs: KeySorter,
    has_names: bool,
    translations: &mut Translations,
) -> Result<Labels> {
    let mut section = Spool::new(cx)?;
    let (mut nodes, mut bytes, mut first_and_last) = (0, 0, None);
    let (mut previous, mut label) = (Vec::new(), Vec::new());
    runs.finish(|key, [chapter, number]| {
        if key != previous {
            if nodes == MAX_NODES {
                return Err(too_many_nodes());
            }
            key.clone_into(&mut previous);
            label.clear();
            match Id::from_key(key) {
                Id::Name(name) => label.extend_from_slice(name),
                Id::Number(id) if has_names => push_decimal(&mut label, id),
                Id::Number(id) => {
                    label.extend_from_slice(&id.to_le_bytes());
                    first_and_last.get_or_insert([id; 2])[1] = id;
                }
            }
            label.extend(has_names.then_some(b'\n'));
            section.write(&label)?;
            (nodes, bytes) = (nodes + 1, bytes + label.len() as u64);
        }
        translations.push(chapter as usize, [number, nodes as Node - 1])
    })?;
    Ok(match first_and_last {
        _ if nodes == 0 => Labels::Consecutive { nodes, first: 0 },
        Some([first, last]) if last - first == nodes - 1 => Labels::Consecutive { nodes, first },
        _ => {
            let kind = if has_names { LabelKind::Names } else { LabelKind::Numbers };
            Labels::Spooled { nodes, kind, bytes, section: section.close()? }
        }
    })
}

/// A scratch file with one region of pairs for each chapter, filled through small buffers.
pub(super) struct Translations {
    file: DataFile,
    regions: Vec<Region>,
    buffers: Array<Pair>,
    buffer_pairs: usize,
}

struct Region {
    start: usize,
    written: usize,
    buffered: usize,
}

impl Translations {
    pub fn new(cx: &Context, chapters: &[Chapter], bytes: u64) -> Result<Self> {
        let affordable = bytes as usize / size_of::<Pair>() / chapters.len().max(1);
        let buffer_pairs = affordable.clamp(1, MAX_BUFFERED_PAIRS);
        let regions = chapters.iter().scan(0, |end, chapter| {
            let start = std::mem::replace(end, *end + chapter.ids);
            Some(Region { start, written: 0, buffered: 0 })
        });
        let buffers = Array::zeroed(&cx.memory, buffer_pairs * chapters.len())?;
        Ok(Self { file: cx.scratch.file()?, regions: regions.collect(), buffers, buffer_pairs })
    }

    /// Ends the writing, and gives the buffers back.
    pub fn flush(&mut self, cx: &Context) -> Result<()> {
        (0..self.regions.len()).try_for_each(|chapter| self.write_buffer(chapter))?;
        self.buffers = Array::zeroed(&cx.memory, 0)?;
        Ok(())
    }

    /// The node for each number of `chapter`.
    pub fn load(&self, cx: &Context, chapter: usize) -> Result<Array<Node>> {
        let region = &self.regions[chapter];
        let mut nodes = Array::zeroed(&cx.memory, region.written)?;
        let mut buffer = vec![Pair::default(); MAX_BUFFERED_PAIRS];
        for done in (0..region.written).step_by(MAX_BUFFERED_PAIRS) {
            let pairs = &mut buffer[..MAX_BUFFERED_PAIRS.min(region.written - done)];
            self.file.read_at(bytemuck::cast_slice_mut(pairs), position(region.start + done))?;
            pairs.iter().for_each(|&[number, node]| nodes[number as usize] = node);
        }
        Ok(nodes)
    }

    fn push(&mut self, chapter: usize, pair: Pair) -> Result<()> {
        let region = &mut self.regions[chapter];
        self.buffers[chapter * self.buffer_pairs + region.buffered] = pair;
        region.buffered += 1;
        if region.buffered == self.buffer_pairs { self.write_buffer(chapter) } else { Ok(()) }
    }

    fn write_buffer(&mut self, chapter: usize) -> Result<()> {
        let region = &mut self.regions[chapter];
        let pairs = &self.buffers[chapter * self.buffer_pairs..][..region.buffered];
        self.file.write_at(bytemuck::cast_slice(pairs), position(region.start + region.written))?;
        region.written += std::mem::take(&mut region.buffered);
        Ok(())
    }
}

fn position(pair: usize) -> u64 {
    (pair * size_of::<Pair>()) as u64
}
