//! Set, protect and cost files: their ids to nodes.

use std::fmt::Display;
use std::path::Path;

use bytemuck::{Pod, Zeroable};

use crate::base::error::{Error, Result};
use crate::base::units::grouped;
use crate::graph::labels::{Interner, LabelCursor, LabelSearch, MAX_LABEL_BYTES, parse_decimal};
use crate::graph::{Graph, LabelKind, Node, NodeSet};
use crate::io::input::{NodeColumns, Record, RecordKind, read_records};
use crate::storage::{Array, Context};

/// Failed lookups, which only look like comments.
const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#DIV/0!"];

/// The nodes of a set file in its order, each once. The search uses about `bytes` of memory.
pub(crate) fn read_set(
    cx: &Context,
    graph: &Graph,
    (path, columns): (&Path, &NodeColumns),
    bytes: u64,
) -> Result<Vec<Node>> {
    let mut listed = NodeSet::new(cx, graph.nodes())?;
    let (mut nodes, mut repeats) = (Vec::with_capacity(graph.nodes()), 0);
    let file = NodeFile { cx, graph, path, columns, kind: RecordKind::Ids };
    file.read(bytes, &mut |node, _| {
        if listed.contains(node) {
            repeats += 1;
        } else {
            listed.insert(node);
            nodes.push(node);
        }
        Ok(())
    })?;
    if repeats > 0 {
        cx.note(&format!("{}: {} repeated ids count once", path.display(), grouped(repeats)));
    }
    if nodes.is_empty() {
        cx.note(&format!("warning: {}: the file lists no nodes", path.display()));
    }
    nodes.shrink_to_fit();
    Ok(nodes)
}

/// The cost of each node, which is 1 unless the file lists it.
pub(crate) fn read_costs(
    cx: &Context,
    graph: &Graph,
    (path, columns): (&Path, &NodeColumns),
    bytes: u64,
) -> Result<Vec<f32>> {
    let mut listed = NodeSet::new(cx, graph.nodes())?;
    let mut costs = vec![1.0; graph.nodes()];
    let file = NodeFile { cx, graph, path, columns, kind: RecordKind::IdAndValue };
    file.read(bytes, &mut |node, line| {
        let earlier = std::mem::replace(&mut costs[node as usize], line.cost);
        if listed.contains(node) && earlier != line.cost {
            let fault = format!("this node has the cost {earlier} on an earlier line; keep one");
            return Err(file.error(line.number, fault));
        }
        listed.insert(node);
        Ok(())
    })?;
    let unlisted = (graph.nodes() - listed.count()) as u64;
    if listed.count() == 0 {
        cx.note(&format!(
            "warning: {}: the file lists no costs, so each node costs 1",
            path.display()
        ));
    } else if unlisted > 0 {
        let (path, unlisted) = (path.display(), grouped(unlisted));
        cx.note(&format!("{path}: {unlisted} nodes are not listed, and cost 1 each"));
    }
    Ok(costs)
}

struct NodeFile<'a> {
    cx: &'a Context,
    graph: &'a Graph,
    path: &'a Path,
    columns: &'a NodeColumns,
    kind: RecordKind,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Line {
    number: u64,
    cost: f32,
    /// What the line is if it names no node.
    role: u32,
    /// The ways to read its id, in the order to try them, as numbers in the batch.
    readings: [u32; 2],
}

impl Line {
    const DATA: u32 = 0;
    const COMMENT: u32 = 1;
    const HEADING: u32 = 2;

