//! Set, protect, cost and size files: their ids to nodes.

use std::fmt::Display;
use std::path::Path;

use bytemuck::{Pod, Zeroable};

use super::records::{Record, read_records};
use super::request::{RecordKind, Request};
use crate::base::error::{Error, Result};
use crate::base::units::grouped;
use crate::graph::labels::{Interner, LabelCursor, LabelSearch, MAX_LABEL_BYTES, parse_decimal};
use crate::graph::{Graph, LabelKind, Node, NodeSet};
use crate::io::input::NodeColumns;
use crate::io::input::table::is_total;
use crate::io::input::text::is_missing;
use crate::storage::{Array, Context};

/// Costs are stored in 32 bits.
const MAX_VALUE: f64 = f32::MAX as f64;

/// What the user can say about a file of nodes, edges, costs or sizes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct NodeFileOptions {
    /// The columns to read.
    pub columns: NodeColumns,
    /// Whether to pass over the rows whose id is not in the graph, which are otherwise an error.
    pub skip_unknown: bool,
    /// The cost or size of the nodes for which the file gives none, which are otherwise an error.
    pub default: Option<f64>,
}

pub(crate) struct NodeFile<'a> {
    pub cx: &'a Context,
    pub graph: &'a Graph,
    pub path: &'a Path,
    pub kind: RecordKind,
    pub is_of_edges: bool,
    pub options: &'a NodeFileOptions,
    /// About how much memory the search for ids uses.
    pub bytes: u64,
}

