//! Tests that a graph file is what it says, and that it stays so while a job reads it.

use std::time::SystemTime;

use xxhash_rust::xxh3::Xxh3;

use super::header::{HEADER_BYTES, damaged};
use super::{Graph, Node, Section};
use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::storage::{Context, DataFile};

const BUFFER_WORDS: usize = 32 << 10;

/// What the user is told, after the file's name.
pub(crate) const CHANGED: &str = "the graph file was overwritten, cut short or could not be read \
    while it was in use; put it back and run the same command, which resumes from any checkpoints";

/// The length of a file, and when it was last written.
pub(super) type Stamp = (u64, Option<SystemTime>);

pub(super) fn stamp(file: &DataFile) -> Result<Stamp> {
    let status = file.handle().metadata().at(file.path())?;
    Ok((status.len(), status.modified().ok()))
}

impl Graph {
    /// Tests every checksum, once, and that the rows are those of a simple undirected graph.
    pub(crate) fn check(&self, cx: &Context) -> Result<()> {
        self.require_unchanged(cx)?;
        if self.intact.get().is_none() {
            self.check_sections(cx)?;
            self.intact.get_or_init(|| ());
        }
        Ok(())
    }

    /// Fails if another program has written to the file. A new date alone costs only a check.
    pub(crate) fn require_unchanged(&self, cx: &Context) -> Result<()> {
        let Some(known) = &self.stamp else { return Ok(()) };
        let (mut known, now) = (known.lock(), stamp(&self.file)?);
        if *known == now {
            return Ok(());
        }
        let mut header = [0; HEADER_BYTES];
        let is_alike = known.0 == now.0 && self.file.read_at(&mut header, 0).is_ok();
        if is_alike && header == bytemuck::bytes_of(&self.header) && self.check_sections(cx).is_ok()
        {
            *known = now;
            return Ok(());
        }
        cx.check_interrupt()?;
        Err(Error::new(ErrorKind::Io, format!("{}: {CHANGED}", self.file.path().display())))
    }

    fn check_sections(&self, cx: &Context) -> Result<()> {
        let mut buffer = vec![0u64; BUFFER_WORDS];
        let (mut last_offset, mut rows) = (0, RowCheck::new(self));
        for section in Section::ALL {
            let (file, range) = self.section(section);
            let (mut checksum, mut in_bounds) = (Xxh3::new(), true);
            let buffer: &mut [u8] = bytemuck::cast_slice_mut(&mut buffer);
            for start in range.clone().step_by(buffer.len()) {
                cx.advance("check the graph", start, self.mapping.bytes().len() as u64)?;
                let length = buffer.len().min((range.end - start) as usize);
                let piece = &mut buffer[..length];
                file.read_at(piece, start)?;
                checksum.update(piece);
                in_bounds &= match section {
                    Section::Offsets => {
                        self.are_offsets(bytemuck::cast_slice(piece), &mut last_offset)
                    }
                    Section::Neighbours => rows.take(bytemuck::cast_slice(piece))?,
                    Section::Labels | Section::Notes => true,
                };
            }
            if checksum.digest() != self.header.sections[section as usize].checksum || !in_bounds {
                let name = format!("{section:?}").to_lowercase();
                return Err(damaged(file.path(), &format!("its {name} fail their checksum")));
            }
        }
        let fault = match rows {
            RowCheck { is_ordered: false, .. } => {
                "a node lists itself, or its neighbours out of order"
            }
            RowCheck { imbalance: 1.., .. } => "an edge is stored in only one direction",
            _ => return Ok(()),
        };
        Err(damaged(self.file.path(), fault))
    }

    fn are_offsets(&self, offsets: &[u64], last: &mut u64) -> bool {
        offsets.iter().all(|&offset| {
            let degree = offset.wrapping_sub(std::mem::replace(last, offset));
            offset <= self.header.arcs && degree <= self.header.max_degree.min(self.header.arcs)
        })
    }
}

/// Follows the rows through the neighbours, whatever pieces those come in.
struct RowCheck<'a> {
    graph: &'a Graph,
    /// Some of the offsets, and the place among all of the first of them and of the row's end.
    offsets: Vec<u64>,
    first: u64,
    end_place: u64,
    arc: u64,
    /// The least that the next neighbour in the row may be.
    least: u64,
    is_ordered: bool,
    /// A sum of hashes in which the two directions of an edge cancel.
    imbalance: u64,
}

impl<'a> RowCheck<'a> {
    fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            offsets: Vec::new(),
            first: 0,
            end_place: 0,
            arc: 0,
            least: 0,
            is_ordered: true,
            imbalance: 0,
        }
    }

    /// False if a neighbour is no node, or is in no row.
    fn take(&mut self, mut neighbours: &[Node]) -> Result<bool> {
        let nodes = self.graph.header.nodes;
        let in_bounds =
            neighbours.iter().fold(0, |highest, &node| node.max(highest)) < nodes as Node;
        while !neighbours.is_empty() {
            let Some(end) = self.row_end()?.filter(|&end| end == 0 || self.end_place > 0) else {
                return Ok(false);
            };
            let (row, node);
            (row, neighbours) =
                neighbours.split_at(neighbours.len().min((end - self.arc) as usize));
            node = self.end_place.wrapping_sub(1);
            for other in row.iter().copied().map(u64::from) {
                self.is_ordered &= (other >= self.least) & (other != node);
                let edge =
                    (node.min(other) << 32 | node.max(other)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                let hash = (edge ^ edge >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 1;
                self.imbalance = self.imbalance.wrapping_add(if node < other {
                    hash
                } else {
                    hash.wrapping_neg()
                });
                self.least = other + 1;
            }
            self.arc += row.len() as u64;
            if self.arc == end {
                (self.end_place, self.least) = (self.end_place + 1, 0);
            }
        }
        Ok(in_bounds)
    }

    /// `None` past the last row.
    fn row_end(&mut self) -> Result<Option<u64>> {
        if self.end_place == self.first + self.offsets.len() as u64 {
            let (file, range) = self.graph.section(Section::Offsets);
            self.first = self.end_place;
            self.offsets
                .resize(BUFFER_WORDS.min((self.graph.header.nodes + 1 - self.first) as usize), 0);
            file.read_at(
                bytemuck::cast_slice_mut(&mut self.offsets),
                range.start + 8 * self.first,
            )?;
        }
        Ok(self
            .offsets
            .get((self.end_place - self.first) as usize)
            .copied()
            .filter(|&end| end >= self.arc))
    }
}

#[cfg(test)]
mod tests {
    use crate::graph::{Graph, GraphWriter, Node};
    use crate::testing::context;

    fn check(rows: &[&[Node]]) -> Result<(), String> {
        let cx = context();
        let file = cx.scratch.file().unwrap();
        let mut writer = GraphWriter::new(file.try_clone().unwrap(), rows.len()).unwrap();
        rows.iter().try_for_each(|row| writer.push_row(row)).unwrap();
        writer.finish().unwrap();
        Graph::from_file(file).unwrap().check(&cx).map_err(|error| error.to_string())
    }

    #[test]
    fn rows_with_right_checksums_must_still_be_a_simple_undirected_graph() {
        assert_eq!(check(&[&[], &[2, 4], &[1], &[], &[1], &[]]), Ok(()));
        assert!(check(&[&[1], &[2], &[3], &[0]]).unwrap_err().contains("only one direction"));
        assert!(check(&[&[2, 1], &[0], &[0]]).unwrap_err().contains("out of order"));
        assert!(check(&[&[0], &[1]]).unwrap_err().contains("lists itself"));
    }
}
