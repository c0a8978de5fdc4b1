//! Tests that a graph file is what it says, and that it stays so while a job reads it.

use std::ops::Range;
use std::time::SystemTime;

use xxhash_rust::xxh3::Xxh3;

use super::header::{HEADER_BYTES, damaged};
use super::{Graph, Node, Rows, Section};
use crate::base::error::{AtPath, Error, ErrorKind, Result};
use crate::base::parallel::join;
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
        self.check_all_but_rows(cx)?;
        if self.intact.get().is_none() { self.check_rows(cx) } else { Ok(()) }
    }

    /// The same without looking again whether an intact file has changed, for frequent callers.
    pub(super) fn check_once(&self, cx: &Context) -> Result<()> {
        if self.intact.get().is_none() { self.check(cx) } else { Ok(()) }
    }

    /// Enough to read degrees and labels. The rest is then left to the first scan.
    pub(crate) fn check_all_but_rows(&self, cx: &Context) -> Result<()> {
        self.require_unchanged(cx)?;
        if self.intact.get().or(self.intact_but_for_rows.get()).is_none() {
            self.check_small_sections(cx)?;
            self.intact_but_for_rows.get_or_init(|| ());
        }
        Ok(())
    }

    /// Fails if another program has written to the file. A new date alone costs only a check.
    pub(crate) fn require_unchanged(&self, cx: &Context) -> Result<()> {
        let Some(known) = &self.stamp else { return Ok(()) };
        let (mut known, now) = (known.lock(), stamp(self.file())?);
        if *known == now {
            return Ok(());
        }
        let mut header = [0; HEADER_BYTES];
        let is_alike = known.0 == now.0 && self.file().read_at(&mut header, 0).is_ok();
        let is_intact = || self.check_small_sections(cx).and_then(|()| self.check_rows(cx)).is_ok();
        if is_alike && header == bytemuck::bytes_of(&self.header) && is_intact() {
            *known = now;
            return Ok(());
        }
        cx.check_interrupt()?;
        Err(Error::new(ErrorKind::Io, format!("{}: {CHANGED}", self.file().path().display())))
    }

    fn check_small_sections(&self, cx: &Context) -> Result<()> {
        let (offsets, others) = join(
            || self.check_offsets(cx),
            || {
                [Section::Labels, Section::Notes].into_iter().try_for_each(|section| {
                    let mut checksum = Xxh3::new();
                    self.read_section(section, |piece, _| {
                        checksum.update(piece);
                        cx.check_interrupt()
                    })?;
                    self.require_checksum(section, &checksum, true)
                })
            },
        );
        offsets.and(others)
    }

    fn check_offsets(&self, cx: &Context) -> Result<()> {
        let (mut checksum, mut in_bounds, mut last_offset) = (Xxh3::new(), true, None);
        self.read_section(Section::Offsets, |piece, position| {
            checksum.update(piece);
            in_bounds &= self.are_offsets(bytemuck::cast_slice(piece), &mut last_offset);
            self.report_check(cx, position)
        })?;
        in_bounds &= last_offset == Some(self.header.arcs);
        self.require_checksum(Section::Offsets, &checksum, in_bounds)
    }

    fn require_checksum(&self, section: Section, checksum: &Xxh3, in_bounds: bool) -> Result<()> {
        if in_bounds && checksum.digest() == self.header.sections[section as usize].checksum {
            return Ok(());
        }
        let name = format!("{section:?}").to_lowercase();
        Err(damaged(self.file().path(), &format!("its {name} fail their checksum")))
    }

    /// Hands each piece to `take`, with its position in the file.
    fn read_section(
        &self,
        section: Section,
        mut take: impl FnMut(&[u8], u64) -> Result<()>,
    ) -> Result<()> {
        let ((file, range), mut buffer) = (self.section(section), vec![0u64; BUFFER_WORDS]);
        let buffer: &mut [u8] = bytemuck::cast_slice_mut(&mut buffer);
        range.clone().step_by(buffer.len()).try_for_each(|start| {
            let length = buffer.len().min((range.end - start) as usize);
            file.read_at(&mut buffer[..length], start)?;
            take(&buffer[..length], start)
        })
    }

    fn report_check(&self, cx: &Context, position: u64) -> Result<()> {
        cx.advance("check the graph", position, self.mapping().bytes().len() as u64)
    }

    /// The first offset must be 0, and none may fall or rise by more than a row.
    fn are_offsets(&self, offsets: &[u64], last: &mut Option<u64>) -> bool {
        let starts_well = last.is_some() || offsets.first() == Some(&0);
        let last = last.get_or_insert(0);
        let longest = self.header.max_degree.min(self.header.arcs);
        offsets.iter().fold(starts_well, |are_good, &offset| {
            let degree = offset.wrapping_sub(std::mem::replace(last, offset));
            are_good & (offset <= self.header.arcs) & (degree <= longest)
        })
    }

    fn check_rows(&self, cx: &Context) -> Result<()> {
        let (bytes, _lease) = self.widen(cx);
        self.scan_and_check(cx, bytes, &mut |rows| {
            self.report_check(cx, self.neighbour_bytes(rows.nodes()).start as u64)
        })
    }

    /// A scan that checks each window before `visit` sees it, and the whole at the end. It needs sound
    /// offsets. One core sums a window's bytes while the others look at its rows.
    pub(super) fn scan_and_check(
        &self,
        cx: &Context,
        bytes: usize,
        visit: &mut dyn FnMut(&Rows) -> Result<()>,
    ) -> Result<()> {
        let (mut checksum, mut faults) = (Xxh3::new(), Faults::default());
        self.scan_unwatched(cx, None, bytes, &mut |rows| {
            let of_block = |(): &mut (), block: Range<Node>| {
                let of_rows =
                    block.map(|node| Faults::of(node, rows.neighbours(node), self.nodes()));
                of_rows.fold(Faults::default(), Faults::and)
            };
            let (_, found) = join(
                || checksum.update(&self.mapping().bytes()[self.neighbour_bytes(rows.nodes())]),
                || rows.map_blocks(of_block),
            );
            faults = found.into_iter().fold(faults, Faults::and);
            if faults.has_stranger || faults.has_disorder { Ok(()) } else { visit(rows) }
        })?;
        self.require_checksum(Section::Neighbours, &checksum, !faults.has_stranger)?;
        let fault = match faults {
            Faults { has_disorder: true, .. } => {
                "a node lists itself, or its neighbours out of order"
            }
            Faults { imbalance: 1.., .. } => "an edge is stored in only one direction",
            _ => {
                self.intact.get_or_init(|| ());
                return Ok(());
            }
        };
        Err(damaged(self.file().path(), fault))
    }
}