impl NodeFile<'_> {
    /// The nodes in the order of the file, each once.
    pub fn nodes(&self) -> Result<Vec<Node>> {
        let mut listed = NodeSet::new(self.cx, self.graph.nodes())?;
        let (mut nodes, mut repeats) = (Vec::with_capacity(self.graph.nodes()), 0);
        let lines = self.read(&mut |[node, _], _| {
            if listed.contains(node) {
                repeats += 1;
            } else {
                listed.insert(node);
                nodes.push(node);
            }
            Ok(())
        })?;
        self.judge_list(nodes.len(), repeats, lines)?;
        nodes.shrink_to_fit();
        Ok(nodes)
    }

    /// Of a list with so many `members`, `repeats` and `lines`.
    pub(super) fn judge_list(&self, members: usize, repeats: u64, lines: u64) -> Result<()> {
        let subject = self.request().subject();
        if repeats > 0 {
            let what = if self.is_of_edges { "edges" } else { "ids" };
            self.warn(format_args!("{} repeated {what} count once", grouped(repeats)));
        }
        if members == 0 {
            // A blank file is the set of a run that had nothing to remove.
            if lines > 0 || self.kind != RecordKind::Set {
                return Err(self.lists_nothing());
            }
            self.warn(format_args!("the file is empty, so no {subject} is removed"));
        }
        Ok(())
    }

    pub(super) fn default_value(&self) -> Result<Option<f64>> {
        match self.options.default {
            Some(wrong) if !(0.0..=MAX_VALUE).contains(&wrong) => Err(Error::input(format!(
                "--default-{} is {wrong}; give a finite number, 0 or more",
                self.kind.noun()
            ))),
            default => Ok(default.map(f64::abs)),
        }
    }

    /// The cost or the size of each node, as `narrow` stores it.
    pub fn values<T: Copy + PartialEq + Display>(&self, narrow: fn(f64) -> T) -> Result<Vec<T>> {
        let (nodes, noun, default) = (self.graph.nodes(), self.kind.noun(), self.default_value()?);
        let mut listed = NodeSet::new(self.cx, nodes)?;
        let mut values = vec![narrow(default.unwrap_or(0.0)); nodes];
        self.read(&mut |[node, _], line| {
            let earlier = std::mem::replace(&mut values[node as usize], narrow(line.value));
            if listed.contains(node) && earlier != narrow(line.value) {
                let fault =
                    format!("this node has the {noun} {earlier} on an earlier line; keep one");
                return Err(self.error(line.number, fault));
            }
            listed.insert(node);
            Ok(())
        })?;
        match (0..nodes as Node).find(|&node| !listed.contains(node)) {
            Some(0) if listed.count() == 0 => Err(self.lists_nothing()),
            Some(first) if default.is_none() => Err(Error::input(format!(
                "{}: the {noun} is missing for {} of the {} nodes, such as {:?}; add them, or give them one with --default-{noun}",
                self.path.display(),
                grouped(nodes - listed.count()),
                grouped(nodes),
                LabelCursor::new(self.cx, self.graph).label(first)?,
            ))),
            _ => Ok(values),
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Line {
    pub number: u64,
    pub value: f64,
    /// What the line is if it names no node.
    role: u64,
    /// The ways to read its id, in the order to try them, as numbers in the batch.
    readings: [u32; 2],
}

impl Line {
    const DATA: u64 = 0;
    const COMMENT: u64 = 1;
    const HEADING: u64 = 2;

    /// In a graph of names, any word may be a node with a slip in it.
    fn role_of(record: &Record, has_names: bool) -> u64 {
        let is_separator = |character| ",;\t".contains(character);
        let is_number = |field: &str| parse_decimal(field.trim()).is_some();
        let is_comment = ["#", "%", "//"].iter().any(|mark| record.text.starts_with(mark));
        let is_failed_cell = is_comment && record.text.split(is_separator).take(1).any(is_missing);
        // A row such as `NaN,1` must not pass for more of the header.
        let is_damaged_row =
            record.line > 1 && record.text.split(is_separator).skip(1).any(is_number);
        if record.number.is_some() && is_total(record.id) {
            Self::HEADING
        } else if !record.may_be_skipped || is_failed_cell {
            Self::DATA
        } else if is_comment || record.text.chars().all(is_separator) {
            Self::COMMENT
        } else if is_damaged_row || (has_names && record.is_doubtful) {
            Self::DATA
        } else {
            Self::HEADING
        }
    }
}

/// Takes the ends of an edge, or a node twice.
type Accept<'a> = &'a mut dyn FnMut([Node; 2], &Line) -> Result<()>;
/// Takes the node of a line, if it names one. Its readings are slow to spell, so only messages do.
type Settle<'a> = &'a mut dyn FnMut(Option<Node>, &Line, Readings) -> Result<()>;
type Readings<'a> = &'a dyn Fn() -> [&'a str; 2];

/// Lines that wait for one pass over the labels.
struct Batch {
    ids: Interner,
    lines: Array<Line>,
    count: usize,
}

impl NodeFile<'_> {
    /// Hands `accept` the lines that name a node or two, and returns the number of all that are not blank.
    pub(super) fn read(&self, accept: Accept) -> Result<u64> {
        let (mut unknown, mut waiting) = (0, None);
        let mut settle = |node: Option<Node>, line: &Line, readings: Readings| {
            let last = node.ok_or_else(|| readings().map(str::to_owned));
            // The ends of an edge come one after the other.
            let first = match waiting.take() {
                None if self.is_of_edges => {
                    waiting = Some(last);
                    return Ok(());
                }
                first => first.unwrap_or_else(|| last.clone()),
            };
            // A heading names no node at all.
            let is_data = line.role == Line::DATA || first.is_ok() || last.is_ok();
            match first.and_then(|first| Ok([first, last?])) {
                Ok(nodes) => accept(nodes, line),
                Err(_) if line.role == Line::COMMENT => Ok(()),
                Err(_) if is_data && self.options.skip_unknown => {
                    unknown += 1;
                    Ok(())
                }
                Err(readings) => {
                    let role = if is_data { Line::DATA } else { line.role };
                    self.unmatched(&Line { role, ..*line }, [&readings[0], &readings[1]])
                }
            }
        };
        let lines = match self.graph.label_kind() {
            LabelKind::Consecutive => self.read_consecutive(&mut settle)?,
            _ => self.read_in_batches(&mut settle)?,
        };
        if unknown > 0 {
            self.warn(format_args!(
                "{} ids are not in the graph, and are skipped",
                grouped(unknown)
            ));
        }
        Ok(lines)
    }

    fn read_in_batches(&self, settle: Settle) -> Result<u64> {
        let mut batch: Option<Batch> = None;
        let lines = self.for_each_line(&mut |mut line, readings| {
            let is_full = |batch: &mut Batch| {
                batch.count == batch.lines.len() || !batch.ids.has_room(2, 2 * MAX_LABEL_BYTES)
            };
            if let Some(full) = batch.take_if(is_full) {
                self.resolve(full, settle)?;
            }
            let batch = match &mut batch {
                Some(batch) => batch,
                none => none.insert(self.new_batch()?),
            };
            for (number, reading) in line.readings.iter_mut().zip(readings) {
                // No label is that long, and none is empty.
                let reading = if reading.len() > MAX_LABEL_BYTES { "" } else { reading };
                *number = batch.ids.intern(reading.as_bytes())?;
            }
            batch.lines[batch.count] = line;
            batch.count += 1;
            Ok(())
        })?;
        batch.map_or(Ok(()), |batch| self.resolve(batch, settle)).map(|()| lines)
    }

    fn read_consecutive(&self, settle: Settle) -> Result<u64> {
        let first = LabelCursor::new(self.cx, self.graph).number(0)?.unwrap_or(0);
        let node = |id: &str| {
            let index = parse_decimal(id)?.checked_sub(first)?;
            (index < self.graph.nodes() as u64).then_some(index as Node)
        };
        self.for_each_line(&mut |line, ids| settle(ids.into_iter().find_map(node), &line, &|| ids))
    }

    fn new_batch(&self) -> Result<Batch> {
        let ids = Interner::new(&self.cx.memory, (self.bytes / 3).max(1 << 20))?;
        let lines = Array::zeroed(&self.cx.memory, ids.capacity())?;
        Ok(Batch { ids, lines, count: 0 })
    }

    fn resolve(&self, batch: Batch, settle: Settle) -> Result<()> {
        let found = LabelSearch::run(self.cx, self.graph, &batch.ids)?;
        batch.lines[..batch.count].iter().try_for_each(|line| {
            let node = line.readings.into_iter().find_map(|id| found.node(id));
            let spelled = |id| str::from_utf8(batch.ids.key(id)).unwrap_or_default();
            settle(node, line, &|| line.readings.map(spelled))
        })
    }

    fn for_each_line(&self, visit: &mut dyn FnMut(Line, [&str; 2]) -> Result<()>) -> Result<u64> {
        let (request, mut lines) = (self.request(), 0);
        read_records(self.cx, self.path, request, &mut |record| {
            lines += 1;
            let role = Line::role_of(&record, request.has_names);
            let mut line = Line { number: record.line, value: 0.0, role, readings: [0; 2] };
            if self.kind.has_values() {
                line.value = match self.value(&record) {
                    Err(_) if role != Line::DATA => return self.unmatched(&line, [record.text; 2]),
                    value => value?,
                };
            }
            match record.ends {
                Some(ends) => ends.iter().try_for_each(|[typed, id]| visit(line, [typed, id])),
                None if self.kind.has_values() => visit(line, [record.id; 2]),
                None => visit(line, [record.text, record.id]),
            }
        })?;
        Ok(lines)
    }

    fn request(&self) -> Request<'_> {
        let Self { kind, is_of_edges, graph, options, .. } = *self;
        Request {
            kind,
            is_of_edges,
            columns: &options.columns,
            has_names: graph.label_kind() == LabelKind::Names,
        }
    }

    fn value(&self, record: &Record) -> Result<f64> {
        let (value, noun) = (String::from_iter(record.value.chars().take(60)), self.kind.noun());
        let is_gap = value.is_empty() || is_missing(&value);
        let fault = match if is_gap { self.options.default } else { record.number } {
            Some(number @ 0.0..=MAX_VALUE) => return Ok(number.abs()),
            Some(..0.0) => format!("the {noun} {value} is negative; use 0 or more"),
            Some(MAX_VALUE..) if self.kind == RecordKind::Costs => format!(
                "the cost {value} is infinite or too large; to keep {}, list it in --protect",
                if self.is_of_edges { "an edge" } else { "a node" }
            ),
            None if is_gap => format!(
                "expected {} and its {noun}, which is missing; add it, or give --default-{noun}",
                if self.is_of_edges { "an edge" } else { "an id" }
            ),
            _ => format!(
                "the {noun} {value:?} is not a number, or could be read as two; write it like 1200 or 0.5"
            ),
        };
        Err(self.error(record.line, fault))
    }

    /// Deals with a line that names no node.
    fn unmatched(&self, line: &Line, readings: [&str; 2]) -> Result<()> {
        let [text, id] = readings.map(|reading| String::from_iter(reading.chars().take(200)));
        if line.role == Line::DATA {
            let heading = if line.number == 1 { ", put a # before a heading" } else { "" };
            let pair =
                if text.contains('\t') { ", add --remove edges for a list of edges" } else { "" };
            let fault = format!(
                "the graph has no node {id:?}; spell ids as the graph's own file does{heading}{pair}, choose their column with {}, or pass over such rows with --skip-unknown",
                self.kind.flag()
            );
            return Err(self.error(line.number, fault));
        }
        if line.role == Line::HEADING {
            let remark = format!("{text:?} is not a node, and is skipped as a heading or a total");
            self.cx.note(&self.error(line.number, remark).to_string());
        }
        Ok(())
    }

    pub(super) fn lists_nothing(&self) -> Error {
        Error::input(format!(
            "{}: the file lists no {} of the graph; check the file and {}, or leave it out",
            self.path.display(),
            self.request().subject(),
            self.kind.flag()
        ))
    }

    pub(super) fn warn(&self, message: impl Display) {
        self.cx.note(&format!("warning: {}: {message}", self.path.display()));
    }

    pub(super) fn error(&self, line: u64, fault: impl Display) -> Error {
        Error::input(format!("{}: line {line}: {fault}", self.path.display()))
    }
}
