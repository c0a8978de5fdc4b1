//! What every format writes to: it batches edges for the sink, keeps the two sides of a bipartite
//! file apart, counts what passes, and collects the summary.

use std::fmt::{Display, Write};

use super::container::Origin;
use super::text::{Line, checked_id, is_missing, plain_number, trim};
use super::{EdgeSink, InputSummary, ReadOptions};
use crate::base::error::{Error, Result};
use crate::base::random::derive;
use crate::graph::MAX_NODES;
use crate::storage::Context;

const BATCH_EDGES: usize = 8192;
const MAX_WARNINGS: usize = 20;
/// What the ids of a bipartite file's first and second column start with.
const SIDES: [char; 2] = ['L', 'R'];

/// What the input has given so far.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::io) struct Tally {
    pub edges: u64,
    pub loops: u64,
    /// The rows of a table that lack an end.
    pub gaps: u64,
    /// The highest number at each end of an edge.
    pub highest: [u64; 2],
    /// Whether any end is the number 0, and whether any is no number.
    pub has_zero: bool,
    pub has_names: bool,
}

impl Tally {
    pub fn rows(&self) -> u64 {
        self.edges + self.gaps
    }

    fn add(&mut self, file: Self) {
        (self.edges, self.loops) = (self.edges + file.edges, self.loops + file.loops);
        self.gaps += file.gaps;
        self.highest = [0, 1].map(|end| self.highest[end].max(file.highest[end]));
        self.has_zero |= file.has_zero;
        self.has_names |= file.has_names;
    }
}

pub(in crate::io) struct Output<'a> {
    pub cx: &'a Context,
    pub options: &'a ReadOptions,
    sink: &'a mut dyn EdgeSink,
    batch: Vec<[u64; 2]>,
    names: [String; 2],
    /// What is counted and understood of the current file, and of those before it.
    pub tally: Tally,
    pub all_files: Tally,
    pub file: InputSummary,
    pub total: InputSummary,
    pub origin: Origin,
    /// The refusal for a table whose two columns turn out to be numbered apart.
    pub if_ranges_differ: Option<Error>,
    /// The current file gets one warning on each topic.
    topics: Vec<&'static str>,
    /// If it is kept, a sum of hashes in which the two directions of an edge cancel.
    imbalance: Option<u64>,
}

impl<'a> Output<'a> {
    pub fn new(cx: &'a Context, options: &'a ReadOptions, sink: &'a mut dyn EdgeSink) -> Self {
        let (batch, names, tally, all_files, file, total) = Default::default();
        let (origin, if_ranges_differ, topics, imbalance) = Default::default();
        Self {
            cx,
            options,
            sink,
            batch,
            names,
            tally,
            all_files,
            file,
            total,
            origin,
            if_ranges_differ,
            topics,
            imbalance,
        }
    }

    pub fn start_file(&mut self, origin: &Origin) {
        let compression = Some(origin.layers.join(" + ")).filter(|layers| !layers.is_empty());
        let member = origin.member.clone();
        self.file = InputSummary { compression, member, files: 1, ..InputSummary::default() };
        (self.tally, self.origin) = (Tally::default(), origin.clone());
        self.topics.clear();
    }

    /// For a matrix, which is directed unless each edge comes in both directions.
    pub fn watch_symmetry(&mut self) {
        self.imbalance = Some(0);
    }

    pub fn finish_file(&mut self) -> Result<()> {
        if self.total.files > 0
            && self.total.bipartite != self.file.bipartite
            && self.tally.edges > 0
        {
            return Err(Error::input(
                "bipartite and ordinary files cannot form one graph; if all are parts of one \
                 bipartite edge list, use --format bipartite",
            ));
        }
        self.flush()?;
        self.file.directed |=
            self.imbalance.take().is_some_and(|sum| sum != 0) && !self.file.bipartite;
        self.total.absorb(std::mem::take(&mut self.file));
        self.all_files.add(self.tally);
        Ok(())
    }

