//! Gives numbered nodes their names, in bounded memory. The nodes keep the order of their numbers.

use std::fmt::Display;
use std::path::PathBuf;

use super::Conversion;
use crate::base::error::{Error, Result};
use crate::base::units::grouped;
use crate::graph::labels::{Interner, LabelCursor};
use crate::graph::{Graph, GraphWriter, LabelKind, Node};
use crate::io::input::{EdgeSink, ReadOptions, crawl_vertices};
use crate::io::nodes::read_names;
use crate::storage::sort::{ClosedSpool, KeySorter, Spool, SpoolReader};
use crate::storage::{Context, DataFile};

/// A row is a node's number, big-endian so that rows sort by it, and then its name.
const NUMBER_BYTES: usize = 8;

/// Visits the numbers of a graph's nodes in ascending order.
pub(super) type Numbers<'a> = &'a dyn Fn(&mut dyn FnMut(u64) -> Result<()>) -> Result<()>;

pub(crate) struct Names {
    /// The file, as messages give it.
    source: String,
    /// In ascending order. In a list, the numbers count the lines from 0.
    rows: ClosedSpool,
    count: u64,
    is_list: bool,
    /// Whether the files are part of the graph, so that each row is a node.
    declares_nodes: bool,
}

impl Names {
    /// Those of `options`, or else the vertex files of a crawl among the `inputs`.
    pub fn read(cx: &Context, inputs: &[PathBuf], options: &ReadOptions) -> Result<Option<Self>> {
        let paths =
            options.names.clone().map_or_else(|| crawl_vertices(inputs), |it| Ok(vec![it]))?;
        let Some(first) = paths.first() else { return Ok(None) };
        let source = first.parent().filter(|_| paths.len() > 1).unwrap_or(first);
        let (mut spool, mut row) = (Spool::new(cx)?, vec![0; NUMBER_BYTES]);
        let (mut count, mut is_list, mut numbers_ascend, mut names_ascend) = (0, false, true, true);
        read_names(cx, &paths, &mut |number, name| {
            is_list |= number.is_none();
            let number = number.unwrap_or(count).to_be_bytes();
            numbers_ascend &= count == 0 || row[..NUMBER_BYTES] < number[..];
            names_ascend &= &row[NUMBER_BYTES..] < name.as_bytes();
            row.clear();
            row.extend(number.iter().chain(name.as_bytes()));
            count += 1;
            write_row(&mut spool, &row)
        })?;
        let (source, declares_nodes) = (source.display().to_string(), options.names.is_none());
        let mut names = Self { source, rows: spool.close()?, count, is_list, declares_nodes };
        if !numbers_ascend {
            names.sort_by_number(cx)?;
        }
        if !names_ascend {
            names.for_each_sorted(cx, NUMBER_BYTES, |name, is_repeat| {
                let name = String::from_utf8_lossy(name);
                let fault = format_args!("two nodes are named {name:?}; give each its own name");
                if is_repeat { Err(names.error(fault)) } else { Ok(()) }
            })?;
        }
        Ok(Some(names))
    }

    /// Tells `sink` of the nodes that a crawl lists, some of which have no edge.
    pub fn declare_nodes(&self, sink: &mut dyn EdgeSink) -> Result<()> {
        let (mut rows, mut run) = (self.reader()?, 0..0);
        while self.declares_nodes
            && let Some((number, _)) = rows.next()?
        {
            if number != run.end {
                sink.numbered_nodes(run.start, run.end - run.start)?;
                run.start = number;
            }
            run.end = number.saturating_add(1);
        }
        sink.numbered_nodes(run.start, run.end - run.start)
    }

    /// The labels section for the nodes with these `numbers`, and its length.
    pub(super) fn labels(&self, cx: &Context, numbers: Numbers) -> Result<(ClosedSpool, u64)> {
        let first = if self.is_list { self.first_number(numbers)? } else { 0 };
        let (mut section, mut rows, mut bytes, mut done) =
            (Spool::new(cx)?, self.reader()?, 0, 0u64);
        numbers(&mut |wanted| {
            if done.is_multiple_of(1 << 16) {
                cx.advance("name the nodes", done, self.count)?;
            }
            done += 1;
            while let Some((number, name)) = rows.next()?.filter(|row| row.0 + first <= wanted) {
                if number + first == wanted {
                    bytes += name.len() as u64 + 1;
                    return section.write(name).and_then(|()| section.write(b"\n"));
                }
            }
            Err(self
                .error(format_args!("node {wanted} has no name; add it, or leave the names out")))
        })?;
        Ok((section.close()?, bytes))
    }

