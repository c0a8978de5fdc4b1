//! From nodes to ids, in any order: one pass over the labels for each batch that fits the budget.

use rayon::prelude::*;

use super::{LabelCursor, MAX_LABEL_BYTES};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, LabelKind, Node, Section};
use crate::storage::sort::{arc, ends};
use crate::storage::{Array, Context, platform};

/// The digits of the largest number.
const MAX_DIGITS: u64 = 20;

/// Some labels in memory, in the order in which they were pushed.
pub(crate) struct LabelTable {
    text: Array<u8>,
    /// Label `i` ends where label `i + 1` starts.
    starts: Array<u32>,
    count: usize,
}

impl LabelTable {
    /// A table within about `bytes`, shaped for at most `wanted` of the labels of `graph`.
    pub fn new(cx: &Context, graph: &Graph, wanted: usize, bytes: u64) -> Result<Self> {
        let section = graph.section(Section::Labels).1;
        let nodes = graph.nodes().max(1) as u64;
        let all_text = match graph.label_kind() {
            LabelKind::Names => section.end - section.start,
            _ => MAX_DIGITS * nodes,
        };
        let bytes = bytes.min(u32::MAX.into());
        let capacity = (bytes / (4 + all_text.div_ceil(nodes))).min(wanted as u64).max(1);
        let text_bytes = bytes.saturating_sub(4 * capacity).max(MAX_LABEL_BYTES as u64);
        Ok(Self {
            text: Array::zeroed(&cx.memory, text_bytes.min(all_text) as usize)?,
            starts: Array::zeroed(&cx.memory, capacity as usize + 1)?,
            count: 0,
        })
    }

    /// Replaces the content with the labels of as many of the ascending `nodes` as fit, which is
    /// at least one, and returns their number.
    pub fn fill(
        &mut self,
        cursor: &mut LabelCursor,
        nodes: impl Iterator<Item = Node>,
    ) -> Result<usize> {
        self.count = 0;
        for node in nodes.take(self.capacity()) {
            let (label, start) = (cursor.label(node)?, self.starts[self.count] as usize);
            let Some(place) = self.text.get_mut(start..start + label.len()) else { break };
            place.copy_from_slice(label.as_bytes());
            self.count += 1;
            self.starts[self.count] = (start + label.len()) as u32;
        }
        Ok(self.count)
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.text[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    fn capacity(&self) -> usize {
        self.starts.len() - 1
    }
}

/// Visits the label of each of `nodes`, which are in the graph, using about `bytes` of memory.
pub(crate) fn for_each_label(
    cx: &Context,
    graph: &Graph,
    mut nodes: &[Node],
    bytes: u64,
    visit: &mut dyn FnMut(&str) -> Result<()>,
) -> Result<()> {
    if graph.label_kind() == LabelKind::Consecutive {
        // Asking for the last id shows that none overflows.
        let Some(&last) = nodes.iter().max() else { return Ok(()) };
        let first = LabelCursor::new(cx, graph).number(last)?.unwrap_or_default() - u64::from(last);
        let mut digits = itoa::Buffer::new();
        return nodes.iter().try_for_each(|&node| visit(digits.format(first + u64::from(node))));
    }
    let mut table = LabelTable::new(cx, graph, nodes.len(), bytes / 2)?;
    let mut batch_size = table.capacity().min((bytes / 2 / 12).max(1) as usize);
    let mut by_node = Array::<u64>::zeroed(&cx.memory, batch_size)?;
    let mut entries = Array::<u32>::zeroed(&cx.memory, batch_size)?;
    while !nodes.is_empty() {
        let (batch, rest) = nodes.split_at(batch_size.min(nodes.len()));
        let by_node = &mut by_node[..batch.len()];
        for ((pair, &node), place) in by_node.iter_mut().zip(batch).zip(0..) {
            *pair = arc(node, place);
        }
        by_node.par_sort_unstable();
        let ascending = by_node.iter().map(|&pair| ends(pair)[0]);
        if table.fill(&mut LabelCursor::new(cx, graph), ascending)? < batch.len() {
            // These labels are longer than the average.
            batch_size = batch.len().div_ceil(2);
            continue;
        }
        for (&pair, entry) in by_node.iter().zip(0..) {
            entries[ends(pair)[1] as usize] = entry;
        }
        for (place, &entry) in entries[..batch.len()].iter().enumerate() {
            if let Some(&[near, .., far]) = entries.get(place + 8..place + 16) {
                platform::prefetch(&table.text, table.starts[near as usize] as usize);
                platform::prefetch(&table.starts, far as usize);
            }
            visit(str::from_utf8(table.get(entry as usize)).map_err(Error::internal)?)?;
        }
        nodes = rest;
    }
    Ok(())
}

/// For a message: `edge between "a" and "b"`.
pub(crate) fn edge_in_words(cx: &Context, graph: &Graph, edge: [Node; 2]) -> Result<String> {
    let [a, b] = edge.map(|end| LabelCursor::new(cx, graph).label(end).map(str::to_owned));
    Ok(format!("edge between {:.200?} and {:.200?}", a?, b?))
}