    /// Makes the checks that need all files. The start of a sorted list shows no ranges.
    pub fn finish(mut self) -> Result<InputSummary> {
        let Tally { edges, gaps, highest: [from, to], .. } = self.all_files;
        let differ = from.min(to) < from.max(to) / 4 * 3;
        if let Some(refusal) = self.if_ranges_differ.take().filter(|_| differ) {
            return Err(self.origin.blame(refusal));
        }
        if edges == 0 && gaps > 0 {
            let fault = "no row has two ends; check --columns, --delimiter and --missing";
            return Err(self.origin.blame(Error::input(fault)));
        }
        if edges == 0 {
            self.warn("empty", "the file holds no edges");
        }
        Ok(self.total)
    }

    /// Whether `id` stands for no node. `is_suspect` says that it may, although it is no usual word.
    pub fn is_gap(&self, id: &str, is_suspect: bool) -> Result<bool> {
        match &self.options.missing {
            _ if id.is_empty() => Ok(true),
            Some(words) => Ok(words.iter().any(|word| word == id)),
            None if is_suspect || is_missing(id) => Err(Error::input(format!(
                "{id:.60} may stand for a missing value or a failed formula; give --missing '{id:.60}' if it is no node, or --no-missing if it is one"
            ))),
            None => Ok(false),
        }
    }

    /// A row of a table, which is a node without an edge if one end is empty.
    pub fn row(&mut self, from: &str, to: &str) -> Result<()> {
        if !from.is_empty() && !to.is_empty() {
            return self.named_edge(from, to);
        }
        self.tally.gaps += 1;
        let mut ends = [from, to].into_iter().enumerate().filter(|(_, id)| !id.is_empty());
        ends.try_for_each(|(side, id)| self.node_on(side, id))
    }

    /// The same for ends that have not been checked.
    pub fn raw_row(&mut self, ends: [&str; 2]) -> Result<()> {
        let [from, to] =
            ends.map(|id| if self.is_gap(trim(id), false)? { Ok("") } else { checked_id(id) });
        self.row(from?, to?)
    }

    /// A node, of the first or the second `side` if the file has two.
    pub fn node_on(&mut self, side: usize, id: &str) -> Result<()> {
        if self.file.bipartite { self.sided_node(side, id) } else { self.node(id) }
    }

    /// For a count that a format leaves optional. Only too few rows can mean a wrong graph.
    pub fn check_count(&mut self, declared: u64, found: u64, what: &'static str) -> Result<()> {
        let counts = contradiction(declared, found, what);
        if found < declared && !self.options.ignore_counts {
            return Err(Error::input(format!("{counts}; --ignore-counts reads it as it is")));
        }
        if found != declared {
            self.warn(what, counts);
        }
        Ok(())
    }

    pub fn edge(&mut self, from: u64, to: u64) -> Result<()> {
        self.batch.push([from, to]);
        self.count(&[[from, to]]);
        if self.batch.len() == BATCH_EDGES { self.flush() } else { Ok(()) }
    }

    pub fn edges(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        self.flush()?;
        self.count(edges);
        self.send(edges)
    }

    pub fn named_edge(&mut self, from: &str, to: &str) -> Result<()> {
        if let (Some(from), Some(to)) = (plain_number(from.as_bytes()), plain_number(to.as_bytes()))
        {
            return self.edge(from, to);
        }
        self.note_first([from, to]);
        self.tally.has_names = true;
        self.tally.edges += 1;
        self.tally.loops += u64::from(from == to);
        if self.file.bipartite {
            self.send_sided([from, to])
        } else {
            self.sink.named_edge(from, to)
        }
    }

    pub fn node(&mut self, id: &str) -> Result<()> {
        self.sink.named_node(id)
    }

    /// Declares the nodes that a header counts. Call it once the body has borne the header out.
    pub fn declare_nodes(&mut self, first: u64, count: u64) -> Result<()> {
        if count == 0 { Ok(()) } else { self.sink.numbered_nodes(first, count) }
    }

    /// The same for the two sides of a bipartite file, each numbered from `first`.
    pub fn declare_sides(&mut self, first: u64, counts: [u64; 2]) -> Result<()> {
        // Each of these nodes costs time, so a job that cannot hold them stops first.
        self.cx.memory.require(4 * (counts[0] + counts[1]))?;
        for (side, count) in counts.into_iter().enumerate() {
            (first..first + count).try_for_each(|number| self.sided_node(side, number))?;
        }
        Ok(())
    }