/// What is wrong with some rows.
#[derive(Clone, Copy, Default)]
struct Faults {
    /// A neighbour is no node.
    has_stranger: bool,
    has_disorder: bool,
    /// A sum of hashes in which the two directions of an edge cancel.
    imbalance: u64,
}

impl Faults {
    #[inline]
    fn of(node: Node, row: &[Node], nodes: usize) -> Self {
        let (node, mut least, mut faults) = (u64::from(node), 0, Self::default());
        for other in row.iter().copied().map(u64::from) {
            faults.has_disorder |= (other < least) | (other == node);
            let edge =
                (node.min(other) << 32 | node.max(other)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let hash = (edge ^ edge >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93) >> 1;
            faults.imbalance = faults.imbalance.wrapping_add(if node < other {
                hash
            } else {
                hash.wrapping_neg()
            });
            least = other + 1;
        }
        // In a row that ascends, the last is the highest.
        Self { has_stranger: least > nodes as u64, ..faults }
    }

    #[inline]
    fn and(self, other: Self) -> Self {
        Self {
            has_stranger: self.has_stranger | other.has_stranger,
            has_disorder: self.has_disorder | other.has_disorder,
            imbalance: self.imbalance.wrapping_add(other.imbalance),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::graph::{Graph, GraphWriter, Node, NodeSet};
    use crate::testing::context_with_windows;

    /// The verdict of a check, with which every way to read the rows first must agree.
    fn check(rows: &[&[Node]]) -> Result<(), String> {
        let cx = &context_with_windows(1);
        let file = cx.scratch.file().unwrap();
        let mut writer = GraphWriter::new(file.try_clone().unwrap(), rows.len()).unwrap();
        rows.iter().try_for_each(|row| writer.push_row(row)).unwrap();
        writer.finish().unwrap();
        let open = || Graph::from_file(file.try_clone().unwrap()).unwrap();
        let scanned = open().scan(cx, |window| {
            let mut ends = window.nodes().flat_map(|node| window.neighbours(node));
            assert!(ends.all(|&other| (other as usize) < rows.len()));
            Ok(())
        });
        let first = NodeSet::of(cx, rows.len(), &[0]).unwrap();
        let verdicts = [
            open().check(cx),
            scanned,
            open().scan_only(cx, &first, |_| Ok(())),
            open().read_row(cx, 0, 1).map(drop),
            open().read_arc(cx, 0).map(drop),
        ];
        let [checked, others @ ..] = verdicts.map(|it| it.map_err(|error| error.to_string()));
        assert!(others.iter().all(|other| *other == checked));
        assert_eq!(open().pin(cx, 0).is_ok_and(|rows| rows.is_some()), checked.is_ok());
        checked
    }

    #[test]
    fn rows_with_right_checksums_must_still_be_a_simple_undirected_graph() {
        assert_eq!(check(&[&[], &[2, 4], &[1], &[], &[1], &[]]), Ok(()));
        assert!(check(&[&[1], &[2], &[3], &[0]]).unwrap_err().contains("only one direction"));
        assert!(check(&[&[2, 1], &[0], &[0]]).unwrap_err().contains("out of order"));
        assert!(check(&[&[1], &[0], &[7]]).unwrap_err().contains("neighbours fail"));
        assert!(check(&[&[9, 1], &[0]]).unwrap_err().contains("out of order"));
        assert!(check(&[&[0], &[1]]).unwrap_err().contains("lists itself"));
    }
}