    /// In a graph of names, any word may be a node with a slip in it.
    fn role_of(record: &Record, has_names: bool) -> u32 {
        let is_separator = |character| ",;\t".contains(character);
        let is_number = |field: &str| parse_decimal(field.trim()).is_some();
        let is_comment = ["#", "%", "//"].iter().any(|mark| record.text.starts_with(mark));
        let is_failed_cell = SPREADSHEET_ERRORS.iter().any(|code| record.text.starts_with(code));
        // A row such as `NaN,1` must not pass for more of the header.
        let is_damaged_row =
            record.line > 1 && record.text.split(is_separator).skip(1).any(is_number);
        if !record.may_be_skipped || is_failed_cell {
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

type Accept<'a> = &'a mut dyn FnMut(Node, &Line) -> Result<()>;

/// Lines that wait for one pass over the labels.
struct Batch {
    ids: Interner,
    lines: Array<Line>,
    count: usize,
}

impl NodeFile<'_> {
    fn read(&self, bytes: u64, accept: Accept) -> Result<()> {
        if self.graph.label_kind() == LabelKind::Consecutive {
            return self.read_consecutive(accept);
        }
        let mut batch: Option<Batch> = None;
        self.for_each_line(&mut |mut line, readings| {
            let is_full = |batch: &mut Batch| {
                batch.count == batch.lines.len() || !batch.ids.has_room(2, 2 * MAX_LABEL_BYTES)
            };
            if let Some(full) = batch.take_if(is_full) {
                self.resolve(full, accept)?;
            }
            let batch = match &mut batch {
                Some(batch) => batch,
                none => none.insert(self.new_batch(bytes)?),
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
        batch.map_or(Ok(()), |batch| self.resolve(batch, accept))
    }

    fn read_consecutive(&self, accept: Accept) -> Result<()> {
        let first = LabelCursor::new(self.cx, self.graph).number(0)?.unwrap_or(0);
        let node = |id: &str| {
            let index = parse_decimal(id)?.checked_sub(first)?;
            (index < self.graph.nodes() as u64).then_some(index as Node)
        };
        self.for_each_line(&mut |line, readings| match readings.into_iter().find_map(node) {
            Some(node) => accept(node, &line),
            None => self.unmatched(&line, readings),
        })
    }

    fn new_batch(&self, bytes: u64) -> Result<Batch> {
        let ids = Interner::new(&self.cx.memory, (bytes / 2).max(1 << 20))?;
        let lines = Array::zeroed(&self.cx.memory, ids.capacity())?;
        Ok(Batch { ids, lines, count: 0 })
    }

    fn resolve(&self, batch: Batch, accept: Accept) -> Result<()> {
        let found = LabelSearch::run(self.cx, self.graph, &batch.ids)?;
        batch.lines[..batch.count].iter().try_for_each(|line| {
            match line.readings.into_iter().find_map(|id| found.node(id)) {
                Some(node) => accept(node, line),
                None if line.role == Line::COMMENT => Ok(()),
                None => {
                    let [text, id] =
                        line.readings.map(|id| String::from_utf8_lossy(batch.ids.key(id)));
                    self.unmatched(line, [&text, &id])
                }
            }
        })
    }

    fn for_each_line(&self, visit: &mut dyn FnMut(Line, [&str; 2]) -> Result<()>) -> Result<()> {
        read_records(self.cx, self.path, (self.kind, self.columns), &mut |record| {
            let role = Line::role_of(&record, self.graph.label_kind() == LabelKind::Names);
            let line = Line { number: record.line, cost: 1.0, role, readings: [0; 2] };
            let (cost, readings) = match self.kind {
                RecordKind::Ids => (1.0, [record.text, record.id]),
                RecordKind::IdAndValue => match self.cost(&record) {
                    Ok(cost) => (cost, [record.id; 2]),
                    Err(error) if line.role == Line::DATA => return Err(error),
                    Err(_) => return self.unmatched(&line, [record.text; 2]),
                },
            };
            visit(Line { cost, ..line }, readings)
        })
    }

    fn cost(&self, record: &Record) -> Result<f32> {
        let value = record.value;
        let fault = match value.parse::<f32>() {
            Ok(cost) if cost.is_finite() && cost >= 0.0 => return Ok(cost.abs()),
            _ if value.is_empty() => "expected an id and its cost".to_owned(),
            Ok(f32::INFINITY) => format!(
                "the cost {value} is infinite or too large; to keep a node, list it in --protect"
            ),
            Ok(cost) if cost < 0.0 => format!("the cost {value} is negative; use 0 or more"),
            _ => format!("the cost {value:?} is not a number; write it like 2 or 0.5"),
        };
        Err(self.error(record.line, fault))
    }

    /// Deals with a line that names no node.
    fn unmatched(&self, line: &Line, readings: [&str; 2]) -> Result<()> {
        let [text, id] = readings.map(|reading| String::from_iter(reading.chars().take(200)));
        if line.role == Line::DATA {
            let advice = "ids must be spelled as in the graph's own file";
            let heading = if line.number == 1 { ", and a heading needs a # before it" } else { "" };
            return Err(
                self.error(line.number, format!("the graph has no node {id:?}; {advice}{heading}"))
            );
        }
        if line.role == Line::HEADING {
            let remark = format!("{text:?} is not a node, and is skipped as a heading");
            self.cx.note(&self.error(line.number, remark).to_string());
        }
        Ok(())
    }

    fn error(&self, line: u64, fault: impl Display) -> Error {
        Error::input(format!("{}: line {line}: {fault}", self.path.display()))
    }
}