    /// Copies a converted graph into `file`, with these names for its nodes.
    pub fn apply(&self, cx: &Context, graph: &Graph, file: DataFile) -> Result<Graph> {
        graph.check(cx)?;
        let (section, bytes) = self.labels(cx, &|visit| {
            let mut cursor = LabelCursor::new(cx, graph);
            (0..graph.nodes() as Node).try_for_each(|node| {
                visit(cursor.number(node)?.ok_or_else(|| self.not_numbered())?)
            })
        })?;
        let mut writer = GraphWriter::new(file, graph.nodes())?;
        graph.scan(cx, |rows| {
            rows.nodes().try_for_each(|it| writer.push_row(rows.neighbours(it)))
        })?;
        let notes =
            serde_json::to_vec(&self.noted(graph.conversion()?)).map_err(Error::internal)?;
        let labels = |write: &mut dyn FnMut(&[u8]) -> Result<()>| {
            section.reader()?.read_batches(bytes, |piece| write(piece))
        };
        writer.finish_labelled(LabelKind::Names, labels, &notes)
    }

    pub(super) fn noted(&self, mut notes: Conversion) -> Conversion {
        notes.input.node_attribute = Some(self.source.clone());
        notes
    }

    pub(super) fn not_numbered(&self) -> Error {
        self.error(
            "only numbered nodes can be named, and this graph has other ids; leave --names out",
        )
    }

    /// The node that the first line of a list names. Only an exact fit shows that no line is shifted.
    fn first_number(&self, numbers: Numbers) -> Result<u64> {
        let mut range = None;
        numbers(&mut |number| {
            range.get_or_insert([number; 2])[1] = number;
            Ok(())
        })?;
        match range.unwrap_or([1, 0]) {
            [0, last] if Some(last) == self.count.checked_sub(1) => Ok(0),
            [first, last] if first > 0 && last == self.count => Ok(1),
            [first, last] => Err(self.error(format_args!(
                "a list of {} names does not fit the nodes {first} to {last}; give --names a table with each node's number and name",
                grouped(self.count)
            ))),
        }
    }

    fn sort_by_number(&mut self, cx: &Context) -> Result<()> {
        let (mut sorted, mut last) = (Spool::new(cx)?, None);
        self.for_each_sorted(cx, 0, |row, is_repeat| match number_of(row) {
            _ if is_repeat => Ok(()),
            number if last.replace(number) == Some(number) => {
                Err(self.error(format_args!("node {number} has two names; keep one")))
            }
            _ => write_row(&mut sorted, row),
        })?;
        sorted.close().map(|rows| self.rows = rows)
    }

    /// Visits each row from its byte `start` on, with whether the same was seen before. Those that
    /// are no repeats come in ascending order.
    fn for_each_sorted(
        &self,
        cx: &Context,
        start: usize,
        mut visit: impl FnMut(&[u8], bool) -> Result<()>,
    ) -> Result<()> {
        let bytes = (cx.memory.available() / 2).max(1 << 20);
        let (mut runs, mut rows, mut done) = (KeySorter::new(cx, bytes), self.reader()?, 0u64);
        let mut has_more = rows.next()?.is_some();
        while has_more {
            let mut run = Interner::new(&cx.memory, bytes)?;
            while has_more && run.has_room(1, rows.row.len()) {
                let (key, known) = (&rows.row[start..], run.count());
                if (run.intern(key)? as usize) < known {
                    visit(key, true)?;
                }
                if done.is_multiple_of(1 << 16) {
                    cx.advance("sort the names", done, self.count)?;
                }
                done += 1;
                has_more = rows.next()?.is_some();
            }
            runs.push(|write| run.into_sorted(|key, _| write(key, [0; 2])))?;
        }
        let mut previous = Vec::new();
        runs.finish(|key, _| visit(key, key == previous).map(|()| key.clone_into(&mut previous)))
    }

    fn reader(&self) -> Result<RowReader> {
        Ok(RowReader { spool: ClosedSpool(self.rows.0.try_clone()?).reader()?, row: Vec::new() })
    }

    fn error(&self, fault: impl Display) -> Error {
        Error::input(format!("{}: {fault}", self.source))
    }
}

fn number_of(row: &[u8]) -> u64 {
    row.first_chunk().copied().map_or(0, u64::from_be_bytes)
}

fn write_row(spool: &mut Spool, row: &[u8]) -> Result<()> {
    spool.write(&(row.len() as u32).to_le_bytes()).and_then(|()| spool.write(row))
}

struct RowReader {
    spool: SpoolReader,
    row: Vec<u8>,
}

impl RowReader {
    fn next(&mut self) -> Result<Option<(u64, &[u8])>> {
        if self.spool.is_at_end()? {
            return Ok(None);
        }
        let mut length = [0; 4];
        self.spool.read(&mut length)?;
        self.row.resize(u32::from_le_bytes(length) as usize, 0);
        self.spool.read(&mut self.row)?;
        Ok(Some((number_of(&self.row), &self.row[NUMBER_BYTES..])))
    }
}