    fn sided_node(&mut self, side: usize, id: impl Display) -> Result<()> {
        self.cx.check_interrupt()?;
        spell(&mut self.names[0], SIDES[side], id);
        self.sink.named_node(&self.names[0])
    }

    /// Tells the user now, and keeps the message for the summary.
    pub fn warn(&mut self, topic: &'static str, message: impl Display) {
        if !self.topics.contains(&topic) {
            self.topics.push(topic);
            self.warn_about(&self.origin.to_string(), message);
        }
    }

    pub fn warn_at(&mut self, topic: &'static str, line: Line, message: impl Display) {
        self.warn(topic, format_args!("line {}: {message}", line.number));
    }

    /// A warning about another file than the current one.
    pub fn warn_about(&mut self, file_name: &str, message: impl Display) {
        let message = match self.total.warnings.len() {
            ..MAX_WARNINGS => message.to_string(),
            MAX_WARNINGS => "further warnings are left out".to_owned(),
            _ => return,
        };
        if !self.total.warnings.contains(&message) {
            self.cx.note(&format!("warning: {file_name}: {message}"));
            self.total.warnings.push(message);
        }
    }

    /// Has the ids counted in the end, and refused for `cause` if they are more than `nodes`.
    pub fn expect_nodes(&mut self, nodes: u64, cause: &'static str) {
        let is_alone = self.total.files == 0 && !self.options.ignore_counts;
        self.file.declared_nodes = is_alone.then(|| (self.origin.to_string(), nodes, Some(cause)));
    }

    fn count(&mut self, edges: &[[u64; 2]]) {
        edges.first().into_iter().for_each(|&edge| self.note_first(edge));
        let Tally { mut loops, mut highest, mut has_zero, .. } = self.tally;
        for &[from, to] in edges {
            loops += u64::from(from == to);
            highest = [highest[0].max(from), highest[1].max(to)];
            has_zero |= from.min(to) == 0;
        }
        if let Some(sum) = &mut self.imbalance {
            for &[from, to] in edges {
                *sum = sum.wrapping_add(derive(from, to)).wrapping_sub(derive(to, from));
            }
        }
        let edges = self.tally.edges + edges.len() as u64;
        self.tally = Tally { edges, loops, highest, has_zero, ..self.tally };
    }

    fn note_first(&mut self, ends: [impl Display; 2]) {
        if self.file.first_edge.is_none() {
            let side = |end: usize| Some(SIDES[end]).filter(|_| self.file.bipartite);
            let spelled = |end: usize| {
                side(end).into_iter().chain(ends[end].to_string().chars()).take(60).collect()
            };
            self.file.first_edge = Some([0, 1].map(spelled));
        }
    }

    fn flush(&mut self) -> Result<()> {
        let mut batch = std::mem::take(&mut self.batch);
        self.send(&batch)?;
        batch.clear();
        self.batch = batch;
        Ok(())
    }

    fn send(&mut self, edges: &[[u64; 2]]) -> Result<()> {
        if self.file.bipartite || edges.is_empty() {
            return edges.iter().try_for_each(|&edge| self.send_sided(edge));
        }
        self.cx.check_interrupt()?;
        self.sink.numbered_edges(edges)
    }

    fn send_sided(&mut self, ends: [impl Display; 2]) -> Result<()> {
        for ((name, side), id) in self.names.iter_mut().zip(SIDES).zip(ends) {
            spell(name, side, id);
        }
        self.sink.named_edge(&self.names[0], &self.names[1])
    }
}

fn spell(name: &mut String, side: char, id: impl Display) {
    name.clear();
    name.push(side);
    write!(name, "{id}").expect("a string takes any text");
}

/// The words for a count in a header that the body contradicts.
pub(in crate::io) fn contradiction(declared: u64, found: u64, what: &str) -> String {
    let cause = if found < declared { "is truncated" } else { "has had lines added" };
    format!("{declared} {what} declared, {found} found; the file {cause} or its header is wrong")
}

/// Refuses a header at once if it declares more nodes than a graph can have.
pub(in crate::io) fn check_node_limit(nodes: u64) -> Result<()> {
    if nodes <= MAX_NODES {
        return Ok(());
    }
    Err(Error::input(format!(
        "the header declares {nodes} nodes, and the limit is {MAX_NODES}; check the header, or \
         split the graph"
    )))
}
