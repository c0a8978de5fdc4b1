//! Reads the labels section from front to back, through a buffer and not through the mapping.

use std::ops::Range;

use super::{MAX_LABEL_BYTES, push_decimal};
use crate::base::error::{Error, Result};
use crate::graph::{Graph, LabelKind, Node, Section, damaged};
use crate::storage::{Context, DataFile};

const BUFFER_BYTES: usize = 4 * MAX_LABEL_BYTES;

pub(crate) struct LabelCursor<'a> {
    cx: &'a Context,
    file: &'a DataFile,
    kind: LabelKind,
    section: Range<u64>,
    /// The bytes of the file from `buffer_start`.
    buffer: Vec<u8>,
    buffer_start: u64,
    /// For names: how many have been passed, and where the last of them lies in the file.
    names_passed: Node,
    name: Range<u64>,
    digits: Vec<u8>,
}

impl<'a> LabelCursor<'a> {
    pub fn new(cx: &'a Context, graph: &'a Graph) -> Self {
        let (file, section) = graph.section(Section::Labels);
        Self {
            cx,
            file,
            kind: graph.label_kind(),
            buffer: Vec::new(),
            buffer_start: section.start,
            names_passed: 0,
            name: 0..section.start - 1,
            section,
            digits: Vec::new(),
        }
    }

    /// The id of `node`. Unless the ids are consecutive, the nodes must not descend.
    pub fn label(&mut self, node: Node) -> Result<&str> {
        let bytes = match self.number(node)? {
            Some(number) => {
                self.digits.clear();
                push_decimal(&mut self.digits, number);
                &self.digits
            }
            None => {
                while self.names_passed <= node {
                    self.pass_name()?;
                }
                let start = (self.name.start - self.buffer_start) as usize;
                &self.buffer[start..][..(self.name.end - self.name.start) as usize]
            }
        };
        str::from_utf8(bytes).map_err(|_| self.malformed())
    }

    /// The id of `node`, if the graph's ids are numbers.
    pub fn number(&mut self, node: Node) -> Result<Option<u64>> {
        let (index, step) = match self.kind {
            LabelKind::Consecutive => (0, node.into()),
            LabelKind::Numbers => (node.into(), 0),
            LabelKind::Names => return Ok(None),
        };
        let word = self.bytes_from(self.section.start + 8u64 * index, 8)?.first_chunk();
        let number = word.and_then(|&word| u64::from_le_bytes(word).checked_add(step));
        number.map(Some).ok_or_else(|| self.malformed())
    }

    fn pass_name(&mut self) -> Result<()> {
        let start = self.name.end + 1;
        let bytes = self.bytes_from(start, MAX_LABEL_BYTES + 1)?;
        let length = memchr::memchr(b'\n', bytes).filter(|&length| length <= MAX_LABEL_BYTES);
        self.name = start..start + length.ok_or_else(|| self.malformed())? as u64;
        self.names_passed += 1;
        Ok(())
    }

    /// At least `wanted` bytes from `position`, or else the rest of the section.
    fn bytes_from(&mut self, position: u64, wanted: usize) -> Result<&[u8]> {
        let position = position.min(self.section.end);
        let buffer_end = self.buffer_start + self.buffer.len() as u64;
        if buffer_end < self.section.end.min(position + wanted as u64) {
            self.cx.check_interrupt()?;
            self.buffer.resize((self.section.end - position).min(BUFFER_BYTES as u64) as usize, 0);
            self.buffer_start = position;
            self.file.read_at(&mut self.buffer, position)?;
        }
        Ok(&self.buffer[(position - self.buffer_start) as usize..])
    }

    fn malformed(&self) -> Error {
        damaged(self.file.path(), "its labels are malformed")
    }
}
